//! Gives a submission its marks. Its checks are judged as `lamlens test` judges them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lamlens_db::{Database, File};
use lamlens_eval::{Budget, Deadline};
use lamlens_expect::{Checks, Outcome, Question, Strictness, Verdict};
use lamlens_ide::{Analysis, Cancelled, Notation};
use lamlens_run::RunOptions;

use crate::comparison::Comparison;
use crate::filling::{Filled, filled};
use crate::master::{Fault, Master};
use crate::pairing::{copies, matching_blanks};
use crate::sheet::Sheet;

pub struct Marks {
    pub questions: Vec<QuestionMarks>,
    /// What the teacher should know of the submission, such as a blank that was not found.
    pub notes: Vec<String>,
}

pub struct QuestionMarks {
    pub title: String,
    pub points: f64,
    pub out_of: f64,
    pub checks: Vec<CheckMark>,
}

pub struct CheckMark {
    /// In the master.
    pub line: usize,
    /// With holes in its blanks, unless it is hidden.
    pub source: String,
    pub is_hidden: bool,
    /// `passed`, `failed` or `not-done`.
    pub outcome: &'static str,
    pub message: Option<String>,
}

/// A master that earns its own full marks.
pub struct Marker<'a> {
    master: Master<'a>,
    options: RunOptions,
    questions: Vec<Question>,
    /// The position of each check, and its results if it is a `#compare`.
    checks: Vec<(usize, Option<Comparison>)>,
}

/// Why a check doesn't pass.
#[derive(Clone)]
struct Failure {
    is_done: bool,
    message: String,
}

impl Failure {
    fn new(message: &str) -> Failure {
        Failure {
            is_done: true,
            message: message.to_owned(),
        }
    }

    fn of(verdicts: &[Verdict]) -> Option<Failure> {
        verdicts.iter().find_map(|verdict| {
            let is_done = !matches!(verdict.outcome, Outcome::NotDone(_));
            Some(Failure {
                is_done,
                message: verdict.message()?,
            })
        })
    }
}

