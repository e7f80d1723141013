//! `lamlens fmt`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use lamlens_ide::{Confinement, LineIndex, Unit};

use crate::replace::replace;
use crate::{Exit, snippets, sources};

#[derive(Args)]
pub(crate) struct Options {
    /// Files, folders of .lam files, or - to go from standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, name the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub(crate) fn fmt(Options { paths, check }: &Options, exit: &mut Exit) -> io::Result<()> {
    for path in paths.iter().flat_map(|path| sources::under(path, &["lam"])) {
        let read =
            |path: PathBuf| Ok((sources::read_bounded(&path, &Confinement::default())?, path));
        let Ok((old, path)) = path.and_then(read).map_err(|why| exit.complain(&why)) else {
            continue;
        };
        if let Some(warning) = sources::encoding_warning(&path, &old) {
            snippets::warn(&snippets::warning(&warning));
        }
        let (name, new) = (sources::name(&path), lamlens_fmt::format(&old.text));
        if let [first, others @ ..] = &new.broken[..] {
            let start = LineIndex::new(old.text.clone()).position(first.start(), Unit::Scalar);
            let line = start.line + 1;
            let mut message =
                format!("{name}:{line}: this item doesn't parse, and is left as it is");
            if !others.is_empty() {
                message += &format!(", as are {} more", others.len());
            }
            snippets::warn(&snippets::failure(&message));
            exit.note_errors();
        }
        let is_changed = new.text != old.text;
        if *check {
            if is_changed {
                exit.note_errors();
                writeln!(io::stdout(), "{name} is not formatted")?;
            }
        } else if sources::is_stdin(&path) {
            io::stdout().write_all(&old.encode(&new.text)?)?;
        } else if is_changed
            && let Err(error) = old
                .encode(&new.text)
                .and_then(|bytes| replace(&path, &bytes))
        {
            exit.complain(&format!("can't write {name}: {error}"));
        }
    }
    Ok(())
}
