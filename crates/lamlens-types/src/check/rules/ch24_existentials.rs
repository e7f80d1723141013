//! Existential types: TAPL chapter 24, with the bounds of chapter 26.

use lamlens_hir::{IdentId, Kind, Quantifier, Site, TermId, TypeId, Unpacking};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::check::operands::{Absorbed, Quantified};
use crate::check::scope::Local;
use crate::problem::{ProblemKind, Role, Shape};
use crate::signature::OpenArguments;
use crate::ty::{Parameter, Type, TypeKind};

impl Checker<'_> {
    //       Γ ⊢ t₂ : [X ↦ U]T₂    Γ ⊢ U <: T₁
    //  ─────────────────────────────────────────── T-Pack (figure 26-3)
    //  Γ ⊢ {*U, t₂} as {∃X<:T₁, T₂} : {∃X<:T₁, T₂}
    pub(super) fn pack(&mut self, hidden: TypeId, t2: TermId, written: TypeId) -> Typed {
        let ty = self.annotation(written);
        let some = self.as_existential(written, &ty, hidden);
        let some = some.inspect_err(|_| _ = self.infer(t2))?;
        let u = self.of_kind(hidden, &some.x.kind);
        let expected = self.substitute(&some, &u);
        let known = self.hint(&expected);
        let actual = self.infer_toward(t2, known.as_ref());
        self.cells
            .note_arguments(std::slice::from_ref(&u), OpenArguments::Retained);
        self.require_below_bound(hidden, &u, &some);
        self.subsume(t2, &actual, &expected, Role::Packed);
        Ok(ty)
    }

    //  Γ ⊢ t₁ : {∃X<:T₁₁, T₁₂}    Γ, X<:T₁₁, x:T₁₂ ⊢ t₂ : T₂
    //  ───────────────────────────────────────────────────── T-Unpack (figure 26-3)
    //             Γ ⊢ let {X, x} = t₁ in t₂ : T₂
    // `X` must not be free in `T₂` (section 24.1).
    pub(super) fn unpack(&mut self, unpacking: Unpacking, t2: TermId, known: Known) -> Type {
        let (type_name, name, t1) = (unpacking.type_name, unpacking.name, unpacking.package);
        let (package, code) = self.infer_source(t1);
        let some = self.contents(t1, &package);
        let variable = self.new_type_variable(type_name, some.x.kind.clone(), some.bound);
        let t12 = self.solver.open(&some.body, &variable);
        let x = Local {
            code,
            ..Local::new(self.body.name(name), name, t12.into())
        };
        let result =
            self.under_type_binder(type_name, &variable, |this| this.infer_with([x], t2, known));
        self.require_out_of_scope(t2, &result, type_name, &variable)
    }

    /// If the type is no `∃`, the hidden type is still checked.
    fn as_existential(
        &mut self,
        written: TypeId,
        ty: &Type,
        hidden: TypeId,
    ) -> Result<Quantified, Absorbed> {
        let head = self.solver.head(ty).into_owned();
        if let TypeKind::Quantified(Quantifier::Some, ..) = head.kind()
            && let Some(some) = Quantified::of(&head)
        {
            return Ok(some);
        }
        self.kinded(hidden);
        if head.is_error() {
            return Err(Absorbed(ty.clone()));
        }
        let error = self.wrong_shape(written, ty.clone(), Shape::Package);
        Err(Absorbed(error))
    }

    /// What `package`, of type `ty`, holds. One of type `Bot` hides any type, and holds a `Bot`.
    pub(crate) fn contents(&mut self, package: TermId, ty: &Type) -> Quantified {
        let some = self.as_quantified(package, ty, Shape::Package);
        some.unwrap_or_else(|Absorbed(body)| {
            let top = Type::top(&Kind::STAR, body.origin());
            let bound = if body.is_error() { Type::error() } else { top };
            let x = Parameter::anonymous();
            Quantified { x, bound, body }
        })
    }

    /// `ty`, the type of `term`, without the abstract `variable` of `binder`.
    fn require_out_of_scope(
        &mut self,
        term: TermId,
        ty: &Type,
        binder: IdentId,
        variable: &Type,
    ) -> Type {
        self.solver
            .without_variable(ty, variable)
            .unwrap_or_else(|| {
                let (site, ty) = (Site::Term(self.result_of(term)), self.solver.solved(ty));
                self.fail(site, ProblemKind::EscapingType { binder, ty })
            })
    }
}
