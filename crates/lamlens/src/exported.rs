//! Tells students' work from what archivers, file managers and editors leave beside it, and
//! finds work that has the wrong name.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// How far a submission is searched for a file that is missing.
const SEARCHED_DEPTH: usize = 4;
const SEARCHED_ENTRIES: usize = 2000;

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

/// How a file resembles the one that is wanted, the likeliest first. Case doesn't count.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    SameName,
    /// As in `answers.lam.txt` or `answers (1).lam`.
    LongerName,
    Misspelt,
    SameExtension,
}

/// The file in `folder` that was most likely meant to be `wanted`, relative to that folder, with
/// `/` between its parts. No link is followed.
pub(crate) fn near_match(
    folder: &Path,
    wanted: &Path,
    is_candidate: impl Fn(&Path) -> bool,
) -> Option<String> {
    let walk = WalkDir::new(folder)
        .follow_root_links(false)
        .max_depth(SEARCHED_DEPTH)
        .sort_by_file_name();
    let entries = (walk.into_iter()).filter_entry(|it| it.depth() == 0 || !is_junk(it.file_name()));
    let files = (entries.take(SEARCHED_ENTRIES).flatten())
        .filter(|it| it.file_type().is_file() && is_candidate(it.path()));
    let mut found: Vec<_> = files
        .filter_map(|it| Some((likeness(it.path(), wanted)?, it.depth(), it.into_path())))
        .collect();
    found.sort();
    let path = match &found[..] {
        // To choose among several that share only an extension would be a guess.
        [] | [(Likeness::SameExtension, ..), _, ..] => return None,
        [(.., path), ..] => path.strip_prefix(folder).ok()?,
    };
    Some(Vec::from_iter(path.iter().map(OsStr::to_string_lossy)).join("/"))
}

fn likeness(file: &Path, wanted: &Path) -> Option<Likeness> {
    let folded = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase();
    let [name, wanted_name] = [file, wanted].map(|it| folded(it.file_name()));
    let [stem, wanted_stem] = [file, wanted].map(|it| folded(it.file_stem()));
    let [extension, wanted_extension] = [file, wanted].map(|it| folded(it.extension()));
    let has_extension = extension == wanted_extension;
    let is_text = has_extension || extension.is_empty() || extension == "txt";
    if name == wanted_name {
        Some(Likeness::SameName)
    } else if name.starts_with(&wanted_name) || is_text && stem.contains(&wanted_stem) {
        Some(Likeness::LongerName)
    } else if strsim::osa_distance(&name, &wanted_name) <= wanted_stem.chars().count() / 3 {
        Some(Likeness::Misspelt)
    } else {
        has_extension.then_some(Likeness::SameExtension)
    }
}
