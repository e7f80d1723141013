//! What the type names mean at each item of a file, so that results can be printed without the database.

use std::cell::RefCell;

use lamlens_db::{Database, File};
use lamlens_types::print::TypeNames;
use lamlens_types::term::ItemKind;
use lamlens_types::{ItemId, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::Step;

/// For each name, its definitions, each with the position from which it is in force. An import may bring one back.
pub(super) struct TypeHistory(FxHashMap<Name, Vec<(usize, ItemId)>>);

impl TypeHistory {
    pub(super) fn new(db: &Database, root: File, steps: &[Step]) -> TypeHistory {
        let mut history: FxHashMap<Name, Vec<_>> = FxHashMap::default();
        for step in steps.iter().filter(|step| step.summary.kind == ItemKind::TypeDefinition) {
            history.entry(step.summary.name.clone().unwrap_or_default()).or_default().push((step.position, step.id));
        }
        for (name, definitions) in history.iter_mut().filter(|(_, definitions)| definitions.len() > 1) {
            for (_, position) in db.imports(root).filter_map(|(import, _)| db.place(import)) {
                definitions.extend(db.visible(name, root, position + 1).next().map(|item| (position, item)));
            }
            definitions.sort_by_key(|&(position, _)| position);
        }
        TypeHistory(history)
    }

    pub(super) fn at(&self, position: usize) -> NamesAt<'_> {
        NamesAt { history: self, position, answers: RefCell::default() }
    }
}

/// What printing asked, and was told.
pub(super) type Answers = FxHashMap<(Name, Option<ItemId>), usize>;

pub(super) struct NamesAt<'a> {
    history: &'a TypeHistory,
    position: usize,
    pub(super) answers: RefCell<Answers>,
}

impl NamesAt<'_> {
    fn count(&self, name: &str, definition: Option<ItemId>) -> usize {
        let all = self.history.0.get(name).map_or(&[][..], Vec::as_slice);
        let above = all[..all.partition_point(|&(position, _)| position <= self.position)].iter().rev();
        above.map(|&(_, item)| item).take_while(|&item| Some(item) != definition).collect::<FxHashSet<_>>().len()
    }

    /// Whether what was printed with these answers would print the same here.
    pub(super) fn agrees_with(&self, answers: &Answers) -> bool {
        answers.iter().all(|((name, definition), &count)| self.count(name, *definition) == count)
    }
}

impl TypeNames for NamesAt<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        *self.answers.borrow_mut().entry((name.into(), definition)).or_insert_with(|| self.count(name, definition))
    }
}
