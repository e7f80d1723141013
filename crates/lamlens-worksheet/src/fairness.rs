//! The answers that don't count, though they check. Only a checked file shows these.

use lamlens_db::{Database, File};
use lamlens_hir::{Item, ItemId};
use lamlens_types::check::Meaning;
use rustc_hash::FxHashSet;

use crate::filling::{Filled, Refusals};
use crate::master::Master;

pub(crate) fn unfair_answers(
    master: &Master<'_>,
    filled: &Filled,
    db: &Database,
    file: File,
) -> Refusals {
    let items = db.source(file).items();
    let is_masters = |position: &usize| filled.positions.binary_search(position).is_ok();
    let students = FxHashSet::from_iter(
        (0..items.len())
            .filter(|it| !is_masters(it))
            .map(|it| items[it]),
    );
    let is_hidden = |position: usize| {
        filled
            .positions
            .binary_search(&position)
            .is_ok_and(|it| master.sheet.entries[it].is_hidden)
    };
    // The items that are only imported by a hidden part, and the student's that use one.
    let mut secret = hidden_imports(db, file, is_hidden);
    for &item in items.iter().filter(|it| students.contains(it)) {
        if db
            .summary(item)
            .uses
            .iter()
            .any(|used| secret.contains(used))
        {
            secret.insert(item);
        }
    }
    let mut refusals = Refusals::default();
    for original in (0..master.slots.len()).filter(|&it| !master.slots[it].is_empty()) {
        let item = items[filled.positions[original]];
        // In an untyped file, `A = B;` defines a type if nothing defines `B`.
        let why = if db.summary(item).kind != master.readings[original].1 {
            "with this answer it is another sort of item"
        } else if db
            .summary(item)
            .uses
            .iter()
            .any(|used| secret.contains(used))
        {
            "it uses a name that the handout doesn't define"
        } else if takes_on_trust(db, item, &students) {
            "a derivation can't take the type of a name of your own on trust"
        } else {
            continue;
        };
        refusals.insert(original, why.to_owned());
    }
    refusals
}

/// The items of the files that only the imports at hidden positions bring in.
fn hidden_imports(
    db: &Database,
    file: File,
    is_hidden: impl Fn(usize) -> bool,
) -> FxHashSet<ItemId> {
    let is_shown = |import: ItemId| {
        db.place(import)
            .is_some_and(|(_, position)| !is_hidden(position))
    };
    let shown = db.imports(file).filter(|&(import, _)| is_shown(import));
    let shown = FxHashSet::from_iter(shown.flat_map(|(_, target)| db.with_imported(target)));
    let hidden = db
        .with_imported(file)
        .into_iter()
        .filter(|it| *it != file && !shown.contains(it));
    hidden
        .flat_map(|it| db.source(it).items())
        .copied()
        .collect()
}

/// Whether a leaf of a derivation types one of these definitions, which the checker then does for the student.
fn takes_on_trust(db: &Database, item: ItemId, definitions: &FxHashSet<ItemId>) -> bool {
    let Item::ByHand(by_hand) = &db.body(item).item else {
        return false;
    };
    let facts = db.inspect(item);
    let mut subjects = by_hand
        .nodes()
        .iter()
        .filter(|it| it.premises.is_empty())
        .filter_map(|it| it.subject());
    let is_open = by_hand
        .nodes()
        .iter()
        .filter_map(|it| it.rule)
        .any(|it| db.body(item).name(it).starts_with('?'));
    !is_open && subjects.any(|term| matches!(facts.meanings.get(term), Some(Meaning::Global(own)) if definitions.contains(own)))
}
