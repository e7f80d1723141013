//! Gives a draft the usual definition of a name that other languages have ready.

use lamlens_db::Binding;
use lamlens_habits::MAX_LENGTH;
use lamlens_habits::library::{self, Definition, Lists, NO_LISTS};

use lamlens_types::signature::Signature;

use super::draft::Draft;
use crate::common::advice::adviser::Adviser;

const NO_LIBRARY: &str = "there is no standard library, so a program defines what it needs";

impl Adviser<'_> {
    /// The ways to define `name`, the likeliest first.
    pub(super) fn with_each_definition(&self, draft: &Draft, name: &str) -> Vec<Draft> {
        let rest = &self.view.source().text()[self.view.range().start().into()..];
        let likeliest = Lists::used_in(&rest[..rest.floor_char_boundary(MAX_LENGTH)]);
        let mut ways = vec![Lists::Inferred, Lists::Explicit];
        ways.retain(|&other| other != likeliest);
        ways.insert(0, likeliest);
        (ways.into_iter())
            .filter_map(|lists| self.with_definitions(draft, name, lists))
            .collect()
    }

    /// With the usual definition of `name` above. If the file's calculus can't have that, the name
    /// is given the error type, which fits everywhere.
    fn with_definitions(&self, draft: &Draft, name: &str, lists: Lists) -> Option<Draft> {
        let definitions = library::definitions(name, lists);
        let note = if definitions.first()?.is_list_type() {
            NO_LISTS
        } else {
            NO_LIBRARY
        };
        let mut draft = draft.clone().with_note(note);
        for definition in definitions {
            let Definition { name, text } = definition;
            if self.view.is_defined(name) || draft.bindings.iter().any(|it| it.name == name) {
                continue;
            }
            if !self.pay(text) {
                return None;
            }
            let place = self.new_place(draft.bindings.len());
            let trial = self.view.db.check_text(place, text, &draft.bindings);
            let mut signature = trial.summary.signature;
            if signature.has_error {
                (signature, draft.is_approximate) = (Signature::of_error(), true);
            }
            draft.is_approximate |= !self.suits(&definition);
            (draft.bindings).push(Binding::new(name, place.item, signature));
            draft.definitions.push(definition);
        }
        Some(draft)
    }
}
