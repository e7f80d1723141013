//! Exceptions: TAPL chapter 14. By T-Error, the predefined name `error` has type `Bot`.

use lamlens_hir::{Calculus, Let, Site, Sort, TermId};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::problem::Role;
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    //    Γ ⊢ t₁ : Exn
    //  ──────────────── T-Raise, the book's T-Exn (figure 14-3)
    //  Γ ⊢ raise t₁ : T
    pub(super) fn raising(&mut self, t: TermId, raise: TermId, t1: TermId) -> Typed {
        let function = self.infer(raise);
        let (exn, any) = self.as_arrow(t, raise, &function)?;
        self.check(t1, &exn, Role::Argument { function: raise });
        Ok(any)
    }

    //  Γ ⊢ t₁ : T₁    Γ ⊢ t₂ : Exn → T₂
    //  ──────────────────────────────── T-Try (figure 14-3)
    //    Γ ⊢ try t₁ with t₂ : T₁ ∨ T₂
    pub(super) fn handling(&mut self, t: TermId, t1: TermId, t2: TermId, known: Known) -> Type {
        let branches = [
            (t1, self.infer_toward(t1, known)),
            (t2, self.handler(t, t2)),
        ];
        self.join_branches(t, &branches)
    }

    //  Γ ⊢ t₁ : T₁    Γ ⊢ h : Exn → S    Γ, x:T₁ ⊢ t₂ : T₂
    //  ─────────────────────────────────────────────────── T-LetWith
    //         Γ ⊢ let x = t₁ with h in t₂ : S ∨ T₂
    pub(super) fn binding_with_handler(
        &mut self,
        t: TermId,
        binding: Let,
        h: TermId,
        known: Known,
    ) -> Type {
        let (x, t1, t2) = (binding.binder, binding.bound, binding.body);
        let x = self.let_bound(x, t1);
        let branches = [(h, self.handler(t, h)), (t2, self.infer_with(x, t2, known))];
        self.join_branches(t, &branches)
    }

    /// The type that the term after `with` gives. It is a handler if it is a function or still unknown,
    /// and otherwise a fallback value, as in figure 14-2.
    fn handler(&mut self, t: TermId, h: TermId) -> Type {
        let (ty, exn) = (self.infer(h), self.exception_type(Site::Head(t).into()));
        if (self.settings.calculus).is_some_and(Calculus::has_only_fallbacks) {
            return ty;
        }
        let head = self.solver.exposed(&ty);
        let is_unknown =
            (self.solver.as_unknown(&head)).is_some_and(|unknown| unknown.sort == Sort::Type);
        if (is_unknown || matches!(head.kind(), TypeKind::Arrow(..)))
            && let Ok((_, result)) = self.as_arrow(t, h, &ty)
        {
            self.facts.handlers.insert(h, ());
            let expected = Type::arrow(exn, result.clone(), Site::Head(t));
            self.subsume(h, &ty, &expected, Role::Handler);
            return result;
        }
        ty
    }
}
