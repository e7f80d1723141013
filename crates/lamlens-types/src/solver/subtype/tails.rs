//! The labels that only one of two records, or of two variants, lists. Between closed types that is
//! width subtyping. A type that ends in an unknown, as `{x:Nat | ρ}` and `<none:Unit | σ>` do, can also
//! gain the label.

use lamlens_hir::Switch;

use super::unknowns::Unknown;
use super::{Reason, Relation};
use crate::solver::Solver;
use crate::solver::rows::{Claims, Row};
use crate::ty::Type;

impl Solver<'_> {
    /// A field that `sup` wants must be there, or be grown. One that is left over must be forgotten, or
    /// go into the tail of `sup`.
    pub(super) fn settle_fields(
        &mut self,
        (sub, have): (&Type, &Row),
        (sup, want): (&Type, &Row),
        claims: &Claims<'_>,
        relation: Relation,
    ) -> Result<(), Reason> {
        let missing = claims.missing();
        let extra = claims.extra();
        let (growing, absorbing) = (self.unknown_tail(have), self.unknown_tail(want));
        let forgets = want.tail.is_none()
            && relation == Relation::Subtype
            && !self.without.has(Switch::RecordWidth);
        let position = relation.position();
        match (growing, absorbing) {
            _ if have.is_unknowable() || want.is_unknowable() => {}
            (None, _) if !missing.is_empty() => return Err(Reason::MissingFields(missing)),
            (_, None) if !extra.is_empty() && !forgets => return Err(Reason::ExtraFields(extra)),
            (None, None) if forgets || have.tail == want.tail => {}
            (None, None) => return Err(Reason::DifferentTails),
            (None, Some(absorbing)) => {
                let rest = Type::record(extra, have.tail.clone(), sub.origin());
                self.become_bound(absorbing, &rest, position)?;
            }
            (Some((unknown, tail)), None) => {
                let subject = self.subject(unknown);
                let rest = if forgets {
                    Some(self.unknown_record(subject, tail.origin()))
                } else {
                    want.tail.clone()
                };
                let grown = Type::record(missing, rest, sup.origin());
                self.become_bound((unknown, tail), &grown, position.opposite())?;
            }
            // Two rows that end in the same variable can't grow.
            (Some((unknown, tail)), Some((other, _))) if unknown.id == other.id => {
                let needed = if missing.is_empty() { extra } else { missing };
                let endless = Type::record(needed, Some(tail.clone()), sup.origin());
                self.become_type((unknown, tail), &endless)?;
            }
            (Some((unknown, tail)), Some((other, other_tail))) => {
                let subject = self.subject(unknown);
                let shared = Some(self.unknown_record(subject, tail.origin()));
                let grown = Type::record(missing, shared.clone(), sup.origin());
                self.become_type((unknown, tail), &grown)?;
                let rest = Type::record(extra, shared, sub.origin());
                self.become_type((other, other_tail), &rest)?;
            }
        }
        Ok(())
    }

    /// As [`settle_fields`](Self::settle_fields), but it is `sup` that may have more.
    pub(super) fn settle_cases(
        &mut self,
        (sub, have): (&Type, &Row),
        (sup, allowed): (&Type, &Row),
        claims: &Claims<'_>,
        relation: Relation,
    ) -> Result<(), Reason> {
        let unlisted = claims.missing();
        let spare = claims.extra();
        let (narrow, wide) = (self.unknown_tail(have), self.unknown_tail(allowed));
        let may_add_cases = have.tail.is_none() && relation == Relation::Subtype;
        let is_same_rest = spare.is_empty() && (wide.is_some() || have.tail == allowed.tail);
        match (narrow, wide) {
            _ if have.is_unknowable() || allowed.is_unknowable() => {}
            (None, _) if have.tail.is_none() && !may_add_cases && !spare.is_empty() => {
                return Err(Reason::Unrelated);
            }
            (_, None) if !unlisted.is_empty() => {
                return Err(Reason::ExtraCase(unlisted[0].clone()));
            }
            (None, _) if !may_add_cases && !is_same_rest => {
                let tail = have.tail.clone();
                return Err(tail.map_or(Reason::Unrelated, Reason::OpenVariant));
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
                self.become_type((unknown, tail), &rest)?;
            }
            (Some((unknown, tail)), Some((other, _))) if unknown.id == other.id => {
                let rest = Some(self.unknown_cases(tail.origin()));
                let both = [unlisted, spare].concat();
                self.become_type((unknown, tail), &Type::variant(both, rest, sup.origin()))?;
            }
            (Some((unknown, tail)), Some((other, other_tail))) => {
                let shared = Some(self.unknown_cases(tail.origin()));
                let narrow = Type::variant(spare, shared.clone(), sup.origin());
                let wide = Type::variant(unlisted, shared, sub.origin());
                self.become_type((unknown, tail), &narrow)?;
                self.become_type((other, other_tail), &wide)?;
            }
        }
        Ok(())
    }

    fn unknown_tail<'r>(&self, row: &'r Row) -> Option<Unknown<'r>> {
        let tail = row.tail.as_ref()?;
        Some((self.as_unknown(tail)?, tail))
    }
}