impl<'a> Marker<'a> {
    pub fn new(master: Master<'a>, budget: Budget) -> Result<Marker<'a>, Vec<Fault>> {
        let (mut db, file) = master.open(master.sheet.text.clone());
        let mut marker = Marker {
            master,
            options: RunOptions {
                budget,
                notation: Notation::Unicode,
                width: 0,
                elision_is_limit: false,
            },
            questions: Vec::new(),
            checks: Vec::new(),
        };
        let mut faults = marker
            .try_master(&Analysis::of(&mut db, file), file)
            .unwrap_or_default();
        faults.sort_by_key(|fault| fault.line);
        if faults.is_empty() {
            Ok(marker)
        } else {
            Err(faults)
        }
    }

    fn try_master(&mut self, analysis: &Analysis, file: File) -> Result<Vec<Fault>, Cancelled> {
        let (master, options) = (&self.master, self.options);
        let at = |position: usize, message: &str| {
            master.fault(master.sheet.entries[position].range.start(), message)
        };
        let checks = Checks::new(analysis, file, options.notation, Strictness::Lenient)?;
        let mut faults = Vec::from_iter(
            checks
                .unexpected
                .iter()
                .map(|it| master.fault(it.range.start(), &it.headline)),
        );
        let has_errors = !faults.is_empty();
        let verdicts = checks.run(analysis, file, options)?;
        for verdict in verdicts
            .iter()
            .flat_map(|it| &it.verdicts)
            .chain(&checks.misplaced)
            .filter(|_| !has_errors)
        {
            faults.extend(
                verdict
                    .message()
                    .map(|it| master.fault(verdict.expectation.range.start(), &it)),
            );
        }
        for check in &checks.items {
            let mut comparison = None;
            if check.is_comparison && faults.is_empty() {
                comparison =
                    analysis.ask(|db| Comparison::new(db, file, check.position, options))?;
                faults.extend(
                    comparison
                        .is_none()
                        .then(|| at(check.position, "this gives no result on any argument")),
                );
            }
            self.checks.push((check.position, comparison));
        }
        for question in checks
            .questions
            .iter()
            .filter(|it| it.points > 0.0 && checks.within(&it.items).is_empty())
        {
            faults.push(at(
                question.items.start,
                "this question has points, but no blank, expectation or `#compare`",
            ));
        }
        if checks.questions.is_empty() {
            faults.push(master.fault(
                0.into(),
                "it has no question, such as `#question \"Doubling\" 2;`",
            ));
        }
        self.questions = checks.questions;
        Ok(faults)
    }

    /// How many of the blanks a text has an answer in. That tells a student's work from other files.
    pub fn answers_in(&self, text: &str) -> usize {
        let (master, submission) = (&self.master.sheet, Sheet::of_submission(text.to_owned()));
        let pairs = master.entries.iter().zip(copies(master, &submission));
        let blanks = pairs.filter_map(|(original, copy)| {
            Some(matching_blanks(original, &submission.entries[copy?]))
        });
        blanks
            .flatten()
            .flatten()
            .filter(|blank| !blank.is_open)
            .count()
    }

    pub fn mark(&self, submission: String) -> Marks {
        let attempt = || {
            let filled = filled(&self.master, &Sheet::of_submission(submission));
            let failures = self.failures(&filled)?;
            Ok::<_, &str>(self.marks(failures, filled.notes))
        };
        let marks = catch_unwind(AssertUnwindSafe(attempt)).unwrap_or(Err(FAULT));
        marks.unwrap_or_else(|why| self.no_marks(why))
    }

    /// For a submission that can't be marked.
    pub fn no_marks(&self, why: &str) -> Marks {
        self.marks(
            vec![Some(Failure::new(why)); self.checks.len()],
            vec![why.to_owned()],
        )
    }

    /// One for each of the master's checks.
    fn failures(&self, filled: &Filled) -> Result<Vec<Option<Failure>>, &'static str> {
        let ((mut db, file), options) = (self.master.open(filled.text.clone()), self.options);
        let deadline = Deadline::after(options.budget.time);
        let analysis = Analysis::new(&mut db, &[file], &|| deadline.has_passed())
            .ok_or("checking its types reached the time limit")?;
        if filled.positions.last().map(|last| last + 1) != Some(analysis.source(file).items().len())
        {
            return Err(FAULT);
        }
        let checks =
            Checks::new(&analysis, file, options.notation, Strictness::Lenient).or(Err(FAULT))?;
        let verdicts = checks.run(&analysis, file, options).or(Err(FAULT))?;
        let failure = |db: &Database, &(original, ref comparison): &(usize, Option<Comparison>)| {
            let position = filled.positions[original];
            if let Some(why) = filled.refusals.get(&original) {
                return Some(Failure::new(why));
            }
            // In an untyped file, `A = B;` defines a type if nothing defines `B`.
            if db.summary(db.source(file).items()[position]).kind
                != self.master.readings[original].1
            {
                return Some(Failure::new("with this answer it is another sort of item"));
            }
            let Ok(index) = checks
                .items
                .binary_search_by_key(&position, |it| it.position)
            else {
                return Some(Failure::new(FAULT));
            };
            Failure::of(&verdicts[index].verdicts).or_else(|| {
                Some(Failure::new(
                    &comparison
                        .as_ref()?
                        .judge(db, file, position, options)
                        .err()?,
                ))
            })
        };
        analysis
            .ask(|db| self.checks.iter().map(|check| failure(db, check)).collect())
            .or(Err(FAULT))
    }

    fn marks(&self, failures: Vec<Option<Failure>>, notes: Vec<String>) -> Marks {
        let of_question = |question: &Question| {
            let own = self
                .checks
                .iter()
                .zip(&failures)
                .filter(|((position, _), _)| question.items.contains(position));
            let checks = Vec::from_iter(
                own.map(|((position, _), failure)| self.check_mark(*position, failure.clone())),
            );
            let passed = checks
                .iter()
                .filter(|check| check.message.is_none())
                .count();
            QuestionMarks {
                title: question.title.clone(),
                points: question.points * (passed as f64 / checks.len().max(1) as f64),
                out_of: question.points,
                checks,
            }
        };
        Marks {
            questions: self.questions.iter().map(of_question).collect(),
            notes,
        }
    }

    fn check_mark(&self, position: usize, failure: Option<Failure>) -> CheckMark {
        let entry = &self.master.sheet.entries[position];
        CheckMark {
            line: self.master.sheet.line(entry.range.start()),
            source: self.master.source(position),
            is_hidden: entry.is_hidden,
            outcome: match &failure {
                None => "passed",
                Some(failure) if failure.is_done => "failed",
                Some(_) => "not-done",
            },
            message: failure.map(|it| it.message),
        }
    }
}

const FAULT: &str = "marking it ended in a fault in lamlens";

impl Marks {
    pub fn points(&self) -> f64 {
        self.questions.iter().map(|it| it.points).sum()
    }

    pub fn out_of(&self) -> f64 {
        self.questions.iter().map(|it| it.out_of).sum()
    }
}
