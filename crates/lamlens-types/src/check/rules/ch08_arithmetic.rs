//! Booleans and numbers: TAPL chapter 8.

use lamlens_hir::{Class, Literal, Operator, Site, TermId};

use crate::check::Checker;
use crate::check::inward::{Direction, Known};
use crate::problem::Role;
use crate::ty::TypeKind::{Bool, Nat};
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    //  Γ ⊢ t₁ : Bool    Γ ⊢ t₂ : T₂    Γ ⊢ t₃ : T₃
    //  ─────────────────────────────────────────── T-If (figure 8-1, section 16.3)
    //      Γ ⊢ if t₁ then t₂ else t₃ : T₂ ∨ T₃
    pub(super) fn conditional(
        &mut self,
        t: TermId,
        t1: TermId,
        t2: TermId,
        t3: TermId,
        known: Known,
    ) -> Type {
        self.check(t1, &Type::new(Bool, Site::Head(t)), Role::Condition);
        let branches = [t2, t3].map(|branch| (branch, self.infer_toward(branch, known)));
        self.unite_branches(t, &branches, known)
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
    //  ──────────────────────────── T-Op, and likewise for the types of each other operator
    //       Γ ⊢ t₁ + t₂ : Nat
    pub(super) fn operation(
        &mut self,
        t: TermId,
        operator: Operator,
        t1: TermId,
        t2: TermId,
    ) -> Type {
        let (operand, result) = match operator.class() {
            Class::Arithmetic => (Nat, Nat),
            Class::Order => (Nat, Bool),
            Class::Logic => (Bool, Bool),
            Class::Text => (TypeKind::String, TypeKind::String),
            Class::Equality => return self.equality(t, t1, t2),
        };
        let operand = Type::new(operand, Site::Head(t));
        self.check(t1, &operand, Role::Operand { operation: t });
        self.check(t2, &operand, Role::Operand { operation: t });
        Type::new(result, Site::Term(t))
    }

    //  Γ ⊢ t₁ : T    Γ ⊢ t₂ : T    T is Nat, Bool or String
    //  ──────────────────────────────────────────────────── T-Op
    //                 Γ ⊢ t₁ == t₂ : Bool
    // If neither side says which, it is `Nat`. What `t₂` says of `t₁` is a type that goes inward.
    fn equality(&mut self, t: TermId, t1: TermId, t2: TermId) -> Type {
        let (left, role) = (self.infer(t1), Role::Operand { operation: t });
        let said = self.comparable(&left, t1);
        let right = (said.is_none() && self.direction == Direction::Both).then(|| self.infer(t2));
        let operand = said
            .or_else(|| self.comparable(right.as_ref()?, t2))
            .unwrap_or_else(|| Type::new(Nat, Site::Head(t)));
        self.subsume(t1, &left, &operand, role);
        match right {
            // Two functions, say, are one mistake.
            Some(_) if self.facts.rejected.contains_idx(t1) => {}
            Some(right) => self.subsume(t2, &right, &operand, role),
            None => self.check(t2, &operand, role),
        }
        Type::new(Bool, Site::Term(t))
    }

    /// The type at which `term`, of type `ty`, can be compared.
    fn comparable(&mut self, ty: &Type, term: TermId) -> Option<Type> {
        let kind = self.solver.exposed(ty).kind().clone();
        matches!(kind, Nat | Bool | TypeKind::String).then(|| Type::new(kind, Site::Term(term)))
    }
}

/// T-True, T-False, T-Nat, T-Unit, T-Float and T-String
pub(super) fn constant(t: TermId, literal: &Literal) -> Type {
    Type::new(TypeKind::of_literal(literal), Site::Term(t))
}
