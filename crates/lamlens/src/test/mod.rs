//! `lamlens test`: finds the files, tests them on every core, and reports in their order.

mod junit;
mod program;
mod report;
mod submissions;

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use clap::Args;
use lamlens_disk::Decoded;
use lamlens_ide::{Confinement, TextSize, applied};
use report::FileReport;
use submissions::{Collected, Submission};

use crate::limits::CheckLimits;
use crate::replace::replace;
use crate::{Common, Exit, language, parallel, snippets, sources};

/// A larger import is refused, in MiB, so that a huge submission costs no time.
const MAX_IMPORT_SIZE: u64 = 1;

#[derive(Args)]
pub(crate) struct Options {
    /// Files, Markdown notes, folders of .lam files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Test once for each folder in DIR, as if the files stood in it, with imports confined to it
    #[arg(long, value_name = "DIR", value_parser = language::folder, conflicts_with_all = ["root", "update"])]
    each: Option<PathBuf>,
    /// Write the actual answers into the expectations that fail
    #[arg(long)]
    update: bool,
    /// Want answers exactly as they are printed, and a //! for every error and warning
    #[arg(long)]
    strict: bool,
    /// Print JUnit XML
    #[arg(long, conflicts_with = "json")]
    junit: bool,
    #[command(flatten)]
    limits: CheckLimits,
    #[command(flatten)]
    common: Common,
}

struct TestFile {
    path: PathBuf,
    source: Decoded,
    /// It was found in a folder, and not named.
    was_found: bool,
}

/// A file, and with `--each`, the folder that it is tested in.
#[derive(Clone, Copy)]
struct Job<'a> {
    file: &'a TestFile,
    submission: Option<&'a Submission>,
    options: &'a Options,
}

pub(crate) fn test(options: &Options, exit: &mut Exit) -> io::Result<()> {
    let (files, unreadable) = read_files(options, exit);
    let collected = options
        .each
        .as_deref()
        .map(submissions::collect)
        .transpose()?;
    let mut jobs = Vec::new();
    let places: Vec<Option<&Submission>> = match &collected {
        Some(all) => all.submissions.iter().map(Some).collect(),
        None => vec![None],
    };
    for submission in places {
        jobs.extend(files.iter().map(|file| Job {
            file,
            submission,
            options,
        }));
    }
    let mut reports = parallel::map(&jobs, |job| job.run(&job.file.source.text), |_| ());
    if options.update {
        for (job, report) in jobs.iter().zip(&mut reports) {
            if let Err(error) = job.update(report) {
                exit.complain(&format!("can't update {}: {error}", report.file));
            }
        }
    }
    let passed_over = collected.as_ref().map(|it| passed_over(it, &files));
    warn(&files, &reports, passed_over.as_deref().unwrap_or_default());
    let mut reports = without_libraries(&jobs, reports);
    reports.extend(unreadable);
    if reports.is_empty() || !reports.iter().all(FileReport::has_passed) {
        exit.note_errors();
    }
    if options.junit {
        junit::print(&reports)
    } else if options.common.output.json {
        report::print_json(&reports, passed_over.as_deref())
    } else {
        report::print_text(&reports)
    }
}

/// The files that can be read, and a report on each of the others.
fn read_files(options: &Options, exit: &mut Exit) -> (Vec<TestFile>, Vec<FileReport>) {
    let language = &options.common.language;
    let (mut files, mut unreadable) = (Vec::new(), Vec::new());
    for given in &options.paths {
        for found in sources::under(given, language.extensions()) {
            let path = found.as_ref().unwrap_or(given).clone();
            match found.and_then(|path| sources::read_bounded(&path, &language.confinement())) {
                Ok(source) => files.push(TestFile {
                    was_found: path != *given,
                    path,
                    source,
                }),
                Err(message) => {
                    exit.complain(&message);
                    unreadable.push(FileReport {
                        file: sources::name(&path),
                        unreadable: Some(message),
                        ..FileReport::default()
                    });
                }
            }
        }
    }
    (files, unreadable)
}

/// The names of the files beside the submissions, except those that are tested.
fn passed_over(collected: &Collected, files: &[TestFile]) -> Vec<String> {
    let tested: HashSet<_> = (files.iter().map(|it| lamlens_disk::identity(&it.path))).collect();
    let others = (collected.passed_over.iter())
        .filter(|path| !tested.contains(&lamlens_disk::identity(path)));
    others.map(|path| sources::name(path)).collect()
}

/// Gives each warning once. None changes a verdict or the exit status.
fn warn(files: &[TestFile], reports: &[FileReport], passed_over: &[String]) {
    let own = (files.iter()).filter_map(|file| sources::encoding_warning(&file.path, &file.source));
    let imported = reports.iter().flat_map(|it| it.warnings.clone());
    let loose = (passed_over.iter())
        .map(|name| format!("{name} was passed over: each submission must be a folder"));
    let mut given = HashSet::new();
    for warning in own.chain(imported).chain(loose) {
        if given.insert(warning.clone()) {
            snippets::warn(&snippets::warning(&snippets::plain(&warning)));
        }
    }
}

/// A file in a folder needs no expectations if it is there to be imported.
fn without_libraries(jobs: &[Job<'_>], reports: Vec<FileReport>) -> Vec<FileReport> {
    let imported: HashSet<PathBuf> = reports.iter().flat_map(|it| it.imported.clone()).collect();
    let is_library = |job: &Job<'_>, report: &FileReport| {
        job.file.was_found
            && report.expectations.is_empty()
            && imported.contains(&lamlens_disk::identity(&job.file.path))
    };
    let tested = jobs
        .iter()
        .zip(reports)
        .filter(|(job, report)| !is_library(job, report));
    tested.map(|(_, report)| report).collect()
}

impl Job<'_> {
    fn confinement(self) -> Confinement {
        let given = self.options.common.language.confinement().root;
        Confinement {
            root: self.submission.map(|it| it.root.clone()).or(given),
            max_size: Some(MAX_IMPORT_SIZE),
        }
    }

    /// Writes the actual answers in, and tests the file again.
    fn update(self, report: &mut FileReport) -> io::Result<()> {
        let TestFile { path, source, .. } = self.file;
        if report.updates.is_empty() {
            return Ok(());
        }
        if sources::is_stdin(path) {
            return Err(io::Error::other("it is not a file"));
        }
        let text = applied(&source.text, TextSize::new(0), &report.updates);
        replace(path, &source.encode(&text)?)?;
        *report = FileReport {
            updated: report.updates.len(),
            ..self.run(&text)
        };
        Ok(())
    }
}
