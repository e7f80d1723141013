//! What the top-level names mean at each item of a file, so that results can be printed without the
//! database.

use std::cell::RefCell;
use std::sync::Arc;

use lamlens_db::{Database, File};
use lamlens_hir::{ItemId, Name};
use lamlens_print::Definitions;
use lamlens_types::check::Summary;
use lamlens_types::ty::Type;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// How many of the latest are tried as the name of a type.
const MAX_RECURSIVE_TYPES: usize = 100;

pub(crate) struct History {
    /// In order. An import may bring an earlier one back.
    definitions: FxHashMap<Name, SmallVec<[Definition; 1]>>,
    /// The primed names that the program has.
    taken: FxHashSet<Name>,
    names_unfoldings: bool,
    has_free_variables: bool,
    /// The abbreviations of recursive types, each with the position that it is in force below.
    recursive_types: Vec<(usize, Type)>,
}

struct Definition {
    /// It is in force below this position.
    position: usize,
    item: ItemId,
    summary: Arc<Summary>,
}

impl History {
    pub(crate) fn new(db: &Database, root: File, end: usize) -> History {
        let define = |position: usize, item: ItemId| Definition {
            position,
            item,
            summary: db.summary(item).clone(),
        };
        let mut definitions: FxHashMap<Name, SmallVec<[Definition; 1]>> =
            FxHashMap::with_capacity_and_hasher(end, FxBuildHasher);
        let (mut own_position, mut recursive_types) = (0, Vec::new());
        for (file, position) in db.run_order(root, end) {
            if file == root {
                own_position = position;
            }
            let item = db.source(file).items()[position];
            recursive_types.extend(db.recursive_type(item).map(|ty| (own_position, ty)));
            for name in db.heads(item) {
                definitions
                    .entry(name.clone())
                    .or_default()
                    .push(define(own_position, item));
            }
        }
        for (name, all) in definitions
            .iter_mut()
            .filter(|(name, all)| all.len() > 1 && !name.starts_with('#'))
        {
            for (_, position) in db.imports(root).filter_map(|(import, _)| db.place(import)) {
                if let Some(item) = db.visible(name, root, position + 1).next() {
                    all.push(define(position, item));
                }
            }
            all.sort_by_key(|definition| definition.position);
        }
        let taken = db
            .names()
            .filter(|name| name.ends_with('\'') && db.is_in_use(name, root));
        History {
            definitions,
            taken: taken.cloned().collect(),
            names_unfoldings: db.names_unfoldings(root),
            has_free_variables: db.source(root).settings().is_blackboard(),
            recursive_types,
        }
    }

    pub(crate) fn at(&self, position: usize) -> NamesAt<'_> {
        NamesAt {
            history: self,
            position,
            answers: RefCell::default(),
        }
    }
}

/// What printing asked, and was told.
#[derive(Default)]
pub(crate) struct Answers {
    times_hidden: FxHashMap<(Name, Option<ItemId>), usize>,
    is_taken: FxHashMap<Name, bool>,
    recursive_types: Option<Vec<Type>>,
}

pub(crate) struct NamesAt<'a> {
    history: &'a History,
    position: usize,
    pub(crate) answers: RefCell<Answers>,
}

impl NamesAt<'_> {
    /// Nearest first.
    fn above(&self, name: &str) -> impl Iterator<Item = &Definition> {
        let all = self
            .history
            .definitions
            .get(name)
            .map_or(&[][..], SmallVec::as_slice);
        all[..all.partition_point(|definition| definition.position < self.position)]
            .iter()
            .rev()
    }

    fn count(&self, name: &str, definition: Option<ItemId>) -> usize {
        let since = self
            .above(name)
            .map(|later| later.item)
            .take_while(|&item| Some(item) != definition);
        since.collect::<FxHashSet<_>>().len()
    }

    fn recursive_types_above(&self) -> Vec<Type> {
        let all = &self.history.recursive_types;
        let above = &all[..all.partition_point(|&(position, _)| position < self.position)];
        let nearest = above.iter().rev().take(MAX_RECURSIVE_TYPES);
        nearest.map(|(_, ty)| ty.clone()).collect()
    }

    /// The item that `name` means here.
    pub(crate) fn lookup(&self, name: &str) -> Option<(ItemId, &Summary)> {
        let found = self.above(name).next();
        // The answer holds for as long as nothing hides it.
        self.times_hidden(name, found.map(|definition| definition.item));
        found.map(|definition| (definition.item, &*definition.summary))
    }

    /// Whether what was printed with these answers would print the same here.
    pub(crate) fn agrees_with(
        &self,
        Answers {
            times_hidden,
            is_taken,
            recursive_types,
        }: &Answers,
    ) -> bool {
        times_hidden
            .iter()
            .all(|((name, definition), &count)| self.count(name, *definition) == count)
            && is_taken
                .iter()
                .all(|(name, &was_taken)| self.history.taken.contains(name) == was_taken)
            && (recursive_types.as_ref()).is_none_or(|then| *then == self.recursive_types_above())
    }
}

impl Definitions for NamesAt<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        let known = &mut self.answers.borrow_mut().times_hidden;
        *known
            .entry((name.into(), definition))
            .or_insert_with(|| self.count(name, definition))
    }

    fn is_taken(&self, name: &str) -> bool {
        *self
            .answers
            .borrow_mut()
            .is_taken
            .entry(name.into())
            .or_insert(self.history.taken.contains(name))
    }

    fn has_free_variables(&self) -> bool {
        self.history.has_free_variables
    }

    fn names_unfoldings(&self) -> bool {
        self.history.names_unfoldings
    }

    fn recursive_types(&self) -> Vec<Type> {
        let known = &mut self.answers.borrow_mut().recursive_types;
        known
            .get_or_insert_with(|| self.recursive_types_above())
            .clone()
    }
}
