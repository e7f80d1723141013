//! Gives a draft the usual definition of a name that other languages have ready.

use lamlens_db::Binding;
use lamlens_habits::MAX_LENGTH;
use lamlens_habits::library::{self, Lists, NO_LISTS};
use lamlens_types::problem::ProblemKind;
use lamlens_types::signature::Signature;

use super::draft::Draft;
use super::{Advice, Adviser};

const NO_LIBRARY: &str = "there is no standard library, so a program defines what it needs";

impl Adviser<'_> {
    /// The ways to define `name`, the likeliest first.
    pub(super) fn with_each_definition(&self, draft: &Draft, name: &str) -> Vec<Draft> {
        let rest = &self.view.source().text()[self.view.range().start().into()..];
        let likeliest = Lists::used_in(&rest[..rest.floor_char_boundary(MAX_LENGTH)]);
        let ways = [likeliest].into_iter().chain(
            [Lists::Inferred, Lists::Explicit]
                .into_iter()
                .filter(|&other| other != likeliest),
        );
        ways.filter_map(|lists| self.with_definitions(draft, name, lists))
            .collect()
    }

    /// The items below that lack the same definitions have made the same mistake.
    pub(super) fn settle_uses_below(&self, draft: &Draft, advice: &mut Advice) {
        for view in self.below() {
            for problem in &view.summary().problems {
                if let ProblemKind::UnboundName { name, .. }
                | ProblemKind::UndefinedType { name, .. } = &problem.kind
                    && draft
                        .definitions
                        .iter()
                        .any(|definition| definition.name == name)
                    && let Some(location) = view.location(problem.site)
                {
                    advice.settled.push((problem.kind.code(), location.range));
                    advice
                        .related
                        .push((location, format!("`{name}` is needed here too")));
                }
            }
        }
    }

    /// With the usual definition of `name` above. If the file's calculus can't have that, the name
    /// stands in at any type.
    fn with_definitions(&self, draft: &Draft, name: &str, lists: Lists) -> Option<Draft> {
        let definitions = library::definitions(name, lists);
        let lesson = if definitions.first()?.is_list_type() {
            NO_LISTS
        } else {
            NO_LIBRARY
        };
        let mut draft = draft.clone().teaching(lesson);
        for definition in definitions {
            if self.is_defined(definition.name)
                || draft
                    .bindings
                    .iter()
                    .any(|binding| binding.name == definition.name)
            {
                continue;
            }
            let place = self.new_place(draft.bindings.len());
            let trial = self.pay(definition.text).then(|| {
                self.view
                    .db
                    .check_text(place, definition.text, &draft.bindings)
            })?;
            let mut signature = trial.summary.signature;
            if signature.has_error {
                (signature, draft.is_stand_in) = (Signature::of_error(), true);
            }
            draft.is_stand_in |= !self.suits(&definition);
            draft.bindings.push(Binding {
                name: definition.name.into(),
                item: place.item,
                signature,
            });
            draft.definitions.push(definition);
        }
        Some(draft)
    }
}
