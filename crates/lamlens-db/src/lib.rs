//! The incremental database. A file is a list of items, each an input of its own, and every query is about one item.
//!
//! ```text
//! Item.text ─ body ─┬─ references ─┬─ summary ─ signature ─▶ the summaries of the items that use it
//!                   │              └─ elaborated
//! File.items, Item.head ─ outline ─┘
//! ```
//!
//! `body`, `references` and `signature` compare their results, so a change that leaves one equal goes no further.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod inputs;
mod names;
mod queries;

use std::sync::Arc;
use std::sync::atomic::AtomicU32;

pub use inputs::{File, Item, MAX_FILE_SIZE, MAX_ITEMS, Oversize};
pub use names::{Outline, outline};
pub use queries::{
    Trial, body, check_text, check_through, elaborated, inspect, items_with_problems, settings, source_map, summary,
};

#[salsa::db]
pub trait Db: salsa::Database {}

/// A clone is a snapshot. A write cancels the queries of every snapshot, and waits until they are all dropped.
#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: salsa::Storage<Self>,
    items_made: Arc<AtomicU32>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {}

impl Database {
    /// A database that reports each query execution, and salsa's other events.
    pub fn with_observer(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Database {
        Database { storage: salsa::Storage::new(Some(Box::new(observer))), items_made: Arc::default() }
    }
}
