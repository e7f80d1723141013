//! The names in scope where a term is printed: its binders, and the environments that hide them.

use lamlens_core::elaborate::AMBIENT;
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Name;

use crate::binders::Binders;

#[derive(Default)]
pub(crate) struct Names {
    pub(crate) binders: Binders<LocalId>,
    /// For each enclosing `∘`, its environment and how many binders that hides.
    environments: Vec<(LocalId, usize)>,
    /// How many binders are around the term that is printed.
    outer_binders: usize,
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
            names.binders.bind(id, name);
        }
        names
    }

    pub(crate) fn enter_environment(&mut self, id: LocalId) {
        self.environments.push((id, self.binders.scope.len()));
    }

    pub(crate) fn leave_environment(&mut self) {
        self.environments.pop();
    }

    /// Whether something here that can't be renamed may have this name: a label, or a binder that
    /// is not printed.
    pub(crate) fn may_be_captured(&self, name: &str) -> bool {
        let is_outside = |index: usize| index < self.outer_binders;
        self.environments.iter().any(|&(id, _)| id != AMBIENT)
            || self.binders.outermost(name).is_some_and(is_outside)
    }

    fn hidden(&self) -> usize {
        self.environments.last().map_or(0, |&(_, hidden)| hidden)
    }

    /// Notes a name that no binder here may hide.
    pub(crate) fn free(&mut self, name: &str) {
        self.binders.free(name, self.hidden());
    }

    /// The binders that `id` would hold if it were printed here, innermost first.
    pub(crate) fn visible(&self) -> impl Iterator<Item = (&Name, LocalId)> {
        self.binders.scope[self.hidden()..]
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
