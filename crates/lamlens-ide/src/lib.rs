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

mod results;
mod view;

use std::panic::AssertUnwindSafe;

pub use actions::{Action, Edit, Effect};
pub use definition::Definition;
pub use diagnostics::{Diagnostic, Related};
pub use explain::{ExplainOptions, Explanation, Inference, InferenceKind, Tree};
pub use hover::{Block, Hover};
pub use lamlens_db::{Database, File, LineIndex, MAX_FILE_SIZE, Position, Source, Unit, disk};
pub use lamlens_eval::Budget;
pub use lamlens_syntax::{TextRange, TextSize};
pub use lamlens_types::print::Notation;
pub use lamlens_types::problem::Code;
pub use lamlens_types::term::ItemKind;
pub use results::{
    Evaluator, Goal, ItemResult, Lens, Line, Plan, Reasoning, RunOptions, State, Status, StoreCell, TraceWriter,
};
pub use salsa::Cancelled;
pub use view::Location;

/// A snapshot, which can move to another thread. Drop it soon: it holds up the next edit.
pub struct Analysis {
    db: Database,
}

impl Analysis {
    /// A snapshot for questions about `files`, which are brought up to date first. `None` if `should_pause` cut that short.
    pub fn new(db: &mut Database, files: &[File], should_pause: &dyn Fn() -> bool) -> Option<Analysis> {
        files.iter().all(|&file| db.update(file, should_pause)).then(|| Analysis { db: db.clone() })
    }

    /// As [`new`](Self::new), for one file of a database that nothing interrupts.
    pub fn of(db: &mut Database, file: File) -> Analysis {
        while !db.update(file, &|| false) {}
        Analysis { db: db.clone() }
    }

    pub fn source(&self, file: File) -> &Source {
        self.db.source(file)
    }

    /// A file and all whose definitions it gets, each after its own imports.
    pub fn with_imported(&self, file: File) -> Vec<File> {
        self.db.with_imported(file)
    }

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
    pub fn plan(&self, file: File, goal: Goal) -> Result<Plan, Cancelled> {
        self.ask(|db| results::plan(db, file, goal))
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

    /// The position of the item at `offset`, or on its line.
    pub fn item_at(&self, file: File, offset: TextSize) -> Option<usize> {
        explain::item_at(&self.db, file, offset)
    }

    pub fn actions(&self, file: File, selection: TextRange, notation: Notation) -> Result<Vec<Action>, Cancelled> {
        self.ask(|db| actions::actions(db, file, selection, notation))
    }

    fn ask<T>(&self, query: impl FnOnce(&Database) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| query(&self.db)))
    }
}
