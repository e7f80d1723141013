//! Tests the programs of one file. Each has a database of its own, so that whatever it imports can
//! spoil no other.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use annotate_snippets::Level;
use lamlens_eval::Deadline;
use lamlens_expect::{Checks, Outcome, Strictness, Verdict, expectations, programs};
use lamlens_ide::{
    Analysis, Audience, Cancelled, Code, Database, Diagnostic, Edit, File, LineIndex, TextSize,
    Unit,
};
use lamlens_run::{RunOptions, SMALL_FILE};

use super::Job;
use super::report::{Error, FileReport, Judged};
use super::submissions::blame_the_import;
use crate::json::Finding;
use crate::notes::{Notes, is_markdown};
use crate::snippets;
use crate::sources::{self, Source};

/// How many of the imported files' errors are reported.
const MAX_IMPORTED_ERRORS: usize = 10;
/// How much of the actual answers is reported, for each [`SMALL_FILE`] bytes of a file.
const BYTES_OF_ANSWERS: usize = 6_000_000;

/// What has been found out about one program.
#[derive(Default)]
struct Findings {
    /// Each with its share of the time that its check took.
    verdicts: Vec<(Verdict, Duration)>,
    errors: Vec<Error>,
    imported: Vec<PathBuf>,
    warnings: Vec<String>,
    /// An import has failed or has errors, or is of a submission.
    may_lack_imported_names: bool,
}

/// Why some of a program's expectations were not judged.
enum Unfinished {
    Late,
    Fault,
}

impl From<Cancelled> for Unfinished {
    /// Nothing edits the database, so nothing should cancel a question.
    fn from(_: Cancelled) -> Unfinished {
        Unfinished::Fault
    }
}

impl Job<'_> {
    pub(super) fn run(self, text: &str) -> FileReport {
        let mut report = FileReport {
            file: sources::name(&self.file.path),
            submission: self.submission.map(|it| sources::name(&it.folder)),
            ..FileReport::default()
        };
        let (start, lines) = (Instant::now(), LineIndex::new(text.to_owned()));
        let notes = is_markdown(&self.file.path).then(|| Notes::new(text));
        let (text, ranges) = match &notes {
            Some(notes) => (notes.code.as_str(), notes.programs.clone()),
            None => (text, programs(text)),
        };
        for range in ranges {
            // Empty lines stand in for the programs above, so that every line keeps its number.
            let padding = "\n".repeat(lines.position(range.start(), Unit::Utf8).line as usize);
            let shift = range.start() - TextSize::of(&padding);
            self.run_program(padding + &text[range], shift, &mut report);
        }
        let scale = text.len().div_ceil(SMALL_FILE).max(1);
        report.keep_answers_within(BYTES_OF_ANSWERS.saturating_mul(scale));
        report.time = start.elapsed();
        report
    }

    /// `shift` takes an offset in `text` to one in the file.
    fn run_program(self, text: String, shift: TextSize, report: &mut FileReport) {
        // What `--update` writes must pass `--strict`.
        let mut db = self.options.common.language.database(Audience::Programs);
        let mut found = Findings::default();
        db.confine(self.confinement());
        let file = self.open(&mut db, text);
        let ending = catch_unwind(AssertUnwindSafe(|| self.judge(&mut db, file, &mut found)));
        let source = db.source(file);
        if let Err(unfinished) = ending.unwrap_or(Err(Unfinished::Fault)) {
            let why = match unfinished {
                Unfinished::Late => self.options.limits.checking_was_late(),
                Unfinished::Fault => "testing it ended in a fault in lamlens".to_owned(),
            };
            found.fail_the_rest(source.text(), &why);
        }
        (found.verdicts).sort_by_key(|(it, _)| it.expectation.range.start());
        for (mut verdict, time) in found.verdicts {
            if found.may_lack_imported_names {
                blame_the_import(&mut verdict);
            }
            // A malformed one may be prose, as in `x = 1; //? why not 2`.
            if (verdict.outcome == Outcome::Wrong || verdict.expectation.wanted.is_empty())
                && let Some(Edit { range, text }) = verdict.update()
            {
                let range = range + shift;
                report.updates.push(Edit { range, text });
            }
            let judged = Judged::new(verdict, time, &report.file, source.lines());
            report.expectations.push(judged);
        }
        report.errors.extend(found.errors);
        report.imported.extend(found.imported);
        report.warnings.extend(found.warnings);
    }

    fn open(self, db: &mut Database, text: String) -> File {
        match self.submission {
            Some(submission) => db.open_in(&submission.folder, &self.file.path, text),
            None => sources::open_text(db, &self.file.path, text),
        }
    }

    fn judge(self, db: &mut Database, file: File, found: &mut Findings) -> Result<(), Unfinished> {
        let budget = self.options.limits.budget();
        let deadline = Deadline::after(budget.time);
        let analysis =
            Analysis::new(db, &[file], &|| deadline.has_passed()).ok_or(Unfinished::Late)?;
        let options = RunOptions {
            budget,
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
        found.may_lack_imported_names = !found.errors.is_empty()
            || self.submission.is_some() && !found.imported.is_empty()
            || checks.unexpected.iter().any(|it| it.code == Code::Import);
        // An inherited one only says that an import has errors, and those have just been added.
        for diagnostic in checks.unexpected.iter().filter(|it| !it.is_inherited) {
            let mut error = diagnostic.clone();
            if let Some(submission) = self.submission {
                error
                    .notes
                    .extend(submission.near_match(source, diagnostic)?);
            }
            found.add_error(source, &error);
        }
        found.add_verdicts(checks.misplaced.clone(), Duration::ZERO);
        for judged in checks.run(&analysis, file, options)? {
            found.add_verdicts(judged.verdicts, judged.time);
        }
        Ok(())
    }
}

