//! The incremental database. A file is a list of items, and each item is a salsa input of its own.
//!
//! ```text
//! Item.text ─ body ─┬─ summary ┄┄▶ the scopes of the items that name it
//! Checking.scope ───┴─ elaborated
//! ```
//!
//! The dotted step is taken by [`Database::update`], and not by salsa. Salsa confirms a result by walking all that it
//! depends on, which here is most of the file above; `update` goes the other way, from an edit to what it affects.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod files;
mod imports;
mod items;
mod line_index;
mod names;
mod queries;
mod scope;
mod update;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use files::{File, Source};
pub use items::{ItemState, MAX_ITEMS, Oversize};
use lamlens_hir::{ItemId, Name};
pub use line_index::{LineIndex, Position, Unit};
pub use queries::{Checking, Db, Spot, Trial};
use rustc_hash::FxHashMap;
use salsa::Database as _;
pub use scope::Binding;

/// A clone is a snapshot. A change cancels the work of every snapshot, and waits until they are all dropped.
#[derive(Clone, Default)]
pub struct Database {
    /// It is dropped first, so that it has one owner once salsa has.
    index: Arc<Index>,
    queries: queries::Queries,
}

/// Where everything is. No query reads it: what one needs is copied into its scope.
#[derive(Default)]
struct Index {
    sources: Vec<Source>,
    by_path: FxHashMap<PathBuf, File>,
    spare_files: Vec<File>,
    /// By [`ItemId`].
    slots: Vec<items::Slot>,
    /// Salsa never frees an input, so deleted items wait here to be used again.
    spare_items: Vec<ItemId>,
    names: FxHashMap<Name, names::Entry>,
    /// Counts the changes to texts.
    epoch: u64,
    /// The last version given to a file.
    versions: u64,
}

impl Database {
    /// A database that reports each query execution, and salsa's other events.
    pub fn with_observer(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Database {
        Database { index: Arc::default(), queries: queries::Queries::with_observer(observer) }
    }

    /// While another thread holds this flag up, long work is cancelled, even within [`update`](Self::update).
    pub fn interrupter(&self) -> Arc<AtomicBool> {
        self.queries.is_interrupted.clone()
    }

    /// Unwinds with [`salsa::Cancelled`] if a change is waiting.
    pub fn stop_if_cancelled(&self) {
        queries::Db::interrupt(&self.queries);
    }

    fn index_mut(&mut self) -> &mut Index {
        if Arc::strong_count(&self.index) > 1 {
            self.queries.trigger_cancellation();
        }
        Arc::get_mut(&mut self.index).expect("every snapshot has been dropped")
    }
}
