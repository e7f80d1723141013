//! The rules of `⊢ p : T ⇒ Δ`.

use lamlens_core::expr::{Arm, LocalId};
use lamlens_hir::PatternTree::{self, Literal, Record, Succ, Variable, Variant, Wildcard};
use lamlens_hir::Spelling;
use lamlens_proof::{Claim, Proof};

use super::claims::{ensure, subtyping};
use crate::generate::patterns::head_and_tail;
use crate::model::values::type_name;
use crate::model::{Ty, atom, list};

type Delta = Vec<(LocalId, Ty)>;

/// The pattern has 0 for each variable, since each node numbers them for itself.
fn judgement(proof: &Proof) -> Option<(PatternTree, Ty, Delta)> {
    let Claim::Pattern {
        pattern,
        ty,
        variables,
    } = &proof.claim
    else {
        return None;
    };
    let delta = variables.iter().map(|it| (it.id, Ty::of(&it.ty)));
    Some((renumbered(pattern), Ty::of(ty), delta.collect()))
}

fn renumbered(pattern: &PatternTree) -> PatternTree {
    match pattern {
        Variable(_) => Variable(0),
        Succ(inner) => Succ(renumbered(inner).into()),
        Variant(spelling, label, inner) => {
            Variant(*spelling, label.clone(), renumbered(inner).into())
        }
        Record(brackets, fields) => {
            let fields = fields
                .iter()
                .map(|(label, part)| (label.clone(), renumbered(part)));
            Record(*brackets, fields.collect())
        }
        _ => pattern.clone(),
    }
}

fn are_equivalent(one: &Ty, other: &Ty) -> bool {
    one.is_below(other) && other.is_below(one)
}

fn unfolded(ty: &Ty) -> Ty {
    std::iter::successors(Some(ty.clone()), Ty::unfolded)
        .last()
        .unwrap()
}

/// The types of an arm's names, if `proof` is about its pattern at `ty`.
pub(super) fn bound_by(proof: &Proof, arm: &Arm, ty: &Ty) -> Option<Vec<Ty>> {
    let (pattern, own, delta) = judgement(proof)?;
    let (ids, types): (Vec<_>, _) = delta.into_iter().unzip();
    ensure(ids.into_iter().eq(arm.bindings.iter().map(|it| it.id)))?;
    (pattern == renumbered(&arm.pattern) && own == *ty).then_some(types)
}

/// The same, for the book's patterns and on `Bot`, where the rule of the `case` says it.
pub(super) fn bound_without_premise(arm: &Arm, ty: &Ty) -> Option<Vec<Ty>> {
    let payload = match (&*arm.pattern, ty) {
        _ if *ty == atom("Bot") => ty.clone(),
        (pattern, _) if !pattern.is_simple() => return None,
        (pattern, _) if never_matches(pattern, ty) => atom("Bot"),
        (Variant(_, label, _), Ty::Variant(..)) => ty.field(label)?,
        (Literal(_) | Succ(_), _) if *ty == atom("Nat") => ty.clone(),
        _ => return None,
    };
    Some(vec![payload; arm.bindings.len()])
}

fn never_matches(pattern: &PatternTree, ty: &Ty) -> bool {
    match (pattern, ty) {
        _ if *ty == atom("Bot") => true,
        (Variant(_, label, _), Ty::Variant(_, None)) => ty.field(label).is_none(),
        (Variant(..), _) => *ty == atom("Nat"),
        (Succ(_) | Literal(lamlens_hir::Literal::Nat(_)), Ty::Variant(..)) => true,
        _ => false,
    }
}

/// Each part of a pattern, with the type that its rule tries it on.
fn premises_of<'p>(
    rule: &str,
    pattern: &'p PatternTree,
    ty: &Ty,
) -> Option<Vec<(&'p PatternTree, Ty)>> {
    let head = unfolded(ty);
    let element = || {
        let element = head.field("cons")?.field("1")?;
        are_equivalent(&list(element.clone()), ty).then_some(element)
    };
    Some(match (rule, pattern, &head) {
        ("P-Const", Literal(literal), _) if head == atom(type_name(literal)) => Vec::new(),
        ("P-Succ", Succ(inner), _) if head == atom("Nat") => vec![(&**inner, head)],
        ("P-Rcd", Record(_, fields), Ty::Record(..)) => {
            let parts = fields
                .iter()
                .map(|(label, part)| Some((part, head.field(label)?)));
            parts.collect::<Option<_>>()?
        }
        ("P-Variant", Variant(spelling, label, inner), Ty::Variant(..)) if !spelling.is_list() => {
            vec![(&**inner, head.field(label)?)]
        }
        ("P-Cons", Variant(Spelling::Cons, ..), _) => head_and_tail(pattern)?
            .into_iter()
            .zip([element()?, ty.clone()])
            .collect(),
        ("P-List", Variant(Spelling::List, ..), _) => {
            let element = element()?;
            let cells =
                std::iter::successors(head_and_tail(pattern), |[_, tail]| head_and_tail(tail));
            cells.map(|[head, _]| (head, element.clone())).collect()
        }
        _ => return None,
    })
}

/// `is_unusable` says which types the names of a pattern that never matches may have.
pub(super) fn pattern_step(proof: &Proof, is_unusable: impl Fn(&Ty) -> bool) -> Option<()> {
    let (pattern, ty, delta) = judgement(proof)?;
    ensure(match (proof.rule_name(), &pattern, &proof.premises[..]) {
        ("P-Var", Wildcard, []) => delta.is_empty(),
        ("P-Var", Variable(_), []) => matches!(&delta[..], [(_, own)] if are_equivalent(own, &ty)),
        ("P-Never", _, []) => {
            never_matches(&pattern, &unfolded(&ty)) && delta.iter().all(|it| is_unusable(&it.1))
        }
        ("P-Sub", _, [inner, below]) => {
            let (sub, sup) = subtyping(below)?;
            sub == ty && judgement(inner)? == (pattern, sup, delta)
        }
        (rule, _, premises) => {
            let (needed, mut joined) = (premises_of(rule, &pattern, &ty)?, Delta::new());
            for ((part, ty), premise) in needed.iter().zip(premises) {
                let (own, own_type, delta) = judgement(premise)?;
                ensure(own == **part && are_equivalent(&own_type, ty))?;
                joined.extend(delta);
            }
            needed.len() == premises.len() && joined == delta
        }
    })
}
