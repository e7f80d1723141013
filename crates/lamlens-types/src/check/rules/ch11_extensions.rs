//! Sequences, ascription, `let` and general recursion: TAPL chapter 11.

use lamlens_hir::{Binder, Site, TermId, TypeId};

use super::Typed;
use crate::check::Checker;
use crate::check::operands::Absorbed;
use crate::problem::Role;
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    //  Γ ⊢ t₁ : Unit    Γ ⊢ t₂ : T₂
    //  ──────────────────────────── T-Seq (section 11.3)
    //       Γ ⊢ (t₁; t₂) : T₂
    pub(super) fn sequence(&mut self, t: TermId, parts: &[TermId]) -> Type {
        let Some((&t2, earlier)) = parts.split_last() else {
            return Type::error();
        };
        let unit = Type::new(TypeKind::Unit, Site::Head(t));
        for &t1 in earlier {
            self.check(t1, &unit, Role::Discarded);
        }
        self.infer(t2)
    }

    //    Γ ⊢ t₁ : T
    //  ─────────────── T-Ascribe (figure 11-3)
    //  Γ ⊢ t₁ as T : T
    pub(super) fn ascription(&mut self, t1: TermId, written: TypeId) -> Type {
        let (actual, ty) = (self.infer(t1), self.annotation(written));
        self.subsume(t1, &actual, &ty, Role::Ascribed);
        ty
    }

    //  Γ ⊢ t₁ : T₁    Γ, x:T₁ ⊢ t₂ : T₂
    //  ──────────────────────────────── T-Let (figure 11-4)
    //     Γ ⊢ let x = t₁ in t₂ : T₂
    // If variables of `T₁` are generalised, it is T-LetPoly (section 22.7).
    pub(super) fn binding(&mut self, x: Binder, t1: TermId, t2: TermId) -> Type {
        let x = self.let_bound(x, t1);
        self.infer_with(x, t2)
    }

    //  Γ ⊢ t₁ : T → T
    //  ────────────── T-Fix (figure 11-12)
    //  Γ ⊢ fix t₁ : T
    // With subtyping, `T₁₁ → T₁₂` will do if `T₁₂ <: T₁₁`. The least `T` is then `T₁₂`.
    pub(super) fn fixed_point(&mut self, t: TermId, fix: TermId, t1: TermId) -> Typed {
        self.note_builtin(fix);
        let function = self.infer(t1);
        let arrow = self.as_arrow(t, t1, &function);
        let (t11, t12) =
            arrow.inspect_err(|Absorbed(ty)| self.note_instance(fix, &function, ty))?;
        let to_itself = |ty: &Type| Type::arrow(ty.clone(), ty.clone(), Site::Term(fix));
        self.subsume(t1, &function, &to_itself(&t11), Role::Recursive(None));
        self.show_as_used_at(t1, to_itself(&t12));
        let ty = self.unless_rejected(t1, t12);
        self.note_instance(fix, &function, &ty);
        Ok(ty)
    }

    /// T-Fix for `μx:T₁. t₂` and `letrec`, which stand for `fix (λx:T₁. t₂)`.
    pub(super) fn recursion(&mut self, x: Binder, t2: TermId) -> Type {
        let assumed = self.parameter(x);
        let actual = self.infer_under(x.name, &assumed, t2);
        self.subsume(t2, &actual, &assumed, Role::Recursive(Some(x.name)));
        self.unless_rejected(t2, actual)
    }
}
