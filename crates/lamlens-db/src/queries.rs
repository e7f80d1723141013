//! Salsa's inputs and queries. Each is about one item, and depends on no other item's query.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::elaborate;
use lamlens_core::expr::Expr;
use lamlens_hir::lower::SourceMap;
use lamlens_hir::{Body, ItemId, Settings};
use lamlens_syntax::{Blank, Dialect, Ending, Parse, parse_span};
use lamlens_types::check::{self, Context, Facts, Summary};
use lamlens_types::problem::{ExceptionConflict, ImportFault};
use lamlens_types::signature::Signature;
use salsa::Database as _;

use crate::read::read;
use crate::scope::Scope;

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
    pub(crate) fn with_observer(
        observer: impl Fn(salsa::Event) + Send + Sync + 'static,
    ) -> Queries {
        Queries {
            storage: salsa::Storage::new(Some(Box::new(observer))),
            is_interrupted: Arc::default(),
        }
    }
}

#[salsa::input]
pub struct Item {
    /// From its first token through its `;`.
    pub(crate) text: Arc<str>,
    #[returns(copy)]
    pub(crate) ending: Ending,
    #[returns(copy)]
    pub(crate) dialect: Dialect,
}

impl Item {
    pub(crate) fn parse(self, db: &dyn Db) -> Parse {
        parse_span(self.text(db), self.ending(db), self.dialect(db))
    }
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
        let (summary, facts) = check::inspect(
            &body,
            &InScope {
                db,
                scope: self.scope(db),
            },
        );
        (
            self.item(db).text(db),
            Trial {
                body,
                map,
                summary,
                facts,
            },
        )
    }
}

fn parse_and_lower(db: &dyn Db, item: Item) -> (Body, SourceMap) {
    read(item.text(db), item.ending(db), item.dialect(db))
}

/// It has no positions, so respacing an item leaves it equal, and goes no further.
/// Bodies are most of a file's memory, and few are wanted again, so only the latest are kept.
#[salsa::tracked(lru = 512)]
pub(crate) fn body(db: &dyn Db, item: Item) -> Body {
    parse_and_lower(db, item).0
}

/// Few items ever need their positions, so these are made again on demand, and no tree is kept.
#[salsa::tracked(no_eq, lru = 512)]
pub(crate) fn source_map(db: &dyn Db, item: Item) -> SourceMap {
    parse_and_lower(db, item).1
}

#[salsa::tracked(no_eq, returns(deref))]
pub(crate) fn blanks(db: &dyn Db, item: Item) -> Vec<Blank> {
    lamlens_syntax::blanks(item.text(db))
}

/// It is the very same one as before, unless the item had to be checked.
#[salsa::tracked(no_eq)]
pub(crate) fn summary(db: &dyn Db, checking: Checking) -> Arc<Summary> {
    Arc::new(check::summarise(
        body(db, checking.item(db)),
        &InScope {
            db,
            scope: checking.scope(db),
        },
    ))
}

#[salsa::tracked(no_eq, returns(as_ref))]
pub(crate) fn elaborated(db: &dyn Db, checking: Checking) -> Option<Expr> {
    let body = body(db, checking.item(db));
    elaborate::elaborate(
        body,
        &check::inspect(
            body,
            &InScope {
                db,
                scope: checking.scope(db),
            },
        )
        .1,
    )
}

/// All that comes of an item's text.
pub struct Trial {
    pub body: Body,
    pub map: SourceMap,
    pub summary: Summary,
    pub facts: Facts,
}

pub(crate) struct InScope<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) scope: &'a Scope,
}

impl Context for InScope<'_> {
    fn item(&self) -> ItemId {
        self.scope.item
    }

    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)> {
        let bindings = &self.scope.bindings;
        let found = &bindings[bindings
            .binary_search_by(|binding| binding.name.as_str().cmp(name))
            .ok()?];
        Some((found.item, &found.signature))
    }

    fn exception(&self) -> Option<(ItemId, &Signature)> {
        self.scope
            .exception
            .as_ref()
            .map(|(item, signature)| (*item, signature))
    }

    fn exception_conflict(&self) -> Option<ExceptionConflict> {
        self.scope.exception_conflict
    }

    fn settings(&self) -> Settings {
        self.scope.settings
    }

    fn setting_conflict(&self) -> Option<(ItemId, bool)> {
        self.scope.setting_conflict
    }

    fn import_fault(&self) -> Option<ImportFault> {
        self.scope.import_fault.clone()
    }

    fn failed_import(&self) -> Option<ItemId> {
        self.scope.failed_import
    }

    fn meant_type(&self, name: &str) -> Option<&'static str> {
        lamlens_habits::misspelt_type(name)
    }

    fn work_reserve(&self) -> u64 {
        self.scope.work_reserve
    }

    fn interrupt(&self) {
        self.db.interrupt();
    }
}
