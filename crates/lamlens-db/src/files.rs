//! Files and their texts. One that is open has the text that it was given, and any other has what is on the disk.

use std::path::{Path, PathBuf};

use lamlens_disk::Stamp;
use lamlens_hir::settings::Settings;
use lamlens_hir::{ItemId, Name};
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::imports::Import;
use crate::items::{ItemState, Oversize};
use crate::{Database, Index, LineIndex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct File(u32);

#[derive(Default)]
pub struct Source {
    pub(crate) lines: LineIndex,
    /// As the user gave it, or else as an import leads to it.
    path: Option<PathBuf>,
    identity: Option<PathBuf>,
    /// What its imports are relative to.
    pub(crate) folder: Option<PathBuf>,
    holder: Holder,
    pub(crate) unreadable: Option<String>,
    /// How many bytes at each end are as they were when it was last split, and its length then.
    pub(crate) intact: Option<(usize, usize)>,
    pub(crate) split_length: usize,
    pub(crate) items: Vec<ItemId>,
    pub(crate) ranges: Vec<TextRange>,
    pub(crate) states: Vec<ItemState>,
    pub(crate) oversize: Option<Oversize>,
    pub(crate) settings: Settings,
    /// The items that have drawn on the file's reserve of work, in order, each with all that is drawn by its end.
    pub(crate) borrowers: Vec<(ItemId, u64)>,
    pub(crate) imports: Vec<Import>,
    /// The file that each path in an import leads to.
    pub(crate) links: FxHashMap<Name, File>,
    /// It changes with anything that an importer can see.
    pub(crate) version: u64,
    pub(crate) updated_in: Option<u64>,
}

#[derive(Default, PartialEq)]
enum Holder {
    #[default]
    Nobody,
    Client,
    Disk(Stamp),
}

impl Source {
    pub fn text(&self) -> &str {
        self.lines.text()
    }

    pub fn lines(&self) -> &LineIndex {
        &self.lines
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn identity(&self) -> Option<&Path> {
        self.identity.as_deref()
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn items(&self) -> &[ItemId] {
        &self.items
    }

    /// Each item's, from its first token through its `;`.
    pub fn ranges(&self) -> &[TextRange] {
        &self.ranges
    }

    pub fn states(&self) -> &[ItemState] {
        &self.states
    }

    pub fn oversize(&self) -> Option<Oversize> {
        self.oversize
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn is_open(&self) -> bool {
        self.holder == Holder::Client
    }

    pub fn is_readable(&self) -> bool {
        self.unreadable.is_none()
    }

    /// The positions of the items that have something to report.
    pub fn items_with_problems(&self) -> impl Iterator<Item = usize> {
        self.states.iter().enumerate().filter(|(_, state)| state.has_problems).map(|(position, _)| position)
    }
}

impl Index {
    pub(crate) fn source(&self, File(index): File) -> &Source {
        &self.sources[index as usize]
    }

    pub(crate) fn source_mut(&mut self, File(index): File) -> &mut Source {
        &mut self.sources[index as usize]
    }

    fn add(&mut self, source: Source) -> File {
        let file = self.spare_files.pop().unwrap_or_else(|| {
            self.sources.push(Source::default());
            File(self.sources.len() as u32 - 1)
        });
        source.identity.iter().for_each(|identity| _ = self.by_path.entry(identity.clone()).or_insert(file));
        *self.source_mut(file) = source;
        self.new_version(file);
        file
    }

    pub(crate) fn new_version(&mut self, file: File) {
        self.versions += 1;
        self.source_mut(file).version = self.versions;
    }

    fn held_by(&self, wanted: fn(&Holder) -> bool) -> impl Iterator<Item = File> {
        (0..).zip(&self.sources).filter(move |(_, source)| wanted(&source.holder)).map(|(index, _)| File(index))
    }
}

/// A file at `path`. Imports are relative to where it really is.
fn located(path: &Path, identity: PathBuf) -> Source {
    let tidy = lamlens_disk::tidied(path);
    let path = if tidy == path || lamlens_disk::identity(&tidy) == identity { tidy } else { path.to_owned() };
    let folder = lamlens_disk::real_folder(&path);
    Source { path: Some(path), identity: Some(identity), folder, ..Source::default() }
}

impl Database {
    pub fn source(&self, file: File) -> &Source {
        self.index.source(file)
    }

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

    /// Until it is closed, imports of this path see this text.
    pub fn open(&mut self, path: &Path, text: String) -> File {
        let (index, identity) = (self.index_mut(), lamlens_disk::identity(path));
        let loaded = index.by_path.get(&identity).copied().filter(|&file| index.source(file).holder != Holder::Client);
        let file = loaded.unwrap_or_else(|| index.add(located(path, identity)));
        let source = index.source_mut(file);
        (source.holder, source.unreadable, source.path) = (Holder::Client, None, Some(path.to_owned()));
        self.set_text(file, text);
        file
    }

    /// Through symbolic links, one file may be open under several names. From now on, imports see this one.
    /// Says whether they saw another.
    pub fn prefer(&mut self, file: File) -> bool {
        let Some(identity) = &self.source(file).identity else { return false };
        if self.index.by_path.get(identity) == Some(&file) {
            return false;
        }
        let (identity, index) = (identity.clone(), self.index_mut());
        let previous = index.by_path.insert(identity, file);
        index.epoch += 1;
        for target in index.sources.iter_mut().flat_map(|source| source.links.values_mut()) {
            if Some(*target) == previous {
                *target = file;
            }
        }
        true
    }

    /// The file goes back to what is on the disk, if anything imports it.
    pub fn close(&mut self, file: File) {
        let is_other_name = |&other: &File| other != file && self.source(other).identity == self.source(file).identity;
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
        source.intact =
            Some((before.min(range.start().into()), after.min(source.text().len() - usize::from(range.end()))));
        source.lines.replace(range, text);
    }

    pub fn set_text(&mut self, file: File, new: String) {
        let old = self.source(file).text();
        if old.is_empty() {
            self.edit(file, TextRange::default(), "");
            self.index_mut().source_mut(file).lines = LineIndex::new(new);
            return;
        }
        let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count());
        let same =
            old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(|(old, new)| old == new).count();
        let end = old.ceil_char_boundary(old.len() - same);
        let range = TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32));
        self.edit(file, range, &new[start..new.len() - (old.len() - end)]);
    }

    /// The file at `path`, which is read if it isn't known yet.
    pub fn load(&mut self, path: &Path) -> File {
        let identity = lamlens_disk::identity(path);
        self.index.by_path.get(&identity).copied().unwrap_or_else(|| {
            let (stamp, read) = (Stamp::of(&identity), lamlens_disk::read(&identity));
            let (unreadable, lines) =
                (read.as_ref().err().cloned(), LineIndex::new(read.map(|it| it.text).unwrap_or_default()));
            self.index_mut().add(Source {
                holder: Holder::Disk(stamp),
                unreadable,
                lines,
                intact: Some((0, 0)),
                ..located(path, identity)
            })
        })
    }

    /// Says whether the file has changed.
    fn reread(&mut self, file: File) -> bool {
        let Some(path) = self.source(file).identity.clone() else { return false };
        let (stamp, read) = (Stamp::of(&path), lamlens_disk::read(&path));
        let (unreadable, text) = (read.as_ref().err().cloned(), read.map(|it| it.text).unwrap_or_default());
        let has_changed = unreadable != self.source(file).unreadable || text != self.source(file).text();
        if has_changed || self.source(file).holder != Holder::Disk(stamp) {
            let source = self.index_mut().source_mut(file);
            (source.holder, source.unreadable) = (Holder::Disk(stamp), unreadable);
        }
        if has_changed {
            self.set_text(file, text);
        }
        has_changed
    }

    /// Has the next [`refresh`](Self::refresh) read the files at or under `path`, whatever their sizes and times say.
    pub fn mark_changed(&mut self, path: &Path) {
        let identity = lamlens_disk::identity(path);
        for file in self.index.held_by(|holder| matches!(holder, Holder::Disk(_))).collect::<Vec<_>>() {
            if self.source(file).identity().is_some_and(|own| own.starts_with(&identity)) {
                self.index_mut().source_mut(file).holder = Holder::Disk(Stamp::UNKNOWN);
            }
        }
    }

    /// Looks at the disk again, and gives the files that have changed or whose imports now lead elsewhere.
    pub fn refresh(&mut self) -> Vec<File> {
        let mut changed = Vec::new();
        for file in self.index.held_by(|holder| *holder != Holder::Nobody).collect::<Vec<_>>() {
            let source = self.source(file);
            let has_moved = |(path, &target): (&Name, &File)| {
                source.folder().map(|folder| lamlens_disk::identity(&folder.join(path.as_str())))
                    != self.source(target).identity
            };
            let is_stale = matches!((&source.holder, source.identity()), (Holder::Disk(stamp), Some(path)) if !stamp.still_holds(path));
            if source.links.iter().any(has_moved) {
                self.index_mut().epoch += 1;
                self.index_mut().source_mut(file).links.clear();
                changed.push(file);
            }
            changed.extend((is_stale && self.reread(file)).then_some(file));
        }
        changed
    }

    pub(crate) fn open_files(&self) -> Vec<File> {
        self.index.held_by(|holder| *holder == Holder::Client).collect()
    }

    /// Forgets the files that are not open, and that no open one imports.
    pub fn release_unused(&mut self) {
        let used = reachable(self.open_files(), |file| self.source(file).links.values().copied());
        let unused = self.index.held_by(|holder| *holder != Holder::Nobody).filter(|file| !used.contains(file));
        for file in unused.collect::<Vec<_>>() {
            self.replace_items(file, 0..self.source(file).items.len(), &[]);
            let index = self.index_mut();
            if let Some(identity) =
                std::mem::take(index.source_mut(file)).identity.filter(|it| index.by_path.get(it) == Some(&file))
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
            source.links.values().for_each(|&target| importers.entry(target).or_default().push(File(index)));
        }
        let direct = |file: File| importers.get(&file).into_iter().flatten().copied();
        reachable(files.flat_map(direct).collect(), direct)
    }
}

pub(crate) fn reachable<I: Iterator<Item = File>>(mut pending: Vec<File>, next: impl Fn(File) -> I) -> FxHashSet<File> {
    let mut reached = FxHashSet::default();
    while let Some(file) = pending.pop() {
        if reached.insert(file) {
            pending.extend(next(file));
        }
    }
    reached
}
