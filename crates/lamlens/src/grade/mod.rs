//! `lamlens grade`: finds the submissions, marks them on every core, and reports in their order.

mod gradescope;
mod report;
mod submissions;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;
use lamlens_ide::Audience;
use lamlens_worksheet::Marker;
use submissions::submissions;

use crate::handout::{read_master, refuse};
use crate::language::Language;
use crate::limits::CheckLimits;
use crate::{Exit, parallel, snippets};

#[derive(Args)]
pub(crate) struct Options {
    /// The worksheet with its answers
    master: PathBuf,
    /// A submission's file, or a folder whose files and subfolders are one submission each
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON document, with every check of every submission
    #[arg(long, group = "form")]
    json: bool,
    /// Print a row for each submission: its name, each question, and the total
    #[arg(long, group = "form")]
    csv: bool,
    /// Print Gradescope's results.json for one submission
    #[arg(long, group = "form")]
    gradescope: bool,
    #[command(flatten)]
    limits: CheckLimits,
    #[command(flatten)]
    language: Language,
}

pub(crate) fn grade(options: &Options, exit: &mut Exit) -> io::Result<()> {
    let (path, language) = (&options.master, &options.language);
    let submissions = submissions(&options.paths, path)?;
    if options.gradescope && submissions.len() != 1 {
        let found = snippets::counted(submissions.len(), "submission");
        return Err(io::Error::other(format!(
            "--gradescope is for one submission, and this is {found}"
        )));
    }
    let database = || language.database(Audience::People);
    let Some(master) = read_master(path, language, &database, exit)? else {
        return Ok(());
    };
    let marker = match Marker::new(master, options.limits.budget()) {
        Ok(marker) => marker,
        Err(faults) => {
            refuse(path, &faults, exit);
            snippets::warn("the master doesn't earn its own full marks, so nothing is marked");
            return Ok(());
        }
    };
    let progress = |done: usize| show_progress(done, submissions.len());
    let marked = parallel::map(
        &submissions,
        |it| (it.name.clone(), it.mark(&marker)),
        progress,
    );
    // It has the questions, even if there is no submission.
    let questions = marker.no_marks("").questions;
    match &marked[..] {
        [(_, marks)] if options.gradescope => gradescope::print(marks),
        _ if options.json => report::print_json(&marked),
        _ if options.csv => report::print_csv(&questions, &marked),
        _ => report::print_table(&questions, &marked),
    }
}

/// On a terminal, one line that is rewritten, and at the end rubbed out.
fn show_progress(done: usize, all: usize) {
    let mut stderr = io::stderr();
    if stderr.is_terminal() {
        let line = format!("marked {done} of {all}");
        let line = if done < all {
            line
        } else {
            " ".repeat(line.len())
        };
        // The marks matter, and this doesn't.
        let _unreportable = write!(stderr, "{line}\r");
    }
}
