//! Decides where the sources of a project may be.

use std::path::{Path, PathBuf};

use crate::{Folder, entries};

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
