//! Chooses how to read an item, where its tokens alone don't decide.

use lamlens_hir::lower::lower;
use lamlens_hir::{Body, IdentId, Item, TypeExpr};
use lamlens_syntax::{Dialect, parse_item};
use lamlens_types::check::Summary;
use lamlens_types::problem::{Problem, ProblemKind};
use lamlens_types::signature::Defines;
use lamlens_types::ty::LIST;
use salsa::Setter;

use crate::database::Database;
use crate::index::Heads;
use crate::source::ItemPlace;

impl Database {
    /// The reading to try first. An untyped file may define types, which it ignores, so there
    /// `A = B;` is one if it can be: if it is a simple type, and no name in it is a term's. Under
    /// `#calculus lambda` that `B` is a free variable.
    pub(crate) fn first_dialect(&self, place: ItemPlace, text: &str) -> Dialect {
        let settings = self.source(place.file).settings;
        if !settings.is_untyped {
            return Dialect::Typed;
        }
        if settings.is_blackboard() || !text.starts_with(char::is_uppercase) {
            return Dialect::Untyped;
        }
        let (body, _) = lower(&parse_item(text, Dialect::Typed));
        let is_term = |name: &str| {
            let definition = self.visible(name, place.file, place.position).next();
            definition.is_some_and(|item| self.summary(item).signature.defines == Defines::Term)
        };
        let is_simple = |ty: &TypeExpr| ty.binder().is_none() && !matches!(ty, TypeExpr::Apply(..));
        let defines_type = matches!(body.item, Item::TypeDefinition { .. })
            && !body.has_syntax_error
            && body.type_holes.is_empty()
            && body.types.values().all(is_simple)
            && !body.mentions.iter().any(|name| is_term(name));
        if defines_type {
            Dialect::Typed
        } else {
            Dialect::Untyped
        }
    }

    pub(crate) fn set_dialect(&mut self, place: ItemPlace, dialect: Dialect) {
        let (item, position) = (place.item, place.position);
        let input = self.index.slot(item).input;
        if input.dialect(&self.queries) != dialect {
            input.set_dialect(&mut self.queries).to(dialect);
        } else if dialect == Dialect::Typed && !self.body(item).has_syntax_error {
            return;
        }
        // `K;` defines a name only if it is read as the declaration of a type, and `let x = 1;` only
        // if it is read as what was meant.
        let body = self.body(item);
        let spelled = |ident: IdentId| Some(body.name(ident).clone()).filter(|name| name != "_");
        // If it is broken, the name that it starts with is the best guess at what it was to define.
        if body.item == Item::Broken || self.head(item).is_some_and(|head| head.starts_with('#')) {
            return;
        }
        let names = body.defined_names().iter().copied().filter_map(spelled);
        let type_name = match &body.item {
            Item::Unpack(unpacking) => spelled(unpacking.type_name),
            _ => None,
        };
        let heads = Heads::new(names, type_name);
        if self.index.slot(item).heads != heads {
            self.index_mut()
                .place(place.file, position..position + 1, &[item], vec![heads]);
        }
    }
}

/// Whether what follows `as T` was meant as an argument of `T`, which without it has the wrong kind, or
/// is the base type `List`.
pub(crate) fn needs_greedy_dialect(body: &Body, summary: &Summary) -> bool {
    let has_list = || body.mentions.iter().any(|name| name == LIST);
    let may_be_due_to_it = |problem: &Problem| {
        matches!(problem.kind, ProblemKind::KindMismatch { .. }) || problem.is_error() && has_list()
    };
    body.dialect == Dialect::Typed
        && body.is_ambiguous
        && summary.problems.iter().any(may_be_due_to_it)
}
