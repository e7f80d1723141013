//! What the lens of an item or a question says.

use lamlens_ide::Notation;
use lamlens_run::{ItemResult, Status};

use crate::checks::{Check, Checks};
use crate::comments::Mark;
use crate::questions::Question;
use crate::verdict::{Outcome, Verdict};

impl Checks {
    /// The lens of an item. It leaves out what its comment says already, and what a blank asks for.
    pub fn title(
        &self,
        position: usize,
        verdicts: &[Verdict],
        result: &ItemResult,
        notation: Notation,
    ) -> String {
        let (tick, cross) = (notation.symbol("✓"), notation.symbol("✗"));
        let failure = verdicts.iter().find(|it| it.outcome != Outcome::Passed);
        let has_expectation = verdicts
            .iter()
            .any(|it| it.expectation.mark != Mark::Answer);
        let is_secret = self.is_secret(position);
        match failure.map(|verdict| (&verdict.outcome, verdict.message().unwrap_or_default())) {
            Some((Outcome::NotDone(_), message)) => message.replace('`', ""),
            Some((Outcome::Unanswered(_), _)) if result.status != Status::Ok && !is_secret => {
                let title = result.title(notation);
                if title.starts_with(cross) {
                    title
                } else {
                    format!("{cross} {title}")
                }
            }
            Some((_, message)) => format!("{cross} {}", message.replace('`', "")),
            None if is_secret && has_expectation => tick.to_owned(),
            None if is_secret => "a blank below asks about this".to_owned(),
            None if !has_expectation => result.title(notation),
            None if result.status != Status::Ok => format!("{tick} {}", result.title(notation)),
            None => format!("{tick}{}", unstated(verdicts, result, notation)),
        }
    }

    /// The lens of a `#question`, as in "2 of 3 checks pass".
    pub fn progress(&self, question: &Question, passes: impl Fn(&Check) -> bool) -> String {
        let all = self.within(&question.items);
        let own = Vec::from_iter(all.iter().filter(|check| !check.is_comparison));
        let passed = own.iter().filter(|check| passes(check)).count();
        let progress = match own.len() {
            0 => "no checks".to_owned(),
            1 => format!("{passed} of 1 check passes"),
            count => format!("{passed} of {count} checks pass"),
        };
        match all.len() - own.len() {
            0 => progress,
            1 => progress + "; a comparison is made in marking",
            count => format!("{progress}; {count} comparisons are made in marking"),
        }
    }
}

/// The parts of a result that no expectation has.
fn unstated(verdicts: &[Verdict], result: &ItemResult, notation: Notation) -> String {
    let states = |mark: Mark| verdicts.iter().any(|it| it.expectation.mark == mark);
    let value = (result.named_value())
        .filter(|_| result.is_value_informative || !result.called.is_empty())
        .filter(|_| !result.is_abbreviation && !states(Mark::Value))
        .map(|value| format!(" {} {value}", notation.symbol("⇒")));
    let ty = (result.ty.as_ref())
        .filter(|_| result.environment.is_none() && !states(Mark::Type))
        .map(|ty| format!(" : {ty}"));
    let [value, ty] = [value, ty].map(Option::unwrap_or_default);
    format!("{value}{ty}{}", result.step_count())
}
