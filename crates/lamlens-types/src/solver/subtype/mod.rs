//! Algorithmic subtyping. [`Solver::rule`] picks the rule for a judgement. Checking, the path to a
//! failure and the derivation on hover all come from it.
//!
//! The book's rules are in `structural`. What is added to them has a page each: `unknowns` and
//! `tails`, `unfolding`, and `unsound`. `search` applies the rules.

mod judgement;
mod search;
mod structural;
mod tails;
mod unfolding;
mod unknowns;
mod unsound;

pub use judgement::{Failure, Judgement, Part, Reason, Relation, Step};
pub(crate) use search::{Proved, Question};

use lamlens_hir::Rule;
use smallvec::SmallVec;

use super::Solver;
use crate::ty::Type;

/// That one type is below another, and which part of the conclusion they are.
type Premise = (Part, Type, Type);
type Premises = SmallVec<[Premise; 2]>;

/// A rule that fits, and what remains to be proved.
type Applied = (Rule, Premises);

/// `sub <: sup`, where `s` and `t` are the two with their heads reduced.
#[derive(Clone, Copy)]
struct Goal<'t> {
    sub: &'t Type,
    sup: &'t Type,
    s: &'t Type,
    t: &'t Type,
    relation: Relation,
}

fn by(rule: Rule, premises: impl IntoIterator<Item = Premise>) -> Applied {
    // That `Top` equals `Top` goes without saying.
    let is_needed = |(part, s, t): &Premise| !(*part == Part::Bound && s.is_top() && t.is_top());
    (rule, premises.into_iter().filter(is_needed).collect())
}

fn below(part: Part, sub: &Type, sup: &Type) -> Premise {
    (part, sub.clone(), sup.clone())
}

impl Solver<'_> {
    /// The rule that fits `sub <: sup`, and its premises.
    pub(super) fn rule(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Result<Applied, Reason> {
        let (s, t) = (&self.reduced(sub), &self.reduced(sup));
        let goal = Goal {
            sub,
            sup,
            s,
            t,
            relation,
        };
        if let Some(axiom) = self.axiom(goal) {
            return Ok(by(axiom, []));
        }
        if let Some(applied) = self.solve_unknown(goal)? {
            return Ok(applied);
        }
        if let Some(applied) = self.unfold(goal) {
            return Ok(applied);
        }
        if let Some(applied) = self.unsound_rule(goal) {
            return Ok(applied);
        }
        self.structural_rule(goal)
    }
}
