//! Advice for an item that is written in another language's way.

use std::iter;

use lamlens_habits::{Kind, Parameters, Reading, read};
use lamlens_hir::{Item, Term};
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use super::draft::{Draft, Fault};
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::edit::Fix;
use crate::common::phrases::SEQUENCE;
use crate::common::view::ItemView;

impl Adviser<'_> {
    /// For an item that was read as what was meant.
    pub(crate) fn on_reading(&self) -> Option<Cause> {
        let (text, parse) = (self.view.text(), self.view.parse());
        let mut reading = self
            .pay(text)
            .then(|| read(text, &parse, Parameters::Curried))??;
        let mut second = Parameters::Tupled;
        if reading.has_parameter_list
            && self.is_called_with_tuple()
            && let Some(tupled) = read(text, &parse, Parameters::Tupled)
        {
            (reading, second) = (tupled, Parameters::Curried);
        }
        let mut cause = self.cause_of_draft(&self.finished(&reading));
        // The first is the headline.
        cause.notes.remove(0);
        if self.is_in_cut_phrase() {
            (cause.notes).push(format!("a single `;` ends the item, so {SEQUENCE}"));
        }
        if reading.has_parameter_list
            && let Some(other) = read(text, &parse, second)
            && let Some(fix) = self.fix(&self.finished(&other))
        {
            let (note, title) = match second {
                Parameters::Tupled => (
                    "it is then called as `f a b`; to be called as `f (a, b)`, it must take one tuple",
                    "Rewrite it as a function of one tuple",
                ),
                Parameters::Curried => (
                    "it then takes one tuple, as in `f (a, b)`; to be called as `f a b`, it must take one argument at a time",
                    "Rewrite it to take one argument at a time",
                ),
            };
            if !cause.fixes.is_empty() {
                cause.notes.push(note.to_owned());
            }
            cause.fixes.push(Fix::new(title, fix.edits));
        }
        Some(cause)
    }

    /// A function of two parameters may well accept `(a, b)` as its first, and wait for the other.
    fn is_called_with_tuple(&self) -> bool {
        let name = self.view.summary().name.as_ref();
        let calls = |view: ItemView<'_>| {
            let terms = &view.body().terms;
            let is_own = |function: &Term| {
                name.is_none_or(|name| matches!(function, Term::Var(own) if own == name))
            };
            terms.values().any(|term| {
                matches!(*term, Term::Apply(function, argument) if is_own(&terms[function])
                    && matches!(&terms[argument], Term::Record { fields, .. } if fields.len() > 1))
            })
        };
        calls(self.view) || name.is_some() && self.below().any(calls)
    }

    /// As a declaration, `f :: T` would take the recursive calls of the `f` that comes next.
    fn is_signature_of_recursion(&self) -> bool {
        let view = self.view;
        matches!(view.body().item, Item::Definition { term: None, .. })
            && self.below().next().is_some_and(|next| {
                let next = next.summary();
                next.name == view.summary().name && next.uses.contains(&view.item())
            })
    }

    /// A reading with its further habits mended.
    fn finished(&self, reading: &Reading) -> Draft {
        let mut draft = self.mended(reading).unwrap_or_else(|| outline(reading));
        draft.is_approximate |=
            self.is_in_cut_phrase() || self.is_misread_script(reading) || self.is_doubtful(&draft);
        draft
    }

    /// The same, if the checker accepts it.
    fn mended(&self, reading: &Reading) -> Option<Draft> {
        let checked = self.checked(draft_of(reading))?;
        if !self.have_usual_meanings(reading.assumed.as_ref()?) || self.is_signature_of_recursion()
        {
            return None;
        }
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
        clean.or(is_good_enough.then_some(named))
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
