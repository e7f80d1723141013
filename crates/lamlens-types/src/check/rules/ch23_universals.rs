//! Universal types: TAPL chapter 23, with the bounds of chapter 26 and the kinds of chapter 30.

use lamlens_hir::{Quantifier, Site, TermId, TypeBinder, TypeId};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::check::operands::{Absorbed, Quantified};
use crate::problem::{ProblemKind, Shape};
use crate::solver::subtype::{Judgement, Question};
use crate::ty::Type;

impl Checker<'_> {
    //      Γ, X<:T₁ ⊢ t₂ : T₂
    //  ─────────────────────────── T-TAbs (figure 26-1)
    //  Γ ⊢ λX<:T₁. t₂ : ∀X<:T₁. T₂
    pub(super) fn type_abstraction(
        &mut self,
        t: TermId,
        binder: &TypeBinder,
        t2: TermId,
        known: Known,
    ) -> Type {
        let x = self.type_variable(binder);
        let known = self.body_hint(known, &x);
        let result = self.under_type_binder(binder.name, &x, |this| {
            this.infer_toward(t2, known.as_ref())
        });
        self.solver
            .quantified(Quantifier::All, &x, &result, Site::Term(t).into())
    }

    //  Γ ⊢ t₁ : ∀X<:T₁₁. T₁₂    Γ ⊢ T₂ <: T₁₁
    //  ────────────────────────────────────── T-TApp (figure 26-1)
    //        Γ ⊢ t₁ [T₂] : [X ↦ T₂]T₁₂
    pub(super) fn type_application(&mut self, t: TermId, t1: TermId, written: TypeId) -> Typed {
        let all = self.infer_universal(t1, written)?;
        let t2 = self.type_argument(t, t1, &all, written);
        self.require_below_bound(written, &t2, &all);
        Ok(self.substitute(&all, &t2))
    }

    /// If `term` is not polymorphic, its argument is still checked.
    fn infer_universal(&mut self, term: TermId, argument: TypeId) -> Result<Quantified, Absorbed> {
        let ty = self.infer(term);
        let all = self.as_quantified(term, &ty, Shape::Polymorphic);
        all.inspect_err(|_| _ = self.kinded(argument))
    }

    pub(super) fn require_below_bound(&mut self, written: TypeId, ty: &Type, of: &Quantified) {
        if ty.is_error() || of.bound.is_top() {
            return;
        }
        let mut judgement = Judgement::new(ty, &of.bound);
        if let Err(failure) = self.solver.decide(ty, &of.bound, Question::Subtyping) {
            judgement = failure.at(0).clone();
            let variable = of.x.name.clone();
            self.report(
                Site::Type(written),
                ProblemKind::OutsideBound { variable, failure },
            );
        }
        self.facts.bounds.insert(written, judgement);
    }

    /// `[X ↦ ty] body`
    pub(super) fn substitute(&mut self, quantified: &Quantified, ty: &Type) -> Type {
        if ty.is_error() {
            return ty.clone();
        }
        let instance = self.solver.open(&quantified.body, ty);
        if !quantified.x.kind.is_star() {
            self.solver.check_contractive(&instance);
        }
        instance
    }
}
