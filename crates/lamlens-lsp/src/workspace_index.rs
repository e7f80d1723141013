//! An index of the workspace's `.lam` files on the disk: what each defines, and whether it imports.
//! It doesn't use the database, so a scan delays no open document.

use std::path::{Path, PathBuf};

use lamlens_disk::{Folder, MAX_FILE_SIZE, Stamp, is_source, walk};
use lamlens_ide::{LineIndex, Symbol, Unit, outline};
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::Range;

use crate::positions;

#[derive(Default)]
pub(crate) struct WorkspaceIndex {
    pub(crate) entries: FxHashMap<PathBuf, Entry>,
}

pub(crate) struct Entry {
    stamp: Stamp,
    pub(crate) identity: PathBuf,
    pub(crate) has_imports: bool,
    /// Each with the range of its name.
    pub(crate) symbols: Vec<(Symbol, Range)>,
}

impl WorkspaceIndex {
    /// Reads what has changed since the last scan. `goes_on` is told how many files have been found
    /// so far.
    pub(crate) fn scan(
        &mut self,
        folders: &[Folder],
        unit: Unit,
        mut goes_on: impl FnMut(usize) -> bool,
    ) {
        let mut found = FxHashMap::default();
        let mut identities = FxHashSet::default();
        for path in folders.iter().flat_map(walk) {
            if !goes_on(found.len()) {
                return self.entries.extend(found);
            }
            if !is_source(&path) || found.contains_key(&path) {
                continue;
            }
            let known = self
                .entries
                .remove(&path)
                .filter(|known| known.stamp.still_holds(&path));
            if let Some(entry) = known.or_else(|| read(&path, unit))
                && identities.insert(entry.identity.clone())
            {
                found.insert(path, entry);
            }
        }
        self.entries = found;
    }
}

fn read(path: &Path, unit: Unit) -> Option<Entry> {
    let stamp = Stamp::of(path);
    let lines = LineIndex::new(
        lamlens_disk::read(path)
            .ok()
            .filter(|read| read.text.len() <= MAX_FILE_SIZE)?
            .text,
    );
    let found = outline(lines.text());
    Some(Entry {
        stamp,
        identity: lamlens_disk::identity(path),
        has_imports: found.has_imports,
        symbols: placed(found.symbols, &lines, unit),
    })
}

pub(crate) fn placed(symbols: Vec<Symbol>, lines: &LineIndex, unit: Unit) -> Vec<(Symbol, Range)> {
    let place = |symbol: Symbol| {
        let range = positions::range(lines, symbol.name_range, unit);
        (symbol, range)
    };
    symbols.into_iter().map(place).collect()
}
