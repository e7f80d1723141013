//! Advice for an item that is written in another language's way.

use std::iter;

use lamlens_habits::{Kind, Reading, read};
use lamlens_hir::{Item, Site};
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use super::draft::{Draft, Fault};
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::problems::declarations::merge;
use crate::common::certainty::{all_mistakes, hider};
use crate::common::phrases::SEQUENCE;

impl Adviser<'_> {
    /// For an item that was read as what was meant.
    pub(crate) fn on_reading(&self) -> Option<Cause> {
        let (text, parse) = (self.view.text(), self.view.parse());
        let reading = self.pay(text).then(|| read(text, &parse))??;
        let mut draft = self.finished(&reading);
        // As a declaration, `f :: T` would be hidden by the `f` that comes next.
        let is_sure = !draft.is_approximate && draft.definitions.is_empty();
        draft.is_approximate |= hider(self.view).is_some();
        let mut cause = self.cause_of_draft(&draft);
        if is_sure {
            let spelling = self.view.spelling(self.notation);
            (cause.fixes).extend(merge(self.view, draft.text.text(), &spelling));
        }
        // The first is the headline.
        cause.notes.remove(0);
        if self.is_in_cut_phrase() {
            (cause.notes).push(format!("a single `;` ends the item, so {SEQUENCE}"));
        }
        for binding in self.further_bindings() {
            let label = "a `;` ends the item, so this is not part of its `where`".to_owned();
            (cause.related).extend(binding.location(Site::Start).map(|at| (at, label)));
            cause.explains.extend(all_mistakes(binding));
        }
        Some(cause)
    }

    /// A reading with its further habits mended.
    pub(crate) fn finished(&self, reading: &Reading) -> Draft {
        let mut draft = self.mended(reading).unwrap_or_else(|| outline(reading));
        draft.is_approximate |=
            self.is_in_cut_phrase() || self.is_misread_script(reading) || self.is_doubtful(&draft);
        draft
    }

    /// The same, if the checker accepts it.
    fn mended(&self, reading: &Reading) -> Option<Draft> {
        let checked = self.checked(draft_of(reading))?;
        if !self.have_usual_meanings(reading.assumed.as_ref()?) {
            return None;
        }
        let checked = self.without_infix_words(&checked).unwrap_or(checked);
        let respelt = (self.with_our_types(&checked)).and_then(|respelt| self.checked(respelt));
        let named = self.mend_all(respelt.unwrap_or(checked), |fault| fault.unknown.is_some());
        // A guess on top of a reading is believed only if it leaves nothing wrong or open.
        let is_wrong = |it: &Fault| it.is_serious() || it.code == Code::Hole && !named.has(it);
        let is_clean = |guessed: &Draft| !guessed.faults.iter().any(is_wrong);
        if is_clean(&named) {
            return Some(named);
        }
        let divisions = named.divisions(TextRange::default()).into_iter();
        let divided = divisions.filter_map(|rewrite| self.checked(named.with_text(rewrite.text)));
        let guessed = iter::once_with(|| self.mend_all(named.clone(), Fault::is_serious));
        let clean = divided.chain(guessed).find(is_clean);
        let is_notation = (reading.habits.iter()).all(|(habit, _)| habit.kind == Kind::Notation);
        let is_good_enough = is_notation && named.faults.iter().all(Fault::may_remain);
        // Recursion over a datatype needs a signature here, which its own error then asks for.
        let lacks_only_signature = matches!(
            self.view.body().item,
            Item::Definition { .. } | Item::Group(_)
        ) && named.text.text().contains("case ")
            && named
                .serious_faults()
                .all(|it| it.code == Code::InfiniteType);
        clean.or((is_good_enough || lacks_only_signature).then_some(named))
    }
}

fn draft_of(reading: &Reading) -> Draft {
    let notes = reading.habits.iter().map(|(habit, _)| habit.says);
    notes.fold(Draft::new(reading.text.clone()), Draft::with_note)
}

/// For a reading that doesn't check: no fix, and only the notes that hold whatever was meant.
fn outline(reading: &Reading) -> Draft {
    let is_sure = |note: &str| {
        let mut habits = reading.habits.iter().map(|(habit, _)| habit);
        habits.any(|habit| habit.says == note && (habit.kind == Kind::Notation || !habit.has_fix))
    };
    let (mut draft, first) = (draft_of(reading), reading.habits[0].0.says);
    draft.notes.retain(|&note| note == first || is_sure(note));
    draft.is_approximate = true;
    draft
}
