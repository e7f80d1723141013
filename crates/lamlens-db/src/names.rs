//! Keeps the index of which items define each name and which mention it, and marks the users of a
//! changed name as stale.

use std::ops::Range;
use std::sync::Arc;

use lamlens_hir::{ItemId, Name};
use smallvec::SmallVec;

use crate::index::{Heads, IMPORT, Index, NameEntry};
use crate::source::File;

impl Index {
    pub(crate) fn all_definitions(&self, name: &str) -> &[ItemId] {
        self.names.get(name).map_or(&[], |entry| &entry.definitions)
    }

    /// Which of a name's definitions are at these positions of a file.
    pub(crate) fn stretch(
        &self,
        all: &[ItemId],
        file: File,
        positions: Range<usize>,
    ) -> Range<usize> {
        let before = |position: usize| {
            all.partition_point(|&item| {
                (self.slot(item).file, self.position(item)) < (Some(file), position)
            })
        };
        before(positions.start)..before(positions.end)
    }

    pub(crate) fn definitions(&self, name: &str, file: File, positions: Range<usize>) -> &[ItemId] {
        let all = self.all_definitions(name);
        &all[self.stretch(all, file, positions)]
    }

    fn change(&mut self, name: &Name, change: impl FnOnce(&mut NameEntry)) {
        let Some(entry) = self.names.get_mut(name) else {
            return;
        };
        change(entry);
        if entry.definitions.is_empty() && entry.user_count == 0 {
            self.names.remove(name);
        }
    }

    /// Puts `new`, with their heads, in the place of some of a file's items.
    pub(crate) fn place(
        &mut self,
        file: File,
        old: Range<usize>,
        new: &[ItemId],
        heads: Vec<Heads>,
    ) {
        let removed = self.source(file).items[old.clone()].to_vec();
        if removed == new
            && removed
                .iter()
                .map(|&item| &self.slot(item).heads)
                .eq(&heads)
        {
            return;
        }
        let mut affected: Vec<Name> = removed
            .iter()
            .flat_map(|&item| self.slot(item).heads.iter().cloned())
            .collect();
        for name in &affected {
            let gone = self.stretch(self.all_definitions(name), file, old.clone());
            self.change(name, |entry| {
                entry.definitions.drain(gone);
            });
        }
        for &item in &removed {
            self.slot_mut(item).file = None;
            self.set_mentions(item, Arc::default());
        }
        self.names.reserve(new.len());
        let mut items = std::mem::take(&mut self.source_mut(file).items);
        items.splice(old.clone(), new.iter().copied());
        let (below, count) = (old.start + new.len(), items.len());
        let moved = if new.len() == old.len() {
            &items[..below]
        } else {
            &items[..]
        };
        for (position, &item) in (0..).zip(moved).skip(old.start) {
            self.slot_mut(item).position = position;
        }
        self.source_mut(file).items = items;
        for (&item, heads) in new.iter().zip(heads) {
            for name in heads.iter() {
                let at = self
                    .stretch(self.all_definitions(name), file, 0..self.position(item))
                    .end;
                self.names
                    .entry(name.clone())
                    .or_default()
                    .definitions
                    .insert(at, item);
                if below < count {
                    affected.push(name.clone());
                }
            }
            (self.slot_mut(item).file, self.slot_mut(item).heads) = (Some(file), heads);
        }
        for name in &affected {
            self.mark_users(name, file, below);
        }
        self.new_version(file);
    }

    pub(crate) fn set_mentions(&mut self, item: ItemId, names: Arc<[Name]>) {
        if self.slot(item).mentions == names {
            return;
        }
        let old = std::mem::replace(&mut self.slot_mut(item).mentions, names.clone());
        for name in old.iter().filter(|name| names.binary_search(name).is_err()) {
            self.change(name, |entry| entry.user_count -= 1);
            if self
                .names
                .get(name)
                .is_some_and(|entry| entry.users.len() > 2 * entry.user_count as usize)
            {
                let mut users: SmallVec<[ItemId; 4]> = self.users(name).collect();
                users.sort_unstable_by_key(|user| user.0);
                users.dedup();
                self.change(name, |entry| entry.users = users);
            }
        }
        for name in names.iter().filter(|name| old.binary_search(name).is_err()) {
            let entry = self.names.entry(name.clone()).or_default();
            entry.users.push(item);
            entry.user_count += 1;
        }
    }

    fn mentions(&self, item: ItemId, name: &str) -> bool {
        self.slot(item)
            .mentions
            .binary_search_by(|other| other.as_str().cmp(name))
            .is_ok()
    }

    pub(crate) fn users<'a>(&'a self, name: &'a str) -> impl Iterator<Item = ItemId> {
        self.names
            .get(name)
            .into_iter()
            .flat_map(|entry| entry.users.iter().copied())
            .filter(move |&item| self.mentions(item, name))
    }

    /// Marks as stale the items from a position on that could mean, by `name`, something above that
    /// position.
    pub(crate) fn mark_users(&mut self, name: &str, file: File, from: usize) {
        let mut states = std::mem::take(&mut self.source_mut(file).states);
        let hiding = self
            .definitions(name, file, from..usize::MAX)
            .first()
            .filter(|_| !name.starts_with('#'));
        let reach = from..hiding.map_or(states.len(), |&item| self.position(item) + 1);
        if name == IMPORT {
            for state in &mut states[reach] {
                state.is_stale = true;
            }
        } else if self
            .names
            .get(name)
            .is_some_and(|entry| entry.users.len() > reach.len())
        {
            for position in reach {
                states[position].is_stale |= self.mentions(self.source(file).items[position], name);
            }
        } else {
            let here = self
                .users(name)
                .filter(|&user| self.slot(user).file == Some(file));
            for at in here
                .map(|user| self.position(user))
                .filter(|at| reach.contains(at))
            {
                states[at].is_stale = true;
            }
        }
        self.source_mut(file).states = states;
    }
}
