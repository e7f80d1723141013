//! The simply typed lambda calculus: TAPL chapter 9.

use lamlens_hir::{Binder, Builtin, Name, Site, TermId};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::problem::Role;
use crate::solver::Subject;
use crate::ty::Type;

impl Checker<'_> {
    //   x:T ∈ Γ
    //  ───────── T-Var (figure 9-1)
    //  Γ ⊢ x : T
    // `Γ` has the locals, then the labels of an environment, the definitions above, and the predefined
    // names. A polymorphic one is instantiated (section 22.7).
    pub(crate) fn variable(&mut self, t: TermId, x: &Name) -> Type {
        if let Some(ty) = self.local(t, x) {
            ty
        } else if self.scope.has_label(x) {
            self.label(t, x).unwrap_or_else(Type::error)
        } else if let Some(ty) = self.defined(t, x) {
            ty
        } else if self.settings.is_blackboard() && x != "_" {
            self.free_variable(t, x)
        } else {
            match Builtin::named(x) {
                Some(Builtin::Id) => self.identity(t),
                Some(builtin)
                    if builtin.yields_to_environment()
                        && self.infers_types()
                        && let Some(ty) = self.label(t, x) =>
                {
                    ty
                }
                Some(builtin) => self.predefined(t, builtin),
                None => self.undefined(t, x),
            }
        }
    }

    //     Γ, x:T₁ ⊢ t₂ : T₂
    //  ─────────────────────── T-Abs (figure 9-1)
    //  Γ ⊢ λx:T₁. t₂ : T₁ → T₂
    pub(super) fn abstraction(&mut self, t: TermId, x: Binder, t2: TermId, known: Known) -> Type {
        let (known_parameter, known_result) = self.arrow_hints(known);
        let parameter = self.parameter(x, known_parameter.as_ref());
        let result = self.infer_under(x.name, &parameter, t2, known_result.as_ref());
        Type::arrow(parameter, result, Site::Term(t))
    }

    //  Γ ⊢ t₁ : T₁₁ → T₁₂    Γ ⊢ t₂ : T₁₁
    //  ────────────────────────────────── T-App (figure 9-1)
    //           Γ ⊢ t₁ t₂ : T₁₂
    pub(super) fn application(&mut self, t: TermId, t1: TermId, t2: TermId) -> Typed {
        let function = self.infer(t1);
        let known_function = self
            .hint(&function)
            .map(|ty| self.solver.exposed(&ty).into_owned());
        let (known, _) = self.arrow_hints(known_function.as_ref());
        let argument = self.infer_toward(t2, known.as_ref());
        let (t11, t12) = self.as_arrow(t, t1, &function)?;
        self.subsume(t2, &argument, &t11, Role::Argument { function: t1 });
        Ok(t12)
    }

    /// T-Hole: `?` has any type.
    pub(super) fn hole(&mut self, t: TermId, known: Known) -> Type {
        let unknown = || self.solver.unknown(Subject::Other, Site::Term(t));
        let ty = known.cloned().unwrap_or_else(unknown);
        self.note_hole(t, &ty);
        ty
    }
}
