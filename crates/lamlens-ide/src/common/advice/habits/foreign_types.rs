//! Respells other languages' names for the built-in types, such as `int`.

use lamlens_habits::{Habit, Rewrite, WIDE_TUPLE, rewrites};

use super::draft::Draft;
use crate::common::advice::adviser::Adviser;

const TYPE_NAMES: &str = "the built-in types are `Nat`, `Bool`, `Unit`, `Float` and `String`";

impl Adviser<'_> {
    pub(crate) fn with_our_types(&self, draft: &Draft) -> Option<Draft> {
        draft.misspelt_types.first()?;
        let mut draft = draft.clone();
        // Only its names show that `int * int * int` is ML's, so it goes first.
        while let Some(rewrite) = self.wide_tuple(&draft) {
            draft = self.checked(draft.rewritten(rewrite))?;
        }
        let types = draft.misspelt_types.iter().copied();
        Some(draft.replacing(types).with_note(TYPE_NAMES))
    }

    fn wide_tuple(&self, draft: &Draft) -> Option<Rewrite> {
        let text = draft.text.text();
        let places = draft.misspelt_types.iter().map(|&(place, _)| place);
        let is_wanted = |habit: &Habit| habit.says == WIDE_TUPLE;
        places
            .take_while(|_| text.matches('*').count() > 1 && self.pay(text))
            .flat_map(|place| rewrites(&draft.text, place, is_wanted))
            .next()
    }
}
