//! `lamlens handout`, and the reading of a master that `grade` starts with too.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use lamlens_ide::{Audience, Database};
use lamlens_worksheet::{Fault, Master};

use crate::language::Language;
use crate::{Exit, snippets, sources};

#[derive(Args)]
pub(crate) struct Options {
    /// The worksheet with its answers, or - for standard input
    master: PathBuf,
    #[command(flatten)]
    language: Language,
}

pub(crate) fn handout(
    Options {
        master: path,
        language,
    }: &Options,
    exit: &mut Exit,
) -> io::Result<()> {
    let database = || language.database(Audience::People);
    let Some(master) = read_master(path, language, &database, exit)? else {
        return Ok(());
    };
    for Fault { line, message } in master.doubts() {
        snippets::warn(&snippets::warning(&format!(
            "line {line} of the handout: {message}"
        )));
    }
    io::stdout().write_all(master.handout().as_bytes())
}

/// `None` if it is refused.
pub(crate) fn read_master<'a>(
    path: &Path,
    language: &Language,
    database: &'a (dyn Fn() -> Database + Sync),
    exit: &mut Exit,
) -> io::Result<Option<Master<'a>>> {
    let source = sources::read_bounded(path, &language.confinement()).map_err(io::Error::other)?;
    if let Some(warning) = sources::encoding_warning(path, &source) {
        snippets::warn(&snippets::warning(&warning));
    }
    let master = Master::new(source.text, path, database);
    Ok(master.map_err(|faults| refuse(path, &faults, exit)).ok())
}

pub(crate) fn refuse(path: &Path, faults: &[Fault], exit: &mut Exit) {
    exit.note_errors();
    for Fault { line, message } in faults {
        snippets::warn(&snippets::failure(&format!(
            "{}:{line}: {message}",
            sources::name(path)
        )));
    }
}
