//! What an editor or the command line can ask about a file: one module for each feature, answering in plain data and
//! byte offsets.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod actions;
mod definition;
mod diagnostics;
mod documentation;
mod explain;
mod hover;
mod latex;
mod line_index;
mod results;
mod view;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub use actions::{Action, Edit, Effect};
pub use definition::Definition;
pub use diagnostics::{Diagnostic, Related};
pub use explain::{ExplainOptions, Explanation, Inference, InferenceKind, Tree};
pub use hover::{Block, Hover};
use lamlens_db::Database;
pub use lamlens_db::{File, MAX_FILE_SIZE};
pub use lamlens_eval::Budget;
pub use lamlens_syntax::{TextRange, TextSize};
pub use lamlens_types::print::Notation;
pub use lamlens_types::problem::Code;
pub use line_index::{LineIndex, Position, Unit};
pub use results::{ItemKind, ItemResult, Line, Plan, Reasoning, RunOptions, State, Status, StoreCell, TraceWriter};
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
        self.ask(|db| results::plan(db, file, usize::MAX))
    }

    /// A plan that ends with the item at `offset`, and evaluates only what can affect it. `None` if no item is there.
    pub fn plan_for(&self, file: File, offset: TextSize, is_for_trace: bool) -> Result<Option<Plan>, Cancelled> {
        self.ask(|db| Some(results::plan_for(db, file, explain::item_at(db, file, offset)?, is_for_trace)))
    }

    /// The derivation of the item at `selection`, or of the term that it selects, or else why there is none.
    pub fn explain(
        &self,
        file: File,
        selection: TextRange,
        options: ExplainOptions,
    ) -> Result<Result<Explanation, &'static str>, Cancelled> {
        self.ask(|db| explain::explain(db, file, selection, options))
    }

    /// The range of the item at `offset`, or on its line.
    pub fn item_at(&self, file: File, offset: TextSize) -> Result<Option<TextRange>, Cancelled> {
        self.ask(|db| Some(file.ranges(db)[explain::item_at(db, file, offset)?]))
    }

    pub fn actions(&self, file: File, selection: TextRange, notation: Notation) -> Result<Vec<Action>, Cancelled> {
        self.ask(|db| actions::actions(db, file, selection, notation))
    }

    fn ask<T>(&self, query: impl FnOnce(&Database) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| query(&self.db)))
    }
}
