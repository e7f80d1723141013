//! What the lens of an item or a question says.

use lamlens_ide::Notation;
use lamlens_ide::expectations::Mark;
use lamlens_run::{ItemResult, Status};

use crate::checks::{Check, Checks};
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
        let is_open = failure.is_some_and(|it| it.expectation.is_open());
        match failure.map(|verdict| (&verdict.outcome, verdict.message().unwrap_or_default())) {
            Some((Outcome::NotDone(_), _)) if !is_open && self.waits_for_blank(position) => {
                let has_own = self.at(position).is_some_and(|check| check.has_blank);
                let left = if has_own {
                    "a blank is open"
                } else {
                    "it uses an open blank"
                };
                format!("not done yet: {left}")
            }
            Some((Outcome::NotDone(_), message)) => message.replace('`', ""),
            Some(_) if is_secret && failure.is_some_and(|it| it.is_undecided(result)) => {
                "not judged: it ran out of budget".to_owned()
            }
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
            None if is_secret => "a blank asks about this".to_owned(),
            None if !has_expectation && result.waits_for_type() => {
                "not done yet: it waits for a type".to_owned()
            }
            None if !has_expectation => result.title(notation),
            None if result.status != Status::Ok => format!("{tick} {}", result.title(notation)),
            None => format!("{tick}{}", unstated(verdicts, result, notation)),
        }
    }

    /// Whether what is left to do is a hole that has no name of its own, as those of a handout have none.
    fn waits_for_blank(&self, position: usize) -> bool {
        let has_plain_hole = |check: &Check| check.stubs.own_hole.as_deref() == Some("?");
        self.rests_on_blank(position) && self.at(position).is_some_and(has_plain_hole)
    }

    /// Whether an item has a blank, or uses a definition that has.
    pub fn rests_on_blank(&self, position: usize) -> bool {
        self.at(position).is_some_and(|check| check.stubs.has_blank)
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

impl Verdict {
    /// Whether it may yet pass with a larger budget.
    pub fn is_undecided(&self, result: &ItemResult) -> bool {
        result.status == Status::Limit
            && match self.outcome {
                Outcome::Unanswered(_) => true,
                Outcome::Wrong => self.expectation.mark == Mark::Value,
                Outcome::Passed | Outcome::NotDone(_) | Outcome::Malformed(_) => false,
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
