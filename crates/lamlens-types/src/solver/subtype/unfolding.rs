//! Types that must be unfolded or reduced before their shapes can be compared: recursive types (TAPL
//! chapter 21), and applications of operators (chapter 31).

use lamlens_hir::Rule;

use super::{Applied, Goal, Part, Relation, below, by};
use crate::solver::Solver;
use crate::ty::{Type, TypeKind};

impl Solver<'_> {
    pub(super) fn unfold(&mut self, goal: Goal<'_>) -> Option<Applied> {
        let Goal { sub, sup, s, t, .. } = goal;
        Some(if sub.is_same_name(sup) {
            // `List Nat <: List Nat` needs no look inside `List`.
            by(Rule::SRefl, [])
        } else if let Some(applied) = self.lists(goal) {
            applied
        } else if let Some(unfolded) = self.equal_unfolding(sub) {
            by(Rule::SUnfoldL, [below(Part::Unfolding, &unfolded, sup)])
        } else if let Some(unfolded) = self.equal_unfolding(sup) {
            by(Rule::SUnfoldR, [below(Part::Unfolding, sub, &unfolded)])
        } else if self.is_redex(sub, s) || self.is_redex(sup, t) {
            by(Rule::SEq, [below(Part::Reduct, s, t)])
        } else {
            self.amber(goal)?
        })
    }

    //       S <: T
    //  ──────────────── S-List (section 15.5)
    //  List S <: List T
    // It follows from the rules for what `List` stands for, and so needs them all.
    fn lists(&mut self, goal: Goal<'_>) -> Option<Applied> {
        let (s, t) = (self.element(goal.sub)?, self.element(goal.sup)?);
        (goal.relation == Relation::Equivalent || self.has_all_subtyping())
            .then(|| by(Rule::SList, [(Part::Element, s, t)]))
    }

    // Iso-recursive types are never unfolded.
    //    Γ, X<:Y ⊢ S₂ <: T₂
    //  ──────────────────── S-Amber (section 21.11)
    //  Γ ⊢ μX. S₂ <: μY. T₂
    fn amber(&mut self, Goal { s, t, relation, .. }: Goal<'_>) -> Option<Applied> {
        let (TypeKind::Recursive(x, s2), TypeKind::Recursive(y, t2)) = (s.kind(), t.kind()) else {
            return None;
        };
        if relation == Relation::Subtype && self.holds(s, t, Relation::Equivalent) {
            return Some(by(Rule::SRefl, []));
        }
        let y = self.fresh(y, None, t.origin());
        let x = match relation {
            Relation::Subtype => self.fresh(x, Some(&y), s.origin()),
            Relation::Equivalent => y.clone(),
        };
        let bodies = (Part::Body, self.open(s2, &x), self.open(t2, &y));
        Some(by(Rule::SAmber, [bodies]))
    }

    /// Whether `ty` is an application that took a step to give `reduced`.
    fn is_redex(&mut self, ty: &Type, reduced: &Type) -> bool {
        let ty = self.follow(ty);
        matches!(ty.expanded().kind(), TypeKind::Apply(..))
            && ty.expanded().address() != reduced.address()
    }

    /// The unfolding of a `μ`, where it equals that.
    fn equal_unfolding(&mut self, ty: &Type) -> Option<Type> {
        if !self.is_equi_recursive() {
            return None;
        }
        let unfolded = self.unfolding(ty)?;
        // Otherwise the same pair would be met again at once, and anything would be proved.
        Some(if self.is_contractive(ty) {
            unfolded
        } else {
            Type::error()
        })
    }
}
