//! Gives a draft the usual definition of a name that other languages have ready.

use lamlens_db::Binding;
use lamlens_habits::library;
use lamlens_types::signature::Signature;

use super::draft::Draft;
use crate::common::advice::adviser::Adviser;

const NO_LIBRARY: &str = "there is no standard library, so a program defines what it needs";

impl Adviser<'_> {
    /// With the usual definition of `name` above. If the file's calculus can't have that, the name
    /// is given the error type, which fits everywhere.
    pub(super) fn with_definition(&self, draft: &Draft, name: &str) -> Option<Draft> {
        let definition = library::definition(name).filter(|it| self.pay(it.text))?;
        let mut draft = draft.clone().with_note(NO_LIBRARY);
        let place = self.new_place(draft.bindings.len());
        let trial = self.view.db.check_text(place, definition.text, &[]);
        let mut signature = trial.summary.signature;
        if signature.has_error {
            (signature, draft.is_approximate) = (Signature::of_error(), true);
        }
        draft.is_approximate |= !self.suits(&definition);
        (draft.bindings).push(Binding::new(name, place.item, signature));
        draft.definitions.push(definition);
        Some(draft)
    }
}
