//! Lists: TAPL section 11.12. Here the type of the elements is inferred, and not written.

use lamlens_hir::{Site, Term, TermId};

use crate::check::Checker;
use crate::check::inward::Known;
use crate::problem::Role;
use crate::solver::Subject;
use crate::ty::Type;

impl Checker<'_> {
    //   Γ ⊢ tᵢ : T for each i
    //  ──────────────────────── T-List, which with no tᵢ is T-Nil (figure 11-13)
    //  Γ ⊢ [t₁, …, tₙ] : List T
    pub(super) fn list(&mut self, t: TermId, elements: &[TermId], known: Known) -> Type {
        let ty = self.element_type(t, known);
        for &element in elements {
            self.check(element, &ty, Role::Element);
        }
        // `[T]` is a type argument that has lost its function.
        if let [only] = *elements
            && matches!(&self.body.terms[only], Term::Var(name) if name.starts_with(char::is_uppercase))
            && self.facts.terms[only].is_error()
        {
            return Type::error();
        }
        Type::list(ty, Site::Term(t))
    }

    //  Γ ⊢ t₁ : T    Γ ⊢ t₂ : List T
    //  ───────────────────────────── T-Cons (figure 11-13)
    //      Γ ⊢ t₁ :: t₂ : List T
    pub(super) fn cons(&mut self, t: TermId, t1: TermId, t2: TermId, known: Known) -> Type {
        let ty = self.element_type(t, known);
        self.check(t1, &ty, Role::Element);
        let list = Type::list(ty, Site::Term(t));
        if let Term::List(_) | Term::Cons(..) = self.body.terms[t2] {
            // The elements that are written there are this list's too, and are blamed as such.
            self.infer_toward(t2, Some(&list));
        } else {
            self.check(t2, &list, Role::Tail);
        }
        list
    }

    fn element_type(&mut self, t: TermId, known: Known) -> Type {
        let element = known.and_then(|list| self.solver.element(list));
        element.unwrap_or_else(|| self.solver.unknown_at(Subject::Other, Site::Term(t)))
    }
}
