//! Hover: the type at the cursor, with its documentation and any subtyping that happens there.

mod by_hand;
mod judgements;
mod types;
mod unsettled;

use lamlens_db::{Database, File};
use lamlens_hir::{
    Body, IdentId, Item, ItemId, Name, Pattern, PatternId, Site, Spelling, Term, TermId,
};
use lamlens_print::{Notation, Style, TypePrinter};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::{Scheme, Type, TypeKind};

use crate::common::documentation::{ABOUT_CONS, describe, describe_operator, documentation};
use crate::common::unsettled::Unsettled;
use crate::common::view::ItemView;

/// A type is elided past this many bytes.
const TYPE_WIDTH: usize = 1000;
const MAX_NAMES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// The first is `name : Type`, or the type alone.
    pub blocks: Vec<Block>,
    /// If it is on an item's `;`, where that ends. The item's result belongs in the hover too.
    pub item_end: Option<TextSize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Code(String),
    /// Lines that must stay aligned.
    Table(String),
    /// Our own prose, in which backquotes mark code.
    Remark(String),
    /// The author's text, to be shown as it is.
    Documentation(String),
}

pub(crate) fn hover(
    db: &Database,
    file: File,
    offset: TextSize,
    notation: Notation,
) -> Option<Hover> {
    let position = db
        .source(file)
        .ranges()
        .partition_point(|range| range.start() <= offset)
        .checked_sub(1)?;
    let view = ItemView { db, file, position };
    let end = view.range().end();
    let semicolon = TextRange::new(end - TextSize::new(1), end);
    let item_end =
        (view.text().ends_with(';') && semicolon.contains_inclusive(offset)).then_some(end);
    let on_site = by_hand::rule_or_goal(view, offset, notation).or_else(|| {
        ItemView::at(db, file, offset).and_then(|(view, site)| hover_site(view, site, notation))
    });
    let on_semicolon = || {
        item_end?;
        let whole = view
            .body()
            .item
            .term()
            .and_then(|term| hover_site(view, Site::Term(term), notation));
        Some((
            semicolon,
            whole
                .map(|(_, blocks)| blocks.into_iter().take(1).collect())
                .unwrap_or_default(),
        ))
    };
    on_site.or_else(on_semicolon).map(|(range, blocks)| Hover {
        range,
        blocks,
        item_end,
    })
}

fn hover_site(
    view: ItemView<'_>,
    site: Site,
    notation: Notation,
) -> Option<(TextRange, Vec<Block>)> {
    let (body, facts, style) = (view.body(), &view.facts(), view.style(notation, TYPE_WIDTH));
    let mut hovering = Hovering {
        view,
        body,
        facts,
        style,
        types: TypePrinter::with_naming(style, &facts.naming),
        blocks: Vec::new(),
    };
    hovering.types.stand_at(body, site);
    let unsettled = Unsettled::of(view.db, view.file);
    if unsettled.has(view.item()) && body.item.by_hand().is_none() {
        hovering.unsettled(site, &unsettled)?;
        return Some((view.site_range(site)?, hovering.blocks));
    }
    match site {
        _ if body.item.by_hand().is_some() => hovering.by_hand(site),
        Site::Term(term) | Site::Head(term) => hovering.term(term),
        Site::Type(ty) => hovering.written_type(ty),
        Site::Pattern(pattern) => hovering.pattern(pattern),
        Site::Ident(ident) => hovering.ident(ident),
        Site::Start => hovering.directive(),
    }?;
    // The author's own words come last.
    let documentation = hovering
        .blocks
        .pop_if(|block| matches!(block, Block::Documentation(_)));
    hovering.subsumption_around(site);
    hovering.blocks.extend(documentation);
    hovering.prohibitions();
    Some((view.site_range(site)?, hovering.blocks))
}

struct Hovering<'a> {
    view: ItemView<'a>,
    body: &'a Body,
    facts: &'a Facts,
    style: Style<'a>,
    types: TypePrinter<'a>,
    blocks: Vec<Block>,
}

