//! The index of all files, items and names.

use std::path::PathBuf;
use std::sync::Arc;

use lamlens_hir::{ItemId, Name, Settings};
use lamlens_types::check::Summary;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::choices::Choices;
use crate::confinement::Confinement;
use crate::queries::{Checking, Item};
use crate::source::{File, Holder, Source};

/// The head of every import. Nothing that can be written has it.
pub(crate) const IMPORT: &str = "# import";

/// Who reads what is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Audience {
    #[default]
    People,
    /// They get each type as the checker found it.
    Programs,
}

/// Where everything is. No query reads it: what one needs is copied into its scope.
#[derive(Default)]
pub(crate) struct Index {
    pub(crate) sources: Vec<Source>,
    pub(crate) by_path: FxHashMap<PathBuf, File>,
    pub(crate) spare_files: Vec<File>,
    /// By [`ItemId`].
    pub(crate) slots: Vec<Slot>,
    /// Salsa never frees an input, so deleted items wait here to be used again.
    pub(crate) spare_items: Vec<ItemId>,
    pub(crate) names: FxHashMap<Name, NameEntry>,
    /// What every file's own settings are added to.
    pub(crate) imposed: Settings,
    pub(crate) choices: Choices,
    pub(crate) confinement: Confinement,
    pub(crate) audience: Audience,
    /// Counts the changes to texts.
    pub(crate) epoch: u64,
    /// The last version given to a file.
    pub(crate) versions: u64,
}

pub(crate) struct Slot {
    pub(crate) input: Item,
    /// `None` once it is deleted.
    pub(crate) file: Option<File>,
    pub(crate) position: u32,
    pub(crate) heads: Heads,
    /// The names that it is listed as a user of.
    pub(crate) mentions: Arc<[Name]>,
    pub(crate) checked: Option<(Checking, Arc<Summary>)>,
}

/// The names that an item is listed under.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Heads {
    /// The name that it defines, or its directive.
    pub(crate) name: Option<Name>,
    /// The `X` of `{X, x} = t`.
    pub(crate) type_name: Option<Name>,
    /// The other names of a `letrec`.
    pub(crate) further: Box<[Name]>,
}

impl Heads {
    /// An item is listed once under a name, even if it defines that twice.
    pub(crate) fn new(mut names: impl Iterator<Item = Name>, type_name: Option<Name>) -> Heads {
        let name = names.next();
        let mut further: Vec<Name> = names.filter(|it| Some(it) != name.as_ref()).collect();
        further.sort_unstable();
        further.dedup();
        Heads {
            name,
            type_name,
            further: further.into(),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Name> {
        (self.name.iter().chain(&self.type_name)).chain(&self.further)
    }
}

#[derive(Default)]
pub(crate) struct NameEntry {
    /// Sorted by file, and then by position.
    pub(crate) definitions: SmallVec<[ItemId; 4]>,
    /// An item that stops mentioning the name stays here for a while, and may come to be listed
    /// twice.
    pub(crate) users: SmallVec<[ItemId; 4]>,
    pub(crate) user_count: u32,
}

impl Index {
    pub(crate) fn source(&self, File(index): File) -> &Source {
        &self.sources[index as usize]
    }

    pub(crate) fn source_mut(&mut self, File(index): File) -> &mut Source {
        &mut self.sources[index as usize]
    }

    pub(crate) fn add(&mut self, source: Source) -> File {
        let file = self.spare_files.pop().unwrap_or_else(|| {
            self.sources.push(Source::default());
            File(self.sources.len() as u32 - 1)
        });
        if let Some(identity) = &source.identity {
            self.by_path.entry(identity.clone()).or_insert(file);
        }
        *self.source_mut(file) = source;
        self.new_version(file);
        file
    }

    pub(crate) fn new_version(&mut self, file: File) {
        self.versions += 1;
        self.source_mut(file).version = self.versions;
    }

    pub(crate) fn held_by(&self, wanted: fn(&Holder) -> bool) -> impl Iterator<Item = File> {
        (0..)
            .zip(&self.sources)
            .filter(move |(_, source)| wanted(&source.holder))
            .map(|(index, _)| File(index))
    }

    pub(crate) fn slot(&self, item: ItemId) -> &Slot {
        &self.slots[item.0 as usize]
    }

    pub(crate) fn slot_mut(&mut self, item: ItemId) -> &mut Slot {
        &mut self.slots[item.0 as usize]
    }

    pub(crate) fn position(&self, item: ItemId) -> usize {
        self.slot(item).position as usize
    }
}
