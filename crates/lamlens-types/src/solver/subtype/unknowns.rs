//! A judgement with an unknown on one side holds by solving that unknown to the other side, as in
//! unification (TAPL chapter 22). So `α <: Nat` makes `α = Nat`.

use std::borrow::Cow;

use lamlens_hir::{Rule, Sort};

use super::{Applied, Goal, Reason, Relation, by};
use crate::solver::{Solver, Unsolvable};
use crate::ty::{Position, Type, TypeKind, Variable};

/// An unknown, and the type that it is.
pub(super) type Unknown<'t> = (&'t Variable, &'t Type);

impl Solver<'_> {
    /// `None` if neither side is an unknown or the error type.
    pub(super) fn solve_unknown(&mut self, goal: Goal<'_>) -> Result<Option<Applied>, Reason> {
        let (Goal { sub, sup, s, t, .. }, relation) = (goal, goal.relation);
        if s.is_error() || t.is_error() {
            self.poison(s);
            self.poison(t);
            return Ok(Some(by(Rule::SRefl, [])));
        }
        if relation == Relation::Subtype {
            self.keep_room_for_join(s, sup)?;
            // `α <: {x:Nat}` says only that `α` has that field, and perhaps others.
            if self.as_unknown(s).is_some() && matches!(self.head(sup).kind(), TypeKind::Record(..))
            {
                return self.records(s, sup, relation).map(Some);
            }
        }
        if let Some(unknown) = self.can_become(s, t) {
            self.become_bound((unknown, s), sup, relation.position().opposite())?;
        } else if let Some(unknown) = self.can_become(t, s) {
            let solution = match relation {
                Relation::Subtype => self.leave_room_for_cases(sub),
                Relation::Equivalent => sub.clone(),
            };
            self.become_bound((unknown, t), &solution, relation.position())?;
        } else {
            return Ok(None);
        }
        Ok(Some(by(Rule::SRefl, [])))
    }

    /// The unknown that `head` is, unless it ranges over records and `other` can't be one.
    fn can_become<'t>(&self, head: &'t Type, other: &Type) -> Option<&'t Variable> {
        self.as_unknown(head)
            .filter(|unknown| unknown.sort != Sort::Record || other.is_record())
    }

    /// Solves an unknown that must be above `solution`, if `position` is covariant, or else below it.
    pub(super) fn become_bound(
        &mut self,
        unknown: Unknown<'_>,
        solution: &Type,
        position: Position,
    ) -> Result<(), Reason> {
        let outcome = self.become_type(unknown, solution);
        if let Err(Reason::Escapes { solution, .. }) = &outcome
            && let Some(promoted) = self.promote_into_scope(unknown.0, solution, position)
            && self.become_type(unknown, &promoted).is_ok()
        {
            return Ok(());
        }
        outcome
    }

    pub(super) fn become_type(
        &mut self,
        (unknown, node): Unknown<'_>,
        solution: &Type,
    ) -> Result<(), Reason> {
        // The fields of a row are read without reducing its tail.
        let is_row = unknown.sort == Sort::Record && !solution.expanded().is_record();
        let solution = &if is_row {
            self.reduced(solution)
        } else {
            Cow::Borrowed(solution)
        };
        self.solve(unknown, solution).map_err(|why| {
            let (unknown, solution) = (node.clone(), self.solved(solution));
            match why {
                Unsolvable::Occurs => Reason::Infinite { unknown, solution },
                Unsolvable::Escapes(serial) => Reason::Escapes {
                    unknown,
                    variable: abstract_in(&solution, serial),
                    solution,
                },
            }
        })
    }

    /// An unknown that meets the error type becomes it, so that nothing is concluded from its being
    /// unsolved.
    fn poison(&mut self, head: &Type) {
        if let Some(unknown) = self.as_unknown(head) {
            self.solve_fresh(unknown, &Type::error());
        }
    }
}

/// The part of `ty` that is the abstract variable with this serial number.
fn abstract_in(mut ty: &Type, serial: u32) -> Type {
    while let Some(part) = ty.kind().parts().find(|part| part.newest_local() == serial) {
        ty = part;
    }
    ty.clone()
}
