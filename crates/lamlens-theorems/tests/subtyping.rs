//! The algorithm for subtyping against the declarative rules, and joins and meets against that.

use lamlens_hir::Cell;
use lamlens_types::check::Answer;
use proptest::prelude::*;

use crate::generate::{EVERYTHING, Generator, choices};
use crate::model::{Fields, Ty, arrow, atom, cell, record, variant};
use crate::{checked, types};

/// `matrix[s][t]` says whether `s <: t`.
type Matrix = Vec<Vec<bool>>;

/// The types that are one constructor over `parts`.
fn layer(parts: &[Ty]) -> Vec<Ty> {
    let field = |label: &'static str| {
        parts
            .iter()
            .map(move |ty| vec![(label.to_owned(), ty.clone())])
    };
    let pairs = |first, second| {
        field(first)
            .flat_map(move |one| field(second).map(move |other| [one.clone(), other].concat()))
    };
    let rows: Vec<Fields> = field("a")
        .chain(field("b"))
        .chain(pairs("a", "b"))
        .collect();
    let mut all = vec![atom("Top"), atom("Bot"), atom("Nat")];
    all.extend(
        parts
            .iter()
            .flat_map(|one| parts.iter().map(|other| arrow(one.clone(), other.clone()))),
    );
    all.extend(
        parts.iter().flat_map(|ty| {
            [Cell::Ref, Cell::Source, Cell::Sink].map(|kind| cell(kind, ty.clone()))
        }),
    );
    all.extend(
        rows.iter()
            .cloned()
            .chain(pairs("a", "a"))
            .chain([Vec::new()])
            .flat_map(|row| [record(row.clone(), None), record(row, Some(0))]),
    );
    all.extend(rows.into_iter().map(variant));
    all
}

/// Whether one declarative rule other than S-Trans concludes `sub <: sup`. Permutation is in the
/// normal form.
fn follows(sub: &Ty, sup: &Ty, below: &dyn Fn(&Ty, &Ty) -> bool) -> bool {
    let in_depth = |s: &Fields, t: &Fields| {
        s.len() == t.len()
            && s.iter()
                .zip(t)
                .all(|(s, t)| s.0 == t.0 && below(&s.1, &t.1))
    };
    let has_one_more = |wide: &Fields, narrow: &Fields| {
        let is_oldest = |&at: &usize| wide.get(at + 1).is_none_or(|next| next.0 != wide[at].0);
        (0..wide.len())
            .filter(is_oldest)
            .any(|at| [&wide[..at], &wide[at + 1..]].concat() == *narrow)
    };
    sub == sup
        || *sup == atom("Top")
        || *sub == atom("Bot")
        || match (sub, sup) {
            (Ty::Arrow(s1, s2), Ty::Arrow(t1, t2)) => below(t1, s1) && below(s2, t2),
            (Ty::Record(s, own), Ty::Record(t, tail)) => {
                own == tail && in_depth(s, t) || tail.is_none() && (s == t || has_one_more(s, t))
            }
            (Ty::Variant(s, _), Ty::Variant(t, _)) => in_depth(s, t) || has_one_more(t, s),
            (Ty::Cell(Cell::Ref, s), Ty::Cell(Cell::Ref, t)) => below(s, t) && below(t, s),
            (Ty::Cell(Cell::Ref, s), Ty::Cell(_, t)) => s == t,
            (Ty::Cell(Cell::Source, s), Ty::Cell(Cell::Source, t)) => below(s, t),
            (Ty::Cell(Cell::Sink, s), Ty::Cell(Cell::Sink, t)) => below(t, s),
            _ => false,
        }
}

fn transitive_closure(mut matrix: Matrix) -> Matrix {
    for middle in 0..matrix.len() {
        let above = matrix[middle].clone();
        for row in matrix.iter_mut().filter(|row| row[middle]) {
            for (holds, above) in row.iter_mut().zip(&above) {
                *holds |= above;
            }
        }
    }
    matrix
}

fn decided(all: &[Ty]) -> Matrix {
    let (db, file) = checked(
        &all.iter()
            .flat_map(|sub| {
                all.iter()
                    .map(move |sup| format!("#subtype {sub} <: {sup};\n"))
            })
            .collect::<String>(),
    );
    let holds = |&item| {
        matches!(
            db.summary(item).answer.as_deref(),
            Some(Answer::Subtype(Ok(_)))
        )
    };
    db.source(file)
        .items()
        .chunks(all.len())
        .map(|row| row.iter().map(holds).collect())
        .collect()
}

proptest! {
    #![proptest_config(crate::seeded(3))]

    /// Each layer is built on a few types of the one before, among which the search has settled
    /// subtyping.
    #[test]
    fn subtyping_is_a_preorder_and_is_what_the_declarative_rules_derive(mut choices in choices()) {
        let mut all = vec![atom("Top"), atom("Nat"), atom("Bot")];
        let mut derived = vec![vec![true, false, false], vec![true, true, false], vec![true; 3]];
        for depth in 0..3 {
            let middle = choices.below(all.len());
            let mut related = |is_related: &dyn Fn(usize) -> bool| choices.pick(&(0..all.len()).filter(|&it| is_related(it)).collect::<Vec<_>>());
            let chosen = if depth == 0 { [0, 1, 2] } else { [related(&|it| derived[middle][it]), middle, related(&|it| derived[it][middle])] };
            let next = layer(&chosen.map(|index| all[index].clone()));
            let index = |ty: &Ty| all.iter().position(|it| it == ty).unwrap();
            let row = |sub| next.iter().map(|sup| follows(sub, sup, &|s, t| derived[index(s)][index(t)])).collect();
            (derived, all) = (transitive_closure(next.iter().map(row).collect()), next);

            let decided = decided(&all);
            for (s, t) in (0..all.len()).flat_map(|s| (0..all.len()).map(move |t| (s, t))) {
                prop_assert_eq!(decided[s][t], derived[s][t], "{} <: {}", all[s], all[t]);
            }
            prop_assert!((0..all.len()).all(|it| decided[it][it]) && transitive_closure(decided.clone()) == decided);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn joins_are_upper_bounds_and_meets_lower_bounds(choices in choices(), upwards: bool) {
        let mut generator = Generator::new(choices, EVERYTHING);
        let common = generator.ty(3);
        let (s, t) = (generator.vary(&common, upwards), generator.vary(&common, upwards));
        let found = types(&format!("if true then inert[{s} → {s}] else inert[{t} → {t}]")).remove(0);
        let Some(Ty::Arrow(meet, join)) = found else { panic!("{found:?}") };
        prop_assert!([&s, &t].iter().all(|ty| meet.is_below(ty) && ty.is_below(&join)), "{s} and {t} lie between {meet} and {join}");
    }

    #[test]
    fn joins_are_least_and_meets_greatest(choices in choices(), upwards: bool, is_iso_recursive: bool) {
        let mut generator = Generator::new(choices, EVERYTHING);
        let common = generator.ty(3);
        let [s, t] = [(); 2].map(|()| generator.vary(&common, upwards));
        let [s, t, common] = [s, t, common].map(|ty| if upwards { arrow(ty, atom("Nat")) } else { ty });
        let setting = if is_iso_recursive { "#without EquiRecursion;" } else { "" };
        let checks = |term: String| types(&format!("{setting} {term};")).pop().unwrap().is_some();
        if checks(format!("{{inert[{s}] as {common}, inert[{t}] as {common}}}")) {
            let joined = format!("(if true then inert[{s}] else inert[{t}]) as {common}");
            prop_assert!(checks(joined.clone()), "{}", joined);
        }
    }
}
