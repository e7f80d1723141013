//! `lamlens fmt`.

use std::io::{self, Write};
use std::path::PathBuf;

use lamlens_disk::MAX_FILE_SIZE;
use lamlens_ide::{LineIndex, Unit};

use crate::replace::replace;
use crate::{Verdict, complain, snippets, sources};

pub(crate) fn fmt(paths: &[PathBuf], only_checks: bool, verdict: &mut Verdict) -> io::Result<()> {
    for path in paths.iter().flat_map(|path| sources::under(path, &["lam"])) {
        let read = path.and_then(|path| Ok((sources::read(&path)?, sources::name(&path), path)));
        let Ok((old, name, path)) = read.map_err(|message| complain(&message, verdict)) else {
            continue;
        };
        if old.text.len() > MAX_FILE_SIZE {
            complain(&sources::too_large(&path), verdict);
            continue;
        }
        let new = lamlens_fmt::format(&old.text);
        let is_changed = new.text != old.text;
        if let Some(first) = new.broken.first() {
            let line = LineIndex::new(old.text.clone())
                .position(first.start(), Unit::Scalar)
                .line
                + 1;
            let count = if new.broken.len() == 1 {
                String::new()
            } else {
                format!(", as are {} more", new.broken.len() - 1)
            };
            snippets::warn(&snippets::failure(&format!(
                "{name}:{line}: this item doesn't parse, and is left as it is{count}"
            )));
        }
        if !new.broken.is_empty() || only_checks && is_changed {
            *verdict = Verdict::HasErrors.max(*verdict);
        }
        match (only_checks, is_changed) {
            (true, true) => writeln!(io::stdout(), "{name} is not formatted")?,
            (false, _) if sources::is_stdin(&path) => {
                io::stdout().write_all(&old.encode(&new.text))?
            }
            (false, true) => replace(&path, &old.encode(&new.text))
                .unwrap_or_else(|error| complain(&format!("can't write {name}: {error}"), verdict)),
            (_, false) => {}
        }
    }
    Ok(())
}
