//! The names that can be written where a type is wanted.

use lamlens_db::Trial;
use lamlens_hir::{Item, Site, TypeId};
use lamlens_print::TypePrinter;
use lamlens_syntax::BUILT_IN_TYPES;
use lamlens_types::ty::{LIST, Type};
use rustc_hash::FxHashSet;

use super::{Above, Completing, Completion, CompletionKind, matches};
use crate::common::documentation::{ABOUT_LIST, documentation};
use crate::common::view::ItemView;

impl Completing<'_> {
    pub(super) fn type_names(&mut self, Trial { body, facts, .. }: &Trial, at: TypeId) {
        let (db, place, typed) = (self.db, self.place, self.typed);
        let above = Above(db, place);
        let (style, mut seen) = (above.style(self.notation), FxHashSet::default());
        let completion = |name: &str, ty: Option<&Type>| Completion {
            detail: ty.map(|ty| TypePrinter::new(style).print_definition(ty)),
            ..Completion::new(name, CompletionKind::Type)
        };
        let bound = body
            .type_binders_around(Site::Type(at))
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
                        documentation: ItemView::of(db, item)
                            .and_then(|owner| documentation(owner, name)),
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
        // The checker knows whether the calculus has lists, and whether the name is hidden.
        let list = db
            .check_text(place, &format!("inert[{LIST} Unit]"), &[])
            .summary;
        let is_predefined =
            list.signature.scheme.ty.element().is_some() && !list.signature.has_error;
        if is_predefined && !seen.iter().any(|&name| name == LIST) {
            self.offer([Completion {
                documentation: Some(ABOUT_LIST.to_owned()),
                ..completion(LIST, None)
            }]);
        }
    }
}
