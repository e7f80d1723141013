//! Sequences, ascription, `let` and general recursion: TAPL chapter 11.

use lamlens_hir::{Ascription, Binder, Group, Site, TermId, TypeId};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::check::operands::Absorbed;
use crate::problem::Role;
use crate::ty::{Field, Type, TypeKind};

impl Checker<'_> {
    //  Γ ⊢ t₁ : Unit    Γ ⊢ t₂ : T₂
    //  ──────────────────────────── T-Seq (section 11.3)
    //       Γ ⊢ (t₁; t₂) : T₂
    pub(super) fn sequence(&mut self, t: TermId, parts: &[TermId], known: Known) -> Type {
        let Some((&t2, earlier)) = parts.split_last() else {
            return Type::error();
        };
        let unit = Type::new(TypeKind::Unit, Site::Head(t));
        for &t1 in earlier {
            self.check(t1, &unit, Role::Discarded);
        }
        self.infer_toward(t2, known)
    }

    //    Γ ⊢ t₁ : T
    //  ─────────────── T-Ascribe (figure 11-3)
    //  Γ ⊢ t₁ as T : T
    pub(super) fn ascription(&mut self, t1: TermId, written: TypeId, form: Ascription) -> Type {
        let (actual, ty) = self.infer_beside(t1, written);
        self.subsume(t1, &actual, &ty, Role::of_ascription(form));
        ty
    }

    //  Γ ⊢ t₁ : T₁    Γ, x:T₁ ⊢ t₂ : T₂
    //  ──────────────────────────────── T-Let (figure 11-4)
    //     Γ ⊢ let x = t₁ in t₂ : T₂
    // If variables of `T₁` are generalised, it is T-LetPoly (section 22.7).
    pub(super) fn binding(&mut self, x: Binder, t1: TermId, t2: TermId, known: Known) -> Type {
        let x = self.let_bound(x, t1);
        self.infer_with(x, t2, known)
    }

    //  Γ ⊢ t₁ : T → T
    //  ────────────── T-Fix (figure 11-12)
    //  Γ ⊢ fix t₁ : T
    // With subtyping, `T₁₁ → T₁₂` will do if `T₁₂ <: T₁₁`. The least `T` is then `T₁₂`.
    pub(super) fn fixed_point(
        &mut self,
        t: TermId,
        fix: TermId,
        t1: TermId,
        known: Known,
    ) -> Typed {
        self.note_builtin(fix);
        let to_itself = |ty: &Type| Type::arrow(ty.clone(), ty.clone(), Site::Term(fix));
        let function = self.infer_toward(t1, known.map(to_itself).as_ref());
        let arrow = self.as_arrow(t, t1, &function);
        let (t11, t12) =
            arrow.inspect_err(|Absorbed(ty)| self.note_instance(fix, &function, ty))?;
        self.subsume(t1, &function, &to_itself(&t11), Role::Recursive(None));
        self.show_as_used_at(t1, to_itself(&t12));
        let ty = self.unless_rejected(t1, t12);
        self.note_instance(fix, &function, &ty);
        Ok(ty)
    }

    /// T-Fix for `μx:T₁. t₂` and `letrec`, which stand for `fix (λx:T₁. t₂)`.
    pub(super) fn recursion(&mut self, x: Binder, t2: TermId, known: Known) -> Type {
        let assumed = self.assumption(x, t2, known);
        let local = self.monomorphic_local(x.name, &assumed);
        self.with_locals([local], |this| this.recursive_term(x, t2, &assumed))
    }

    /// The type of the term of `x`, which must be below the one that was assumed for `x`.
    fn recursive_term(&mut self, x: Binder, term: TermId, assumed: &Type) -> Type {
        let known = self.hint(assumed);
        let actual = self.infer_toward(term, known.as_ref());
        self.subsume(term, &actual, assumed, Role::Recursive(Some(x.name)));
        self.unless_rejected(term, actual)
    }

    //  Γ, xⱼ:Tⱼ ⊢ tᵢ : Tᵢ for each i    Γ, xⱼ:Tⱼ ⊢ t : T
    //  ───────────────────────────────────────────────── T-LetRec
    //           Γ ⊢ letrec xᵢ = tᵢ in t : T
    // The names are generalised together, for `t` alone. An item has no `t`, and the record of the `Tᵢ`.
    pub(super) fn mutual_recursion(&mut self, t: TermId, group: &Group, known: Known) -> Type {
        let Some(body) = group.body else {
            self.members(group);
            let field = |&x| {
                Field::new(
                    self.body.name(x),
                    self.facts.idents[x].clone(),
                    Site::Ident(x),
                )
            };
            return Type::record(group.names.iter().map(field).collect(), None, Site::Term(t));
        };
        let terms = Vec::from_iter(group.members.iter().map(|&(_, term)| term));
        let locals = self.generalised(&group.names, &terms, t, |this| this.members(group));
        self.infer_with(locals, body, known)
    }

    /// Gives each name of a group its type.
    fn members(&mut self, group: &Group) {
        self.forbid_repeated_binders(&group.names);
        let members = group.members.iter();
        let assumed = Vec::from_iter(members.map(|&(x, term)| self.assumption(x, term, None)));
        let locals =
            (group.names.iter().zip(&assumed)).map(|(&x, ty)| self.monomorphic_local(x, ty));
        self.with_locals(Vec::from_iter(locals), |this| {
            for (&(x, term), assumed) in group.members.iter().zip(&assumed) {
                this.recursive_term(x, term, assumed);
            }
        });
    }
}
