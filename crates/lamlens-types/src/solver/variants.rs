//! Variants that end in a variable: `<none:Unit | σ>` has `none`, and whatever cases `σ` stands for.

use std::borrow::Cow;

use lamlens_hir::{Rule, Sort};

use super::rows::{Row, claim};
use super::subtype::{Part, Premises, Reason, Relation};
use super::{Solver, Subject};
use crate::ty::{Field, Origin, Type, TypeKind, drop_hidden_cases};
use crate::work::{COST_OF_LOOKUP, COST_OF_PART};

impl Solver<'_> {
    /// The cases of a variant, with those that its tail has been solved to.
    pub fn cases(&mut self, variant: &Type) -> Row {
        let (mut all, mut rest) = (Vec::new(), Some(self.head(variant)));
        while let Some(TypeKind::Variant(cases, tail)) = rest.as_deref().map(Type::kind) {
            self.spend(COST_OF_LOOKUP + COST_OF_PART * cases.len() as u64);
            all.extend_from_slice(cases);
            rest = tail
                .as_ref()
                .map(|tail| Cow::Owned(self.follow(tail).into_owned()));
        }
        if all.len() > self.head(variant).fields().count() {
            drop_hidden_cases(&mut all);
        }
        Row {
            fields: all,
            tail: rest.map(Cow::into_owned),
        }
    }

    pub(super) fn unknown_cases(&mut self, origin: Origin) -> Type {
        self.unknown_of(Sort::Variant, Subject::Other, origin)
    }

    /// S-Variant. Each case of `sub` must be allowed; the tails settle the labels that only one side
    /// lists.
    pub(super) fn variants(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Result<(Rule, Premises), Reason> {
        let (have, allowed) = (self.cases(sub), self.cases(sup));
        let claims = claim(&have.fields, &allowed.fields);
        let unlisted = claims.missing();
        let spare: Vec<Field> = claims.unclaimed.iter().copied().cloned().collect();
        let [narrow, wide] = [&have.tail, &allowed.tail].map(|tail| {
            tail.as_ref()
                .and_then(|tail| Some((self.as_unknown(tail)?, tail)))
        });
        let is_poisoned = [&have.tail, &allowed.tail]
            .into_iter()
            .flatten()
            .any(Type::has_error);
        let may_add_cases = have.tail.is_none() && relation == Relation::Subtype;
        let is_same_rest = spare.is_empty() && (wide.is_some() || have.tail == allowed.tail);
        match (narrow, wide) {
            _ if is_poisoned => {}
            (None, _) if have.tail.is_none() && !may_add_cases && !spare.is_empty() => {
                return Err(Reason::Unrelated);
            }
            (_, None) if !unlisted.is_empty() => {
                return Err(Reason::ExtraCase(unlisted[0].clone()));
            }
            (None, _) if !may_add_cases && !is_same_rest => {
                return Err(have.tail.map_or(Reason::Unrelated, Reason::OpenVariant));
            }
            (None, None) => {}
            (None, Some(_)) if may_add_cases && unlisted.is_empty() => {}
            (None, Some((unknown, tail))) => {
                let rest = if may_add_cases {
                    Some(self.unknown_cases(tail.origin()))
                } else {
                    have.tail.clone()
                };
                let grown = Type::variant(unlisted, rest, sub.origin());
                self.become_bound((unknown, tail), &grown, relation.position())?;
            }
            (Some((unknown, tail)), None) => {
                let rest = Type::variant(spare, allowed.tail.clone(), sup.origin());
                self.become_type(unknown, tail, &rest)?;
            }
            (Some((unknown, tail)), Some((other, _))) if unknown.id == other.id => {
                let rest = Some(self.unknown_cases(tail.origin()));
                let both = [unlisted, spare].concat();
                self.become_type(unknown, tail, &Type::variant(both, rest, sup.origin()))?;
            }
            (Some((unknown, tail)), Some((other, other_tail))) => {
                let shared = Some(self.unknown_cases(tail.origin()));
                let (narrow, wide) = (
                    Type::variant(spare, shared.clone(), sup.origin()),
                    Type::variant(unlisted, shared, sub.origin()),
                );
                self.become_type(unknown, tail, &narrow)?;
                self.become_type(other, other_tail, &wide)?;
            }
        }
        let mut premises = Premises::new();
        for (case, allowed) in claims.pairs {
            if let Some(allowed) = allowed {
                self.note_match(case, allowed);
                let part = Part::Case(case.label.clone());
                premises.push((part, case.ty.clone(), allowed.ty.clone()));
            }
        }
        Ok((Rule::SVariant, premises))
    }
}
