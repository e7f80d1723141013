//! Finds the mistake behind a diagnostic, and what to write instead. Each guess is checked as if it
//! had been made, and the first that works is given.

mod arms;
mod ascriptions;
mod calls;
mod cells;
mod definitions;
mod groups;
mod heads;
mod hiding;
mod joins;
mod omissions;
mod semicolons;
mod spellings;

use lamlens_syntax::{ErrorClass, SyntaxError, TextSize};
use lamlens_types::problem::Code;

use super::adviser::{Adviser, Cause};
use super::report::Report;

impl Adviser<'_> {
    pub(super) fn cause_of_syntax_error(&self, error: &SyntaxError) -> Option<Cause> {
        let is_at_end = error.range.end() == TextSize::of(self.view.text());
        let at_end = || {
            (self.cut_before_keyword())
                .or_else(|| self.early_semicolon())
                .or_else(|| self.semicolon_for_in())
        };
        let omission = || self.unclosed_bracket().or_else(|| self.missing_in());
        match error.class {
            ErrorClass::Habit => match self.cut_before_keyword().or_else(|| self.on_reading()) {
                Some(cause) if !cause.fixes.is_empty() => Some(cause),
                without_fix => self.missing_in().or(without_fix),
            },
            ErrorClass::Limit | ErrorClass::Unsupported => None,
            _ if let Some(cause) = self.lost_letrec() => Some(cause),
            _ if let Some(cause) = self.lost_name(error.range) => Some(cause),
            _ if error.range.start() == TextSize::new(0) => omission(),
            _ if is_at_end => at_end().or_else(omission),
            _ => self.stray_semicolon(error.range).or_else(omission),
        }
    }

    pub(super) fn cause_of_problem(&self, report: &Report<'_, '_>) -> Option<Cause> {
        let (problem, code) = (report.problem, report.problem.kind.code());
        let has_cause = !code.is_warning()
            || matches!(
                code,
                Code::Precedence | Code::MisspeltType | Code::InfixWord
            );
        // A warning must not stand in for an error.
        let may_be_inner_case =
            code == Code::UnreachableArm && !self.view.summary().signature.has_error;
        if !has_cause && !may_be_inner_case
            || code == Code::Limit
            // Its terms have no types, so a trial would pass any guess.
            || self.view.body().item.by_hand().is_some()
            || !self.view.map().errors.is_empty()
            || !self.can_afford(self.view)
        {
            return None;
        }
        let first = &self.first_draft();
        let own = (code, self.view.map().range(problem.site));
        let fault = first.faults.iter().find(|it| (it.code, it.origin) == own)?;
        if may_be_inner_case {
            return self.inner_case(first, fault);
        }
        if code == Code::InfixWord {
            return self.habit(first, fault, report);
        }
        (self.lost_equals(problem))
            .or_else(|| self.divided_group(problem))
            .or_else(|| self.foreign_keyword(first, fault))
            .or_else(|| self.read_as_parameter(problem))
            .or_else(|| self.cut_off(report))
            .or_else(|| self.inner_case(first, fault))
            .or_else(|| self.respelling(first, fault, report))
            .or_else(|| self.join(problem))
            .or_else(|| self.hiding(problem))
            .or_else(|| self.missing_semicolon(first, fault))
            .or_else(|| self.ascribed_argument(first, fault, problem))
            .or_else(|| self.infix_word_above(problem))
            .or_else(|| self.short_recursive_call(first, fault, problem))
            .or_else(|| self.habit(first, fault, report))
            .or_else(|| self.cell(problem))
            .or_else(|| self.stray_name(first, fault, problem))
    }
}
