//! Reads and lists the files of a real disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder};

use crate::paths::{Folder, identity};
use crate::read::{Decoded, read_from, reason};

/// Folders that tools fill, whether or not an ignore file names them.
const GENERATED: [&str; 2] = ["node_modules", "target"];

const GUESSED_DEPTH: usize = 4;

/// Reads a regular file. Opening a pipe or a device could wait for ever.
pub fn read(path: &Path) -> Result<Decoded, String> {
    match fs::metadata(path).map_err(|error| reason(&error))? {
        found if found.is_dir() => Err("it is a folder".to_owned()),
        found if !found.is_file() => Err("it is not a regular file".to_owned()),
        _ => read_from(fs::File::open(path).map_err(|error| reason(&error))?),
    }
}

/// Ignore files above the folder don't count: whoever opened it wants what is in it. Symbolic links
/// are followed, but not to what the walk has by another name.
pub fn walk(folder: &Folder) -> impl Iterator<Item = PathBuf> + use<> {
    let (path, depth) = match folder {
        Folder::Root(path) => (path, None),
        Folder::Guessed(path) => (path, Some(GUESSED_DEPTH)),
        Folder::Beside(path) => (path, Some(1)),
    };
    let linked = Mutex::new(vec![identity(path)]);
    let is_wanted = move |entry: &DirEntry| {
        if GENERATED.iter().any(|name| entry.file_name() == *name) {
            return false;
        }
        if !entry.path_is_symlink() || entry.file_type().is_some_and(|kind| kind.is_file()) {
            return true;
        }
        let (target, mut linked) = (
            identity(entry.path()),
            linked.lock().unwrap_or_else(PoisonError::into_inner),
        );
        // A link to a folder above would bring in far more than the workspace.
        if linked.iter().any(|known| target.starts_with(known)) || linked[0].starts_with(&target) {
            return false;
        }
        linked.push(target);
        true
    };
    let mut walk = WalkBuilder::new(path);
    walk.standard_filters(!matches!(folder, Folder::Beside(_)))
        .hidden(true)
        .parents(false)
        .git_global(false);
    walk.require_git(false)
        .follow_links(true)
        .max_depth(depth)
        .filter_entry(is_wanted)
        .build()
        .flatten()
        .map(DirEntry::into_path)
}

/// What a folder holds, as far as that can be read.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}
