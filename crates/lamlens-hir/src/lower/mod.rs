//! Lowers the syntax tree of an item to its [`Body`], and builds the [`SourceMap`] from that back
//! to the text.

mod bindings;
mod by_hand;
mod patterns;
mod source_map;
mod terms;
mod types;

use la_arena::{Arena, ArenaMap};
use lamlens_syntax::ast::{self, AstNode};
use lamlens_syntax::{Parse, TextRange, strings};
use rustc_hash::FxHashMap;
pub use source_map::{BinderForm, SourceMap};

use crate::{
    Binder, Body, DIRECTIVES, Ident, IdentId, Item, Name, TermId, TypeExpr, Unpacking, name,
};

/// Room for this many saves most items from growing their tables.
const USUAL_TERMS: usize = 24;

pub fn lower(parse: &Parse) -> (Body, SourceMap) {
    let mut lowering = Lowering::with_capacity(USUAL_TERMS);
    let root = parse.node();
    lowering.map.errors = parse.errors.clone();
    lowering.map.start = root
        .leftmost_token()
        .map(|token| token.text_range())
        .unwrap_or_default();
    lowering.body.item = ast::Item::cast(root)
        .and_then(|item| lowering.item(item))
        .unwrap_or_default();
    lowering.body.has_syntax_error = !parse.errors.is_empty();
    (lowering.body.dialect, lowering.body.is_ambiguous) = (parse.dialect, parse.is_ambiguous);
    lowering.body.mentions = lowering.body.find_mentions();

    (lowering.body, lowering.map)
}

#[derive(Default)]
struct Lowering {
    body: Body,
    map: SourceMap,
    /// The `let` bindings that we are inside, each by its number in order of entry.
    open_bindings: Vec<u32>,
    bindings_entered: u32,
    /// Each type variable's index, and how many bindings had been entered at its first occurrence.
    type_variables: FxHashMap<Name, (usize, u32)>,
    /// For each name, the binders of types that we are inside, innermost last.
    type_binders: FxHashMap<Name, Vec<IdentId>>,
    substitutions: Vec<TermId>,
}

impl Lowering {
    fn with_capacity(terms: usize) -> Lowering {
        let body = Body {
            terms: Arena::with_capacity(terms),
            idents: Arena::with_capacity(terms),
            first_part: Vec::with_capacity(terms),
            ..Body::default()
        };
        let map = SourceMap {
            terms: ArenaMap::with_capacity(terms),
            idents: ArenaMap::with_capacity(terms),
            ..SourceMap::default()
        };
        Lowering {
            body,
            map,
            ..Lowering::default()
        }
    }

    fn item(&mut self, item: ast::Item) -> Option<Item> {
        Some(match item {
            ast::Item::TermItem(node) => Item::Term(self.term(node.term())),
            ast::Item::Definition(node) => self.definition(node.binding())?,
            ast::Item::RecursiveDefinition(node) => self.recursive_definition(node)?,
            ast::Item::TypeDefinition(node) => Item::TypeDefinition {
                name: self.ident(Some(node.name()?)),
                ty: node
                    .equals()
                    .map(|_| self.under_binders(node, node.ty(), &TypeExpr::Operator)),
            },
            ast::Item::TypeDeclaration(node) => {
                Item::TypeDeclaration(self.type_binder(node.parameter()?))
            }
            ast::Item::PackageDefinition(node) => Item::Unpack(Unpacking {
                type_name: self.ident(node.type_name()),
                name: self.ident(node.name()),
                package: self.term(node.package()),
            }),
            ast::Item::FreeVariable(node) => Item::FreeVariable(self.ident(node.name())),
            ast::Item::Import(node) => {
                let path = node.path()?.token()?;
                Item::Import(self.written_ident(
                    strings::unquote(path.text()).ok()?.into(),
                    path.text_range(),
                ))
            }
            ast::Item::ByHand(node) => Item::ByHand(self.by_hand(node)?.into()),
            ast::Item::Directive(node) => match node.name()?.text() {
                "#infer" => Item::Infer(self.term(node.term())),
                "#subtype" => Item::Subtype(self.ty(node.ty()), self.ty(node.supertype())),
                "#store" => Item::Store,
                "#hidden" => Item::Hidden,
                "#compare" => Item::Compare(self.term(node.term())),
                "#question" => {
                    let mut literals = ast::all::<ast::Literal>(node).filter_map(|it| it.token());
                    Item::Question {
                        title: strings::unquote(literals.next()?.text()).ok()?.into(),
                        points: literals.next()?.text().into(),
                    }
                }
                "#exception" => Item::Exception(self.ty(node.ty())),
                "#reduce" => Item::Reduce(self.term(node.term())),
                "#translate" => Item::Translate(self.term(node.term())),
                setting if DIRECTIVES.contains(&setting) => {
                    let words = ast::all::<ast::Ident>(node).map(|word| {
                        self.written_ident(
                            name(&word.syntax().to_string()),
                            word.syntax().text_range(),
                        )
                    });
                    Item::Setting(setting.into(), words.collect())
                }
                unknown => Item::UnknownDirective(unknown.into()),
            },
        })
    }

    fn binder(
        &mut self,
        name: Option<ast::Ident>,
        colon: Option<ast::Token>,
        ty: Option<ast::Type>,
    ) -> Binder {
        Binder {
            name: self.ident(name),
            annotation: colon.map(|_| self.ty(ty)),
        }
    }

    /// A missing name is `_`, which binds nothing.
    fn ident(&mut self, ident: Option<ast::Ident>) -> IdentId {
        let Some(token) = ident.and_then(|ident| ident.token()) else {
            return self.implied_ident("_".into(), TextRange::default());
        };
        // `01` and `1` are one label.
        let text = match token.text().trim_start_matches('0') {
            "" => "0",
            trimmed => trimmed,
        };
        self.written_ident(name(text), token.text_range())
    }

    /// A field's own label, or else the one that it gets from its position.
    fn label(&mut self, label: Option<ast::Ident>, index: usize, field: TextRange) -> IdentId {
        match label {
            Some(_) => self.ident(label),
            None => self.implied_ident(smol_str::format_smolstr!("{}", index + 1), field),
        }
    }

    fn written_ident(&mut self, name: Name, range: TextRange) -> IdentId {
        let is_written = true;
        let id = self.body.idents.alloc(Ident { name, is_written });
        self.map.idents.insert(id, range);
        id
    }

    /// One that the text only implies, as `{a, b}` does the labels `1` and `2`.
    fn implied_ident(&mut self, name: Name, range: TextRange) -> IdentId {
        let id = self.written_ident(name, range);
        self.body.idents[id].is_written = false;
        id
    }
}
