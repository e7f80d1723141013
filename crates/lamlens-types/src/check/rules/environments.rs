//! First-class environments, from Nishizaki's calculus. They are not in TAPL. An environment is a record.

use lamlens_hir::{Site, TermId};

use super::ch11_records::extended;
use crate::check::Checker;
use crate::problem::Shape;
use crate::ty::Type;

impl Checker<'_> {
    //  R, x₁:T₁, …, xₙ:Tₙ ⊢ id : {xₙ:Tₙ, …, x₁:T₁ | R}   T-Id
    pub(super) fn identity(&mut self, t: TermId) -> Type {
        let locals = self.all_locals(t);
        extended(locals, self.scope.environment_type(), Site::Term(t))
    }

    //  Γ ⊢ t₂ : R    R ⊢ t₁ : T
    //  ──────────────────────── T-Comp
    //      Γ ⊢ t₁ ∘ t₂ : T
    pub(super) fn composition(&mut self, t: TermId, t1: TermId, t2: TermId) -> Type {
        let r = self.infer_record(t2, Shape::Environment);
        self.infer_in_environment(t, r, t1)
    }
}
