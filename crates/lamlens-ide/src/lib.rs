//! The editor features, one to a module. Each answers in plain data and byte offsets, and knows
//! nothing of the protocol.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod actions;
mod calculi;
mod common;
mod completion;
mod definition;
mod diagnostics;
mod explain;
mod folding;
mod hints;
mod hover;
mod lenses;
mod manual;
mod moves;
mod references;
mod rename;
mod selection;
mod solutions;
mod symbols;
mod tokens;

use std::cell::RefCell;
use std::panic::AssertUnwindSafe;

use common::unsettled::Unsettled;
use rustc_hash::FxHashMap;

pub use actions::{Action, Effect};
pub use calculi::CalculusOrigin;
pub use common::diagnostic::{Diagnostic, Related};
pub use common::edit::{Changes, Edit, applied};
pub use common::expectations;
pub use common::occurrences::Reference;
pub use common::view::Location;
pub use completion::{Completion, CompletionKind, Completions, Trigger, matches};
pub use definition::Definition;

pub use diagnostics::encoding_diagnostic;
pub use explain::{ExplainOptions, Explanation, Inference, InferenceKind, Layout, Tree};
pub use folding::FoldKind;
pub use hints::{Hint, HintOptions};
pub use hover::{Block, Hover};
pub use lamlens_db::{
    Audience, Choices, Confinement, Database, File, LineIndex, Position, Source, Unit,
};
pub use lamlens_hir::Calculus;
pub use lamlens_hir::ItemKind;
pub use lamlens_hir::{Settings, Switch, Switches};
pub use lamlens_print::Notation;
use lamlens_run::{Goal, Plan};
pub use lamlens_syntax::{Blank, TextRange, TextSize};
pub use lamlens_types::problem::Code;
pub use lenses::Lens;
pub use manual::manual_entry;
pub use moves::{ImportPath, Moves, import_paths};
pub use rename::{Renaming, Stake};
pub use salsa::Cancelled;
pub use symbols::{Outline, Symbol, SymbolKind, outline};
pub use tokens::{SemanticToken, TokenClass, TokenModifier};

/// A snapshot, which can move to another thread. Drop it soon: it holds up the next edit.
pub struct Analysis {
    db: Database,
    /// Kept, since a file's expectations may ask for the derivation of each of its items.
    unsettled: RefCell<FxHashMap<File, Unsettled>>,
}

impl Analysis {
    /// A snapshot for questions about `files`, which are brought up to date first. `None` if
    /// `should_pause` cut that short.
    pub fn new(
        db: &mut Database,
        files: &[File],
        should_pause: &dyn Fn() -> bool,
    ) -> Option<Analysis> {
        files
            .iter()
            .all(|&file| db.update(file, should_pause))
            .then(|| Analysis::snapshot(db))
    }

    /// As [`new`](Self::new), for one file of a database that nothing interrupts.
    pub fn of(db: &mut Database, file: File) -> Analysis {
        while !db.update(file, &|| false) {}
        Analysis::snapshot(db)
    }

    fn snapshot(db: &Database) -> Analysis {
        Analysis {
            db: db.clone(),
            unsettled: RefCell::default(),
        }
    }

    pub fn source(&self, file: File) -> &Source {
        self.db.source(file)
    }

    /// A file and all whose definitions it gets, each after its own imports.
    pub fn with_imported(&self, file: File) -> Vec<File> {
        self.db.with_imported(file)
    }

    pub fn diagnostics(
        &self,
        file: File,
        notation: Notation,
    ) -> Result<Vec<Diagnostic>, Cancelled> {
        self.ask(|db| diagnostics::diagnostics(db, file, notation))
    }

    /// Up to `count` of a file's own errors. The rest are not worked out.
    pub fn first_errors(
        &self,
        file: File,
        count: usize,
        notation: Notation,
    ) -> Result<Vec<Diagnostic>, Cancelled> {
        self.ask(|db| diagnostics::first_errors(db, file, count, notation))
    }

