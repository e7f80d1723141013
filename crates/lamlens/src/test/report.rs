//! What `lamlens test` found, as text and as JSON. The members of the JSON are a public interface.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use lamlens_expect::{Outcome, Verdict};
use lamlens_ide::{Edit, LineIndex, Unit};
use lamlens_run::printed_size;
use serde::Serialize;

use crate::json::{self, Finding};
use crate::snippets::{self, counted};

#[derive(Default, Serialize)]
pub(super) struct FileReport {
    pub(super) file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) submission: Option<String>,
    /// Why the file could not be tested at all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unreadable: Option<String>,
    pub(super) expectations: Vec<Judged>,
    /// The diagnostics that nothing expected.
    #[serde(rename = "diagnostics")]
    pub(super) errors: Vec<Error>,
    #[serde(skip)]
    pub(super) updates: Vec<Edit>,
    /// How many expectations `--update` has rewritten.
    #[serde(skip)]
    pub(super) updated: usize,
    #[serde(skip)]
    pub(super) imported: Vec<PathBuf>,
    /// For standard error.
    #[serde(skip)]
    pub(super) warnings: Vec<String>,
    #[serde(skip)]
    pub(super) time: Duration,
}

#[derive(Serialize)]
pub(super) struct Judged {
    pub(super) line: u32,
    column: u32,
    pub(super) kind: &'static str,
    outcome: &'static str,
    pub(super) wanted: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    actual: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) message: Option<String>,
    #[serde(skip)]
    is_done: bool,
    #[serde(skip)]
    pub(super) time: Duration,
    /// The failure, for a terminal.
    #[serde(skip)]
    pub(super) rendered: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Error {
    #[serde(flatten)]
    pub(super) finding: Finding,
    #[serde(skip)]
    pub(super) file: String,
    #[serde(skip)]
    pub(super) line: u32,
    #[serde(skip)]
    pub(super) headline: String,
    #[serde(skip)]
    pub(super) rendered: String,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Tally {
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) not_done: usize,
    pub(super) errors: usize,
}

/// An answer of up to this many bytes is always reported.
const SHORT_ANSWER: usize = 300;

pub(super) const NO_EXPECTATIONS: &str = "it has no expectation, such as `//= 42` after an item";

impl Judged {
    pub(super) fn new(verdict: Verdict, time: Duration, file: &str, lines: &LineIndex) -> Judged {
        let range = verdict.expectation.range;
        let start = lines.position(range.start(), Unit::Scalar);
        let message = verdict.message();
        let is_done = !matches!(verdict.outcome, Outcome::NotDone(_));
        Judged {
            line: start.line + 1,
            column: start.column + 1,
            kind: verdict.expectation.mark.name(),
            outcome: verdict.outcome.name(),
            wanted: verdict.expectation.wanted,
            actual: verdict.actual,
            rendered: message.as_ref().map(|message| {
                if is_done {
                    snippets::failed_expectation(message, file, lines, range) + "\n"
                } else {
                    snippets::plain(&format!("{file}:{}: {message}", start.line + 1))
                }
            }),
            message,
            is_done,
            time,
        }
    }
}

impl FileReport {
    /// Past this many bytes, an answer is left to the message, which quotes its start.
    pub(super) fn keep_answers_within(&mut self, bytes: usize) {
        let mut total = 0;
        for judged in &mut self.expectations {
            total += judged.actual.as_deref().map_or(0, printed_size);
            judged
                .actual
                .take_if(|actual| total > bytes && actual.len() > SHORT_ANSWER);
        }
    }

    pub(super) fn name(&self) -> String {
        match &self.submission {
            Some(submission) => format!("{submission} ({})", self.file),
            None => self.file.clone(),
        }
    }

    pub(super) fn has_passed(&self) -> bool {
        let tally = Tally::of([self]);
        tally.failed + tally.not_done + tally.errors == 0
    }
}

impl Tally {
    /// To have no expectation is an error, as an unreadable file has none.
    pub(super) fn of<'a>(reports: impl IntoIterator<Item = &'a FileReport>) -> Tally {
        let mut tally = Tally::default();
        for report in reports {
            tally.errors += report.errors.len() + usize::from(report.expectations.is_empty());
            for judged in &report.expectations {
                match (&judged.message, judged.is_done) {
                    (None, _) => tally.passed += 1,
                    (_, true) => tally.failed += 1,
                    (_, false) => tally.not_done += 1,
                }
            }
        }
        tally
    }

    fn summary(self) -> String {
        let mut summary = format!("{} passed, {} failed", self.passed, self.failed);
        if self.not_done > 0 {
            summary += &format!(", {} not done yet", self.not_done);
        }
        if self.errors > 0 {
            summary += &format!(", {}", counted(self.errors, "error"));
        }
        summary
    }
}

pub(super) fn print_text(reports: &[FileReport]) -> io::Result<()> {
    let mut out = BufWriter::new(anstream::stdout());
    for report in reports {
        let (name, summary) = (report.name(), Tally::of([report]).summary());
        // Submissions share their checks, so each gets a heading that says whose failures follow.
        if report.submission.is_some() {
            writeln!(out, "{}", snippets::plain(&format!("== {name}: {summary}")))?;
        }
        for error in &report.errors {
            writeln!(out, "{}\n", error.rendered)?;
        }
        for rendered in report.expectations.iter().flat_map(|it| &it.rendered) {
            writeln!(out, "{rendered}")?;
        }
        // That a file is unreadable has been said on standard error.
        if report.expectations.is_empty() && report.unreadable.is_none() {
            let message = format!("{name} is not a test: {NO_EXPECTATIONS}");
            writeln!(out, "{}", snippets::failure(&message))?;
        }
        if report.updated > 0 {
            let updated = counted(report.updated, "expectation");
            writeln!(out, "updated {updated} in {name}")?;
        }
    }
    let summary = Tally::of(reports).summary();
    match reports {
        [] => writeln!(out, "no file was tested")?,
        [_] => writeln!(out, "{summary}")?,
        _ => {
            let has_submissions = reports.iter().any(|it| it.submission.is_some());
            let noun = if has_submissions { "run" } else { "file" };
            writeln!(out, "{summary}, in {}", counted(reports.len(), noun))?;
        }
    }
    out.flush()
}

#[derive(Serialize)]
struct Counted<T> {
    ok: bool,
    #[serde(flatten)]
    tally: Tally,
    #[serde(flatten)]
    details: T,
}

#[derive(Serialize)]
struct Files<'a> {
    files: Vec<Counted<&'a FileReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed_over: Option<&'a [String]>,
}

pub(super) fn print_json(reports: &[FileReport], passed_over: Option<&[String]>) -> io::Result<()> {
    let files = reports.iter().map(|report| Counted {
        ok: report.has_passed(),
        tally: Tally::of([report]),
        details: report,
    });
    json::print(&Counted {
        ok: !reports.is_empty() && reports.iter().all(FileReport::has_passed),
        tally: Tally::of(reports),
        details: Files {
            files: files.collect(),
            passed_over,
        },
    })
}
