//! Records and tuples (TAPL chapter 11), with the extension and restriction of Leijen's scoped labels.

use lamlens_hir::{IdentId, Site, TermId};

use super::Typed;
use crate::check::Checker;
use crate::check::inward::Known;
use crate::problem::Shape;
use crate::ty::{Field, Type};

impl Checker<'_> {
    //  Γ ⊢ tᵢ : Tᵢ for each i
    //  ────────────────────── T-Rcd (figure 11-7)
    //  Γ ⊢ {lᵢ=tᵢ} : {lᵢ:Tᵢ}
    pub(super) fn record(&mut self, t: TermId, fields: &[(IdentId, TermId)], known: Known) -> Type {
        Type::record(self.infer_fields(fields, known), None, Site::Term(t))
    }

    //  Γ ⊢ t₁ : {l:T, …}
    //  ───────────────── T-Proj (figure 11-7)
    //    Γ ⊢ t₁.l : T
    pub(super) fn projection(&mut self, t: TermId, t1: TermId, l: IdentId) -> Typed {
        let (_, field) = self.infer_field(t, t1, l)?;
        Ok(field)
    }

    //  Γ ⊢ tᵢ : Tᵢ for each i    Γ ⊢ r : R
    //  ─────────────────────────────────── T-Extn
    //     Γ ⊢ {lᵢ=tᵢ | r} : {lᵢ:Tᵢ | R}
    pub(super) fn extension(
        &mut self,
        t: TermId,
        fields: &[(IdentId, TermId)],
        r: TermId,
        known: Known,
    ) -> Type {
        let fields = self.infer_fields(fields, known);
        let tail = self.infer_record(r, Shape::Record);
        extended(fields, Some(tail), Site::Term(t))
    }

    //  Γ ⊢ t₁ : {l:T | R}
    //  ────────────────── T-Restrict
    //    Γ ⊢ t₁ ∖ l : R
    pub(super) fn restriction(&mut self, t: TermId, t1: TermId, l: IdentId) -> Typed {
        let (record, _) = self.infer_field(t, t1, l)?;
        Ok(self
            .solver
            .restricted(&record, self.body.name(l), Site::Term(t).into()))
    }

    pub(super) fn infer_fields(
        &mut self,
        fields: &[(IdentId, TermId)],
        known: Known,
    ) -> Vec<Field> {
        let hints = self.label_hints(known);
        self.fields(fields, |this, label, term| {
            this.infer_toward(term, hints.get(this.body.name(label)))
        })
    }
}

/// Fields in front of a record. They make a new type, so an abbreviation for the old one no longer applies.
pub(super) fn extended(fields: Vec<Field>, tail: Option<Type>, site: Site) -> Type {
    match tail {
        Some(tail) if !fields.is_empty() => {
            Type::record(fields, Some(tail.expanded().clone()), site)
        }
        _ => Type::record(fields, tail, site),
    }
}
