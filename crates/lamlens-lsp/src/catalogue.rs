//! The `.lam` files of the workspace as they are on the disk: what each defines, and whether it imports. Nothing here is
//! checked, and the database isn't involved, so a scan delays no open document.

use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use lamlens_ide::disk::{self, Stamp};
use lamlens_ide::{LineIndex, MAX_FILE_SIZE, Symbol, Unit, survey};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Range;

use crate::convert;

/// Folders that tools fill, whether or not an ignore file names them.
const GENERATED: [&str; 2] = ["node_modules", "target"];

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

pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) is_recursive: bool,
}

impl Catalogue {
    /// Reads what has changed since the last scan. `goes_on` is told how many files have been found so far.
    pub(crate) fn scan(&mut self, folders: &[Folder], unit: Unit, mut goes_on: impl FnMut(usize) -> bool) {
        let mut found = FxHashMap::default();
        for entry in folders.iter().flat_map(walk) {
            if !goes_on(found.len()) {
                return self.entries.extend(found);
            }
            let path = entry.into_path();
            if path.extension().is_some_and(|extension| extension == "lam") && !found.contains_key(&path) {
                let known = self.entries.remove(&path).filter(|known| known.stamp.still_holds(&path));
                found.extend(known.or_else(|| read(&path, unit)).map(|entry| (path, entry)));
            }
        }
        self.entries = found;
    }
}

fn walk(folder: &Folder) -> impl Iterator<Item = DirEntry> + use<> {
    let is_source = |entry: &DirEntry| entry.depth() == 0 || GENERATED.iter().all(|name| entry.file_name() != *name);
    let depth = (!folder.is_recursive).then_some(1);
    WalkBuilder::new(&folder.path).require_git(false).max_depth(depth).filter_entry(is_source).build().flatten()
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
