//! Name resolution: which definitions a position can see, in its own file and through imports.

use lamlens_hir::{ItemId, Name};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::database::Database;
use crate::source::File;

impl Database {
    /// The definitions of `name` that a position has above it or imports: the one that it means,
    /// and then those hidden.
    pub fn visible(
        &self,
        name: &str,
        file: File,
        position: usize,
    ) -> impl Iterator<Item = ItemId> + use<'_> {
        let (index, all) = (&*self.index, self.index.all_definitions(name));
        self.search(
            (!all.is_empty()).then_some((file, position)),
            move |file, end| all[index.stretch(all, file, 0..end)].last().copied(),
        )
    }

    /// The items above a position, and those that it imports, nearest first.
    pub fn items_above(&self, file: File, position: usize) -> impl Iterator<Item = ItemId> {
        self.search(Some((file, position)), |file, end| {
            self.source(file).items[..end].last().copied()
        })
    }

    /// Goes upwards, and into each import on the way. `previous` gives a file's last item of
    /// interest before a position.
    fn search<F: Fn(File, usize) -> Option<ItemId>>(
        &self,
        start: Option<(File, usize)>,
        previous: F,
    ) -> impl Iterator<Item = ItemId> + use<'_, F> {
        let (mut pending, mut entered): (SmallVec<[_; 2]>, _) = (
            start.map_or(smallvec![], |start| smallvec![start]),
            FxHashSet::default(),
        );
        std::iter::from_fn(move || {
            loop {
                let (file, end) = pending.pop()?;
                let (own, import) = (previous(file, end), self.imports_above(file, end).last());
                match import.filter(|import| {
                    own.is_none_or(|own| {
                        self.index.position(own) <= self.index.position(import.item)
                    })
                }) {
                    Some(import) => {
                        pending.push((file, self.index.position(import.item)));
                        let target = import
                            .outcome
                            .imported
                            .filter(|&target| entered.insert(target));
                        if let Some(target) = target {
                            pending.push((target, self.source(target).items.len()));
                        }
                    }
                    None if let Some(own) = own => {
                        pending.push((file, self.index.position(own)));
                        return Some(own);
                    }
                    None => {}
                }
            }
        })
    }

    /// Every name that an item of any file defines or mentions.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.index.names.keys()
    }

    /// Whether an item of `root`, or of a file that it imports, defines or mentions `name`.
    pub fn is_in_use(&self, name: &str, root: File) -> bool {
        let mut items = self
            .index
            .all_definitions(name)
            .iter()
            .copied()
            .chain(self.users(name))
            .peekable();
        items.peek().is_some() && {
            let files = self.with_imported(root);
            items.any(|item| {
                self.place(item)
                    .is_some_and(|(file, _)| files.contains(&file))
            })
        }
    }

    /// The items, in any file, that have `name` as a variable or a type name. One may be given
    /// twice.
    pub fn users<'a>(&'a self, name: &'a str) -> impl Iterator<Item = ItemId> {
        self.index.users(name)
    }
}
