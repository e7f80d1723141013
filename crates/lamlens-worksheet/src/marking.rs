//! Gives a submission its marks. Its checks are judged as `lamlens test` judges them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lamlens_db::{Database, File};
use lamlens_eval::{Budget, Deadline};
use lamlens_expect::{Checks, Outcome, Question, Strictness, Verdict};
use lamlens_ide::{Analysis, Cancelled, Notation};
use lamlens_run::RunOptions;
use lamlens_syntax::blanks;
use rustc_hash::FxHashMap;

use crate::comparison::Comparison;
use crate::fairness::unfair_answers;
use crate::filling::{Filled, Refusals, filled};
use crate::marks::{CheckMark, Marks, QuestionMarks};
use crate::master::{Fault, Master};
use crate::notes::departures;
use crate::pairing::{copies, matching_blanks};
use crate::sheet::Sheet;

const FAULT: &str = "marking it ended in a fault in lamlens";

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
        if faults.is_empty() {
            faults = marker.try_as_submission();
        }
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

    /// Its own answers must count when a student gives them, unless they use what is hidden.
    fn try_as_submission(&self) -> Vec<Fault> {
        if self.master.has_hidden_names() {
            return Vec::new();
        }
        let checks = self
            .mark(self.master.sheet.text.clone())
            .questions
            .into_iter()
            .flat_map(|it| it.checks);
        checks
            .filter_map(|check| {
                Some(Fault {
                    line: check.line,
                    message: check.message?,
                })
            })
            .collect()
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
        let attempt = || self.try_to_mark(&Sheet::of_submission(submission));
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

    fn try_to_mark(&self, submission: &Sheet) -> Result<Marks, &'static str> {
        let (master, copies) = (&self.master, copies(&self.master.sheet, submission));
        let mut notes = departures(master, submission, &copies);
        let mut filled = filled(master, submission, &copies, &Refusals::default());
        let (mut analysis, mut file) = self.checked(&filled)?;
        let unfair = analysis
            .ask(|db| unfair_answers(master, &filled, db, file))
            .or(Err(FAULT))?;
        if !unfair.is_empty() {
            filled = self::filled(master, submission, &copies, &unfair);
            (analysis, file) = self.checked(&filled)?;
        }
        let failures = self
            .failures(&filled, &analysis, file, &mut notes)
            .or(Err(FAULT))?;
        Ok(self.marks(failures, notes))
    }

    fn checked(&self, filled: &Filled) -> Result<(Analysis, File), &'static str> {
        let (mut db, file) = self.master.open(filled.text.clone());
        let deadline = Deadline::after(self.options.budget.time);
        let analysis = Analysis::new(&mut db, &[file], &|| deadline.has_passed())
            .ok_or("checking its types reached the time limit")?;
        let is_whole = filled.positions.last().map(|last| last + 1)
            == Some(analysis.source(file).items().len());
        is_whole.then_some((analysis, file)).ok_or(FAULT)
    }

    /// One for each of the master's checks.
    fn failures(
        &self,
        filled: &Filled,
        analysis: &Analysis,
        file: File,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<Failure>>, Cancelled> {
        let checks = Checks::new(analysis, file, self.options.notation, Strictness::Lenient)?;
        let positions = checks.items.iter().map(|check| check.position);
        let judged =
            FxHashMap::from_iter(positions.zip(checks.run(analysis, file, self.options)?));
        let refusals = analysis.ask(|db| spread_refusals(filled, db, file))?;
        let mut failures = Vec::new();
        for (original, comparison) in &self.checks {
            let position = filled.positions[*original];
            let mut failure = match (refusals.get(&position), judged.get(&position)) {
                (Some(why), _) => Some(Failure::new(why)),
                (None, Some(judged)) => Failure::of(&judged.verdicts),
                (None, None) => Some(Failure::new(FAULT)),
            };
            if let Some(comparison) = comparison.as_ref().filter(|_| failure.is_none()) {
                match analysis.ask(|db| comparison.judge(db, file, position, self.options))? {
                    Ok(None) => {}
                    Ok(Some(note)) => notes.push(format!(
                        "the master's line {}: {note}",
                        self.line(*original)
                    )),
                    Err(why) => failure = Some(Failure::new(&why)),
                }
            }
            failures.push(failure);
        }
        Ok(failures)
    }

    fn line(&self, position: usize) -> usize {
        let sheet = &self.master.sheet;
        sheet.line(sheet.entries[position].range.start())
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
            line: self.line(position),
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

/// By position in the filled text: why an item's answer is refused, or that of a definition that it uses. The hole
/// that stands for it is none of the student's.
fn spread_refusals(filled: &Filled, db: &Database, file: File) -> FxHashMap<usize, String> {
    let mut refusals = FxHashMap::from_iter(
        filled
            .refusals
            .iter()
            .map(|(&it, why)| (filled.positions[it], why.clone())),
    );
    let mut culprits = FxHashMap::default();
    for (position, &item) in db.source(file).items().iter().enumerate() {
        let summary = db.summary(item);
        let inherited = summary
            .uses
            .iter()
            .find_map(|used| culprits.get(used).copied());
        let has_hole = blanks(db.text(item)).iter().any(|blank| blank.is_open);
        let own = summary
            .name
            .as_ref()
            .filter(|_| has_hole && refusals.contains_key(&position));
        if let Some(name) = inherited {
            refusals
                .entry(position)
                .or_insert_with(|| format!("it uses `{name}`, whose answer doesn't count"));
        }
        culprits.extend(own.or(inherited).map(|name| (item, name)));
    }
    refusals
}
