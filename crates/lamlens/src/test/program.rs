//! Tests the programs of one file. Each has a database and a deadline of its own, so that whatever
//! it imports can spoil no other.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use annotate_snippets::Level;
use lamlens_eval::Budget;
use lamlens_expect::{Checks, Outcome, Strictness, Verdict, expectations, programs};
use lamlens_ide::{
    Analysis, Audience, Cancelled, Database, Diagnostic, Edit, File, LineIndex, TextSize, Unit,
};
use lamlens_run::{Goal, RunOptions, SMALL_FILE};
use lamlens_syntax::tokenize;

use super::Job;
use super::report::{Error, FileReport, Judged};
use crate::json::Finding;
use crate::snippets;
use crate::sources::{self, Source};

/// How many of the imported files' errors are reported.
const MAX_IMPORTED_ERRORS: usize = 10;
/// Unless `--timeout` is given.
const TIME_OF_PROGRAM: Duration = Duration::from_secs(5);
/// For each [`SMALL_FILE`] bytes of a file, unless `--timeout` or `--fuel` is given.
const TIME_OF_FILE: Duration = Duration::from_secs(4);
/// How much of the actual answers is reported, also for each [`SMALL_FILE`] bytes.
const BYTES_OF_ANSWERS: usize = 6_000_000;

/// What has been found out about one program.
#[derive(Default)]
struct Findings {
    verdicts: Vec<Verdict>,
    errors: Vec<Error>,
    imported: Vec<PathBuf>,
}

/// The time that a program has left, and the limit that this comes from.
struct Deadline {
    left: Duration,
    whose: &'static str,
    whole: Duration,
}

impl Deadline {
    fn of_program(whole: Duration) -> Deadline {
        Deadline {
            left: whole,
            whose: "program",
            whole,
        }
    }
}

