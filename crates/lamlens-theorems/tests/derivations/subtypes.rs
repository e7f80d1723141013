//! The rules of subtyping.

use lamlens_hir::Cell;
use lamlens_proof::Proof;
use lamlens_types::solver::subtype::Judgement;

use super::claims::{ensure, subtyping};
use crate::model::{Fields, Sign, Ty, atom, listed};

/// Whether `bodies` are those of the two binders, opened with variables that neither has.
fn are_bodies(s: &Ty, t: &Ty, bodies: &(Ty, Ty), is_related: impl Fn(&Ty, &Ty) -> bool) -> bool {
    let (Ty::Binder(_, _, s2), Ty::Binder(_, _, t2)) = (s, t) else {
        return false;
    };
    let taken = [s.abstracts(), t.abstracts()].concat();
    let new = |ty: &Ty| ty.abstracts().into_iter().find(|it| !taken.contains(it));
    let (x, y) = (new(&bodies.0), new(&bodies.1));
    let opened = |body: &Ty, variable: &Option<Ty>| {
        body.opened(variable.as_ref().unwrap_or(&atom("unused")))
    };
    (opened(s2, &x), opened(t2, &y)) == *bodies && x.zip(y).is_none_or(|(x, y)| is_related(&x, &y))
}

pub(super) fn subtyping_step(
    rule: &str,
    Judgement { sub, sup }: &Judgement,
    premises: &[Proof],
) -> Option<()> {
    let (s, t, have, want) = (Ty::of(sub), Ty::of(sup), listed(sub), listed(sup));
    let given: Vec<(Ty, Ty)> = premises.iter().map(subtyping).collect::<Option<_>>()?;
    let labels = |fields: &Fields| {
        fields
            .iter()
            .map(|field| field.0.clone())
            .collect::<Vec<_>>()
    };
    let pairs = || {
        have.iter()
            .zip(&want)
            .map(|(s, t)| (s.1.clone(), t.1.clone()))
            .collect::<Vec<_>>()
    };
    ensure(match (rule, &s, &t) {
        ("S-Trans", ..) => matches!(&given[..], [(a, b), (c, d)] if *a == s && b == c && *d == t),
        ("S-RcdPerm", Ty::Record(..), _) | ("S-VariantPerm", Ty::Variant(..), _) => {
            s == t && given.is_empty()
        }
        ("S-RcdWidth", Ty::Record(..), Ty::Record(_, None)) => {
            have.starts_with(&want) && given.is_empty()
        }
        ("S-VariantWidth", Ty::Variant(..), Ty::Variant(..)) => {
            want.starts_with(&have) && given.is_empty()
        }
        ("S-RcdDepth", Ty::Record(_, a), Ty::Record(_, b)) => {
            a == b && labels(&have) == labels(&want) && given == pairs()
        }
        ("S-VariantDepth", Ty::Variant(..), Ty::Variant(..)) => {
            labels(&have) == labels(&want) && given == pairs()
        }
        ("S-RefSource" | "S-RefSink", Ty::Cell(Cell::Ref, a), _) if given.is_empty() => {
            t == Ty::Cell(
                if rule == "S-RefSource" {
                    Cell::Source
                } else {
                    Cell::Sink
                },
                a.clone(),
            )
        }
        ("S-List", ..) => given == [(s.element()?, t.element()?)],
        ("S-Eq", ..) => given == [(s, t)],
        ("S-UnfoldL", ..) => given == [(s.unfolded()?, t)],
        ("S-UnfoldR", ..) => given == [(s, t.unfolded()?)],
        ("S-Assumption", ..) => given.is_empty(),
        ("S-TVar", ..) if given.is_empty() => s.promoted() == Some(t),
        ("S-All" | "S-Some" | "S-Abs", Ty::Binder(sign, s1, _), Ty::Binder(other, t1, _)) => {
            sign == other
                && s1.is_below(t1)
                && t1.is_below(s1)
                && are_bodies(&s, &t, given.last()?, |x, y| x == y)
        }
        ("S-Amber", Ty::Binder(Sign::Rec, ..), Ty::Binder(Sign::Rec, ..)) => {
            are_bodies(&s, &t, given.last()?, Ty::is_below)
        }
        ("S-App", Ty::Apply(s1, s2), Ty::Apply(t1, t2)) => {
            given == [(*s1.clone(), *t1.clone()), (*s2.clone(), *t2.clone())]
        }
        // The declarative form takes equal types apart, to reorder fields inside them.
        _ if s == t => given.iter().all(|(a, b)| a == b),
        _ => s.rule(&t).is_some_and(|(name, needed)| {
            name == rule
                && needed.len() == given.len()
                && needed.iter().all(|premise| given.contains(premise))
        }),
    })
}

/// Whether each use of S-Assumption is of a judgement that it stands above.
pub(super) fn assumes_only_its_goals(proof: &Proof, goals: &[(Ty, Ty)]) -> bool {
    let own = subtyping(proof);
    if proof.rule_name() == "S-Assumption" {
        return own.is_some_and(|own| goals.contains(&own));
    }
    let goals = [goals, own.as_slice()].concat();
    proof
        .premises
        .iter()
        .all(|premise| assumes_only_its_goals(premise, &goals))
}
