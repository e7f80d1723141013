//! The book's rules of subtyping, in their algorithmic form: TAPL figures 16-2 and 28-3, with
//! variants and cells from chapter 15, and operators from chapter 31.
//!
//! The same rules decide whether two types are equivalent, if those marked `is_subtype` are left out.

use lamlens_hir::Cell::{Ref, Sink, Source};
use lamlens_hir::Quantifier::{All, Some as Exists};
use lamlens_hir::{Rule, Switch};

use super::Part::{Argument, Body, Bound, Parameter, Promotion, Read, Written};
use super::{Applied, Goal, Part, Premise, Reason, Relation, below, by};
use crate::solver::Solver;
use crate::solver::rows::claim;
use crate::ty::Type;
use crate::ty::TypeKind::{Apply, Arrow, Bot, Cell, Operator, Quantified, Top, Variant};

impl Solver<'_> {
    pub(super) fn axiom(&self, Goal { s, t, relation, .. }: Goal<'_>) -> Option<Rule> {
        let is_subtype = relation == Relation::Subtype;
        match (s.kind(), t.kind()) {
            // S <: S   S-Refl
            _ if s.address() == t.address() || s.is_same_name(t) => Some(Rule::SRefl),
            // S <: Top   S-Top
            (_, Top) if is_subtype && !self.without.has(Switch::Top) => Some(Rule::STop),
            // Bot <: T   S-Bot
            (Bot, _) if is_subtype => Some(Rule::SBot),
            _ => None,
        }
    }

    #[rustfmt::skip]
    pub(super) fn structural_rule(&mut self, goal: Goal<'_>) -> Result<Applied, Reason> {
        let (s, t, is_subtype) = (goal.s, goal.t, goal.relation == Relation::Subtype);
        Ok(match (s.kind(), t.kind()) {
            //  T₁ <: S₁    S₂ <: T₂
            //  ──────────────────── S-Arrow (figure 16-2)
            //   S₁ → S₂ <: T₁ → T₂
            (Arrow(s1, s2), Arrow(t1, t2)) => {
                by(Rule::SArrow, [below(Parameter, t1, s1), below(Part::Result, s2, t2)])
            }

            _ if s.is_record() && t.is_record() => self.records(s, t, goal.relation)?,
            (Variant(..), Variant(..)) => self.variants(s, t, goal.relation)?,

            // What is read is covariant, and what is written is contravariant (section 15.5).
            (Cell(Ref, s), Cell(Ref, t)) => by(Rule::SRef, [below(Read, s, t), below(Written, t, s)]),
            (Cell(Source, s), Cell(Source, t)) => by(Rule::SSource, [below(Read, s, t)]),
            (Cell(Sink, s), Cell(Sink, t)) => by(Rule::SSink, [below(Written, t, s)]),
            (Cell(Ref, s), Cell(Source, t)) if is_subtype => by(Rule::SRefSource, [below(Read, s, t)]),
            (Cell(Ref, s), Cell(Sink, t)) if is_subtype => by(Rule::SRefSink, [below(Written, t, s)]),

            (Quantified(q, x, ..), Quantified(r, y, ..)) if q == r && x.kind != y.kind => {
                return Err(Reason::DifferentKinds);
            }

            //  U₁ ≡ U₂    Γ, X<:U₁ ⊢ S₂ <: T₂
            //  ────────────────────────────── S-All, the kernel rule (figure 28-3)
            //   Γ ⊢ ∀X<:U₁. S₂ <: ∀X<:U₂. T₂
            (Quantified(All, x, u1, s2), Quantified(All, _, u2, t2)) => {
                let x = self.fresh(x, Some(u1), s.origin());
                by(Rule::SAll, [equivalent(Bound, u1, u2), self.under(&x, s2, t2)])
            }

            //   U₁ ≡ U₂    Γ, X<:U₁ ⊢ S₂ <: T₂
            //  ──────────────────────────────── S-Some (figure 26-3)
            //  Γ ⊢ {∃X<:U₁, S₂} <: {∃X<:U₂, T₂}
            (Quantified(Exists, x, u1, s2), Quantified(Exists, _, u2, t2)) => {
                let x = self.fresh(x, Some(u1), s.origin());
                by(Rule::SSome, [equivalent(Bound, u1, u2), self.under(&x, s2, t2)])
            }

            //      Γ, X::K ⊢ S₂ <: T₂
            //  ────────────────────────── S-Abs (figure 31-1)
            //  Γ ⊢ λX::K. S₂ <: λX::K. T₂
            (Operator(x, s2), Operator(_, t2)) => {
                let x = self.fresh(x, None, s.origin());
                by(Rule::SAbs, [self.under(&x, s2, t2)])
            }

            //  S₁ ≡ T₁    S₂ ≡ T₂
            //  ────────────────── S-App (figure 31-1). If only S₁ <: T₁, then S-TVar promotes S₁.
            //    S₁ S₂ <: T₁ T₂
            (Apply(s1, s2), Apply(t1, t2)) if !is_subtype || self.needs_no_promotion(s, t) => {
                by(Rule::SApp, [equivalent(Part::Operator, s1, t1), equivalent(Argument, s2, t2)])
            }

            //  X<:U ∈ Γ    Γ ⊢ U <: T
            //  ────────────────────── S-TVar (figure 28-3, where it is SA-Trans-TVar)
            //        Γ ⊢ X <: T
            _ if is_subtype && let Some(u) = self.useful_promotion(s) => {
                by(Rule::STVar, [below(Promotion, &u, goal.sup)])
            }

            _ => return Err(Reason::Unrelated),
        })
    }

    //  each lᵢ is some kⱼ    Sⱼ <: Tᵢ
    //  ────────────────────────────── S-Rcd (figure 16-2)
    //       {kⱼ:Sⱼ} <: {lᵢ:Tᵢ}
    pub(super) fn records(
        &mut self,
        s: &Type,
        t: &Type,
        relation: Relation,
    ) -> Result<Applied, Reason> {
        let (have, want) = (self.row(s), self.row(t));
        let claims = claim(&want.fields, &have.fields);
        self.settle_fields((s, &have), (t, &want), &claims, relation)?;
        let premises = claims.matched().map(|(wanted, present)| {
            self.note_match(present, wanted);
            let field = Part::Field(wanted.label.clone(), present.origin);
            below(field, &present.ty, &wanted.ty)
        });
        Ok(by(Rule::SRcd, premises))
    }

    //  each kⱼ is some lᵢ    Sⱼ <: Tᵢ
    //  ────────────────────────────── S-Variant (figure 15-5)
    //       <kⱼ:Sⱼ> <: <lᵢ:Tᵢ>
    fn variants(&mut self, s: &Type, t: &Type, relation: Relation) -> Result<Applied, Reason> {
        let (have, allowed) = (self.cases(s), self.cases(t));
        let claims = claim(&have.fields, &allowed.fields);
        self.settle_cases((s, &have), (t, &allowed), &claims, relation)?;
        let premises = claims.matched().map(|(case, allowed)| {
            self.note_match(case, allowed);
            below(Part::Case(case.label.clone()), &case.ty, &allowed.ty)
        });
        Ok(by(Rule::SVariant, premises))
    }

    /// The premise about the bodies of two binders, with one variable for both.
    fn under(&mut self, variable: &Type, s: &Type, t: &Type) -> Premise {
        (Body, self.open(s, variable), self.open(t, variable))
    }

    /// A bound of `Top` is below nothing else, so it is no use to try.
    pub(crate) fn useful_promotion(&mut self, reduced: &Type) -> Option<Type> {
        let bound = self.promotion(reduced)?;
        (!matches!(self.reduced(&bound).kind(), Top)).then_some(bound)
    }

    /// Whether `F S <: G T` is to be decided by comparing the two sides, and not by the bound of `F`.
    fn needs_no_promotion(&mut self, sub: &Type, sup: &Type) -> bool {
        self.useful_promotion(sub).is_none() || self.holds(sub, sup, Relation::Equivalent)
    }
}

/// [`Relation::at`] is what makes the premise about such a part an equivalence.
fn equivalent(part: Part, s: &Type, t: &Type) -> Premise {
    debug_assert!(Relation::Subtype.at(&part) == Relation::Equivalent);
    below(part, s, t)
}
