//! Booleans and numbers: TAPL chapter 8.

use lamlens_hir::{Literal, Operator, Site, TermId};

use crate::check::Checker;
use crate::problem::Role;
use crate::ty::TypeKind::{Bool, Nat};
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    //  Γ ⊢ t₁ : Bool    Γ ⊢ t₂ : T₂    Γ ⊢ t₃ : T₃
    //  ─────────────────────────────────────────── T-If (figure 8-1, section 16.3)
    //      Γ ⊢ if t₁ then t₂ else t₃ : T₂ ∨ T₃
    pub(super) fn conditional(&mut self, t: TermId, t1: TermId, t2: TermId, t3: TermId) -> Type {
        self.check(t1, &Type::new(Bool, Site::Head(t)), Role::Condition);
        let branches = [(t2, self.infer(t2)), (t3, self.infer(t3))];
        self.join_branches(t, &branches)
    }

    //    Γ ⊢ t₁ : Nat
    //  ───────────────── T-Succ, and likewise T-Pred (figure 8-2)
    //  Γ ⊢ succ t₁ : Nat
    pub(super) fn successor(&mut self, succ: TermId, t1: TermId) -> Type {
        self.note_builtin(succ);
        let nat = Type::new(Nat, Site::Term(succ));
        self.check(t1, &nat, Role::Argument { function: succ });
        nat
    }

    //      Γ ⊢ t₁ : Nat
    //  ──────────────────── T-IsZero (figure 8-2)
    //  Γ ⊢ iszero t₁ : Bool
    pub(super) fn zero_test(&mut self, iszero: TermId, t1: TermId) -> Type {
        self.note_builtin(iszero);
        let nat = Type::new(Nat, Site::Term(iszero));
        self.check(t1, &nat, Role::Argument { function: iszero });
        Type::new(Bool, Site::Term(iszero))
    }

    //  Γ ⊢ t₁ : Nat    Γ ⊢ t₂ : Nat
    //  ──────────────────────────── T-Op. A comparison gives Bool.
    //       Γ ⊢ t₁ + t₂ : Nat
    pub(super) fn operation(
        &mut self,
        t: TermId,
        operator: Operator,
        t1: TermId,
        t2: TermId,
    ) -> Type {
        let nat = Type::new(Nat, Site::Head(t));
        self.check(t1, &nat, Role::Operand { operation: t });
        self.check(t2, &nat, Role::Operand { operation: t });
        let result = if operator.is_comparison() { Bool } else { Nat };
        Type::new(result, Site::Term(t))
    }
}

/// T-True, T-False, T-Nat, T-Unit, T-Float and T-String
pub(super) fn constant(t: TermId, literal: &Literal) -> Type {
    Type::new(TypeKind::of_literal(literal), Site::Term(t))
}