    /// For each import, the errors of the files that it brings in and that are not open.
    pub fn diagnostics_of_closed_imports(
        &self,
        file: File,
        notation: Notation,
    ) -> Result<Vec<Diagnostic>, Cancelled> {
        self.ask(|db| diagnostics::of_closed_imports(db, file, notation))
    }

    pub fn hover(
        &self,
        file: File,
        offset: TextSize,
        notation: Notation,
    ) -> Result<Option<Hover>, Cancelled> {
        self.ask(|db| hover::hover(db, file, offset, notation))
    }

    pub fn definition(
        &self,
        file: File,
        offset: TextSize,
    ) -> Result<Option<Definition>, Cancelled> {
        self.ask(|db| definition::definition(db, file, offset))
    }

    /// All that is needed to run the file. The plan holds no snapshot, so running it delays no
    /// edit.
    pub fn plan(&self, file: File, goal: Goal) -> Result<Plan, Cancelled> {
        self.ask(|db| lamlens_run::plan(db, file, goal))
    }

    /// The items that end within a range, and have a result to show.
    pub fn lenses(&self, file: File, range: TextRange) -> Vec<Lens> {
        lenses::lenses(&self.db, file, range)
    }

    /// The derivation of the item at `selection`, or of the term that it selects, or else why there
    /// is none.
    pub fn explain(
        &self,
        file: File,
        selection: TextRange,
        options: ExplainOptions,
    ) -> Result<Result<Explanation, &'static str>, Cancelled> {
        self.ask(|db| {
            self.require_settled_uses(file, selection)?;
            explain::explain(db, file, selection, options)
        })
    }

    /// As [`explain`](Self::explain), as the text of a `#prove` that is accepted.
    pub fn derivation_by_hand(
        &self,
        file: File,
        selection: TextRange,
        is_declarative: bool,
        notation: Notation,
    ) -> Result<Result<String, &'static str>, Cancelled> {
        self.ask(|db| {
            self.require_settled_uses(file, selection)?;
            solutions::derivation(db, file, selection, is_declarative, notation)
        })
    }

    /// A derivation would show types that a `?` above has let through. Work by hand is judged apart.
    fn require_settled_uses(&self, file: File, selection: TextRange) -> Result<(), &'static str> {
        let Some(position) = self.item_at(file, selection.start()) else {
            return Ok(());
        };
        let summary = self.db.summary(self.source(file).items()[position]);
        let mut known = self.unsettled.borrow_mut();
        let unsettled = known
            .entry(file)
            .or_insert_with(|| Unsettled::of(&self.db, file));
        if summary.kind != ItemKind::ByHand && summary.uses.iter().any(|&it| unsettled.has(it)) {
            return Err("this item uses a definition that has a `?` for a type");
        }
        Ok(())
    }

    /// Up to `most` steps of an item, as the text of a `#steps` that is accepted, or else why there is none.
    pub fn steps_by_hand(
        &self,
        file: File,
        position: usize,
        most: u64,
        notation: Notation,
    ) -> Result<Result<String, &'static str>, Cancelled> {
        self.ask(|db| solutions::chain(db, file, position, most, notation))
    }

    /// The position of the item at `offset`, or on its line.
    pub fn item_at(&self, file: File, offset: TextSize) -> Option<usize> {
        common::view::item_at(&self.db, file, offset)
    }

    pub fn actions(
        &self,
        file: File,
        selection: TextRange,
        notation: Notation,
    ) -> Result<Vec<Action>, Cancelled> {
        self.ask(|db| actions::actions(db, file, selection, notation))
    }

    pub fn calculus_origin(&self, file: File) -> Result<CalculusOrigin, Cancelled> {
        self.ask(|db| calculi::origin(db, file))
    }

    /// The first calculus under which a file with errors has none.
    pub fn calculus_without_errors(&self, file: File) -> Result<Option<Calculus>, Cancelled> {
        self.ask(|db| calculi::without_errors(db, file))
    }

    /// The actions that respell the whole file, and the brackets of these blanks.
    pub fn conversions(&self, file: File, blanks: &[Blank]) -> Result<Vec<Action>, Cancelled> {
        self.ask(|db| actions::conversions(db, file, blanks))
    }

    /// Whether what is at `offset` may occur in other files.
    pub fn is_exported(&self, file: File, offset: TextSize) -> Result<bool, Cancelled> {
        self.ask(|db| references::is_exported(db, file, offset))
    }

    /// The places in `files` of what is at `offset` in the first of them.
    pub fn references(
        &self,
        files: &[File],
        offset: TextSize,
    ) -> Result<Vec<Reference>, Cancelled> {
        self.ask(|db| references::references(db, files, offset))
    }

    /// The name at `offset`, if there is one, or else why it can't be renamed.
    pub fn prepare_rename(
        &self,
        file: File,
        offset: TextSize,
    ) -> Result<Option<Result<TextRange, String>>, Cancelled> {
        self.ask(|db| rename::prepare(db, file, offset))
    }

    /// The edits to `files` that rename what is at `offset` in the first of them, or else why that
    /// is refused.
    pub fn rename(
        &self,
        files: &[File],
        offset: TextSize,
        name: &str,
    ) -> Result<Result<Renaming, String>, Cancelled> {
        self.ask(|db| rename::rename(db, files, offset, name))
    }

    /// A place as a refusal names it, such as "line 3 of a.lam".
    pub fn place(&self, location: Location) -> String {
        rename::place(&self.db, location)
    }

    pub fn completion(
        &self,
        file: File,
        offset: TextSize,
        trigger: Trigger,
        notation: Notation,
    ) -> Result<Option<Completions>, Cancelled> {
        self.ask(|db| completion::completion(db, file, offset, trigger, notation))
    }

    pub fn hints(
        &self,
        file: File,
        range: TextRange,
        options: HintOptions,
        notation: Notation,
    ) -> Result<Vec<Hint>, Cancelled> {
        self.ask(|db| hints::hints(db, file, range, options, notation))
    }

    pub fn tokens(&self, file: File, range: TextRange) -> Result<Vec<SemanticToken>, Cancelled> {
        self.ask(|db| tokens::tokens(db, file, range))
    }

    pub fn symbols(&self, file: File, notation: Notation) -> Result<Vec<Symbol>, Cancelled> {
        self.ask(|db| symbols::symbols(db, file, notation))
    }

    pub fn links(&self, file: File) -> Result<Vec<(TextRange, File)>, Cancelled> {
        self.ask(|db| symbols::links(db, file))
    }

    pub fn type_definition(
        &self,
        file: File,
        offset: TextSize,
    ) -> Result<Option<Definition>, Cancelled> {
        self.ask(|db| definition::type_definition(db, file, offset))
    }

    pub fn folds(&self, file: File) -> Result<Vec<(TextRange, FoldKind)>, Cancelled> {
        self.ask(|db| folding::folds(db, file))
    }

    pub fn selections(&self, file: File, offset: TextSize) -> Result<Vec<TextRange>, Cancelled> {
        self.ask(|db| selection::selections(db, file, offset))
    }

    pub fn format(&self, file: File) -> Result<Vec<Edit>, Cancelled> {
        self.ask(|db| {
            lamlens_fmt::edits(db.source(file).text(), &|| db.stop_if_cancelled())
                .into_iter()
                .map(|(range, text)| Edit { range, text })
                .collect()
        })
    }

    /// Any other question.
    pub fn ask<T>(&self, query: impl FnOnce(&Database) -> T) -> Result<T, Cancelled> {
        Cancelled::catch(AssertUnwindSafe(|| query(&self.db)))
    }
}
