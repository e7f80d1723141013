//! Finds the cause of a mistake, and what to write instead. Each guess is checked as if it had been
//! made, and only one that works is given. Diagnostics and quick fixes both come from here.

#[path = "habits/assumptions.rs"]
mod assumptions;
#[path = "causes/cells.rs"]
mod cells;
#[path = "habits/doubts.rs"]
mod doubts;
#[path = "habits/draft.rs"]
mod draft;
#[path = "causes/hiding.rs"]
mod hiding;
#[path = "causes/joins.rs"]
mod joins;
#[path = "habits/library.rs"]
mod library;
#[path = "habits/mending.rs"]
mod mending;
#[path = "causes/definitions.rs"]
mod neighbours;
pub(crate) mod problems;
#[path = "habits/readings.rs"]
mod readings;
mod semicolons;
#[path = "causes/semicolons.rs"]
pub(crate) mod sequences;
#[path = "causes/spellings.rs"]
mod spellings;
#[path = "habits/symptoms.rs"]
mod symptoms;
#[path = "habits/wording.rs"]
mod wording;

use std::cell::Cell;

use crate::common::advice::problems::Report;
use lamlens_habits::MAX_LENGTH;
use lamlens_print::Notation;
use lamlens_syntax::{ErrorClass, SyntaxError, TextRange, TextSize};
use lamlens_types::problem::{Code, Problem};

use crate::common::edit::CandidateFix;
use crate::common::view::{ItemView, Location};

/// How many bytes are checked on trial, in all. A file full of errors then stays quick.
pub(crate) const TRIAL_BYTES: usize = 256 << 10;

#[derive(Default)]
pub(crate) struct Advice {
    /// The mistake is another than the checker saw: its code, range and headline.
    pub(crate) restatement: Option<(Code, TextRange, String)>,
    pub(crate) notes: Vec<String>,
    /// The checker's own notes guess at the cause, and are now known to be beside the point.
    pub(crate) replaces_notes: bool,
    pub(crate) related: Vec<(Location, String)>,

    pub(crate) fixes: Vec<CandidateFix>,
    /// The problems, of this item or those below, that have this same cause.
    pub(crate) settled: Vec<(Code, TextRange)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Adviser<'a> {
    pub(crate) view: ItemView<'a>,
    pub(crate) notation: Notation,
    pub(crate) bytes_left: &'a Cell<usize>,
}

impl Adviser<'_> {
    pub(crate) fn on_syntax_error(&self, error: &SyntaxError) -> Option<Advice> {
        let is_at_end = error.range.end() == TextSize::of(self.view.text());
        match error.class {
            ErrorClass::Habit => self.cut_before_keyword().or_else(|| self.on_reading()),
            _ if error.range.start() == TextSize::new(0) => self.lost_name(),
            _ if is_at_end => self.cut_before_keyword().or_else(|| self.early_semicolon()),
            _ => None,
        }
    }

    pub(crate) fn on_problem(&self, problem: &Problem, report: &Report) -> Option<Advice> {
        let code = problem.kind.code();
        let has_cause = !code.is_warning() || matches!(code, Code::Precedence | Code::MisspeltType);
        if !has_cause
            || code == Code::Limit
            || !self.view.map().errors.is_empty()
            || !self.can_afford(self.view)
        {
            return None;
        }
        (self.lost_equals(problem))
            .or_else(|| self.cut_off(report))
            .or_else(|| self.respelling(problem, report))
            .or_else(|| self.join(problem))
            .or_else(|| self.hiding(problem))
            .or_else(|| self.habit(problem, report))
            .or_else(|| self.cell(problem))
            .or_else(|| self.stray_name(problem))
    }

    /// Pays for checking an item again, if it is small and enough is left.
    fn can_afford(&self, view: ItemView<'_>) -> bool {
        view.summary().work_borrowed == 0 && self.pay(view.text())
    }

    fn pay(&self, text: &str) -> bool {
        const OVERHEAD: usize = 50;
        let left = self
            .bytes_left
            .get()
            .checked_sub(text.len() + OVERHEAD)
            .filter(|_| text.len() <= 2 * MAX_LENGTH);
        self.bytes_left.set(left.unwrap_or(self.bytes_left.get()));
        left.is_some()
    }
}
