//! Which item defines which name, and in what order. It is all that name resolution needs of a file.

use std::sync::Arc;

use lamlens_types::{ItemId, Name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Db, File, Item};

/// Positions are indices into [`File::items`].
#[derive(Debug, Default)]
pub struct Outline {
    items: Vec<Item>,
    positions: FxHashMap<ItemId, u32>,
    definitions: FxHashMap<Name, SmallVec<[u32; 2]>>,
}

#[salsa::tracked(no_eq)]
pub fn outline(db: &dyn Db, file: File) -> Arc<Outline> {
    let mut outline = Outline { items: file.items(db).to_vec(), ..Outline::default() };
    outline.positions.reserve(outline.items.len());
    for (position, item) in (0..).zip(&outline.items) {
        outline.positions.insert(item.id(db), position);
        if let Some(head) = item.head(db) {
            outline.definitions.entry(head.clone()).or_default().push(position);
        }
    }
    Arc::new(outline)
}

impl Outline {
    pub fn position(&self, item: ItemId) -> Option<usize> {
        self.positions.get(&item).map(|&position| position as usize)
    }

    pub fn item(&self, position: usize) -> Item {
        self.items[position]
    }

    /// The positions of the definitions of `name`: those above `position`, and the rest.
    pub fn definitions(&self, name: &str, position: usize) -> (&[u32], &[u32]) {
        let all = self.definitions.get(name).map_or(&[][..], |positions| positions);
        all.split_at(all.partition_point(|&defined| (defined as usize) < position))
    }

    /// The item that `name` means at `position`.
    pub fn resolve(&self, name: &str, position: usize) -> Option<Item> {
        self.definitions(name, position).0.last().map(|&defined| self.item(defined as usize))
    }
}
