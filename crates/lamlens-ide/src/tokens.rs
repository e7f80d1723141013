//! Semantic tokens: what each name is, which only the checker knows, and the keywords and numbers
//! around them.

use lamlens_db::{Checking, Database, Db, File, Trial};
use lamlens_hir::{Body, IdentId, Pattern, Site, Term, TypeExpr};
use lamlens_syntax::{BUILT_IN_TYPES, MAX_TOKENS, SyntaxKind, TextRange, tokenize};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::Type;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::candidates::is_function;
use crate::common::view::ItemView;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub class: TokenClass,
    pub modifier: Option<TokenModifier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Variable,
    Parameter,
    Function,
    Field,
    Case,
    Type,
    TypeVariable,
    Keyword,
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenModifier {
    Declaration,
    Predefined,
    /// The name is a label of the enclosing environment.
    Environment,
}

/// The tokens of this many items are kept.
const MAX_KEPT: usize = 20_000;

pub(crate) fn tokens(db: &Database, file: File, range: TextRange) -> Vec<SemanticToken> {
    let (mut all, are_kept) = (
        Vec::new(),
        ItemView::within(db, file, range).nth(MAX_KEPT).is_none(),
    );
    for view in ItemView::within(db, file, range) {
        let (queries, item) = db.checking(view.item());
        let tokens = if are_kept {
            kept_tokens(queries, item)
        } else {
            &*item_tokens(queries, item)
        };
        let placed = tokens.iter().map(|&token| SemanticToken {
            range: token.range + view.range().start(),
            ..token
        });
        all.extend(placed.filter(|token| {
            range
                .intersect(token.range)
                .is_some_and(|overlap| !overlap.is_empty())
        }));
    }
    all
}

#[salsa::tracked(no_eq, lru = 20_000, returns(deref))]
fn kept_tokens(db: &dyn Db, item: Checking) -> Box<[SemanticToken]> {
    item_tokens(db, item)
}

/// Their ranges count from the start of the item.
fn item_tokens(db: &dyn Db, item: Checking) -> Box<[SemanticToken]> {
    let (
        text,
        Trial {
            body, map, facts, ..
        },
    ) = item.examine(db);
    let roles = roles(&body, &facts);
    let names: FxHashMap<_, _> = body
        .names()
        .filter_map(|(site, _)| Some((map.range(site), classify(&body, &facts, &roles, site)?)))
        .collect();
    let successors: FxHashSet<_> = (body.patterns.iter())
        .filter(|(_, pattern)| matches!(pattern, Pattern::Succ(_)))
        .map(|(id, _)| map.range(Site::Pattern(id)).start())
        .collect();
    let by_hand = body.item.by_hand();
    let rules = by_hand.into_iter().flat_map(|it| it.rule_names());
    let rules = rules.filter(|&name| !body.name(name).starts_with('?'));
    let mut rules = Vec::from_iter(rules.map(|name| map.range(Site::Ident(name))));
    rules.sort_by_key(|range| range.start());
    let is_in_rule_name = |range: TextRange| {
        let next = rules.partition_point(|name| name.end() <= range.start());
        rules.get(next).is_some_and(|it| it.contains_range(range))
    };
    let tokens = tokenize(text).take(MAX_TOKENS).filter_map(|token| {
        let (class, modifier) = match token.kind {
            kind if !kind.is_trivia() && is_in_rule_name(token.range) => {
                (TokenClass::Function, None)
            }
            _ if let Some(&named) = names.get(&token.range) => named,
            SyntaxKind::LowerName if successors.contains(&token.range.start()) => {
                (TokenClass::Case, None)
            }
            // These are keywords wherever they are no names.
            SyntaxKind::LowerName if matches!(&text[token.range], "and" | "rec") => {
                (TokenClass::Keyword, None)
            }
            _ if by_hand.is_some() && matches!(&text[token.range], "by" | "Γ") => {
                (TokenClass::Keyword, None)
            }
            SyntaxKind::Numeral | SyntaxKind::Decimal => (TokenClass::Number, None),
            SyntaxKind::UpperName if BUILT_IN_TYPES.contains(&&text[token.range]) => {
                (TokenClass::Type, Some(TokenModifier::Predefined))
            }
            kind if kind.is_keyword() || kind == SyntaxKind::DirectiveName => {
                (TokenClass::Keyword, None)
            }
            _ => return None,
        };
        Some(SemanticToken {
            range: token.range,
            class,
            modifier,
        })
    });
    tokens.collect()
}

