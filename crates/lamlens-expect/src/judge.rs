//! Judges an item's expectations by its result.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lamlens_db::File;
use lamlens_ide::expectations::{Expectation, Mark};
use lamlens_ide::{Analysis, Cancelled, Code, ItemKind, Notation};
use lamlens_run::{Goal, ItemResult, RunOptions, Status, plan_examining};

use crate::checks::{Check, Checks, Evidence, NO_TYPE, Strictness};
use crate::diagnostics::{code_in, is_well_formed};
use crate::values::{is_same_value, words};
use crate::verdict::{Outcome, Verdict};

/// The verdicts of one check, and how long it took to come to them.
pub struct Judged {
    pub verdicts: Vec<Verdict>,
    pub time: Duration,
}

impl Checks {
    /// Runs the file, and gives the verdicts of each of [`items`](Self::items).
    pub fn run(
        &self,
        analysis: &Analysis,
        file: File,
        options: RunOptions,
    ) -> Result<Vec<Judged>, Cancelled> {
        let all = Vec::from_iter(&self.items);
        let mut verdicts = judged(&all, analysis, file, options)?;
        // An answer is right if it is right in either notation, so that `--ascii` changes no verdict.
        let notation = match options.notation {
            Notation::Unicode => Notation::Ascii,
            Notation::Ascii => Notation::Unicode,
        };
        let is_wrong = |&index: &usize| {
            verdicts[index]
                .verdicts
                .iter()
                .any(|it| it.outcome == Outcome::Wrong)
        };
        let wrong = Vec::from_iter((0..all.len()).filter(is_wrong));
        if !wrong.is_empty() {
            let checks = Vec::from_iter(wrong.iter().map(|&index| all[index]));
            let again = judged(
                &checks,
                analysis,
                file,
                RunOptions {
                    notation,
                    ..options
                },
            )?;
            for (index, again) in wrong.into_iter().zip(again) {
                let pairs = verdicts[index].verdicts.iter_mut().zip(again.verdicts);
                for (first, _) in pairs.filter(|(_, second)| second.outcome == Outcome::Passed) {
                    first.outcome = Outcome::Passed;
                }
            }
        }
        Ok(verdicts)
    }
}

fn judged(
    checks: &[&Check],
    analysis: &Analysis,
    file: File,
    options: RunOptions,
) -> Result<Vec<Judged>, Cancelled> {
    let positions = Vec::from_iter(checks.iter().map(|check| check.position));
    let plan = analysis.ask(|db| plan_examining(db, file, Goal::Examined, &positions))?;
    let (mut verdicts, mut position, cancelled) = (Vec::new(), 0, AtomicBool::new(false));
    let mut start = Instant::now();
    plan.run(options, &cancelled, |result| {
        if let Some(check) = checks
            .get(verdicts.len())
            .filter(|it| it.position == position)
        {
            verdicts.push(Judged {
                verdicts: check.judge(&result, options, &cancelled),
                time: start.elapsed(),
            });
            start = Instant::now();
        }
        position += 1;
        ControlFlow::Continue(())
    });
    Ok(verdicts)
}

impl Check {
    /// `options` and `cancelled` are for what else must run, such as a trace. Once cancelled, it judges no more.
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
            let obstacle = self.obstacle(result);
            let outcome = match (self.outcome(expectation, evidence, &answer), evidence) {
                (Outcome::Wrong, Evidence::Value(Some(evaluated))) if obstacle.is_none() => {
                    match evaluated.gives(result, self.dialect, options, cancelled) {
                        Ok(true) => Outcome::Passed,
                        Ok(false) => Outcome::Wrong,
                        Err(why) => Outcome::Unanswered(why.to_owned()),
                    }
                }
                (outcome, _) => outcome,
            };
            let (outcome, actual) = match obstacle {
                // What is wanted may be no type only because a blank above is still open.
                Some(obstacle) if self.stubs.has_blank && !expectation.is_open() => {
                    (obstacle, None)
                }
                Some(_) if matches!(outcome, Outcome::Malformed(_) | Outcome::NotDone(_)) => {
                    (outcome, None)
                }
                Some(obstacle) => (obstacle, None),
                None if expectation.is_asked() => (outcome, None),
                None => (outcome, answer.ok().flatten()),
            };
            // Whether a comparison holds is not known here.
            if !(self.is_comparison
                && expectation.mark == Mark::Answer
                && outcome == Outcome::Passed)
            {
                let expectation = expectation.clone();
                verdicts.push(Verdict {
                    expectation,
                    outcome,
                    actual,
                });
            }
        }
        verdicts
    }

    /// What keeps an answer in a blank from counting, in the item or in a definition that it uses.
    fn obstacle_of_blank(&self, result: &ItemResult) -> Option<Outcome> {
        let stubs = &self.stubs;
        let is_by_hand = result.kind == ItemKind::ByHand;
        if let Some((code, headline)) = &self.error
            && (!self.expects_error()
                || matches!(code, Code::Syntax | Code::UnboundName | Code::Limit))
        {
            return Some(Outcome::Unanswered(format!("it has an error: {headline}")));
        }
        if is_by_hand && result.status == Status::Stuck {
            return Some(Outcome::NotDone(ending(result)));
        }
        if let Some(hole) = stubs.own_hole.as_ref().or(stubs.imported_hole.as_ref()) {
            return Some(Outcome::unfilled(hole));
        }
        (stubs.has_inert).then(|| {
            Outcome::Unanswered("it has `inert`, or uses a definition that has".to_owned())
        })
    }

    /// What keeps all the item's expectations from passing, whatever its answers are.
    fn obstacle(&self, result: &ItemResult) -> Option<Outcome> {
        let (stubs, status) = (&self.stubs, result.status);
        if stubs.has_blank
            && let Some(obstacle) = self.obstacle_of_blank(result)
        {
            return Some(obstacle);
        }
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
            return Some(Outcome::unfilled(hole));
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
        let wanted = expectation.answer();
        let actual = answer.as_ref().ok().and_then(Option::as_deref);
        if expectation.mark == Mark::Answer {
            return Outcome::Passed;
        }
        // A stuck term may print as `?`.
        if expectation.is_open() && actual != Some(&expectation.wanted) {
            return Outcome::NotDone(format!(
                "the {} is to be filled in",
                expectation.mark.name()
            ));
        }
        if wanted.is_empty() {
            return Outcome::Malformed(format!("the {} is missing", expectation.mark.name()));
        }
        if actual == Some(wanted) {
            return Outcome::Passed;
        }
        let is_same = match evidence {
            Evidence::Type(is_same) => is_same.clone(),
            Evidence::NoType(_) | Evidence::Answer => Ok(false),
            Evidence::Value(_) => actual.map_or(Ok(false), |actual| {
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
            // Why the item has no such answer would tell what it has.
            (_, Err(_)) if expectation.is_asked() && !self.stubs.has_blank => Outcome::Wrong,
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
        Evidence::NoType(Ok(true)) => Ok(Some(NO_TYPE.to_owned())),
        Evidence::NoType(Err(why)) => Err((*why).to_owned()),
        Evidence::Answer => Ok(None),
        Evidence::Type(_) | Evidence::NoType(Ok(false)) => {
            given(match (&result.environment, &result.ty) {
                (Some(environment), Some(ty)) => Some(format!(
                    "{environment} {} {ty}",
                    options.notation.symbol("⊢")
                )),
                (_, ty) => ty.clone(),
            })
        }
        Evidence::Value(_) if result.is_elided => {
            Err("the value is too large to compare".to_owned())
        }
        Evidence::Value(_) => given(result.value.clone()),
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