impl Job<'_> {
    pub(super) fn run(self, text: &str) -> FileReport {
        let mut report = FileReport {
            file: sources::name(&self.file.path),
            submission: self.submission.map(|it| sources::name(&it.folder)),
            ..FileReport::default()
        };
        let lines = LineIndex::new(text.to_owned());
        let (start, scale) = (Instant::now(), text.len().div_ceil(SMALL_FILE).max(1));
        let of_file = TIME_OF_FILE * scale as u32;
        // What a file imports may be of any size, and may be the work that is being graded.
        let has_import = tokenize(text).any(|token| &text[token.range] == "import");
        let shares_time = !has_import && self.options.fuel.fuel.is_none();
        for range in programs(text) {
            let left = of_file.saturating_sub(start.elapsed());
            let deadline = match self.options.timeout.map(Duration::from_secs) {
                None if left < TIME_OF_PROGRAM && shares_time => Deadline {
                    left,
                    whose: "file",
                    whole: of_file,
                },
                Some(Duration::ZERO) => Deadline::of_program(Duration::MAX),
                given => Deadline::of_program(given.unwrap_or(TIME_OF_PROGRAM)),
            };
            // Empty lines stand in for the programs above, so that every line keeps its number.
            let padding = "\n".repeat(lines.position(range.start(), Unit::Utf8).line as usize);
            let shift = range.start() - TextSize::of(&padding);
            self.run_program(padding + &text[range], shift, deadline, &mut report);
        }
        report.keep_answers_within(BYTES_OF_ANSWERS.saturating_mul(scale));
        report
    }

    /// `shift` takes an offset in `text` to one in the file.
    fn run_program(
        self,
        text: String,
        shift: TextSize,
        deadline: Deadline,
        report: &mut FileReport,
    ) {
        // What `--update` writes must pass `--strict`.
        let mut db = self.options.common.language.database(Audience::Programs);
        let mut found = Findings::default();
        db.confine(self.confinement());
        let (file, is_late) = (self.open(&mut db, text), db.interrupter());
        let ending = within_time(deadline.left, &is_late, || {
            catch_unwind(AssertUnwindSafe(|| {
                self.judge(&mut db, file, &is_late, &mut found)
            }))
        });
        let why_unfinished = match ending {
            Ok(_) => format!(
                "the {} reached the time limit of {} s",
                deadline.whose,
                deadline.whole.as_secs()
            ),
            Err(_) => "testing it ended in a fault in lamlens".to_owned(),
        };
        let source = db.source(file);
        found
            .verdicts
            .sort_by_key(|it| it.expectation.range.start());
        let mut verdicts = found.verdicts.into_iter().peekable();
        for expectation in expectations(source.text()) {
            let judged = verdicts.next_if(|verdict| verdict.expectation == expectation);
            let verdict = judged.unwrap_or_else(|| Verdict {
                expectation,
                outcome: Outcome::Unanswered(why_unfinished.clone()),
                actual: None,
            });
            // A malformed one may be prose, as in `x = 1; //? why not 2`.
            if (verdict.outcome == Outcome::Wrong || verdict.expectation.wanted.is_empty())
                && let Some(Edit { range, text }) = verdict.update()
            {
                let range = range + shift;
                report.updates.push(Edit { range, text });
            }
            let judged = Judged::new(verdict, &report.file, source.lines());
            report.expectations.push(judged);
        }
        report.errors.extend(found.errors);
        report.imported.extend(found.imported);
    }

    fn open(self, db: &mut Database, text: String) -> File {
        match self.submission {
            Some(submission) => db.open_in(&submission.folder, &self.file.path, text),
            None => sources::open_text(db, &self.file.path, text),
        }
    }

    fn judge(
        self,
        db: &mut Database,
        file: File,
        is_late: &AtomicBool,
        found: &mut Findings,
    ) -> Result<(), Cancelled> {
        let Some(analysis) = Analysis::new(db, &[file], &|| is_late.load(Ordering::Relaxed)) else {
            return Ok(());
        };
        let options = RunOptions {
            budget: self.options.fuel.budget(Budget::QUICK),
            notation: self.options.common.output.notation(),
            // Only the results that are examined are printed.
            width: 0,
            elision_is_limit: false,
        };
        let strictness = if self.options.strict {
            Strictness::Strict
        } else {
            Strictness::Lenient
        };
        let checks = Checks::new(&analysis, file, options.notation, strictness)?;
        let source = Source {
            analysis: &analysis,
            file,
        };
        found.add_imports(source, options)?;
        // An inherited one only says that an import has errors, and those have just been added.
        for diagnostic in checks.unexpected.iter().filter(|it| !it.is_inherited) {
            found.add_error(source, diagnostic);
        }
        found.verdicts.extend(checks.misplaced.iter().cloned());
        let mut position = 0;
        checks
            .plan(&analysis, file, Goal::Examined)?
            .run(options, is_late, |result| {
                if let Some(check) = checks.at(position) {
                    let verdicts = check.judge(&result, options, is_late);
                    if !is_late.load(Ordering::Relaxed) {
                        found.verdicts.extend(verdicts);
                    }
                }
                position += 1;
                ControlFlow::Continue(())
            });
        Ok(())
    }
}

impl Findings {
    fn add_imports(&mut self, root: Source<'_>, options: RunOptions) -> Result<(), Cancelled> {
        let analysis = root.analysis;
        let files = analysis.with_imported(root.file);
        for file in files.into_iter().filter(|&file| file != root.file) {
            if let Some(identity) = analysis.source(file).identity() {
                self.imported.push(identity.to_owned());
            }
            let wanted = MAX_IMPORTED_ERRORS.saturating_sub(self.errors.len());
            for error in analysis.first_errors(file, wanted, options.notation)? {
                self.add_error(root.of(file), &error);
            }
        }
        Ok(())
    }

    fn add_error(&mut self, source: Source<'_>, diagnostic: &Diagnostic) {
        let line = source.line_of(diagnostic.range.start());
        self.errors.push(Error {
            finding: Finding::new(source, diagnostic),
            place: format!("{}:{line}", source.name()),
            headline: diagnostic.headline.clone(),
            rendered: snippets::render_as(Level::ERROR, source, diagnostic),
        });
    }
}

/// Raises `is_late` if `work` takes longer than `time`.
fn within_time<T>(time: Duration, is_late: &AtomicBool, work: impl FnOnce() -> T) -> T {
    let (working, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let waited = ended.recv_timeout(time);
            is_late.store(waited == Err(RecvTimeoutError::Timeout), Ordering::Relaxed);
        });
        let output = work();
        drop(working);
        output
    })
}
