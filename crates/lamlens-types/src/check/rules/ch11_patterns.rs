//! The terms that have patterns: `case`, and the `let` and λ of TAPL's exercise 11.8.2. `⊢ p : T ⇒ Δ` says
//! that `p` fits values of type `T`, and binds the names of `Δ`. Its rules are in `patterns`.

use lamlens_hir::{Arm, Site, TermId, TypeId};

use crate::check::Checker;
use crate::check::inward::Known;
use crate::check::scope::Local;
use crate::ty::Type;

impl Checker<'_> {
    //  Γ ⊢ t₀ : S    ⊢ pᵢ : S ⇒ Δᵢ    Γ, Δᵢ ⊢ tᵢ : Tᵢ for each i
    //  ───────────────────────────────────────────────────────── T-Case (figure 11-11)
    //           Γ ⊢ case t₀ of pᵢ ⇒ tᵢ : T₁ ∨ … ∨ Tₙ
    // Each value of `S` must match some `pᵢ`.
    pub(super) fn case(&mut self, t: TermId, t0: TermId, arms: &[Arm], known: Known) -> Type {
        let (s, code) = self.infer_source(t0);
        let matching = self.match_patterns(t, Some(t0), &s);
        let mut branches = Vec::with_capacity(arms.len());
        for arm in arms {
            let locals = self.locals_of(arm, code);
            branches.push((arm.body, self.infer_with(locals, arm.body, known)));
        }
        self.require_arm_for_each(matching);
        self.unite_branches(t, &branches, known)
    }

    //  Γ ⊢ t₁ : T₁    ⊢ p : T₁ ⇒ Δ    Γ, Δ ⊢ t₂ : T₂
    //  ───────────────────────────────────────────── T-Let (exercise 11.8.2)
    //           Γ ⊢ let p = t₁ in t₂ : T₂
    pub(super) fn pattern_binding(
        &mut self,
        t: TermId,
        t1: TermId,
        arm: &Arm,
        known: Known,
    ) -> Type {
        let locals = self.generalised(&arm.binders, &[t1], t1, |this| {
            let ty = this.infer(t1);
            let matching = this.match_patterns(t, Some(t1), &ty);
            this.require_arm_for_each(matching);
        });
        self.infer_with(locals, arm.body, known)
    }

    //  ⊢ p : T₁ ⇒ Δ    Γ, Δ ⊢ t₂ : T₂
    //  ────────────────────────────── T-Abs
    //    Γ ⊢ λ(p:T₁). t₂ : T₁ → T₂
    pub(super) fn pattern_abstraction(
        &mut self,
        t: TermId,
        annotation: Option<TypeId>,
        arm: &Arm,
        known: Known,
    ) -> Type {
        let (known_parameter, known_result) = self.arrow_hints(known);
        let parameter = self.pattern_parameter(annotation, arm.pattern, known_parameter.as_ref());
        let matching = self.match_patterns(t, None, &parameter);
        self.require_arm_for_each(matching);
        let result = self.infer_with(self.locals_of(arm, None), arm.body, known_result.as_ref());
        Type::arrow(parameter, result, Site::Term(t))
    }

    /// The `Δ` of an arm whose pattern has been typed.
    fn locals_of(&self, arm: &Arm, code: Option<TermId>) -> Vec<Local> {
        let local = |&x| Local {
            code,
            ..self.monomorphic_local(x, &self.facts.idents[x])
        };
        arm.binders.iter().map(local).collect()
    }
}
