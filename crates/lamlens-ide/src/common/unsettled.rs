//! The items that have a `?` for a type, or use one that has. That `?` fits everywhere, so the types
//! that are inferred around it may be wrong, and none of them is shown.

use lamlens_db::{Database, File};
use lamlens_hir::ItemId;
use lamlens_types::check::Summary;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(crate) struct Unsettled(FxHashSet<ItemId>);

impl Unsettled {
    /// Those of a file, and of the files that it imports.
    pub(crate) fn of(db: &Database, file: File) -> Unsettled {
        let has_type_hole = |file: File| {
            let source = db.source(file);
            let mut items = source.items_with_problems().map(|it| source.items()[it]);
            items.any(|item| db.text(item).contains('?') && db.summary(item).has_type_hole)
        };
        let mut unsettled = Unsettled::default();
        if db.with_imported(file).into_iter().any(has_type_hole) {
            for (file, position) in db.run_order(file, db.source(file).items().len()) {
                db.stop_if_cancelled();
                let item = db.source(file).items()[position];
                if unsettled.would_have(db.summary(item)) {
                    unsettled.0.insert(item);
                }
            }
        }
        unsettled
    }

    pub(crate) fn has(&self, item: ItemId) -> bool {
        self.0.contains(&item)
    }

    /// The same for an item that is only on trial.
    pub(crate) fn would_have(&self, summary: &Summary) -> bool {
        summary.has_type_hole || summary.uses.iter().any(|&used| self.has(used))
    }
}
