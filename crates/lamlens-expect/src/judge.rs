//! Judges an item's expectations by its result.

use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_ide::Code;
use lamlens_run::{ItemResult, RunOptions, Status};

use crate::checks::{Check, Evidence, Strictness};
use crate::comments::{Expectation, Mark};
use crate::diagnostics::{code_in, is_well_formed};
use crate::values::{is_same_value, words};
use crate::verdict::{Outcome, Verdict};

impl Check {
    /// `options` and `cancelled` are for the trace, if one is expected. Once cancelled, it judges no more.
    pub fn judge(
        &self,
        result: &ItemResult,
        options: RunOptions,
        cancelled: &AtomicBool,
    ) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        for (expectation, evidence) in &self.expectations {
            if cancelled.load(Ordering::Relaxed) {
                break;
            }
            let answer = answer(evidence, self.position, result, options, cancelled);
            let outcome = self.outcome(expectation, evidence, &answer);
            let (outcome, actual) = match self.obstacle(result) {
                Some(_) if matches!(outcome, Outcome::Malformed(_)) => (outcome, None),
                Some(obstacle) => (obstacle, None),
                None => (outcome, answer.ok().flatten()),
            };
            verdicts.push(Verdict {
                expectation: expectation.clone(),
                outcome,
                actual,
            });
        }
        verdicts
    }

    /// What keeps all the item's expectations from passing, whatever its answers are.
    fn obstacle(&self, result: &ItemResult) -> Option<Outcome> {
        let (stubs, status) = (&self.stubs, result.status);
        if status == Status::Error && !self.expects_error()
            || status == Status::Skipped && !self.expects_status(status)
        {
            return Some(Outcome::Unanswered(ending(result)));
        }
        let is_about_own_hole = self.expects_status(Status::Stuck)
            || self.expects(Mark::Diagnostic, |wanted| {
                code_in(wanted) == Some(Code::Hole)
            })
            || self.expects_error();
        let own_hole = stubs.own_hole.as_ref().filter(|_| !is_about_own_hole);
        if let Some(hole) = stubs.imported_hole.as_ref().or(own_hole) {
            return Some(Outcome::NotDone(hole.to_string()));
        }
        if let Some(assumption) = &stubs.imported_assumption {
            return Some(Outcome::Unanswered(format!("the imported {assumption}")));
        }
        // `μx:T. x` has any type `T`, so a submission must finish to pass even a `//:`.
        let is_unfinished =
            status == Status::Limit || status == Status::Stuck && result.value.is_none();
        let is_excused = stubs.has_own_assumption || self.expects(Mark::Status, |_| true);
        (is_unfinished && stubs.uses_import && !is_excused)
            .then(|| Outcome::Unanswered(ending(result)))
    }

    fn outcome(&self, expectation: &Expectation, evidence: &Evidence, answer: &Answer) -> Outcome {
        let wanted = expectation.wanted.as_str();
        let actual = answer.as_ref().ok().and_then(Option::as_deref);
        if wanted.is_empty() {
            return Outcome::Malformed(format!("the {} is missing", expectation.mark.name()));
        }
        if actual == Some(wanted) {
            return Outcome::Passed;
        }
        let is_same = match evidence {
            Evidence::Type(is_same) => is_same.clone(),
            Evidence::Value => actual.map_or(Ok(false), |actual| {
                is_same_value(wanted, actual, self.dialect)
            }),
            Evidence::Status if Status::ALL.iter().all(|status| status.name() != wanted) => {
                Err(format!(
                    "a status is one of {}",
                    Status::ALL.map(Status::name).join(", ")
                ))
            }
            Evidence::Diagnostic(_) if !is_well_formed(wanted) => {
                Err("it takes a diagnostic's code, and may then have text in backquotes".to_owned())
            }
            Evidence::Status
            | Evidence::Diagnostic(_)
            | Evidence::Steps(_)
            | Evidence::Derivation(_) => Ok(actual.map(words) == Some(words(wanted))),
        };
        match (is_same, answer) {
            (Err(why), _) => Outcome::Malformed(why),
            (_, Err(why)) => Outcome::Unanswered(why.clone()),
            (Ok(true), Ok(Some(_))) if self.strictness == Strictness::Lenient => Outcome::Passed,
            _ => Outcome::Wrong,
        }
    }
}

/// What the item gave of the kind that is expected, if it has such a thing, or why it gave nothing.
type Answer = Result<Option<String>, String>;

fn answer(
    evidence: &Evidence,
    position: usize,
    result: &ItemResult,
    options: RunOptions,
    cancelled: &AtomicBool,
) -> Answer {
    let given = |answer: Option<String>| match answer {
        None if result.status != Status::Ok => Err(ending(result)),
        answer => Ok(answer),
    };
    match evidence {
        Evidence::Type(_) => given(match (&result.environment, &result.ty) {
            (Some(environment), Some(ty)) => Some(format!(
                "{environment} {} {ty}",
                options.notation.symbol("⊢")
            )),
            (_, ty) => ty.clone(),
        }),
        Evidence::Value if result.is_elided => Err("the value is too large to compare".to_owned()),
        Evidence::Value => given(result.value.clone()),
        Evidence::Status => Ok(Some(result.status.name().to_owned())),
        Evidence::Diagnostic(found) => Ok(found.clone()),
        Evidence::Steps(lists) => {
            let rules = lists.of(position, options, cancelled)?;
            Ok((!rules.is_empty()).then_some(rules))
        }
        Evidence::Derivation(shape) => Ok(Some(shape.clone()?)),
    }
}

/// Why an item gave no answer.
fn ending(result: &ItemResult) -> String {
    match &result.reason {
        Some(reason) => reason.clone(),
        None if result.status == Status::Error => "the item has an error".to_owned(),
        None => "it raised an exception".to_owned(),
    }
}
