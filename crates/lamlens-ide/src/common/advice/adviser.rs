//! The item that advice is for, how much work may be spent on it, and what may be found.

use std::cell::Cell;

use lamlens_habits::MAX_LENGTH;
use lamlens_print::Notation;
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::check::Summary;
use lamlens_types::problem::Code;

use crate::common::diagnostic::Diagnostic;
use crate::common::edit::Fix;
use crate::common::view::{ItemView, Location};

/// A type in a message is elided past this many bytes.
pub(crate) const TYPE_WIDTH: usize = 240;

/// How many items above or below are looked at.
const REACH: usize = 100;

/// The work that is left for one request, so that a file full of errors stays quick.
#[derive(Default)]
pub(crate) struct Budget {
    /// Of text to check on trial.
    pub(super) bytes: Cell<usize>,
    /// Of definitions with misspelt names.
    pub(super) comparisons: Cell<usize>,
}

impl Budget {
    pub(crate) fn full() -> Budget {
        let budget = Budget::default();
        budget.bytes.set(256 << 10);
        budget.renew_comparisons();
        budget
    }

    pub(crate) fn renew_comparisons(&self) {
        self.comparisons.set(200_000);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Adviser<'a> {
    pub(crate) view: ItemView<'a>,
    pub(crate) notation: Notation,
    pub(crate) budget: &'a Budget,
}

impl<'a> Adviser<'a> {
    pub(crate) fn new(view: ItemView<'a>, notation: Notation, budget: &'a Budget) -> Self {
        Adviser {
            view,
            notation,
            budget,
        }
    }

    pub(super) fn below(&self) -> impl Iterator<Item = ItemView<'a>> + use<'a> {
        self.view.below().take(REACH)
    }

    /// The nearest first.
    pub(super) fn above(&self) -> impl Iterator<Item = ItemView<'a>> + use<'a> {
        let view = self.view;
        let positions = (0..view.position).rev().take(REACH);
        positions.map(move |position| ItemView { position, ..view })
    }

    /// That of the line which an offset of the file is on.
    pub(super) fn indentation(&self, offset: TextSize) -> usize {
        indentation(self.view.source().text(), offset)
    }

    /// Pays for checking an item again, if it is small and enough is left.
    pub(super) fn can_afford(&self, view: ItemView<'_>) -> bool {
        view.summary().work_borrowed == 0 && self.pay(view.text())
    }

    pub(super) fn pay(&self, text: &str) -> bool {
        text.len() <= 2 * MAX_LENGTH && self.pay_for(text.len())
    }

    pub(super) fn pay_for(&self, bytes: usize) -> bool {
        const OVERHEAD: usize = 50;
        let left = self.budget.bytes.get().checked_sub(bytes + OVERHEAD);
        left.inspect(|&left| self.budget.bytes.set(left)).is_some()
    }

    /// A trial that needed more than its share of work is the last.
    pub(super) fn note_cost(&self, trial: &Summary) {
        if trial.work_borrowed > 0 {
            self.budget.bytes.set(0);
        }
    }
}

/// That of the line which an offset is on.
pub(super) fn indentation(text: &str, offset: TextSize) -> usize {
    let before = &text[TextRange::up_to(offset)];
    let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
    line.len() - line.trim_start().len()
}

/// What lies behind a diagnostic, such as a `;` that was left out on the line before.
#[derive(Default)]
pub(crate) struct Cause {
    /// What to show instead, if the mistake is another than the checker saw.
    pub(super) restatement: Option<Diagnostic>,
    pub(super) notes: Vec<String>,
    /// The problem's own notes guess at the cause, and are now known to be beside the point.
    pub(super) replaces_notes: bool,
    pub(super) related: Vec<(Location, String)>,
    pub(super) fixes: Vec<Fix>,
    /// The other problems that come of it, in this item or those below.
    pub(super) explains: Vec<(Code, TextRange)>,
}