impl Findings {
    fn add_verdicts(&mut self, verdicts: Vec<Verdict>, time: Duration) {
        let share = time / verdicts.len().max(1) as u32;
        self.verdicts
            .extend(verdicts.into_iter().map(|it| (it, share)));
    }

    /// Gives a verdict to each expectation in `text` that has none.
    fn fail_the_rest(&mut self, text: &str, why: &str) {
        let judged: HashSet<_> = self
            .verdicts
            .iter()
            .map(|(it, _)| it.expectation.range)
            .collect();
        let rest = expectations(text)
            .into_iter()
            .filter(|it| !judged.contains(&it.range));
        let failed = rest.map(|expectation| Verdict {
            expectation,
            outcome: Outcome::Unanswered(why.to_owned()),
            actual: None,
        });
        self.add_verdicts(failed.collect(), Duration::ZERO);
    }

    fn add_imports(&mut self, root: Source<'_>, options: RunOptions) -> Result<(), Cancelled> {
        let analysis = root.analysis;
        let files = analysis.with_imported(root.file);
        for file in files.into_iter().filter(|&file| file != root.file) {
            if let Some(identity) = analysis.source(file).identity() {
                self.imported.push(identity.to_owned());
            }
            self.warnings.extend(root.of(file).encoding_warning());
            let wanted = MAX_IMPORTED_ERRORS.saturating_sub(self.errors.len());
            for error in analysis.first_errors(file, wanted, options.notation)? {
                self.add_error(root.of(file), &error);
            }
        }
        Ok(())
    }

    fn add_error(&mut self, source: Source<'_>, diagnostic: &Diagnostic) {
        self.errors.push(Error {
            finding: Finding::new(source, diagnostic),
            file: source.name(),
            line: source.line_of(diagnostic.range.start()),
            headline: diagnostic.headline.clone(),
            rendered: snippets::render_as(Level::ERROR, source, diagnostic),
        });
    }
}
