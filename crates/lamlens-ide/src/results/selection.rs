//! The items that some results depend on. Most of a large file is functions, and those that are not among these are
//! never visited.

use lamlens_db::{Database, File};
use lamlens_types::ItemId;

/// By [`ItemId`].
pub(super) struct Selection(Vec<bool>);

impl Selection {
    /// All but the functions that nothing else leads to.
    pub(super) fn evaluated(db: &Database, root: File) -> Selection {
        let others = db.with_imported(root).into_iter().flat_map(|file| {
            let items = db.source(file).items().iter().zip(db.source(file).states());
            items.filter(|(_, state)| !state.defines_function).map(|(&item, _)| item)
        });
        Selection::reached(db, others.collect(), |_| true)
    }

    /// Some of a file's items, and enough of what they use to find the errors that they depend on.
    pub(super) fn leading_to_errors(db: &Database, root: File, mut items: Vec<ItemId>) -> Selection {
        let files = db.with_imported(root);
        let first_error = |file: File| db.source(file).states().iter().position(|state| state.has_error);
        if files.iter().any(|&file| file != root && first_error(file).is_some()) {
            items.extend(files.iter().flat_map(|&file| db.imports(file)).map(|(import, _)| import));
            return Selection::reached(db, items, |_| true);
        }
        let first = first_error(root).unwrap_or(usize::MAX);
        Selection::reached(db, items, |item| db.place(item).is_some_and(|(file, at)| file == root && at >= first))
    }

    fn reached(db: &Database, mut pending: Vec<ItemId>, is_followed: impl Fn(ItemId) -> bool) -> Selection {
        let mut reached = vec![false; db.item_count()];
        while let Some(item) = pending.pop() {
            if !std::mem::replace(&mut reached[item.0 as usize], true) {
                pending.extend(db.summary(item).uses.iter().copied().filter(|&used| is_followed(used)));
            }
        }
        Selection(reached)
    }

    pub(super) fn has(&self, item: ItemId) -> bool {
        self.0[item.0 as usize]
    }
}