fn of_type(ty: Option<&Type>) -> TokenClass {
    if ty.is_some_and(is_function) {
        TokenClass::Function
    } else {
        TokenClass::Variable
    }
}

/// The class of each binder and case. Any other name that is no term or type is a field.
fn roles(body: &Body, facts: &Facts) -> FxHashMap<IdentId, TokenClass> {
    let mut roles = FxHashMap::default();
    let defined = |name: IdentId| of_type(facts.idents.get(name));
    roles.extend((body.defined_names().iter()).map(|&name| (name, defined(name))));
    roles.extend(
        body.defined_type_name()
            .map(|name| (name, TokenClass::Type)),
    );
    let entries = body.entries().filter_map(|entry| entry.name());
    roles.extend(entries.map(|name| (name, TokenClass::Parameter)));
    let states = body.item.by_hand().into_iter().flat_map(|it| it.states());
    let cells = states.flat_map(|state| &state.store);
    roles.extend(cells.map(|&(cell, _)| (cell, TokenClass::Variable)));
    roles.extend(
        body.type_binders()
            .map(|name| (name, TokenClass::TypeVariable)),
    );
    for pattern in body.patterns.values() {
        match *pattern {
            Pattern::Name(name) => _ = roles.insert(name, defined(name)),
            Pattern::Variant(_, label, _) => _ = roles.insert(label, TokenClass::Case),
            _ => {}
        }
    }
    for term in body.terms.values() {
        match term {
            Term::Unpack(unpacking, _) => {
                roles.insert(unpacking.name, defined(unpacking.name));
            }
            Term::Lambda(binder, _) => {
                roles.insert(binder.name, TokenClass::Parameter);
            }
            Term::Variant(label, _) => {
                roles.insert(*label, TokenClass::Case);
            }
            Term::PatternLambda(_, arm) => {
                roles.extend((arm.binders.iter()).map(|&name| (name, TokenClass::Parameter)));
            }
            Term::LetRec(group) => {
                roles.extend(group.names.iter().map(|&name| (name, defined(name))));
            }
            _ => {
                if let Some(binder) = term.binder() {
                    roles.insert(binder.name, defined(binder.name));
                }
            }
        }
    }
    for ty in body.types.values() {
        if let TypeExpr::Variant(cases, _) = ty {
            roles.extend(cases.iter().map(|&(label, _)| (label, TokenClass::Case)));
        }
    }
    roles
}

fn classify(
    body: &Body,
    facts: &Facts,
    roles: &FxHashMap<IdentId, TokenClass>,
    site: Site,
) -> Option<(TokenClass, Option<TokenModifier>)> {
    Some(match site {
        Site::Ident(ident) => match roles.get(&ident).copied().unwrap_or(TokenClass::Field) {
            class @ (TokenClass::Field | TokenClass::Case) => (class, None),
            class => (class, Some(TokenModifier::Declaration)),
        },
        Site::Term(term) => match facts.meanings.get(term) {
            Some(Meaning::Local(binder)) => (*roles.get(binder)?, None),
            Some(Meaning::Label(_)) => (TokenClass::Field, Some(TokenModifier::Environment)),
            Some(Meaning::Builtin(_)) => (
                of_type(facts.terms.get(term)),
                Some(TokenModifier::Predefined),
            ),
            Some(Meaning::Global(_)) | None => (of_type(facts.terms.get(term)), None),
        },
        Site::Type(ty) => match &body.types[ty] {
            TypeExpr::Named(name) => (
                TokenClass::Type,
                (BUILT_IN_TYPES.contains(&name.as_str())
                    || facts.types.get(ty).is_some_and(Type::is_list_operator))
                .then_some(TokenModifier::Predefined),
            ),
            _ => (TokenClass::TypeVariable, None),
        },
        Site::Head(_) | Site::Pattern(_) | Site::Start => return None,
    })
}
