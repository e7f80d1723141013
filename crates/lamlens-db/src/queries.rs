//! The queries about one item, and the loops that drive them.
//!
//! Checking an item asks for the signatures of those above, and salsa follows such a chain on the native stack. So
//! before asking about an item, call [`check_through`] or [`items_with_problems`], which go down the file in order.

use lamlens_types::check::{self, Context, Facts, Summary};
use lamlens_types::expr::Expr;
use lamlens_types::lower::{SourceMap, lower};
use lamlens_types::problem::ExceptionConflict;
use lamlens_types::settings::{DIRECTIVES, Settings};
use lamlens_types::signature::Signature;
use lamlens_types::term::{self, Body};
use lamlens_types::{ItemId, Name, elaborate};

use crate::{Db, File, Item, outline};

const EXCEPTION: &str = "#exception";

fn parse_and_lower(db: &dyn Db, item: Item) -> (Body, SourceMap) {
    lower(&lamlens_syntax::parse_item(item.text(db), item.lacks_semicolon(db)))
}

#[salsa::tracked]
pub fn body(db: &dyn Db, item: Item) -> Body {
    parse_and_lower(db, item).0
}

/// Few items ever need their positions, so these are made again on demand, and no tree is kept.
#[salsa::tracked(no_eq)]
pub fn source_map(db: &dyn Db, item: Item) -> SourceMap {
    parse_and_lower(db, item).1
}

/// The items above that an item may use.
#[derive(PartialEq, Eq)]
struct References {
    /// Sorted by name.
    names: Box<[(Name, Item)]>,
    exception: Option<Item>,
}

#[salsa::tracked]
fn references(db: &dyn Db, item: Item) -> References {
    resolve(db, item, body(db, item))
}

fn resolve(db: &dyn Db, item: Item, body: &Body) -> References {
    let outline = outline(db, item.file(db));
    let position = outline.position(item.id(db)).unwrap_or(0);
    // A `let` may hide any of these; the checker decides.
    let mut names: Vec<_> =
        body.mentioned_names().filter_map(|name| Some((name.clone(), outline.resolve(name, position)?))).collect();
    names.sort_unstable_by(|(left, _), (right, _)| left.cmp(right));
    names.dedup();
    let first_exception = outline.definitions(EXCEPTION, position).0.first().map(|&first| outline.item(first as usize));
    References { names: names.into(), exception: first_exception.filter(|_| body.may_use_exceptions()) }
}

#[salsa::tracked(returns(copy))]
fn exception_conflict(db: &dyn Db, item: Item) -> Option<ExceptionConflict> {
    let outline = outline(db, item.file(db));
    let position = outline.position(item.id(db))?;
    if let Some(&first) = outline.definitions(EXCEPTION, position).0.first() {
        return Some(ExceptionConflict::Declared(outline.item(first as usize).id(db)));
    }
    let user = (0..position).map(|above| outline.item(above)).find(|&above| summary(db, above).uses_exceptions)?;
    Some(ExceptionConflict::Used(user.id(db)))
}

/// The settings at the top of a file. A second `#strategy` is an error, and changes nothing.
#[salsa::tracked(returns(copy))]
pub fn settings(db: &dyn Db, file: File) -> Settings {
    let leading = file.items(db).iter().take_while(|&&item| is_setting(db, item));
    leading.filter(|&&item| setting_conflict(db, item).is_none()).fold(Settings::default(), |settings, &item| {
        let body = body(db, item);
        let term::Item::Setting(directive, arguments) = &body.item else { return settings };
        settings.with_directive(directive, arguments.iter().map(|&argument| body.name(argument).as_str()))
    })
}

fn is_setting(db: &dyn Db, item: Item) -> bool {
    item.head(db).is_some_and(|head| DIRECTIVES.contains(&head.as_str()))
}

