//! The type of a term with several branches is the join of theirs (TAPL section 16.3).

use lamlens_hir::{Site, Switch, TermId};

use super::Checker;
use super::facts::TopJoin;
use super::inward::Known;
use crate::problem::Role;
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    /// The type that is known for `id`, which each branch must then have, or else their join.
    pub(super) fn unite_branches(
        &mut self,
        id: TermId,
        branches: &[(TermId, Type)],
        known: Known,
    ) -> Type {
        let Some(known) = known else {
            return self.join_branches(id, branches);
        };
        for (branch, ty) in branches {
            self.subsume(*branch, ty, known, Role::HandedDown);
        }
        known.clone()
    }

    /// The join of the branches of `id`, from left to right.
    pub(super) fn join_branches(&mut self, id: TermId, branches: &[(TermId, Type)]) -> Type {
        let ordered = self.solver.put_unknowns_last(branches);
        let Some(((first, ty), later)) = ordered.as_deref().unwrap_or(branches).split_first()
        else {
            return Type::error();
        };
        let mut joined = ty.clone();
        let mut has_top = branches.iter().any(|(_, ty)| self.is_top(ty));
        for (branch, ty) in later {
            self.solver.cause = Some(*branch);
            let next = match self.join(id, &joined, ty) {
                Ok(next) => next,
                Err(missing) => {
                    if let Some(judgement) =
                        self.require(*branch, ty, &joined, Role::Branch(missing))
                    {
                        self.facts.rejected.insert(*branch, judgement);
                    }
                    continue;
                }
            };
            if !has_top && self.is_top(&next) {
                has_top = true;
                self.facts.top_joins.push(TopJoin {
                    term: id,
                    earlier: (*first, self.solver.solved(&joined)),
                    branch: (*branch, self.solver.solved(ty)),
                });
            }
            joined = next;
        }
        if self.solver.events.is_some() {
            self.facts
                .joins
                .insert(id, branches.iter().map(|(_, ty)| ty.clone()).collect());
        }
        // It is a handler's result that enters the join, not the handler.
        let terms = branches
            .iter()
            .map(|&(branch, _)| branch)
            .filter(|&branch| !self.facts.handlers.contains_idx(branch));
        self.facts
            .used_at
            .extend(terms.map(|branch| (branch, joined.clone())));
        joined
    }

    /// The join of two types. If they have none unless they are equal, the switched-off rule that
    /// this is due to, if any.
    fn join(&mut self, id: TermId, left: &Type, right: &Type) -> Result<Type, Option<Switch>> {
        let without = self.settings.without;
        if without.has(Switch::Sub) {
            return Err(Some(Switch::Sub));
        }
        // An outer unknown that can't be `X` could still be `Top`, but nobody means that.
        if self.solver.would_escape(right, left) {
            return Err(None);
        }
        let joined = self.solver.join(left, right, Site::Head(id).into());
        let is_bound = !without.has(Switch::Top)
            || self.solver.try_subtype(left, &joined) && self.solver.try_subtype(right, &joined);
        if is_bound {
            Ok(joined)
        } else {
            Err(Some(Switch::Top))
        }
    }

    pub(super) fn is_top(&mut self, ty: &Type) -> bool {
        matches!(self.solver.head(ty).kind(), TypeKind::Top)
    }
}
