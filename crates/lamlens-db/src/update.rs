//! Re-checks a file after an edit, from the top down. An item whose signature changes makes its
//! users stale in turn.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use lamlens_hir::{DIRECTIVES, EXCEPTION};
use lamlens_syntax::Dialect;
use lamlens_types::check::Summary;
use salsa::{Cancelled, Database as _, Setter};

use crate::database::Database;
use crate::dialect::needs_greedy_dialect;
use crate::index::{Heads, IMPORT};
use crate::queries::{self, Checking};
use crate::source::{File, ItemPlace};

/// Salsa drops old bodies only between revisions, unless it is told to. It is told each time that
/// this many are checked.
const ITEMS_BETWEEN_EVICTIONS: usize = 256;

impl Database {
    /// Brings a file and its imports up to date, which must be done before anything is asked about
    /// their items.
    ///
    /// Between items it stops if `should_pause` says so, and gives `false`. A later call goes on
    /// from there.
    pub fn update(&mut self, root: File, should_pause: &dyn Fn() -> bool) -> bool {
        let update_all = || {
            self.is_up_to_date(root)
                || self
                    .link(root)
                    .into_iter()
                    .all(|file| self.update_file(file, should_pause))
        };
        Cancelled::catch(AssertUnwindSafe(update_all)).unwrap_or(false)
    }

    fn update_file(&mut self, file: File, should_pause: &dyn Fn() -> bool) -> bool {
        if self.is_up_to_date(file) {
            return true;
        }
        let settings = self.read_settings(file);
        // These depend on more than names, and there are few of them.
        let directives = DIRECTIVES
            .iter()
            .chain(&[IMPORT, EXCEPTION])
            .flat_map(|head| self.definitions(head, file, 0..usize::MAX));
        let directives: Vec<usize> = directives.map(|&item| self.index.position(item)).collect();
        let source = self.index_mut().source_mut(file);
        if std::mem::replace(&mut source.settings, settings) != settings {
            for state in &mut source.states {
                state.is_stale = true;
            }
        }
        for position in directives {
            source.states[position].is_stale = true;
        }
        // What is left of the reserve may have changed for each of these. They are listed again in
        // their turn.
        for (item, _) in std::mem::take(&mut source.borrowers) {
            if let Some((_, position)) = self.place(item).filter(|&(home, _)| home == file) {
                self.index_mut().source_mut(file).states[position].is_stale = true;
            }
        }
        let (mut position, mut checked) = (0, 0);
        while let Some(skipped) = self.source(file).states[position..]
            .iter()
            .position(|state| state.is_stale)
        {
            position += skipped;
            self.update_item(file, position);
            if should_pause() {
                return false;
            }
            checked += 1;
            if checked % ITEMS_BETWEEN_EVICTIONS == 0 {
                self.queries.trigger_lru_eviction();
            }
        }
        self.index_mut().source_mut(file).updated_in = Some(self.index.epoch);
        true
    }

    fn update_item(&mut self, file: File, position: usize) {
        let item = self.source(file).items[position];
        if self.head(item).is_some_and(|head| head == IMPORT) {
            self.judge_import(file, position);
        }
        let place = ItemPlace {
            file,
            position,
            item,
        };
        self.set_dialect(place, self.first_dialect(place, self.text(item)));
        let reserve = self.work_reserve(file, position);
        let has_borrowed = self
            .index
            .slot(item)
            .checked
            .as_ref()
            .is_some_and(|(_, old)| old.work_borrowed > 0);
        let mut summary = self.check_item(place, if has_borrowed { reserve } else { 0 });
        if needs_greedy_dialect(self.body(item), &summary) {
            self.set_dialect(place, Dialect::Greedy);
            summary = self.check_item(place, if has_borrowed { reserve } else { 0 });
        }
        if summary.work_borrowed > 0 && !has_borrowed {
            summary = self.check_item(place, reserve);
        }
        let source = self.index_mut().source_mut(file);
        source.states[position] = source.states[position].checked(&summary);
        if summary.work_borrowed > 0 {
            let earlier = source.borrowers.last().map_or(0, |&(_, drawn)| drawn);
            source
                .borrowers
                .push((item, earlier + summary.work_borrowed));
        }
    }

    fn check_item(&mut self, place: ItemPlace, reserve: u64) -> Arc<Summary> {
        let (file, position, item) = (place.file, place.position, place.item);
        let body = self.body(item);
        let names = body.mentions.clone();
        let (scope, slot) = (self.scope(place, body, &[], reserve), self.index.slot(item));
        let (checking, old) = match slot.checked.clone() {
            Some((checking, old)) => {
                if *checking.scope(&self.queries) != scope {
                    checking.set_scope(&mut self.queries).to(scope);
                }
                (checking, Some(old))
            }
            None => (Checking::new(&self.queries, slot.input, scope), None),
        };
        let new = queries::summary(&self.queries, checking).clone();
        let index = self.index_mut();
        index.set_mentions(item, names);
        if old.is_some_and(|old| old.signature != new.signature)
            && let heads = index.slot(item).heads.clone()
            && heads != Heads::default()
        {
            for head in heads.iter() {
                index.mark_users(head, file, position + 1);
            }
            index.new_version(file);
        }
        index.slot_mut(item).checked = Some((checking, new.clone()));
        new
    }
}
