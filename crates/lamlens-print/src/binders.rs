//! Chooses the names that binders print with, so that none captures a name that substitution
//! brought under it.
//!
//! A term or a type is printed with its own names first. Each capture that this would cause marks the
//! binder, and it is printed again with the marked binders primed.

use std::hash::Hash;

use lamlens_hir::Name;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Bound<Id> {
    pub(crate) id: Id,
    pub(crate) printed: Name,
    /// Its place among all the binders printed. One binder may be printed several times, in copies
    /// of a value.
    occurrence: usize,
}

pub(crate) struct Binders<Id> {
    /// The binders around this point, outermost first.
    pub(crate) scope: Vec<Bound<Id>>,
    /// Indices into `scope`.
    by_name: FxHashMap<Name, Vec<usize>>,
    by_id: FxHashMap<Id, Vec<usize>>,
    occurrences: usize,
    to_rename: FxHashSet<usize>,
    /// Every name that has been printed.
    taken: FxHashSet<Name>,
    found_capture: bool,
}

impl<Id> Default for Binders<Id> {
    fn default() -> Self {
        Binders {
            scope: Vec::new(),
            by_name: FxHashMap::default(),
            by_id: FxHashMap::default(),
            occurrences: 0,
            to_rename: FxHashSet::default(),
            taken: FxHashSet::default(),
            found_capture: false,
        }
    }
}

impl<Id: Copy + Eq + Hash> Binders<Id> {
    /// Whether the last printing must be done again.
    pub(crate) fn must_reprint(&mut self) -> bool {
        self.occurrences = self.scope.len();
        std::mem::take(&mut self.found_capture)
    }

    pub(crate) fn bind(&mut self, id: Id, name: &Name) -> Name {
        self.taken.insert(name.clone());
        let mut printed = name.clone();
        if self.to_rename.contains(&self.occurrences) {
            while self.taken.contains(&printed) || self.outermost(&printed).is_some() {
                printed = smol_str::format_smolstr!("{printed}'");
            }
        }
        self.by_name
            .entry(printed.clone())
            .or_default()
            .push(self.scope.len());
        self.by_id.entry(id).or_default().push(self.scope.len());
        self.scope.push(Bound {
            id,
            printed: printed.clone(),
            occurrence: self.occurrences,
        });
        self.occurrences += 1;
        printed
    }

    pub(crate) fn unbind(&mut self) {
        if let Some(bound) = self.scope.pop() {
            self.by_name.entry(bound.printed).or_default().pop();
            self.by_id.entry(bound.id).or_default().pop();
        }
    }

    /// The place in `scope` of the outermost binder that prints as `name`.
    pub(crate) fn outermost(&self, name: &str) -> Option<usize> {
        self.by_name.get(name)?.first().copied()
    }

    /// The name of a variable, or `None` if no binder here binds it.
    pub(crate) fn bound(&mut self, id: Id) -> Option<Name> {
        let index = *self.by_id.get(&id)?.last()?;
        let printed = self.scope[index].printed.clone();
        self.must_not_bind(&printed, index + 1);
        Some(printed)
    }

    /// Notes a name that no binder from `scope[outermost]` inwards may hide.
    pub(crate) fn free(&mut self, name: &str, outermost: usize) {
        let name = Name::new(name);
        self.must_not_bind(&name, outermost);
        self.taken.insert(name);
    }

    fn must_not_bind(&mut self, name: &Name, outermost: usize) {
        let binders = self.by_name.get(name).into_iter().flatten().rev();
        for &index in binders.take_while(|&&index| index >= outermost) {
            self.found_capture |= self.to_rename.insert(self.scope[index].occurrence);
        }
    }
}
