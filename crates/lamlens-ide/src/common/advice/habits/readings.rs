//! Advice for an item that is written in another language's way.

use std::iter;

use lamlens_habits::{Kind, Parameters, Reading, read, rewrites};
use lamlens_hir::{Item, Term};
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use super::draft::{Draft, Fault};
use super::sequences::SEQUENCE;
use super::{Advice, Adviser};
use crate::common::view::ItemView;

impl Adviser<'_> {
    /// For an item that was read as what was meant.
    pub(super) fn on_reading(&self) -> Option<Advice> {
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
        let (mut draft, is_right) = self.finished(&reading);
        if !is_right {
            let is_sure = |lesson: &str| {
                reading.habits.iter().any(|(habit, _)| {
                    habit.says == lesson && (habit.kind == Kind::Notation || !habit.has_fix)
                })
            };
            draft
                .lessons
                .retain(|&lesson| lesson == reading.habits[0].0.says || is_sure(lesson));
        }
        let mut advice = self.worded(&draft, is_right);
        // The first is the headline.
        advice.notes.remove(0);
        if self.is_in_cut_phrase() {
            (advice.notes).push(format!("a single `;` ends the item, so {SEQUENCE}"));
        }
        if reading.has_parameter_list
            && let Some(other) = read(text, &parse, second)
            && let (draft, true) = self.finished(&other)
            && let Some((_, edits)) = self.fix(&draft)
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
            if !advice.fixes.is_empty() {
                advice.notes.push(note.to_owned());
            }
            advice.fixes.push((title.to_owned(), edits));
        }
        Some(advice)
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

    /// A reading with its further habits mended, and whether it is right to offer that.
    fn finished(&self, reading: &Reading) -> (Draft, bool) {
        let (mut draft, is_right) = self.mended(reading);
        draft.is_stand_in |=
            self.is_in_cut_phrase() || self.is_misread_script(reading) || self.is_doubtful(&draft);
        (draft, is_right)
    }

    /// The same, as far as the checker can tell.
    fn mended(&self, reading: &Reading) -> (Draft, bool) {
        let mut draft = Draft::new(reading.text.clone());
        for (habit, _) in &reading.habits {
            draft = draft.teaching(habit.says);
        }
        let assumed = reading.assumed.as_ref();
        draft.is_stand_in = !assumed.is_some_and(|names| self.have_usual_meanings(names))
            || self.is_signature_of_recursion();
        let Some(checked) = self.checked(draft.clone()).filter(|_| !draft.is_stand_in) else {
            return (draft, false);
        };
        let respelt = self
            .with_our_types(&checked)
            .and_then(|respelt| self.checked(respelt));
        let named = self.mend_all(respelt.unwrap_or(checked), |fault| fault.unknown.is_some());
        // A guess on top of a reading is believed only if it leaves nothing wrong or open.
        let is_clean = |guessed: &Draft| {
            guessed
                .faults
                .iter()
                .all(|fault| !fault.matters() && (fault.code != Code::Hole || named.has(fault)))
        };
        if is_clean(&named) {
            return (named, true);
        }
        let divided = rewrites(
            &named.text,
            TextRange::default(),
            |habit| habit.kind == Kind::Layout,
            Parameters::Curried,
        )
        .into_iter();
        let divided = divided.filter_map(|rewrite| {
            self.checked(Draft {
                text: rewrite.text,
                ..named.clone()
            })
        });
        let guessed = iter::once_with(|| self.mend_all(named.clone(), Fault::matters));
        let is_notation = (reading.habits.iter()).all(|(habit, _)| habit.kind == Kind::Notation);
        match divided.chain(guessed).find(is_clean) {
            Some(clean) => (clean, true),
            None if is_notation && named.faults.iter().all(Fault::leads_on) => (named, true),
            None => (draft, false),
        }
    }
}
