//! What is recorded about one file: its text, its items, and its imports.

use std::path::{Path, PathBuf};

use lamlens_disk::Stamp;
use lamlens_hir::{ItemId, ItemKind, Name, Settings};
use lamlens_syntax::TextRange;
use lamlens_types::check::Summary;
use lamlens_types::problem::ImportFault;
use rustc_hash::FxHashMap;

use crate::line_index::LineIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct File(pub(crate) u32);

/// An item, or a place for one.
#[derive(Clone, Copy)]
pub struct ItemPlace {
    pub file: File,
    pub position: usize,
    pub item: ItemId,
}

impl ItemPlace {
    /// For an item that is not in the file.
    pub const NEW_ITEM: ItemId = ItemId(u32::MAX - 1);
}

#[derive(Default)]
pub struct Source {
    pub(crate) lines: LineIndex,
    /// As the user gave it, or else as an import leads to it.
    pub(crate) path: Option<PathBuf>,
    pub(crate) identity: Option<PathBuf>,
    /// What its imports are relative to.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) holder: Holder,
    pub(crate) unreadable: Option<String>,
    pub(crate) stray_bytes: Option<TextRange>,
    /// How many bytes at each end are as they were when it was last split, and its length then.
    pub(crate) intact: Option<(usize, usize)>,
    pub(crate) split_length: usize,
    pub(crate) items: Vec<ItemId>,
    pub(crate) ranges: Vec<TextRange>,
    pub(crate) states: Vec<ItemState>,
    pub(crate) oversize: Option<Oversize>,
    pub(crate) settings: Settings,
    /// The items that have drawn on the file's reserve of work, in order, each with all that is
    /// drawn by its end.
    pub(crate) borrowers: Vec<(ItemId, u64)>,
    pub(crate) imports: Vec<Import>,
    /// The file that each path in an import leads to.
    pub(crate) links: FxHashMap<Name, File>,
    /// It changes with anything that an importer can see.
    pub(crate) version: u64,
    pub(crate) updated_in: Option<u64>,
}

#[derive(Default, PartialEq)]
pub(crate) enum Holder {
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

    /// The first place in a comment where the file on the disk is not UTF-8.
    pub fn stray_bytes(&self) -> Option<TextRange> {
        self.stray_bytes
    }

    /// The positions of the items that have something to report.
    pub fn items_with_problems(&self) -> impl Iterator<Item = usize> {
        self.states
            .iter()
            .enumerate()
            .filter(|(_, state)| state.has_problems)
            .map(|(position, _)| position)
    }
}

/// Why part of a file was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oversize {
    Bytes,
    /// This is the first item too many.
    Items(TextRange),
}

/// What is quick to find out about every item of a file.
#[derive(Clone, Copy, Default)]
pub struct ItemState {
    /// Its text, or something that it can see, may have changed.
    pub(crate) is_stale: bool,

    pub(crate) is_restart_point: bool,
    pub has_problems: bool,
    pub(crate) uses_exceptions: bool,
    pub has_error: bool,
    /// It is a term, a definition or a question.
    pub has_result: bool,
    pub defines_function: bool,
    pub is_declaration: bool,
}

impl ItemState {
    pub(crate) fn checked(self, summary: &Summary) -> ItemState {
        let has_error = summary.signature.has_error;
        ItemState {
            is_stale: false,
            is_restart_point: self.is_restart_point,
            has_problems: has_error || !summary.problems.is_empty(),
            uses_exceptions: summary.uses_exceptions,
            has_error,
            has_result: summary.kind.has_result(),
            defines_function: summary.defines_function,
            is_declaration: summary.kind == ItemKind::Declaration,
        }
    }
}

pub(crate) struct Import {
    pub(crate) item: ItemId,
    /// The file that it leads to, or why it leads to none.
    pub(crate) target: Result<File, String>,
    pub(crate) is_in_cycle: bool,
    pub(crate) outcome: Outcome,
}

/// All that the items below an import depend on.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) imported: Option<File>,
    pub(crate) version: u64,
    pub(crate) fault: Option<ImportFault>,
    pub(crate) payload: Option<Payload>,
}

/// What the exceptions of a file carry, if it has any.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Payload {
    Default,
    Declared(ItemId),
}
