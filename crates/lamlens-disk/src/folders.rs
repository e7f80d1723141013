//! Finds files: those of one folder, or all the sources of a project.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder};

use crate::paths::identity;

/// Folders that tools fill, whether or not an ignore file names them.
const GENERATED: [&str; 2] = ["node_modules", "target"];

const GUESSED_DEPTH: usize = 4;

/// Where to look for files.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Folder {
    /// A workspace folder or a repository, to any depth.
    Root(PathBuf),
    /// A folder that only seems to hold a project, and might be a whole disk.
    Guessed(PathBuf),
    /// The files directly in a folder, even those that are ignored.
    Beside(PathBuf),
}

/// Where the importers of a file may be, besides in the workspace's `roots`.
pub fn folders_around(file: &Path, roots: &[PathBuf]) -> Vec<Folder> {
    let Some(parent) = file.parent() else {
        return Vec::new();
    };
    let mut folders = vec![Folder::Beside(parent.to_owned())];
    let is_in_workspace = |folder: &Path| roots.iter().any(|root| folder.starts_with(root));
    match parent
        .ancestors()
        .find(|folder| folder.join(".git").exists())
    {
        // The workspace's own ignore files might hide it.
        Some(repository) if is_in_workspace(repository) => {
            folders.push(Folder::Root(repository.to_owned()))
        }
        _ if is_in_workspace(parent) => {}
        _ => {
            let top = parent
                .ancestors()
                .skip(1)
                .take_while(|folder| has_sources(folder))
                .last();
            folders.push(Folder::Guessed(top.unwrap_or(parent).to_owned()));
        }
    }
    folders
}

fn has_sources(folder: &Path) -> bool {
    entries(folder).any(|path| is_source(&path))
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lam")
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
