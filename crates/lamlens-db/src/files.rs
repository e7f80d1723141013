//! Opens, edits and closes files. An open file has the editor's text, and any other has what is on
//! the disk.

use std::path::{Path, PathBuf};

use lamlens_disk::{Decoded, Stamp};
use lamlens_hir::Name;
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::database::Database;
use crate::line_index::LineIndex;
use crate::source::{File, Holder, Source};

/// A file at `path`. Imports are relative to where it really is.
fn located(path: &Path, identity: PathBuf) -> Source {
    let tidy = lamlens_disk::tidied(path);
    let path = if tidy == path || lamlens_disk::identity(&tidy) == identity {
        tidy
    } else {
        path.to_owned()
    };
    let folder = lamlens_disk::real_folder(&path);
    Source {
        path: Some(path),
        identity: Some(identity),
        folder,
        ..Source::default()
    }
}

impl Database {
    /// Opens a text that has no path.
    pub fn open_unnamed(&mut self, folder: Option<&Path>, text: String) -> File {
        let file = self.index_mut().add(Source {
            folder: folder.map(Path::to_owned),
            holder: Holder::Client,
            ..Source::default()
        });
        self.set_text(file, text);
        file
    }

    /// Opens the text of the file `name` as if it were in `folder`. Nothing can import it.
    pub fn open_in(&mut self, folder: &Path, name: &Path, text: String) -> File {
        let file = self.open_unnamed(Some(folder), text);
        self.index_mut().source_mut(file).path = Some(name.to_owned());
        file
    }

    /// Until it is closed, imports of this path see this text.
    pub fn open(&mut self, path: &Path, text: String) -> File {
        let (index, identity) = (self.index_mut(), lamlens_disk::identity(path));
        let loaded = index
            .by_path
            .get(&identity)
            .copied()
            .filter(|&file| index.source(file).holder != Holder::Client);
        let file = loaded.unwrap_or_else(|| index.add(located(path, identity)));
        let source = index.source_mut(file);
        (source.holder, source.unreadable, source.path) =
            (Holder::Client, None, Some(path.to_owned()));
        self.set_text(file, text);
        file
    }

    /// For a file that was opened with a text from the disk. It holds until the next edit.
    pub fn set_stray_bytes(&mut self, file: File, place: Option<TextRange>) {
        if self.source(file).stray_bytes != place {
            self.index_mut().source_mut(file).stray_bytes = place;
        }
    }

    /// Through symbolic links, one file may be open under several names. From now on, imports see
    /// this one. Says whether they saw another.
    pub fn prefer(&mut self, file: File) -> bool {
        let Some(identity) = &self.source(file).identity else {
            return false;
        };
        if self.index.by_path.get(identity) == Some(&file) {
            return false;
        }
        let (identity, index) = (identity.clone(), self.index_mut());
        let previous = index.by_path.insert(identity, file);
        index.epoch += 1;
        for target in index
            .sources
            .iter_mut()
            .flat_map(|source| source.links.values_mut())
        {
            if Some(*target) == previous {
                *target = file;
            }
        }
        true
    }

    /// The file goes back to what is on the disk, if anything imports it.
    pub fn close(&mut self, file: File) {
        let is_other_name = |&other: &File| {
            other != file && self.source(other).identity == self.source(file).identity
        };
        if let Some(other) = self.open_files().into_iter().find(is_other_name) {
            self.prefer(other);
        }
        self.index_mut().source_mut(file).holder = Holder::Disk(Stamp::UNKNOWN);
        self.release_unused();
        if self.source(file).holder != Holder::Nobody {
            self.reread(file);
        }
    }

    pub fn edit(&mut self, file: File, range: TextRange, text: &str) {
        self.prefer(file);
        let index = self.index_mut();
        index.epoch += 1;
        let source = index.source_mut(file);
        let (before, after) = source.intact.unwrap_or((usize::MAX, usize::MAX));
        source.intact = Some((
            before.min(range.start().into()),
            after.min(source.text().len() - usize::from(range.end())),
        ));
        source.lines.replace(range, text);
        source.stray_bytes = None;
    }

    pub fn set_text(&mut self, file: File, new: String) {
        let old = self.source(file).text();
        if old.is_empty() {
            self.edit(file, TextRange::default(), "");
            self.index_mut().source_mut(file).lines = LineIndex::new(new);
            return;
        }
        let start = old.floor_char_boundary(
            old.bytes()
                .zip(new.bytes())
                .take_while(|(old, new)| old == new)
                .count(),
        );
        let same = old[start..]
            .bytes()
            .rev()
            .zip(new[start..].bytes().rev())
            .take_while(|(old, new)| old == new)
            .count();
        let end = old.ceil_char_boundary(old.len() - same);
        let range = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        self.edit(file, range, &new[start..new.len() - (old.len() - end)]);
    }

