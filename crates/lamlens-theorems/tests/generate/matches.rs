//! A type of plain data, and arms for it that overlap and leave gaps.

use lamlens_hir::{Brackets, PatternTree, Spelling};
use proptest::prelude::*;

use super::patterns::{Reach, Written, cover, written};
use super::{Choices, choices};
use crate::model::{Sign, Ty, atom, binder, list, open_variant, record, tuple, variable, variant};

#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub(crate) ty: Ty,
    pub(crate) arms: Vec<Written>,
}

pub(crate) fn matches() -> impl Strategy<Value = Match> {
    choices().prop_map(|mut choices| {
        let ty = data_type(&mut choices, 2);
        let patterns = patterns(&mut choices, &ty).into_iter();
        let arms = patterns.map(|it| written(&mut choices, it, &ty)).collect();
        Match { ty, arms }
    })
}

/// A scrutinee in `v` that has one unknown in several places, and arms that name different labels in each.
pub(crate) fn matches_on_one_unknown() -> impl Strategy<Value = (&'static str, Vec<Written>)> {
    choices().prop_map(|mut choices| {
        let two = |first: Ty| variant(vec![("a".to_owned(), first), ("b".to_owned(), atom("Nat"))]);
        let part = choices.pick(&[two(atom("Unit")), two(two(atom("Unit")))]);
        let is_list = choices.one_in(2);
        let (scrutinee, ty) = match is_list {
            true => ("v", list(part.clone())),
            false => (
                "(v.1, v.1, v.2)",
                tuple(vec![part.clone(), part.clone(), atom("Bool")]),
            ),
        };
        let shapes = if is_list {
            vec![nil(), cons(PatternTree::Wildcard, nil())]
        } else {
            Vec::new()
        };
        let mut patterns = Vec::from_iter(shapes.into_iter().filter(|_| !choices.one_in(3)));
        for _ in 0..1 + choices.below(5) {
            let [first, second] = [(); 2].map(|()| labels(&mut choices, &part));
            patterns.push(if !is_list {
                let truths = cover(&mut choices, &atom("Bool"), Reach::Everything, 1);
                tuple_of(vec![first, second, choices.pick(&truths)])
            } else if choices.one_in(3) {
                cons(first, nil())
            } else {
                cons(first, cons(second, PatternTree::Wildcard))
            });
        }
        let arms = patterns
            .into_iter()
            .map(|it| written(&mut choices, it, &ty));
        (scrutinee, arms.collect())
    })
}

/// A wildcard inside some of the type's labels.
fn labels(choices: &mut Choices, ty: &Ty) -> PatternTree {
    match ty {
        Ty::Variant(cases, _) if !choices.one_in(3) => {
            let (label, payload) = choices.pick(cases);
            PatternTree::Variant(
                Spelling::Angles,
                label.into(),
                labels(choices, &payload).into(),
            )
        }
        _ => PatternTree::Wildcard,
    }
}

fn tuple_of(parts: Vec<PatternTree>) -> PatternTree {
    let labels = (1..).map(|index: usize| index.to_string().into());
    PatternTree::Record(Brackets::Tuple, labels.zip(parts).collect())
}

fn nil() -> PatternTree {
    PatternTree::Variant(Spelling::List, "nil".into(), PatternTree::Wildcard.into())
}

fn cons(head: PatternTree, tail: PatternTree) -> PatternTree {
    PatternTree::Variant(
        Spelling::Cons,
        "cons".into(),
        tuple_of(vec![head, tail]).into(),
    )
}

fn data_type(choices: &mut Choices, depth: usize) -> Ty {
    let Some(inner) = depth.checked_sub(1) else {
        return atom(choices.pick(&["Bool", "Nat", "Bool", "Nat", "String", "Unit"]));
    };
    let form = choices.below(11);
    let mut labelled = |labels: &[&str]| {
        Vec::from_iter(
            labels
                .iter()
                .map(|it| (it.to_string(), data_type(choices, inner))),
        )
    };
    match form {
        1 | 2 => record(labelled(&["1", "2"]), None),
        3 => record(labelled(&["1", "2", "3"]), None),
        4 => record(labelled(&["x", "y"]), None),
        5 => variant(labelled(&["a", "b", "c"])),
        6 => variant(labelled(&["inl", "inr"])),
        // A tail may not have different labels before it in two places.
        7 => open_variant(labelled(&["a", "b"]), Some(depth as u64)),
        8 => list(data_type(choices, inner)),
        9 => {
            let own = variable("X", atom("Top"));
            let node = tuple(vec![own.clone(), own.clone()]);
            let cases = vec![
                ("node".to_owned(), node),
                ("tip".to_owned(), data_type(choices, 0)),
            ];
            binder(Sign::Rec, &own, &variant(cases))
        }
        _ => data_type(choices, 0),
    }
}

/// A cover, changed in a few places.
fn patterns(choices: &mut Choices, ty: &Ty) -> Vec<PatternTree> {
    let mut all = cover(choices, ty, Reach::Everything, 3);
    for _ in 0..choices.below(6) {
        let (at, other) = (choices.below(all.len()), choices.below(all.len()));
        match choices.below(8) {
            0 | 1 if all.len() > 1 => _ = all.remove(at),
            2 => all.swap(at, other),
            3 | 4 => loosen(choices, &mut all[at]),
            5 if matches!(ty, Ty::Variant(_, None)) => {
                let lacking = PatternTree::Variant(
                    Spelling::Angles,
                    "e".into(),
                    PatternTree::Wildcard.into(),
                );
                all.insert(at, lacking);
            }
            _ => {
                let others = cover(choices, ty, Reach::Everything, 3);
                all.insert(choices.below(all.len() + 1), choices.pick(&others));
            }
        }
    }
    all
}

/// Puts a wildcard in place of some part.
fn loosen(choices: &mut Choices, pattern: &mut PatternTree) {
    match pattern {
        PatternTree::Variant(Spelling::Angles | Spelling::Injection, _, inner) => {
            loosen(choices, inner)
        }
        PatternTree::Record(_, fields) if !fields.is_empty() => {
            let at = choices.below(fields.len());
            fields[at].1 = PatternTree::Wildcard;
        }
        _ => *pattern = PatternTree::Wildcard,
    }
}
