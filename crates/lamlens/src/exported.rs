//! Tells students' work from what archivers, file managers and editors leave beside it.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

const JUNK: [&str; 9] = [
    "__MACOSX",
    "Icon\r",
    "Thumbs.db",
    "desktop.ini",
    "$RECYCLE.BIN",
    "System Volume Information",
    "@eaDir",
    "lost+found",
    "__pycache__",
];

/// It is hidden, is a system's own, or is an editor's lock or backup.
pub(crate) fn is_junk(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || name.starts_with('#') && name.ends_with('#')
        || JUNK.iter().any(|junk| name.eq_ignore_ascii_case(junk))
}

/// The files and folders in `folder` that are no junk, in order of name.
pub(crate) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let name = entry?.file_name();
        if !is_junk(&name) {
            paths.push(folder.join(name));
        }
    }
    paths.sort();
    Ok(paths)
}