impl Hovering<'_> {
    fn remark(&mut self, text: &str) {
        self.blocks
            .push(Block::Remark(self.style.notation.spell(text)));
    }

    fn show(&mut self, ty: &Type) {
        self.blocks.push(Block::Code(self.types.print(ty)));
    }

    fn show_named(&mut self, name: &str, ty: &Type) {
        self.blocks
            .push(Block::Code(format!("{name} : {}", self.types.print(ty))));
    }

    fn document(&mut self, item: ItemId, name: &str) {
        if let Some(block) = self
            .view
            .other(item)
            .and_then(|owner| documentation(owner, name))
            .map(Block::Documentation)
        {
            self.blocks.push(block);
        }
    }

    fn term(&mut self, id: TermId) -> Option<()> {
        if let Some(&Meaning::Builtin(builtin)) = self.facts.meanings.get(id)
            && builtin.is_coercion()
        {
            let (applied, ..) = self.body.path_to(id).pop()?;
            self.show(self.facts.terms.get(applied)?);
            self.remark(describe(builtin));
            return Some(());
        }
        let ty = self.facts.terms.get(id)?;
        match self.body.terms[id] {
            Term::Var(ref name) => self.variable(id, name, ty)?,
            Term::Hole(_) => return self.hole(id),
            _ if matches!(ty.kind(), TypeKind::Error) => return None,
            Term::LetRec(ref group) if group.body.is_none() => return self.group(&group.names),
            Term::Operator(operator, ..) => {
                self.show(ty);
                self.remark(&describe_operator(operator));
            }
            Term::Cons(..) => {
                self.show(ty);
                self.remark(ABOUT_CONS);
            }
            Term::Compose { environment, .. } => {
                self.show(ty);
                self.remark("The inferred environment type, in which the left of `∘` is checked:");
                self.show(self.facts.terms.get(environment)?);
            }
            Term::Record {
                is_extension: true, ..
            } => {
                self.show(ty);
                self.remark(
                    "The inferred environment type: a new binding, in front of \
                    those on the right of `·`.",
                );
            }
            _ => self.show(ty),
        }
        self.abbreviations(ty);
        match (self.facts.meanings.get(id), &self.body.terms[id]) {
            (Some(&Meaning::Global(item)), Term::Var(name)) => self.document(item, name),
            (Some(&Meaning::Local(binder)), _) => self.document_own(binder),
            _ => {}
        }
        Some(())
    }

    /// Only the names that the item defines have documentation.
    fn document_own(&mut self, ident: IdentId) {
        if self.body.defined_names().contains(&ident)
            || self.body.defined_type_name() == Some(ident)
        {
            self.document(self.view.item(), self.body.name(ident));
        }
    }

    /// An item of several names has no one type, so each name gets a line.
    fn group(&mut self, names: &[IdentId]) -> Option<()> {
        let mut lines = Vec::new();
        for &name in names.iter().take(MAX_NAMES) {
            let ty = self.types.print(self.facts.idents.get(name)?);
            lines.push(format!("{} : {ty}", self.body.name(name)));
        }
        if names.len() > MAX_NAMES {
            lines.push(self.style.notation.spell("…"));
        }
        self.blocks.push(Block::Code(lines.join("\n")));
        Some(())
    }

    fn pattern(&mut self, id: PatternId) -> Option<()> {
        let ty = self.facts.patterns.get(id).filter(|ty| !ty.is_error())?;
        self.show(ty);
        self.remark(match self.body.patterns[id] {
            Pattern::Variant(Spelling::Cons, ..) => {
                "This pattern matches a list that is not empty: its first element, and the rest."
            }
            Pattern::Variant(Spelling::List, ..) => {
                "This pattern matches a list of just this length."
            }
            Pattern::Succ(_) => "This pattern matches a number above 0, and its part is one less.",
            _ => "The type of the values that this pattern is tried on.",
        });
        self.abbreviations(ty);
        Some(())
    }

    fn variable(&mut self, id: TermId, name: &str, ty: &Type) -> Option<()> {
        let meaning = *self.facts.meanings.get(id)?;
        let scheme = self.facts.schemes.get(id).filter(|it| is_polymorphic(it));
        match (scheme, meaning) {
            (None, _) => self.show_named(name, ty),
            (Some(scheme), Meaning::Local(_)) => self.show_named(name, &scheme.ty),
            (Some(scheme), _) => {
                let general = self.foreign_scheme(scheme, meaning, ty);
                self.blocks.push(Block::Code(format!("{name} : {general}")));
            }
        }
        if scheme.is_some() {
            self.remark("It is polymorphic. The instance here:");
            self.show(ty);
        }
        match meaning {
            Meaning::Builtin(builtin) => self.remark(describe(builtin)),
            Meaning::Label(_) => self.remark("A label of the environment."),
            _ if ty.has_error() => {
                self.remark("A `?` stands for what is unknown until an error is mended.")
            }
            _ => {}
        }
        Some(())
    }

    /// A scheme from outside the item, under its own names unless those would be taken for the
    /// instance's.
    fn foreign_scheme(&mut self, scheme: &Scheme, meaning: Meaning, instance: &Type) -> String {
        let names_in = |types: &mut TypePrinter<'_>, ty: &Type| -> Vec<Name> {
            types.print(ty);
            types
                .printed_variables()
                .iter()
                .map(|variable| types.name(variable).into())
                .collect()
        };
        let taken = names_in(&mut self.types, instance);
        let mut own = match meaning {
            Meaning::Global(item) => {
                TypePrinter::for_summary(self.style, self.view.db.summary(item))
            }
            _ => TypePrinter::new(self.style),
        };
        if names_in(&mut own, &scheme.ty)
            .iter()
            .any(|name| taken.contains(name))
        {
            own = TypePrinter::keeping(self.style, taken);
        }
        own.print(&scheme.ty)
    }

    fn hole(&mut self, id: TermId) -> Option<()> {
        let (_, hole) = self.facts.holes.iter().find(|(term, _)| *term == id)?;
        self.show(&hole.wanted);
        if hole.bindings.is_empty() {
            self.remark("The type wanted of this hole. No local bindings are in scope.");
        } else {
            self.remark("The type wanted of this hole. In scope:");
            let mut lines: Vec<_> = hole
                .bindings
                .iter()
                .map(|(name, ty)| format!("{name} : {}", self.types.print(ty)))
                .collect();
            if hole.has_more_bindings {
                lines.push(self.style.notation.spell("…"));
            }
            self.blocks.push(Block::Code(lines.join("\n")));
        }
        self.abbreviations(&hole.wanted);
        Some(())
    }

    /// Under `#without Shadowing`, the labels that each record variable on show may not have.
    fn prohibitions(&mut self) {
        let mut lines = Vec::new();
        for variable in self.types.printed_variables() {
            if let Some(labels) = self
                .facts
                .prohibited
                .get(&variable.id)
                .filter(|labels| !labels.is_empty())
            {
                let labels: Vec<_> = labels
                    .iter()
                    .take(TYPE_WIDTH / 10)
                    .map(|label| label.as_str())
                    .collect();
                lines.push(format!(
                    "{} lacks {}",
                    self.types.name(&variable),
                    labels.join(", ")
                ));
            }
        }
        if !lines.is_empty() {
            self.remark("Without shadowing, these labels are prohibited:");
            self.blocks.push(Block::Table(lines.join("\n")));
        }
    }

    fn ident(&mut self, id: IdentId) -> Option<()> {
        let (name, ty) = (self.body.name(id), self.facts.idents.get(id)?);
        match self.body.item {
            Item::TypeDefinition {
                name: defined,
                ty: Some(_),
            } if defined == id => {
                let named = TypeKind::Abbreviation(name.clone(), self.view.item(), ty.clone());
                self.abbreviation(name, ty, &Type::new(named, ty.origin()))
            }
            Item::TypeDefinition {
                name: defined,
                ty: None,
            } if defined == id => {
                self.show(ty);
                self.remark("A base type.");
            }
            _ if self.body.defined_type_name() == Some(id)
                || self.body.type_binders().any(|binder| binder == id) =>
            {
                self.type_variable(ty.as_abstract()?)
            }
            _ => {
                self.show_named(name, ty);
                self.abbreviations(ty);
            }
        }
        self.document_own(id);
        Some(())
    }
}

/// Names that are generalised together share their variables, though one's type may have none of them.
fn is_polymorphic(Scheme { quantified, ty }: &Scheme) -> bool {
    ty.any(|kind| match kind {
        TypeKind::Variable(own) => quantified
            .binary_search_by_key(&own.id.0, |it| it.id.0)
            .is_ok(),
        _ => false,
    })
}
