//! Finds source files, opens them, and names places in them.

use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use lamlens_disk::{Decoded, MAX_FILE_SIZE};
use lamlens_ide::{
    Analysis, Confinement, Database, File, LineIndex, TextRange, TextSize, Unit,
    encoding_diagnostic,
};
use walkdir::WalkDir;

use crate::notes::{Notes, is_markdown};

/// One file of an analysis.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) file: File,
}

impl<'a> Source<'a> {
    /// Another file of the same analysis.
    pub(crate) fn of(self, file: File) -> Source<'a> {
        Source { file, ..self }
    }

    /// As the user or an import gave it.
    pub(crate) fn name(self) -> String {
        let path = self.analysis.source(self.file).path();
        name(path.unwrap_or(Path::new("-")))
    }

    pub(crate) fn lines(self) -> &'a LineIndex {
        self.analysis.source(self.file).lines()
    }

    /// The line and column, from 1, in Unicode scalar values.
    pub(crate) fn position(self, offset: TextSize) -> (u32, u32) {
        let position = self.lines().position(offset, Unit::Scalar);
        (position.line + 1, position.column + 1)
    }

    pub(crate) fn line_of(self, offset: TextSize) -> u32 {
        self.position(offset).0
    }

    /// As [`encoding_warning`].
    pub(crate) fn encoding_warning(self) -> Option<String> {
        let place = self.analysis.source(self.file).stray_bytes()?;
        Some(encoding_line(&self.name(), self.lines(), place))
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// It has `/` between its parts on Windows too, so that a report is the same on every computer.
pub(crate) fn name(path: &Path) -> String {
    let given = path.display().to_string();
    if is_stdin(path) {
        "<stdin>".to_owned()
    } else if given.starts_with(r"\\?\") {
        // After this prefix, Windows takes no `/`.
        given
    } else {
        given.replace(MAIN_SEPARATOR, "/")
    }
}

/// `path`, or the files under it that have one of these extensions, in order of name. Hidden files
/// and folders are passed over.
pub(crate) fn under(path: &Path, extensions: &[&str]) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let is_wanted = |file: &Path| {
        let extension = file.extension().unwrap_or_default();
        extensions.iter().any(|&wanted| extension == wanted) && file.is_file()
    };
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let mut found = Vec::new();
    for entry in entries.filter_entry(is_visible) {
        match entry.map(walkdir::DirEntry::into_path) {
            Ok(file) if !is_wanted(&file) => {}
            Ok(file) => match file.strip_prefix(".") {
                Ok(name) if path == Path::new(".") => found.push(Ok(name.to_owned())),
                _ => found.push(Ok(file)),
            },
            Err(error) => found.push(Err(error.to_string())),
        }
    }
    found
}

/// A file that is named on the command line may be a pipe.
fn read(path: &Path) -> Result<Decoded, String> {
    let decoded = if is_stdin(path) {
        lamlens_disk::read_from(io::stdin())
    } else if path.is_dir() || !path.exists() {
        lamlens_disk::read(path)
    } else {
        match std::fs::File::open(path) {
            Ok(file) if is_markdown(path) => {
                lamlens_disk::read_with_prose(file, |text| Notes::new(text).code)
            }
            Ok(file) => lamlens_disk::read_from(file),
            Err(error) => Err(error.to_string()),
        }
    };
    decoded.map_err(|why| format!("can't read {}: {why}", name(path)))
}

/// As [`read`], but a link in the root that leads out of it is refused.
fn read_within(path: &Path, confinement: &Confinement) -> Result<Decoded, String> {
    if let Some(root) = &confinement.root
        && !is_stdin(path)
        && !lamlens_disk::leads_into(path, root)
        && path.ancestors().any(|part| is_link_in(part, root))
    {
        return Err(format!("can't read {}: it leads out of --root", name(path)));
    }
    read(path)
}

fn is_link_in(path: &Path, root: &Path) -> bool {
    let folder = path.parent().map(|folder| Path::new(".").join(folder));
    path.is_symlink() && folder.is_some_and(|folder| lamlens_disk::leads_into(&folder, root))
}

/// For a command that takes the text apart itself. The database has its own diagnostic for this.
pub(crate) fn read_bounded(path: &Path, confinement: &Confinement) -> Result<Decoded, String> {
    let source = read_within(path, confinement)?;
    if source.text.len() > MAX_FILE_SIZE {
        let limit = MAX_FILE_SIZE >> 20;
        return Err(format!("{} passes the limit of {limit} MiB", name(path)));
    }
    Ok(source)
}

pub(crate) fn open(db: &mut Database, path: &Path) -> Result<File, String> {
    let source = read_within(path, db.confinement())?;
    let stray_bytes = source.stray_bytes();
    let file = open_text(db, path, source.text);
    db.set_stray_bytes(file, stray_bytes);
    Ok(file)
}

/// The warning about a comment that is not UTF-8, for a command that prints no diagnostics.
pub(crate) fn encoding_warning(path: &Path, source: &Decoded) -> Option<String> {
    let place = source.stray_bytes()?;
    let lines = LineIndex::new(source.text.clone());
    Some(encoding_line(&name(path), &lines, place))
}

fn encoding_line(name: &str, lines: &LineIndex, place: TextRange) -> String {
    let line = lines.position(place.start(), Unit::Scalar).line + 1;
    format!("{name}:{line}: {}", encoding_diagnostic(place).headline)
}

/// The imports of standard input are relative to the current folder.
pub(crate) fn open_text(db: &mut Database, path: &Path, text: String) -> File {
    if is_stdin(path) {
        db.open_unnamed(Some(Path::new("")), text)
    } else {
        db.open(path, text)
    }
}