#[salsa::tracked(returns(copy))]
fn setting_conflict(db: &dyn Db, item: Item) -> Option<(ItemId, bool)> {
    let is_strategy = |item: Item| item.head(db).is_some_and(|head| head == "#strategy");
    let mut above = item.file(db).items(db).iter().take_while(|&&other| other != item);
    let conflicting = *above.find(|&&other| !is_setting(db, other) || is_strategy(other) && is_strategy(item))?;
    Some((conflicting.id(db), is_setting(db, conflicting)))
}

struct ItemContext<'db> {
    db: &'db dyn Db,
    item: Item,
    references: &'db References,
}

impl<'db> ItemContext<'db> {
    fn new(db: &'db dyn Db, item: Item) -> Self {
        ItemContext { db, item, references: references(db, item) }
    }

    fn signature(&self, item: Item) -> (ItemId, &'db Signature) {
        (item.id(self.db), signature(self.db, item))
    }
}

impl Context for ItemContext<'_> {
    fn item(&self) -> ItemId {
        self.item.id(self.db)
    }

    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)> {
        let names = &self.references.names;
        names.binary_search_by(|(other, _)| other.as_str().cmp(name)).ok().map(|index| self.signature(names[index].1))
    }

    fn exception(&self) -> Option<(ItemId, &Signature)> {
        self.references.exception.map(|item| self.signature(item))
    }

    fn exception_conflict(&self) -> Option<ExceptionConflict> {
        exception_conflict(self.db, self.item)
    }

    fn settings(&self) -> Settings {
        settings(self.db, self.item.file(self.db))
    }

    fn setting_conflict(&self) -> Option<(ItemId, bool)> {
        setting_conflict(self.db, self.item)
    }

    fn interrupt(&self) {
        self.db.unwind_if_revision_cancelled();
    }
}

/// Checks an item.
#[salsa::tracked(no_eq)]
pub fn summary(db: &dyn Db, item: Item) -> Summary {
    check::check(body(db, item), &ItemContext::new(db, item)).0
}

#[salsa::tracked]
fn signature(db: &dyn Db, item: Item) -> Signature {
    summary(db, item).signature.clone()
}

/// The term to evaluate or print.
#[salsa::tracked(no_eq, returns(as_ref))]
pub fn elaborated(db: &dyn Db, item: Item) -> Option<Expr> {
    let body = body(db, item);
    elaborate::elaborate(body, &check::check(body, &ItemContext::new(db, item)).1)
}

/// The type and meaning of every part of an item. It is large and wanted for one item at a time, so it is not kept.
pub fn inspect(db: &dyn Db, item: Item) -> Facts {
    check::inspect(body(db, item), &ItemContext::new(db, item)).1
}

/// What would come of an item if it had other text.
pub struct Trial {
    pub body: Body,
    pub map: SourceMap,
    pub summary: Summary,
    pub facts: Facts,
}

/// Checks `text` in the place of `item`, and changes nothing.
pub fn check_text(db: &dyn Db, item: Item, text: &str) -> Trial {
    let (body, map) = lower(&lamlens_syntax::parse_item(text, item.lacks_semicolon(db)));
    let (summary, facts) = check::inspect(&body, &ItemContext { db, item, references: &resolve(db, item, &body) });
    Trial { body, map, summary, facts }
}

/// Brings the items up to and including `position` up to date.
pub fn check_through(db: &dyn Db, file: File, position: usize) {
    file.items(db).iter().take(position.saturating_add(1)).for_each(|&item| _ = summary(db, item));
}

/// Checks the whole file, and gives the positions of the items that have something to report.
#[salsa::tracked(returns(deref))]
pub fn items_with_problems(db: &dyn Db, file: File) -> Vec<usize> {
    let has_problems = |summary: &Summary| summary.signature.has_error || !summary.problems.is_empty();
    (file.items(db).iter().enumerate())
        .filter(|&(_, &item)| has_problems(summary(db, item)))
        .map(|(position, _)| position)
        .collect()
}
