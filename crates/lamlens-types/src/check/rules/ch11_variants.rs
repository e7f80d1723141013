//! Sums and variants: TAPL chapter 11. `S + T` is `<inl:S, inr:T>`.

use lamlens_hir::{Ascription, IdentId, Name, Rule, Site, Term, TermId, TypeId};

use crate::check::Checker;
use crate::check::inward::Known;
use crate::problem::Role;
use crate::solver::Subject;
use crate::solver::builtins::sum;
use crate::ty::{Field, Type, TypeKind};

impl Checker<'_> {
    //      Γ ⊢ t₁ : T₁
    //  ─────────────────── T-Variant (figure 15-5)
    //  Γ ⊢ <l=t₁> : <l:T₁>
    pub(super) fn variant(&mut self, t: TermId, l: IdentId, t1: TermId, known: Known) -> Type {
        Type::variant(self.infer_fields(&[(l, t1)], known), None, Site::Term(t))
    }

    //            Γ ⊢ tⱼ : Tⱼ
    //  ──────────────────────────────── T-Variant (figure 11-11), and so for (inl t) as T
    //  Γ ⊢ <lⱼ=tⱼ> as <lᵢ:Tᵢ> : <lᵢ:Tᵢ>
    // If the type has no such case, it is T-Ascribe.
    pub(super) fn ascribed_variant(
        &mut self,
        tagged: TermId,
        written: TypeId,
        form: Ascription,
    ) -> Type {
        let ((actual, ty), role) = (
            self.infer_beside(tagged, written),
            Role::of_ascription(form),
        );
        let (label, tj) = self.label_and_payload(tagged);
        if let Some(case) = self.case_of(&ty, &label) {
            self.subsume(tj, &self.facts.terms[tj].clone(), &case.ty, role);
            self.note_case(tagged, &case, &ty);
        } else {
            self.refine_rule(|_| Rule::TAscribe);
            self.subsume(tagged, &actual, &ty, role);
        }
        ty
    }

    //            Γ ⊢ t₁ : T₁
    //  ─────────────────────────────── T-Inl, and likewise T-Inr (figure 11-10)
    //  Γ ⊢ inl t₁ as T₁ + T₂ : T₁ + T₂
    // Without the ascription, `T₂` is inferred. Any other ascription after it is by T-Ascribe.
    pub(super) fn injection(
        &mut self,
        t: TermId,
        name: TermId,
        argument: TermId,
        known: Known,
    ) -> Type {
        let inl = self.note_builtin(name);
        let (t1, ascriptions) = self.body.injected(argument);
        let known = match ascriptions.first() {
            Some(&(_, written)) => self.written_hint(written),
            None => known.cloned(),
        };
        let hints = self.label_hints(known.as_ref());
        let payload = self.infer_toward(t1, hints.get(inl.name()));
        let other = self.solver.unknown_at(Subject::Other, Site::Term(t));
        let mut ty = sum(inl, payload.clone(), other, Site::Term(t).into());
        self.note_instance(name, &payload, &ty);
        for (index, &(ascription, written)) in ascriptions.iter().enumerate() {
            let ascribed = self.annotation(written);
            if let Some(case) = self.case_of(&ascribed, inl.name()).filter(|_| index == 0) {
                self.facts.rules.insert(ascription, self.facts.rules[t]);
                self.subsume(t1, &payload, &case.ty, Role::Ascribed);
                self.note_instance(name, &case.ty, &ascribed);
            } else {
                self.facts.rules.insert(ascription, Rule::TAscribe);
                self.require(t, &ty, &ascribed, Role::Ascribed);
            }
            ty = self.conclude(ascription, ascribed);
        }
        ty
    }

    /// The case with this label, if `ty` is a variant that has one.
    fn case_of(&mut self, ty: &Type, label: &str) -> Option<Field> {
        match self.solver.head(ty).kind() {
            TypeKind::Variant(cases, _) => cases.iter().find(|case| case.label == label).cloned(),
            _ => None,
        }
    }

    fn label_and_payload(&self, tagged: TermId) -> (Name, TermId) {
        match self.body.terms[tagged] {
            Term::Variant(label, payload) => (self.body.name(label).clone(), payload),
            Term::Apply(name, payload) if let Term::Var(inl) = &self.body.terms[name] => {
                (inl.clone(), payload)
            }
            _ => unreachable!("the rule was selected by the form of this term"),
        }
    }

    fn note_case(&mut self, tagged: TermId, case: &Field, ty: &Type) {
        if let Term::Variant(label, _) = self.body.terms[tagged] {
            self.facts.selected.insert(label, case.origin);
        }
        self.facts.terms.insert(tagged, ty.clone());
    }
}
