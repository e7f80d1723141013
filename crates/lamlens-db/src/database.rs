//! The database itself, and the questions that it answers straight from the index or from one
//! query.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lamlens_core::expr::Expr;
use lamlens_hand::Verdict;
use lamlens_hir::lower::SourceMap;
use lamlens_hir::{Body, ItemId, Name, Settings};
use lamlens_syntax::{Blank, Ending, Parse, may_have_blanks};
use lamlens_types::check;
use lamlens_types::check::{Facts, Summary};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use salsa::Database as _;

use crate::choices::Choices;
use crate::confinement::Confinement;
use crate::index::Index;
use crate::queries::{Checking, Db, InScope, Queries, blanks, body, elaborated, source_map};
use crate::source::{File, Import, Source};

/// A clone is a snapshot. A change cancels the work of every snapshot, and waits until they are all
/// dropped.
#[derive(Clone, Default)]
pub struct Database {
    /// It is dropped first, so that it has one owner once salsa has.
    pub(crate) index: Arc<Index>,
    pub(crate) queries: Queries,
    pub(crate) verdicts: Arc<Mutex<FxHashMap<ItemId, Judged>>>,
}

/// The verdict on work by hand, and the summaries of all that it was made from. Any edit of an item gives it
/// a new one.
pub(crate) struct Judged {
    pub(crate) verdict: Arc<Verdict>,
    pub(crate) rules: Vec<ItemId>,
    pub(crate) sources: Vec<(ItemId, Arc<Summary>)>,
}

impl Database {
    /// A database that reports each query execution, and salsa's other events.
    pub fn with_observer(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Database {
        Database {
            queries: Queries::with_observer(observer),
            ..Database::default()
        }
    }

    /// While another thread holds this flag up, long work is cancelled, even within
    /// [`update`](Self::update).
    pub fn interrupter(&self) -> Arc<AtomicBool> {
        self.queries.is_interrupted.clone()
    }

    /// Unwinds with [`salsa::Cancelled`] if a change is waiting.
    pub fn stop_if_cancelled(&self) {
        Db::interrupt(&self.queries);
    }

    pub(crate) fn index_mut(&mut self) -> &mut Index {
        if Arc::strong_count(&self.index) > 1 {
            self.queries.trigger_cancellation();
        }
        Arc::get_mut(&mut self.index).expect("every snapshot has been dropped")
    }

    /// Gives every file these settings, to which its own are added.
    pub fn impose(&mut self, settings: Settings) {
        if self.index.imposed != settings {
            let index = self.index_mut();
            index.imposed = settings;
            index.epoch += 1;
        }
    }

    pub fn choose(&mut self, choices: Choices) {
        if self.index.choices != choices {
            let index = self.index_mut();
            index.choices = choices;
            index.epoch += 1;
        }
    }

    /// A database with no files, which gives each file the language that this one would.
    pub fn blank_copy(&self) -> Database {
        let mut copy = Database::default();
        copy.impose(self.imposed());
        copy.choose(self.index.choices.clone());
        copy
    }

    /// It holds for the imports that are followed from now on.
    pub fn confine(&mut self, confinement: Confinement) {
        self.index_mut().confinement = confinement;
    }

    pub fn confinement(&self) -> &Confinement {
        &self.index.confinement
    }

    pub fn imposed(&self) -> Settings {
        self.index.imposed
    }

    pub fn source(&self, file: File) -> &Source {
        self.index.source(file)
    }

    pub(crate) fn is_up_to_date(&self, file: File) -> bool {
        self.source(file).updated_in == Some(self.index.epoch)
    }

    pub(crate) fn imports_above(&self, file: File, position: usize) -> &[Import] {
        let imports = &self.source(file).imports;
        &imports[..imports.partition_point(|import| self.index.position(import.item) < position)]
    }

    /// The definitions of `name` at some of a file's positions.
    pub fn definitions(&self, name: &str, file: File, positions: Range<usize>) -> &[ItemId] {
        self.index.definitions(name, file, positions)
    }

    /// Every id is below this.
    pub fn item_count(&self) -> usize {
        self.index.slots.len()
    }

    /// An item's file and position, unless it has been deleted.
    pub fn place(&self, item: ItemId) -> Option<(File, usize)> {
        let slot = self.index.slots.get(item.0 as usize)?;
        Some((slot.file?, slot.position as usize))
    }

    pub fn text(&self, item: ItemId) -> &str {
        self.index.slot(item).input.text(&self.queries)
    }

    pub(crate) fn ending(&self, item: ItemId) -> Ending {
        self.index.slot(item).input.ending(&self.queries)
    }

    pub fn lacks_semicolon(&self, item: ItemId) -> bool {
        self.ending(item) == Ending::LacksSemicolon
    }

    /// The name that it defines, or else something that starts with `#`.
    pub fn head(&self, item: ItemId) -> Option<&Name> {
        self.index.slot(item).heads.name.as_ref()
    }

    /// All the names that it is listed under: those of a `letrec`, and both of `{X, x} = t`.
    pub fn heads(&self, item: ItemId) -> impl Iterator<Item = &Name> {
        self.index.slot(item).heads.iter()
    }

    /// The second name that `{X, x} = t` defines.
    pub fn type_head(&self, item: ItemId) -> Option<&Name> {
        self.index.slot(item).heads.type_name.as_ref()
    }

    /// The item's tree, as it was read for checking. No tree is kept.
    pub fn parse(&self, item: ItemId) -> Parse {
        self.index.slot(item).input.parse(&self.queries)
    }

    pub fn body(&self, item: ItemId) -> &Body {
        body(&self.queries, self.index.slot(item).input)
    }

    /// With their ranges in the item.
    pub fn blanks(&self, item: ItemId) -> &[Blank] {
        // Most items have none, and then nothing is kept for them.
        if !may_have_blanks(self.text(item)) {
            return &[];
        }
        blanks(&self.queries, self.index.slot(item).input)
    }

    pub fn source_map(&self, item: ItemId) -> &SourceMap {
        source_map(&self.queries, self.index.slot(item).input)
    }

    fn checked(&self, item: ItemId) -> &(Checking, Arc<Summary>) {
        self.index
            .slot(item)
            .checked
            .as_ref()
            .expect("the item's file is up to date")
    }

    /// It is the very same one for as long as the item isn't checked again.
    pub fn summary(&self, item: ItemId) -> &Arc<Summary> {
        &self.checked(item).1
    }

    /// The arguments of a query about an item.
    pub fn checking(&self, item: ItemId) -> (&dyn Db, Checking) {
        (&self.queries, self.checked(item).0)
    }

    /// The term to evaluate or print.
    pub fn elaborated(&self, item: ItemId) -> Option<&Expr> {
        elaborated(&self.queries, self.checked(item).0)
    }

    /// The type and meaning of every part of an item. It is large and wanted for one item at a
    /// time, so it is not kept.
    pub fn inspect(&self, item: ItemId) -> Facts {
        check::inspect(
            self.body(item),
            &InScope {
                db: &self.queries,
                scope: self.checked(item).0.scope(&self.queries),
            },
        )
        .1
    }
}
