//! Recursive types: TAPL chapter 20. Here `fold [U]` is a function, which may stand alone. So these
//! give its type, and the premise about `t₁` is checked as in T-App.

use lamlens_hir::{Site, TermId, TypeId};

use super::Typed;
use crate::check::Checker;
use crate::check::operands::Absorbed;
use crate::problem::Shape;
use crate::ty::Type;

impl Checker<'_> {
    //  U = μX. T₁    Γ ⊢ t₁ : [X ↦ U]T₁
    //  ──────────────────────────────── T-Fld (figure 20-1)
    //        Γ ⊢ fold [U] t₁ : U
    pub(super) fn fold(&mut self, t: TermId, fold: TermId, u: TypeId) -> Typed {
        let (u, unfolded) = self.unfolding(fold, u)?;
        Ok(Type::arrow(unfolded, u, Site::Term(t)))
    }

    //    U = μX. T₁    Γ ⊢ t₁ : U
    //  ───────────────────────────── T-Unfld (figure 20-1)
    //  Γ ⊢ unfold [U] t₁ : [X ↦ U]T₁
    pub(super) fn unfold(&mut self, t: TermId, unfold: TermId, u: TypeId) -> Typed {
        let (u, unfolded) = self.unfolding(unfold, u)?;
        Ok(Type::arrow(u, unfolded, Site::Term(t)))
    }

    /// The type after `fold` or `unfold`, and its unfolding.
    fn unfolding(&mut self, name: TermId, written: TypeId) -> Result<(Type, Type), Absorbed> {
        self.note_builtin(name);
        let ty = self.annotation(written);
        match self.solver.unfolding(&ty) {
            Some(unfolded) => Ok((ty, unfolded)),
            None => Err(Absorbed(self.wrong_shape(written, ty, Shape::Recursive))),
        }
    }
}
