//! The names that can be written where a type is wanted.

use lamlens_db::Trial;
use lamlens_hir::term::{Body, IdentId, Item, TypeId};
use lamlens_print::TypePrinter;
use lamlens_syntax::BUILT_IN_TYPES;
use lamlens_types::ty::Type;
use rustc_hash::FxHashSet;

use super::{Above, Completing, Completion, CompletionKind, matches};
use crate::common::documentation::documentation;
use crate::common::view::ItemView;

impl Completing<'_> {
    pub(super) fn type_names(&mut self, Trial { body, facts, .. }: &Trial, at: TypeId) {
        let (db, place, typed) = (self.db, self.place, self.typed);
        let above = Above(db, place);
        let (style, mut seen) = (above.style(self.notation), FxHashSet::default());
        let completion = |name: &str, ty: Option<&Type>| Completion {
            detail: ty.map(|ty| match ty.as_abstract() {
                Some(variable) => TypePrinter::new(style).print_declaration(variable),
                None => TypePrinter::new(style).print(ty),
            }),
            ..Completion::new(name, CompletionKind::Type)
        };
        let bound = binders_around(body, at)
            .into_iter()
            .filter(|&binder| seen.insert(body.name(binder)));
        self.offer(bound.map(|binder| completion(body.name(binder), facts.idents.get(binder))));
        self.offer(
            db.items_above(place.file, place.position)
                .filter_map(|item| {
                    let name = db.type_head(item).or(db.head(item)).filter(|name| {
                        name.starts_with(char::is_uppercase)
                            && matches(typed, name)
                            && seen.insert(*name)
                    })?;
                    Some(Completion {
                        documentation: ItemView::of(db, item).and_then(documentation),
                        ..completion(name, db.summary(item).signature.defined_type())
                    })
                }),
        );
        let variables = body
            .type_variables
            .iter()
            .map(|variable| variable.name.as_str())
            .filter(|_| {
                !matches!(
                    body.item,
                    Item::TypeDefinition { .. } | Item::TypeDeclaration(_)
                )
            });
        self.offer(
            variables
                .chain(BUILT_IN_TYPES)
                .map(|name| completion(name, None)),
        );
    }
}

/// The binders of the type variables that are in scope at a type, innermost first.
fn binders_around(body: &Body, mut at: TypeId) -> Vec<IdentId> {
    let mut binders = Vec::new();
    // A type comes after its parts.
    for (id, ty) in body.types.iter() {
        if ty.parts().contains(&at) {
            binders.extend(
                ty.binder()
                    .filter(|&(_, scope)| scope == at)
                    .map(|(binder, _)| binder.name),
            );
            at = id;
        }
    }
    let owner = body
        .terms
        .iter()
        .find(|(_, term)| term.annotations().contains(&at));
    let path = owner
        .map(|(owner, _)| body.path_to(owner))
        .unwrap_or_default();
    for (outer, _, part) in path.into_iter().rev() {
        binders.extend(
            body.terms[outer]
                .type_binder()
                .filter(|&(_, scope)| scope == part)
                .map(|(binder, _)| binder),
        );
    }
    binders
}
