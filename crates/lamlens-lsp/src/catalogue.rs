//! The `.lam` files of the workspace as they are on the disk: what each defines, and whether it imports. Nothing here is
//! checked, and the database isn't involved, so a scan delays no open document.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder};
use lamlens_ide::disk::{self, Stamp};
use lamlens_ide::{LineIndex, MAX_FILE_SIZE, Symbol, Unit, survey};
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::Range;

use crate::convert;

/// Folders that tools fill, whether or not an ignore file names them.
const GENERATED: [&str; 2] = ["node_modules", "target"];
const GUESSED_DEPTH: usize = 4;

#[derive(Default)]
pub(crate) struct Catalogue {
    pub(crate) entries: FxHashMap<PathBuf, Entry>,
}

pub(crate) struct Entry {
    stamp: Stamp,
    pub(crate) identity: PathBuf,
    pub(crate) has_imports: bool,
    /// Each with the range of its name.
    pub(crate) symbols: Vec<(Symbol, Range)>,
}

/// Where to look for files.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Folder {
    /// A workspace folder or a repository, to any depth.
    Root(PathBuf),
    /// A folder that only seems to hold a project, and might be a whole disk.
    Guessed(PathBuf),
    /// The files directly in a folder, even those that are ignored.
    Beside(PathBuf),
}

/// Where the importers of a file may be, besides in the workspace's `roots`.
pub(crate) fn folders_around(file: &Path, roots: &[PathBuf]) -> Vec<Folder> {
    let Some(parent) = file.parent() else { return Vec::new() };
    let mut folders = vec![Folder::Beside(parent.to_owned())];
    let is_in_workspace = |folder: &Path| roots.iter().any(|root| folder.starts_with(root));
    match parent.ancestors().find(|folder| folder.join(".git").exists()) {
        // The workspace's own ignore files might hide it.
        Some(repository) if is_in_workspace(repository) => folders.push(Folder::Root(repository.to_owned())),
        _ if is_in_workspace(parent) => {}
        _ => {
            let top = parent.ancestors().skip(1).take_while(|folder| has_sources(folder)).last();
            folders.push(Folder::Guessed(top.unwrap_or(parent).to_owned()));
        }
    }
    folders
}

fn has_sources(folder: &Path) -> bool {
    folder.read_dir().is_ok_and(|entries| entries.flatten().any(|entry| is_source(&entry.path())))
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lam")
}

impl Catalogue {
    /// Reads what has changed since the last scan. `goes_on` is told how many files have been found so far.
    pub(crate) fn scan(&mut self, folders: &[Folder], unit: Unit, mut goes_on: impl FnMut(usize) -> bool) {
        let mut found = FxHashMap::default();
        let mut identities = FxHashSet::default();
        for entry in folders.iter().flat_map(walk) {
            if !goes_on(found.len()) {
                return self.entries.extend(found);
            }
            let path = entry.into_path();
            if !is_source(&path) || found.contains_key(&path) {
                continue;
            }
            let known = self.entries.remove(&path).filter(|known| known.stamp.still_holds(&path));
            if let Some(entry) = known.or_else(|| read(&path, unit))
                && identities.insert(entry.identity.clone())
            {
                found.insert(path, entry);
            }
        }
        self.entries = found;
    }
}

/// Ignore files above the folder don't count: whoever opened it wants what is in it. Symbolic links are followed, but
/// not to what the walk has by another name.
fn walk(folder: &Folder) -> impl Iterator<Item = DirEntry> + use<> {
    let (path, depth) = match folder {
        Folder::Root(path) => (path, None),
        Folder::Guessed(path) => (path, Some(GUESSED_DEPTH)),
        Folder::Beside(path) => (path, Some(1)),
    };
    let linked = Mutex::new(vec![disk::identity(path)]);
    let is_wanted = move |entry: &DirEntry| {
        if GENERATED.iter().any(|name| entry.file_name() == *name) {
            return false;
        }
        if !entry.path_is_symlink() || entry.file_type().is_some_and(|kind| kind.is_file()) {
            return true;
        }
        let (target, mut linked) =
            (disk::identity(entry.path()), linked.lock().unwrap_or_else(PoisonError::into_inner));
        // A link to a folder above would bring in far more than the workspace.
        if linked.iter().any(|known| target.starts_with(known)) || linked[0].starts_with(&target) {
            return false;
        }
        linked.push(target);
        true
    };
    let mut walk = WalkBuilder::new(path);
    walk.standard_filters(!matches!(folder, Folder::Beside(_))).hidden(true).parents(false).git_global(false);
    walk.require_git(false).follow_links(true).max_depth(depth).filter_entry(is_wanted).build().flatten()
}

fn read(path: &Path, unit: Unit) -> Option<Entry> {
    let stamp = Stamp::of(path);
    let lines = LineIndex::new(disk::read(path).ok().filter(|read| read.text.len() <= MAX_FILE_SIZE)?.text);
    let found = survey(lines.text());
    Some(Entry {
        stamp,
        identity: disk::identity(path),
        has_imports: found.has_imports,
        symbols: placed(found.symbols, &lines, unit),
    })
}

pub(crate) fn placed(symbols: Vec<Symbol>, lines: &LineIndex, unit: Unit) -> Vec<(Symbol, Range)> {
    let place = |symbol: Symbol| {
        let range = convert::range(lines, symbol.name_range, unit);
        (symbol, range)
    };
    symbols.into_iter().map(place).collect()
}
