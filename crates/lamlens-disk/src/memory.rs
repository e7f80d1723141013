//! The files of a host that has no disk, such as a web page. It gives them with [`write`].

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::paths::{Folder, tidied};
use crate::read::{Decoded, read_from};

fn files() -> MutexGuard<'static, BTreeMap<PathBuf, String>> {
    static FILES: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Without a text, the file is deleted.
pub fn write(path: &Path, text: Option<String>) {
    match text {
        Some(text) => files().insert(path.to_owned(), text),
        None => files().remove(path),
    };
}

pub fn read(path: &Path) -> Result<Decoded, String> {
    let files = files();
    let text = files.get(&tidied(path)).ok_or("there is no such file")?;
    read_from(text.as_bytes())
}

pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folder = tidied(folder);
    let entry = |path: &PathBuf| Some(folder.join(path.strip_prefix(&folder).ok()?.iter().next()?));
    files()
        .keys()
        .filter_map(entry)
        .collect::<BTreeSet<_>>()
        .into_iter()
}

pub fn is_folder(path: &Path) -> bool {
    entries(path).next().is_some()
}

/// All the files are one project.
pub fn walk(_: &Folder) -> impl Iterator<Item = PathBuf> + use<> {
    files().keys().cloned().collect::<Vec<_>>().into_iter()
}
