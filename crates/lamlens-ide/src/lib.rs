//! What an editor or the command line can ask about a file: one module for each feature, answering in plain data and
//! byte offsets.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod definition;
mod diagnostics;
mod documentation;
mod hover;
mod line_index;
mod results;
mod view;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub use definition::Definition;
pub use diagnostics::{Diagnostic, Related};
pub use hover::{Block, Hover};
use lamlens_db::Database;
pub use lamlens_db::{File, MAX_FILE_SIZE};
pub use lamlens_eval::Budget;
pub use lamlens_syntax::{TextRange, TextSize};
pub use lamlens_types::print::Notation;
pub use lamlens_types::problem::Code;
pub use line_index::{LineIndex, Position, Unit};
pub use results::{ItemKind, ItemResult, Plan, RunOptions, Status};
pub use salsa::Cancelled;

/// The files, as they are now.
#[derive(Default)]
pub struct Workspace {
    db: Database,
}

impl Workspace {
    pub fn add_file(&mut self, text: Arc<str>) -> File {
        self.db.new_file(text)
    }

    /// Cancels the work of every [`Analysis`], and waits until they are dropped.
    pub fn set_text(&mut self, file: File, text: Arc<str>) {
        self.db.set_text(file, text);
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { db: self.db.clone() }
    }
}

/// A snapshot, which can move to another thread. Drop it soon: it holds up the next edit.
pub struct Analysis {
    db: Database,
}

impl Analysis {
    pub fn diagnostics(&self, file: File, notation: Notation) -> Result<Vec<Diagnostic>, Cancelled> {
        self.ask(|db| diagnostics::diagnostics(db, file, notation))
    }

    pub fn hover(&self, file: File, offset: TextSize, notation: Notation) -> Result<Option<Hover>, Cancelled> {
        self.ask(|db| hover::hover(db, file, offset, notation))
    }

    pub fn definition(&self, file: File, offset: TextSize) -> Result<Option<Definition>, Cancelled> {
        self.ask(|db| definition::definition(db, file, offset))
    }

    /// All that is needed to run the file. The plan holds no snapshot, so running it delays no edit.
    pub fn plan(&self, file: File) -> Result<Plan, Cancelled> {
        self.ask(|db| results::plan(db, file))
    }

    fn ask<T>(&self, query: impl FnOnce(&Database) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| query(&self.db)))
    }
}
