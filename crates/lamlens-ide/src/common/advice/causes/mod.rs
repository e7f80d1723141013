//! Finds the mistake behind a diagnostic, and what to write instead. Each guess is checked as if it
//! had been made, and the first that works is given.

mod cells;
mod definitions;
mod hiding;
mod joins;
mod semicolons;
mod spellings;

use lamlens_syntax::{ErrorClass, SyntaxError, TextSize};
use lamlens_types::problem::Code;

use super::adviser::{Adviser, Cause};
use super::report::Report;

impl Adviser<'_> {
    pub(super) fn cause_of_syntax_error(&self, error: &SyntaxError) -> Option<Cause> {
        let is_at_end = error.range.end() == TextSize::of(self.view.text());
        match error.class {
            ErrorClass::Habit => self.cut_before_keyword().or_else(|| self.on_reading()),
            _ if error.range.start() == TextSize::new(0) => self.lost_name(),
            _ if is_at_end => self.cut_before_keyword().or_else(|| self.early_semicolon()),
            _ => None,
        }
    }

    pub(super) fn cause_of_problem(&self, report: &Report<'_, '_>) -> Option<Cause> {
        let (problem, code) = (report.problem, report.problem.kind.code());
        let has_cause = !code.is_warning() || matches!(code, Code::Precedence | Code::MisspeltType);
        if !has_cause
            || code == Code::Limit
            || !self.view.map().errors.is_empty()
            || !self.can_afford(self.view)
        {
            return None;
        }
        let first = &self.first_draft();
        let own = (code, self.view.map().range(problem.site));
        let fault = first.faults.iter().find(|it| (it.code, it.origin) == own)?;
        (self.lost_equals(problem))
            .or_else(|| self.cut_off(report))
            .or_else(|| self.respelling(first, fault, report))
            .or_else(|| self.join(problem))
            .or_else(|| self.hiding(problem))
            .or_else(|| self.missing_semicolon(first, fault))
            .or_else(|| self.habit(first, fault, report))
            .or_else(|| self.cell(problem))
            .or_else(|| self.stray_name(first, fault, problem))
    }
}
