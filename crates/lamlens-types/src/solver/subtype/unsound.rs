//! The two wrong rules that `#unsound` adds. Wherever the sound rule will do, that one is used.

use lamlens_hir::Cell::Ref;
use lamlens_hir::{Rule, Switch};

use super::Part::{CovariantParameter, Read, Result};
use super::{Applied, Goal, Relation, below, by};
use crate::solver::Solver;
use crate::ty::Type;
use crate::ty::TypeKind::{Arrow, Cell};

impl Solver<'_> {
    pub(super) fn unsound_rule(&mut self, goal: Goal<'_>) -> Option<Applied> {
        match (goal.s.kind(), goal.t.kind()) {
            _ if goal.relation == Relation::Equivalent => None,
            (Arrow(s1, s2), Arrow(t1, t2))
                if self.needs_covariance(Switch::Contravariance, s1, t1) =>
            {
                let premises = [below(CovariantParameter, s1, t1), below(Result, s2, t2)];
                Some(by(Rule::SUnsoundArrow, premises))
            }
            (Cell(Ref, s), Cell(Ref, t)) if self.needs_covariance(Switch::Invariance, s, t) => {
                Some(by(Rule::SUnsoundRef, [below(Read, s, t)]))
            }
            _ => None,
        }
    }

    /// Whether a safeguard is off, and two parts fit only in the direction that it guards against.
    fn needs_covariance(&mut self, safeguard: Switch, sub: &Type, sup: &Type) -> bool {
        self.without.has(safeguard)
            && !self.would_hold(sup, sub, Relation::Subtype)
            && self.would_hold(sub, sup, Relation::Subtype)
    }
}
