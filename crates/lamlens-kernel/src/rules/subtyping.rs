//! The subtyping rules, declarative and algorithmic.

use lamlens_core::judgement::Claim;
use lamlens_hir::Cell::{Ref, Sink, Source};
use lamlens_hir::{Quantifier, Rule, Switch};
use lamlens_types::ty::{Origin, Type, TypeKind};

use crate::premises::Instance;
use crate::types::{Row, any, in_step, new};
use crate::why::{Checked, Piece, Why, require};

impl Instance<'_> {
    /// `sub <: sup`
    pub(super) fn subtyping_rule(&mut self, rule: Rule, sub: &Type, sup: &Type) -> Checked {
        use Rule::*;
        use TypeKind::*;
        let system = self.system;
        let (s, t) = (system.head(sub), system.head(sup));
        let kinds = [sub, sup].map(Type::own_kind);
        let is_open = s.is_error() || t.is_error();
        require(
            is_open || kinds[0] == kinds[1],
            "relates types of one kind, and these have the kinds {} and {}",
            kinds.each_ref().map(Piece::from),
        )?;
        match (rule, s.kind(), t.kind()) {
            (SRefl, ..) => self.same(sub, sup),
            //  S <: U    U <: T
            //  ──────────────── S-Trans
            //       S <: T
            (STrans, ..) => {
                let u = self
                    .premise("the first step", Claim::Subtyping(sub.clone(), any()))?
                    .ty();
                self.optional_kinding(&u);
                self.subtyping("the second step", &u, sup)
            }
            (STop, ..) if t.is_top() || t.is_error() => {
                self.optional_kinding(sub);
                Ok(())
            }
            (SBot, Bot, _) => Ok(()),
            //  T₁ <: S₁    S₂ <: T₂
            //  ──────────────────── S-Arrow
            //  S₁ → S₂ <: T₁ → T₂
            (SArrow, Arrow(s1, s2), Arrow(t1, t2)) => {
                self.subtyping("the parameters", t1, s1)?;
                self.subtyping("the results", s2, t2)
            }
            (SUnsoundArrow, Arrow(s1, s2), Arrow(t1, t2)) => {
                self.subtyping("the parameters", s1, t1)?;
                self.subtyping("the results", s2, t2)
            }
            (SRcdWidth | SRcdDepth | SRcdPerm | SRcd, ..)
                if let Some((have, want)) = system.record(sub).zip(system.record(sup)) =>
            {
                self.rows(rule, (have, sub), (want, sup))
            }
            (SVariantWidth | SVariantDepth | SVariantPerm | SVariant, ..)
                if let Some((have, want)) = system.variant(sub).zip(system.variant(sup)) =>
            {
                self.rows(rule, (want, sup), (have, sub))
            }
            (SList, ..) if let Some((s1, t1)) = sub.element().zip(sup.element()) => {
                self.subtyping("the elements", s1, t1)
            }

            //  S₁ <: T₁    T₁ <: S₁
            //  ──────────────────── S-Ref
            //    Ref S₁ <: Ref T₁
            (SRef, Cell(Ref, s1), Cell(Ref, t1)) => {
                self.subtyping("reading", s1, t1)?;
                self.subtyping("writing", t1, s1)
            }
            (SUnsoundRef, Cell(Ref, s1), Cell(Ref, t1))
            | (SSource, Cell(Source, s1), Cell(Source, t1)) => self.subtyping("reading", s1, t1),
            (SSink, Cell(Sink, s1), Cell(Sink, t1)) => self.subtyping("writing", t1, s1),
            (SRefSource, Cell(Ref, s1), Cell(Source, t1)) => self.unless_same("reading", s1, t1),
            (SRefSink, Cell(Ref, s1), Cell(Sink, t1)) => self.unless_same("writing", t1, s1),

            (SUnfoldL, Recursive(_, body), _) => {
                self.subtyping("the unfolding", &system.opened(body, sub), sup)
            }
            (SUnfoldR, _, Recursive(_, body)) => {
                self.subtyping("the unfolding", sub, &system.opened(body, sup))
            }
            (SAssumption, ..) => self.assumption(sub, sup),
            //  Γ, Y, X<:Y ⊢ S <: T
            //  ─────────────────── S-Amber
            //  Γ ⊢ μX. S <: μY. T
            (SAmber, Recursive(x, s1), Recursive(y, t1)) => {
                let (context, upper) = Self::next_variable(self.context, y, &new(Top));
                let (context, lower) = Self::next_variable(&context, x, &upper);
                let claim = Claim::Subtyping(system.opened(s1, &lower), system.opened(t1, &upper));
                self.premise_in("the bodies", context, claim).map(drop)
            }

            //  X<:T ∈ Γ        X<:U ∈ Γ    Γ ⊢ U <: T
            //  ──────────      ────────────────────── S-TVar, declarative and algorithmic
            //  Γ ⊢ X <: T           Γ ⊢ X <: T
            (STVar, ..) if let Some(bound) = system.promoted(sub) => {
                self.unless_same("the variable's bound", &bound, sup)
            }
            //       Γ, X<:U₁ ⊢ S₂ <: T₂
            //  ────────────────────────────── S-All of kernel F<:, and S-Some
            //  Γ ⊢ ∀X<:U₁. S₂ <: ∀X<:U₁. T₂
            (
                SAll,
                Quantified(Quantifier::All, x, u1, s2),
                Quantified(Quantifier::All, y, u2, t2),
            )
            | (
                SSome,
                Quantified(Quantifier::Some, x, u1, s2),
                Quantified(Quantifier::Some, y, u2, t2),
            ) if x.kind == y.kind => {
                self.equivalent_types("the bounds, which must be equivalent", u1, u2)?;
                let (context, variable) = Self::next_variable(self.context, x, u1);
                let claim =
                    Claim::Subtyping(system.opened(s2, &variable), system.opened(t2, &variable));
                self.premise_in("the bodies", context, claim).map(drop)
            }
            (SAbs, Operator(x, s2), Operator(_, t2)) => {
                let (context, variable) =
                    Self::next_variable(self.context, x, &Type::top(&x.kind, Origin::Unknown));
                let claim =
                    Claim::Subtyping(system.opened(s2, &variable), system.opened(t2, &variable));
                self.premise_in("the bodies", context, claim).map(drop)
            }
            //    S₁ <: T₁
            //  ────────────── S-App, where the arguments may also be equivalent
            //  S₁ U <: T₁ U
            (SApp, ..)
                if let Some([s1, s2, t1, t2]) = applications(sub, sup).or(applications(&s, &t)) =>
            {
                self.subtyping("the operators", s1, t1)?;
                self.optional(Claim::Subtyping(t1.clone(), s1.clone()));
                self.equivalent_types("the arguments, which must be equivalent", s2, t2)
            }
            // Types are compared up to β anyway.
            (SEq, ..) => {
                self.optional_kinding(sub);
                self.optional_kinding(sup);
                self.unless_same("the reduced types", &s, &t)
            }
            _ => {
                let form = rule
                    .card()
                    .conclusion
                    .split(", and so")
                    .next()
                    .unwrap_or_default();
                Err(Why::new(
                    "is for a judgement of the form {}, and this is not one",
                    [Piece::Name(form.into())],
                ))
            }
        }
    }

    fn same(&self, one: &Type, other: &Type) -> Checked {
        self.system.same_types(one, other).map_err(|parts| {
            let why = Why::new(
                "needs the same type on both sides, and {} is not {}",
                [other.into(), one.into()],
            );
            why.marking(parts.into_iter().map(Piece::Type))
        })
    }

    /// A premise that the declarative form of a rule does without, since it has one type twice.
    fn unless_same(&mut self, role: &'static str, sub: &Type, sup: &Type) -> Checked {
        if !self.system.are_same(sub, sup) {
            return self.subtyping(role, sub, sup);
        }
        self.optional(Claim::Subtyping(sub.clone(), sup.clone()));
        Ok(())
    }

    fn equivalent_types(&mut self, role: &'static str, one: &Type, other: &Type) -> Checked {
        self.unless_same(role, one, other)?;
        self.unless_same(role, other, one)
    }

    fn assumption(&self, sub: &Type, sup: &Type) -> Checked {
        let system = self.system;
        // Under the Amber rule, what is assumed is in the context, as `X<:Y`.
        let is_amber = |it: Type| it.as_abstract().is_some() && system.are_same(&it, sup);
        if system.has(Rule::SAmber) && system.promoted(sub).is_some_and(is_amber) {
            return Ok(());
        }
        let same = self
            .ancestors
            .goals()
            .filter(|(s, t, _)| system.are_same(s, sub) && system.are_same(t, sup));
        match same.map(|(.., is_guarded)| is_guarded).max() {
            Some(true) => Ok(()),
            Some(false) => Err(Why::new(
                "needs a rule such as S-Arrow between this and the judgement that it repeats",
                [],
            )),
            None => Err(Why::new(
                "repeats a judgement that is being proved further down, and this is none",
                [],
            )),
        }
    }

    /// The rules of records, and those of variants, in which it is the supertype that has `more` labels.
    fn rows(
        &mut self,
        rule: Rule,
        (mut more, wide): (Row, &Type),
        (fewer, narrow): (Row, &Type),
    ) -> Checked {
        use Rule::*;
        let system = self.system;
        let is_record = matches!(rule, SRcdWidth | SRcdDepth | SRcdPerm | SRcd);
        let [wide, narrow] = [wide, narrow].map(Piece::from);
        let may_drop = fewer.tail.is_none()
            && !system.lacks(Switch::Sub)
            && !(is_record && system.lacks(Switch::RecordWidth));
        match rule {
            SRcdWidth | SVariantWidth if may_drop => {
                more.fields.truncate(fewer.fields.len());
                more.tail = None;
            }
            SRcdPerm | SVariantPerm | SRcd | SVariant => {
                let mut fields = Vec::new();
                for field in &fewer.fields {
                    system.spend(more.fields.len() as u64 / 16);
                    let own = more.remove(&field.label).ok_or_else(|| {
                        Why::new(
                            "needs {} to have the label {}, as {} has",
                            [wide.clone(), (&field.label).into(), narrow.clone()],
                        )
                        .marking([wide.clone()])
                    })?;
                    fields.push(field.with_type(own));
                }
                if may_drop && matches!(rule, SRcd | SVariant) {
                    more = Row {
                        fields: Vec::new(),
                        tail: None,
                    };
                }
                more.fields.splice(0..0, fields);
            }
            _ => {}
        }
        let says = match rule {
            SRcdWidth | SVariantWidth => {
                "needs {} to start with the labels of {}, in the same order"
            }
            SRcdDepth | SVariantDepth => "needs {} to have the labels of {}, and in the same order",
            _ => "needs {} to have just the labels of {}",
        };
        let count = fewer.fields.len();
        let pairs = in_step(more, fewer)
            .ok_or_else(|| Why::new(says, [wide.clone(), narrow]).marking([wide]))?;
        let may_deepen = match rule {
            SRcd => !system.lacks(Switch::RecordDepth),
            rule => matches!(rule, SRcdDepth | SVariantDepth | SVariant),
        };
        for (index, (a, b)) in pairs.iter().enumerate() {
            let (sub, sup) = if is_record { (a, b) } else { (b, a) };
            if may_deepen && index < count {
                self.subtyping("a label's types", sub, sup)?;
            } else {
                system.same_types(sub, sup).map_err(|parts| {
                    let why = Why::new(
                        "keeps each label's type, and can't take {} to {}",
                        [sub.into(), sup.into()],
                    );
                    why.marking(parts.into_iter().map(Piece::Type))
                })?;
                if rule == SRcd {
                    self.optional(Claim::Subtyping(sub.clone(), sup.clone()));
                }
            }
        }
        Ok(())
    }
}

fn applications<'t>(sub: &'t Type, sup: &'t Type) -> Option<[&'t Type; 4]> {
    match (sub.expanded().kind(), sup.expanded().kind()) {
        (TypeKind::Apply(s1, s2), TypeKind::Apply(t1, t2)) => Some([s1, s2, t1, t2]),
        _ => None,
    }
}
