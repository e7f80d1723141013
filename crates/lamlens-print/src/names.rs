//! Chooses the names that binders print with, so that none captures a name that substitution
//! brought under it.
//!
//! A term is printed with its own names first. Each capture that this would cause marks the binder,
//! and the term is printed again with the marked binders primed.

use lamlens_core::elaborate::AMBIENT;
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Name;
use rustc_hash::{FxHashMap, FxHashSet};

struct Bound {
    id: LocalId,
    printed: Name,
    /// Its place among all the binders printed. One binder may be printed several times, in copies
    /// of a value.
    occurrence: usize,
}

#[derive(Default)]
pub(crate) struct Names {
    /// The binders around this point, outermost first.
    scope: Vec<Bound>,
    /// Indices into `scope`.
    by_name: FxHashMap<Name, Vec<usize>>,
    by_id: FxHashMap<LocalId, Vec<usize>>,
    /// For each enclosing `∘`, its environment and how many binders that hides.
    environments: Vec<(LocalId, usize)>,
    /// How many binders are around the term that is printed.
    outer_binders: usize,
    occurrences: usize,
    to_rename: FxHashSet<usize>,
    /// Every name that occurs in the term.
    taken: FxHashSet<Name>,
    found_capture: bool,
}

impl Names {
    /// Binders that are not printed, and so keep their names.
    pub(crate) fn inside(environment: Option<LocalId>, locals: &[(LocalId, &Name)]) -> Names {
        let mut names = Names {
            outer_binders: locals.len(),
            ..Names::default()
        };
        if let Some(id) = environment {
            names.environments.push((id, 0));
        }
        for &(id, name) in locals {
            names.bind(id, name);
        }
        names
    }

    /// Whether the last printing must be done again.
    pub(crate) fn must_reprint(&mut self) -> bool {
        self.occurrences = self.scope.len();
        std::mem::take(&mut self.found_capture)
    }

    pub(crate) fn bind(&mut self, id: LocalId, name: &Name) -> Name {
        self.taken.insert(name.clone());
        let mut printed = name.clone();
        if self.to_rename.contains(&self.occurrences) {
            while self.taken.contains(&printed)
                || self
                    .by_name
                    .get(&printed)
                    .is_some_and(|bound| !bound.is_empty())
            {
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

    pub(crate) fn enter_environment(&mut self, id: LocalId) {
        self.environments.push((id, self.scope.len()));
    }

    pub(crate) fn leave_environment(&mut self) {
        self.environments.pop();
    }

    /// Whether something here that can't be renamed may have this name: a label, or a binder that
    /// is not printed.
    pub(crate) fn may_be_captured(&self, name: &str) -> bool {
        let is_outside = |&index: &usize| index < self.outer_binders;
        self.environments.iter().any(|&(id, _)| id != AMBIENT)
            || self
                .by_name
                .get(name)
                .is_some_and(|bound| bound.iter().any(is_outside))
    }

    fn hidden(&self) -> usize {
        self.environments.last().map_or(0, |&(_, hidden)| hidden)
    }

    /// Marks the binders of `name` from `scope[outermost]` inwards.
    fn must_not_bind(&mut self, name: &Name, outermost: usize) {
        for &index in self
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .rev()
            .take_while(|&&index| index >= outermost)
        {
            self.found_capture |= self.to_rename.insert(self.scope[index].occurrence);
        }
    }

    /// The name of a local, or `None` if it is an environment, which has no name.
    pub(crate) fn local(&mut self, id: LocalId) -> Option<Name> {
        let index = *self.by_id.get(&id)?.last()?;
        let printed = self.scope[index].printed.clone();
        self.must_not_bind(&printed, index + 1);
        Some(printed)
    }

    /// Notes a name that no binder here may hide.
    pub(crate) fn free(&mut self, name: &str) {
        let name = Name::new(name);
        self.must_not_bind(&name, self.hidden());
        self.taken.insert(name);
    }

    /// The binders that `id` would hold if it were printed here, innermost first.
    pub(crate) fn visible(&self) -> impl Iterator<Item = (&Name, LocalId)> {
        self.scope[self.hidden()..]
            .iter()
            .rev()
            .map(|bound| (&bound.printed, bound.id))
            .filter(|(name, _)| *name != "_")
    }

    /// Whether `id`, printed here, would mean these locals in front of this environment.
    pub(crate) fn is_identity(&self, locals: &[(Name, Expr)], rest: Option<&Expr>) -> bool {
        let as_local = |expr: &Expr| {
            if let ExprKind::Local(id) = expr.bare().kind() {
                Some(*id)
            } else {
                None
            }
        };
        let held = locals.iter().map(|(name, expr)| (name, as_local(expr)));
        rest.map(as_local) == self.environments.last().map(|&(id, _)| Some(id))
            && held.eq(self.visible().map(|(name, id)| (name, Some(id))))
    }
}