    /// The file at `path`, which is read if it isn't known yet.
    pub fn load(&mut self, path: &Path) -> File {
        let identity = lamlens_disk::identity(path);
        self.index
            .by_path
            .get(&identity)
            .copied()
            .unwrap_or_else(|| {
                let (stamp, read) = (Stamp::of(&identity), lamlens_disk::read(&identity));
                let unreadable = read.as_ref().err().cloned();
                let stray_bytes = read.as_ref().ok().and_then(Decoded::stray_bytes);
                let lines = LineIndex::new(read.map(|decoded| decoded.text).unwrap_or_default());
                self.index_mut().add(Source {
                    holder: Holder::Disk(stamp),
                    unreadable,
                    stray_bytes,
                    lines,
                    intact: Some((0, 0)),
                    ..located(path, identity)
                })
            })
    }

    /// Says whether the file has changed.
    fn reread(&mut self, file: File) -> bool {
        let Some(path) = self.source(file).identity.clone() else {
            return false;
        };
        let (stamp, read) = (Stamp::of(&path), lamlens_disk::read(&path));
        let unreadable = read.as_ref().err().cloned();
        let stray_bytes = read.as_ref().ok().and_then(Decoded::stray_bytes);
        let text = read.map(|decoded| decoded.text).unwrap_or_default();
        let has_changed =
            unreadable != self.source(file).unreadable || text != self.source(file).text();
        if has_changed || self.source(file).holder != Holder::Disk(stamp) {
            let source = self.index_mut().source_mut(file);
            (source.holder, source.unreadable) = (Holder::Disk(stamp), unreadable);
        }
        if has_changed {
            self.set_text(file, text);
        }
        self.set_stray_bytes(file, stray_bytes);
        has_changed
    }

    /// Has the next [`refresh`](Self::refresh) read the files at or under `path`, whatever their
    /// sizes and times say.
    pub fn mark_changed(&mut self, path: &Path) {
        let identity = lamlens_disk::identity(path);
        for file in self
            .index
            .held_by(|holder| matches!(holder, Holder::Disk(_)))
            .collect::<Vec<_>>()
        {
            if self
                .source(file)
                .identity()
                .is_some_and(|own| own.starts_with(&identity))
            {
                self.index_mut().source_mut(file).holder = Holder::Disk(Stamp::UNKNOWN);
            }
        }
    }

    /// Looks at the disk again, and gives the files that have changed or whose imports now lead
    /// elsewhere.
    pub fn refresh(&mut self) -> Vec<File> {
        let mut changed = Vec::new();
        for file in self
            .index
            .held_by(|holder| *holder != Holder::Nobody)
            .collect::<Vec<_>>()
        {
            let source = self.source(file);
            let has_moved = |(path, &target): (&Name, &File)| {
                source
                    .folder()
                    .map(|folder| lamlens_disk::identity(&folder.join(path.as_str())))
                    != self.source(target).identity
            };
            let is_stale = match (&source.holder, source.identity()) {
                (Holder::Disk(stamp), Some(path)) => !stamp.still_holds(path),
                _ => false,
            };
            if source.links.iter().any(has_moved) {
                self.index_mut().epoch += 1;
                self.index_mut().source_mut(file).links.clear();
                changed.push(file);
            }
            if is_stale && self.reread(file) {
                changed.push(file);
            }
        }
        changed
    }

    pub(crate) fn open_files(&self) -> Vec<File> {
        self.index
            .held_by(|holder| *holder == Holder::Client)
            .collect()
    }

    /// Forgets the files that are not open, and that no open one imports.
    pub fn release_unused(&mut self) {
        let used = reachable(self.open_files(), |file| {
            self.source(file).links.values().copied()
        });
        let unused = self
            .index
            .held_by(|holder| *holder != Holder::Nobody)
            .filter(|file| !used.contains(file));
        for file in unused.collect::<Vec<_>>() {
            self.replace_items(file, 0..self.source(file).items.len(), &[]);
            let index = self.index_mut();
            if let Some(identity) = std::mem::take(index.source_mut(file))
                .identity
                .filter(|identity| index.by_path.get(identity) == Some(&file))
            {
                index.by_path.remove(&identity);
            }
            index.spare_files.push(file);
        }
    }

    /// The files that import any of these, directly or not.
    pub fn importers(&self, files: impl Iterator<Item = File>) -> FxHashSet<File> {
        let mut importers: FxHashMap<File, Vec<File>> = FxHashMap::default();
        for (index, source) in (0..).zip(&self.index.sources) {
            for &target in source.links.values() {
                importers.entry(target).or_default().push(File(index));
            }
        }
        let direct = |file: File| importers.get(&file).into_iter().flatten().copied();
        reachable(files.flat_map(direct).collect(), direct)
    }
}

pub(crate) fn reachable<I: Iterator<Item = File>>(
    mut pending: Vec<File>,
    next: impl Fn(File) -> I,
) -> FxHashSet<File> {
    let mut reached = FxHashSet::default();
    while let Some(file) = pending.pop() {
        if reached.insert(file) {
            pending.extend(next(file));
        }
    }
    reached
}
