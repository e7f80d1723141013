//! The kinding rules. They go by how a type is written, and not by what it reduces to.

use std::sync::Arc;

use lamlens_core::judgement::Claim;
use lamlens_hir::{Kind, Quantifier, Rule};
use lamlens_types::ty::{Origin, Parameter, Type, TypeKind};

use crate::premises::Instance;
use crate::why::{Checked, Piece, Why, require};

impl Instance<'_> {
    /// `Γ ⊢ ty :: kind`
    pub(super) fn kinding_rule(&mut self, rule: Rule, ty: &Type, kind: Option<&Kind>) -> Checked {
        use Rule::*;
        use TypeKind::*;
        let own = match (rule, ty.kind(), ty.expanded().kind()) {
            (KTVar, Abstract(_) | Abbreviation(..) | Variable(_) | Base(_, Some(_)), _) => {
                ty.own_kind()
            }
            (KBase, _, Top | Bot | Unit | Bool | Nat | Float | String | Base(..)) => Kind::STAR,
            (KList, ..) if let Some(element) = ty.element() => self.proper([element])?,
            //  Γ ⊢ T₁ :: *    Γ ⊢ T₂ :: *
            //  ────────────────────────── K-Arrow, and so for records, variants and cells
            //       Γ ⊢ T₁ → T₂ :: *
            (KArrow, _, whole @ Arrow(..))
            | (KRcd, _, whole @ Record(..))
            | (KVariant, _, whole @ Variant(..))
            | (KRef, _, whole @ Cell(..)) => self.proper(whole.parts())?,
            //  Γ, X::K₁ ⊢ T₂ :: *
            //  ─────────────────── K-All, and so for K-Some and K-Rec
            //  Γ ⊢ ∀X::K₁. T₂ :: *
            (KAll, _, Quantified(Quantifier::All, x, bound, body))
            | (KSome, _, Quantified(Quantifier::Some, x, bound, body)) => {
                let claim = Claim::Kinding(bound.clone(), Some(x.kind.clone()));
                if bound.is_top() {
                    self.optional(claim);
                } else {
                    self.premise("the bound", claim)?;
                }
                self.body(x, bound, body, Some(Kind::STAR))?;
                Kind::STAR
            }
            (KRec, _, Recursive(x, body)) => {
                self.body(
                    x,
                    &Type::top(&x.kind, Origin::Unknown),
                    body,
                    Some(Kind::STAR),
                )?;
                Kind::STAR
            }
            //     Γ, X::K₁ ⊢ T₂ :: K₂
            //  ───────────────────────── K-Abs
            //  Γ ⊢ λX::K₁. T₂ :: K₁ ⇒ K₂
            (KAbs, _, Operator(x, body)) => {
                let k2 = kind.and_then(Kind::split).map(|(_, result)| result);
                match self.body(x, &Type::top(&x.kind, Origin::Unknown), body, k2)? {
                    Some(k2) => Kind::arrow(x.kind.clone(), k2),
                    None => {
                        return require(kind.is_none(), "gives an operator's kind, with a `⇒`", []);
                    }
                }
            }
            //  Γ ⊢ T₁ :: K₁₁ ⇒ K₁₂    Γ ⊢ T₂ :: K₁₁
            //  ──────────────────────────────────── K-App
            //            Γ ⊢ T₁ T₂ :: K₁₂
            (KApp, _, Apply(t1, t2)) => {
                let k11 = self
                    .premise("the argument", Claim::Kinding(t2.clone(), None))?
                    .kind();
                let wanted = k11
                    .zip(kind)
                    .map(|(k11, k12)| Kind::arrow(k11, k12.clone()));
                self.premise("the operator", Claim::Kinding(t1.clone(), wanted))?;
                // The figure has the operator first.
                self.supposed.reverse();
                return Ok(());
            }
            _ => {
                let conclusion = rule.card().conclusion.trim_start_matches("Γ ⊢ ");
                let form =
                    Piece::Name(conclusion.split(" :: ").next().unwrap_or(conclusion).into());
                return Err(Why::new(
                    "is for a type of the form {}, and {} is not one",
                    [form, ty.into()],
                )
                .marking([ty.into()]));
            }
        };
        kind.map_or(Ok(()), |kind| {
            require(
                *kind == own,
                "gives the kind {} here, and not {}",
                [(&own).into(), kind.into()],
            )
        })
    }

    fn proper<'t>(&mut self, parts: impl IntoIterator<Item = &'t Type>) -> Checked<Kind> {
        for part in parts {
            self.premise("a part", Claim::Kinding(part.clone(), Some(Kind::STAR)))?;
        }
        Ok(Kind::STAR)
    }

    fn body(
        &mut self,
        x: &Arc<Parameter>,
        bound: &Type,
        body: &Type,
        kind: Option<Kind>,
    ) -> Checked<Option<Kind>> {
        let (context, variable) = Self::next_variable(self.context, x, bound);
        let claim = Claim::Kinding(self.system.opened(body, &variable), kind);
        Ok(self.premise_in("the body", context, claim)?.kind())
    }
}
