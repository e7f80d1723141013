//! Salsa's inputs and queries. Each is about one item, and depends on no other item's query.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::elaborate;
use lamlens_core::expr::Expr;
use lamlens_hir::lower::{SourceMap, lower};
use lamlens_hir::term::Body;
use lamlens_hir::{ItemId, Name};
use lamlens_types::check::{self, Facts, Summary};
use salsa::Database as _;

use crate::scope::{Binding, InScope, Scope};
use crate::{Database, File};

#[salsa::db]
pub trait Db: salsa::Database {
    /// Unwinds if a change is waiting.
    fn interrupt(&self);
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Queries {
    storage: salsa::Storage<Self>,
    pub(crate) is_interrupted: Arc<AtomicBool>,
}

#[salsa::db]
impl salsa::Database for Queries {}

#[salsa::db]
impl Db for Queries {
    fn interrupt(&self) {
        self.unwind_if_revision_cancelled();
        if self.is_interrupted.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(salsa::Cancelled::PendingWrite));
        }
    }
}

impl Queries {
    pub(crate) fn with_observer(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Queries {
        Queries { storage: salsa::Storage::new(Some(Box::new(observer))), is_interrupted: Arc::default() }
    }
}

#[salsa::input]
pub struct Item {
    /// From its first token through its `;`.
    pub(crate) text: Arc<str>,
    #[returns(copy)]
    pub(crate) lacks_semicolon: bool,
}

/// An item in its scope.
#[salsa::input]
pub struct Checking {
    #[returns(copy)]
    item: Item,
    pub(crate) scope: Scope,
}

impl Checking {
    /// The item's text, and all that comes of it, for a query that keeps only what it needs.
    pub fn examine(self, db: &dyn Db) -> (&str, Trial) {
        let (body, map) = parse_and_lower(db, self.item(db));
        let (summary, facts) = check::inspect(&body, &InScope(db, self.scope(db)));
        (self.item(db).text(db), Trial { body, map, summary, facts })
    }
}

fn parse_and_lower(db: &dyn Db, item: Item) -> (Body, SourceMap) {
    lower(&lamlens_syntax::parse_item(item.text(db), item.lacks_semicolon(db)))
}

/// It has no positions, so respacing an item leaves it equal, and goes no further.
/// Bodies are most of a file's memory, and few are wanted again, so only the latest are kept.
#[salsa::tracked(lru = 1024)]
fn body(db: &dyn Db, item: Item) -> Body {
    parse_and_lower(db, item).0
}

/// Few items ever need their positions, so these are made again on demand, and no tree is kept.
#[salsa::tracked(no_eq, lru = 512)]
fn source_map(db: &dyn Db, item: Item) -> SourceMap {
    parse_and_lower(db, item).1
}

/// It is the very same one as before, unless the item had to be checked.
#[salsa::tracked(no_eq)]
pub(crate) fn summary(db: &dyn Db, checking: Checking) -> Arc<Summary> {
    Arc::new(check::summarise(body(db, checking.item(db)), &InScope(db, checking.scope(db))))
}

#[salsa::tracked(no_eq, returns(as_ref))]
fn elaborated(db: &dyn Db, checking: Checking) -> Option<Expr> {
    let body = body(db, checking.item(db));
    elaborate::elaborate(body, &check::inspect(body, &InScope(db, checking.scope(db))).1)
}

/// An item, or a place for one.
#[derive(Clone, Copy)]
pub struct Spot {
    pub file: File,
    pub position: usize,
    pub item: ItemId,
}

impl Spot {
    /// For an item that is not in the file.
    pub const NEW_ITEM: ItemId = ItemId(u32::MAX - 1);
}

/// All that comes of an item's text.
pub struct Trial {
    pub body: Body,
    pub map: SourceMap,
    pub summary: Summary,
    pub facts: Facts,
}

impl Database {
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

    pub fn lacks_semicolon(&self, item: ItemId) -> bool {
        self.index.slot(item).input.lacks_semicolon(&self.queries)
    }

    /// The name that it defines, or else something that starts with `#`.
    pub fn head(&self, item: ItemId) -> Option<&Name> {
        self.index.slot(item).head.as_ref()
    }

    pub fn body(&self, item: ItemId) -> &Body {
        body(&self.queries, self.index.slot(item).input)
    }

    pub fn source_map(&self, item: ItemId) -> &SourceMap {
        source_map(&self.queries, self.index.slot(item).input)
    }

    fn checked(&self, item: ItemId) -> &(Checking, Arc<Summary>) {
        self.index.slot(item).checked.as_ref().expect("the item's file is up to date")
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

    /// The type and meaning of every part of an item. It is large and wanted for one item at a time, so it is not kept.
    pub fn inspect(&self, item: ItemId) -> Facts {
        check::inspect(self.body(item), &InScope(&self.queries, self.checked(item).0.scope(&self.queries))).1
    }

    /// Checks `text` as if it stood at `spot`, with `overrides` above it, and changes nothing.
    pub fn check_text(&self, spot: Spot, text: &str, overrides: &[Binding]) -> Trial {
        self.stop_if_cancelled();
        let (body, map) = lower(&lamlens_syntax::parse_item(text, false));
        let scope = self.scope(spot, &body, overrides, self.work_reserve(spot.file, spot.position));
        let (summary, facts) = check::inspect(&body, &InScope(&self.queries, &scope));
        Trial { body, map, summary, facts }
    }
}
