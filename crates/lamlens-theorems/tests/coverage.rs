//! What the checker says of a `case`, and the arm that each evaluator takes, against trying every small
//! value.

use std::collections::BTreeSet;

use lamlens_hir::{PatternTree, Site};
use lamlens_ide::Code;
use lamlens_types::problem::ProblemKind;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::matches::{Match, matches, matches_on_one_unknown};
use crate::generate::patterns::Written;
use crate::model::values::{Value, small_values};
use crate::model::{Ty, atom};
use crate::{checked, derivations, results};

/// The indices of a pattern's variables that are numbers.
fn numbers(arm: &Written) -> impl Iterator<Item = usize> {
    (0..arm.bound.len()).filter(|&index| arm.bound[index].1 == atom("Nat"))
}

/// `λv. case … of …`, whose result tells which arm was taken, and which numbers it bound.
fn function(annotation: &str, scrutinee: &str, arms: &[Written]) -> String {
    let arm = |(index, arm): (usize, &Written)| {
        let weighed = numbers(arm).map(|at| format!(" + {} * {}", weight(at), arm.bound[at].0));
        format!("{} ⇒ {index}{}", arm.text, weighed.collect::<String>())
    };
    let arms = Vec::from_iter(arms.iter().enumerate().map(arm));
    format!("λv{annotation}. case {scrutinee} of {}", arms.join(" | "))
}

fn weight(variable: usize) -> usize {
    1000 * 10usize.pow(variable as u32)
}

/// The first arm that matches, and what it binds.
fn taken(value: &Value, arms: &[Written]) -> Option<(usize, Vec<Value>)> {
    let mut arms = arms.iter().enumerate();
    arms.find_map(|(index, arm)| Some((index, value.matched(&arm.tree)?)))
}

/// What the checker makes of a `case`.
#[derive(Debug)]
struct Verdict {
    scrutinee: Ty,
    examples: Vec<PatternTree>,
    are_all: bool,
    unreachable: BTreeSet<usize>,
}

/// `None` if a written tail has no catch-all, which is a mismatch of types.
fn verdict(function: &str) -> Option<Verdict> {
    let (db, file) = checked(function);
    let item = db.source(file).items()[0];
    let body = db.body(item);
    let (_, parameter) = body.terms[body.item.term().unwrap()].parts().remove(0);
    let (scrutinee, arms) = (
        body.terms[parameter].parts()[0].1,
        body.terms[parameter].arms(),
    );
    let mut verdict = Verdict {
        scrutinee: Ty::of(&db.inspect(item).terms[scrutinee]),
        examples: Vec::new(),
        are_all: false,
        unreachable: BTreeSet::new(),
    };
    let arm_at = |site: Site| {
        arms.iter().position(|arm| {
            let mut parts = vec![arm.pattern];
            std::iter::from_fn(|| {
                parts
                    .pop()
                    .inspect(|&part| parts.extend(body.patterns[part].parts()))
            })
            .any(|part| {
                site == Site::Pattern(part) || body.label_of(part).map(Site::Ident) == Some(site)
            })
        })
    };
    for problem in &db.summary(item).problems {
        match &problem.kind {
            ProblemKind::MissingArms(missing) => {
                (verdict.examples, verdict.are_all) = (missing.examples.clone(), missing.are_all);
                assert!(!missing.examples.is_empty());
            }
            kind if kind.code() == Code::UnreachableArm => {
                assert!(verdict.unreachable.insert(arm_at(problem.site).unwrap()));
            }
            kind if kind.code() == Code::TypeMismatch && function.contains('σ') => return None,
            kind => assert!(!problem.is_error(), "{:?} in {function}", kind.code()),
        }
    }
    Some(verdict)
}

/// Gives the verdict, unless there were too many values to try.
fn try_every_value(annotation: &str, scrutinee: &str, arms: &[Written]) -> Option<Verdict> {
    let function = function(annotation, scrutinee, arms);
    let verdict = verdict(&function)?;
    let context = format!("{function}\n{verdict:?}");
    let patterns = Vec::from_iter(arms.iter().map(|arm| &arm.tree).chain(&verdict.examples));
    let values = small_values(&verdict.scrutinee, &patterns)?;
    let (mut reached, mut missed) = (BTreeSet::new(), Vec::new());
    for value in &values {
        match taken(value, arms) {
            Some((arm, _)) => _ = reached.insert(arm),
            None => missed.push(value),
        }
    }
    assert_eq!(missed.is_empty(), verdict.examples.is_empty(), "{context}");
    for example in &verdict.examples {
        let shown = Vec::from_iter(values.iter().filter(|it| it.matched(example).is_some()));
        assert!(!shown.is_empty(), "no value is {example:?}: {context}");
        let is_missed = |value: &&Value| taken(value, arms).is_none();
        assert!(
            shown.iter().all(is_missed),
            "an arm takes {example:?}: {context}"
        );
    }
    for value in missed.iter().filter(|_| verdict.are_all) {
        let is_shown = verdict
            .examples
            .iter()
            .any(|it| value.matched(it).is_some());
        assert!(is_shown, "{value} is missed too: {context}");
    }
    // An error for a missing arm names the labels that the type lacks, so they get no warning beside it.
    let is_named = |&arm: &usize| {
        !missed.is_empty()
            && values
                .iter()
                .all(|it| it.matched(&arms[arm].tree).is_none())
    };
    let unreached = (0..arms.len()).filter(|arm| !reached.contains(arm) && !is_named(arm));
    assert_eq!(
        BTreeSet::from_iter(unreached),
        verdict.unreachable,
        "{context}"
    );
    Some(verdict)
}

#[test]
fn generated_matches_have_every_verdict() {
    let (mut runner, mut counts) = (TestRunner::deterministic(), [0; 4]);
    for _ in 0..200 {
        let Match { ty, arms } = matches().new_tree(&mut runner).unwrap().current();
        if let Some(verdict) = try_every_value(&format!(":{ty}"), "v", &arms) {
            let (has_gap, has_spare) = (
                !verdict.examples.is_empty(),
                !verdict.unreachable.is_empty(),
            );
            counts[2 * usize::from(has_gap) + usize::from(has_spare)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
}

const EVALUATORS: [&str; 9] = [
    "",
    "#strategy name;",
    "#strategy need;",
    "#strategy normal;",
    "#strategy lazy-records;",
    "#untyped;",
    "#untyped; #strategy name;",
    "#untyped; #strategy need;",
    "#untyped; #strategy normal;",
];

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn missing_and_unreachable_arms_are_exactly_those_that_the_values_show(Match { ty, arms } in matches()) {
        try_every_value(&format!(":{ty}"), "v", &arms);
        // Here the values are those of the type that the patterns give.
        try_every_value("", "v", &arms);
    }

    #[test]
    fn columns_that_share_an_unknown_have_the_labels_of_all((scrutinee, arms) in matches_on_one_unknown()) {
        let verdict = try_every_value("", scrutinee, &arms).unwrap();
        for arm in &arms {
            let values = small_values(&verdict.scrutinee, &[&arm.tree]).unwrap();
            let is_possible = values.iter().any(|value| value.matched(&arm.tree).is_some());
            prop_assert!(is_possible, "{}: {:?}", arm.text, verdict);
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn each_evaluator_takes_the_first_arm_that_matches(Match { ty, mut arms } in matches(), picks: [Index; 8]) {
        let patterns = Vec::from_iter(arms.iter().map(|arm| &arm.tree));
        let Some(values) = small_values(&ty, &patterns) else { return Ok(()) };
        if values.iter().any(|value| taken(value, &arms).is_none()) {
            arms.push(Written { tree: PatternTree::Wildcard, text: "_".to_owned(), bound: Vec::new() });
        }
        let values = picks.map(|pick| pick.get(&values));
        let expected = values.map(|value| {
            let (arm, bound) = taken(value, &arms).unwrap();
            let weighed = numbers(&arms[arm]).map(|at| weight(at) * bound[at].to_string().parse::<usize>().unwrap());
            Some((arm + weighed.sum::<usize>()).to_string())
        });
        // A lazy strategy has to find each part of this argument when a pattern looks at it.
        let delayed = |value: &&Value| format!("f {};", value.to_string().replace('=', "=same "));
        let calls = format!("same = λx. x; {}", values.iter().map(delayed).collect::<String>());
        for settings in EVALUATORS {
            let annotation = if settings.contains("untyped") { String::new() } else { format!(":{ty}") };
            let program = format!("{settings} f = {}; {calls}", function(&annotation, "v", &arms));
            let found = Vec::from_iter(results(&program).into_iter().map(|it| it.value));
            prop_assert_eq!(&found[found.len() - values.len()..], &expected, "{}", program);
            crate::agreement::compare(&program);
        }
        let program = format!("{};", function(&format!(":{ty}"), "v", &arms));
        prop_assert_eq!(derivations::verify(&program, &mut BTreeSet::new()), Vec::<String>::new());
    }
}

fn codes(patterns: impl IntoIterator<Item = String>) -> Vec<Code> {
    let arms = Vec::from_iter(patterns.into_iter().map(|pattern| format!("{pattern} ⇒ 0")));
    let (db, file) = checked(&format!("λv. case v of {};", arms.join(" | ")));
    let problems = &db.summary(db.source(file).items()[0]).problems;
    problems.iter().map(|problem| problem.kind.code()).collect()
}

/// A tuple with wildcards, but for these parts.
fn sparse_tuple(width: usize, parts: &[(usize, &str)]) -> String {
    let mut all = vec!["_"; width];
    for &(index, part) in parts {
        all[index] = part;
    }
    format!("({})", all.join(", "))
}

#[test]
fn a_large_ordinary_case_is_analysed_to_the_end() {
    let each =
        |count: usize, pattern: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(pattern));
    let with_gaps = [
        each(5000, &|n| n.to_string()),
        each(5000, &|n| format!("\"s{n}\"")),
        each(3000, &|n| format!("({}, {})", n / 50, n % 50)),
        each(500, &|n| format!("(<l{n}=_>, <l{n}=_>)")),
        each(100, &|n| sparse_tuple(100, &[(n, "true")])),
        each(50, &|n| sparse_tuple(50, &[(49 - n, "0")])),
        each(40, &|n| {
            sparse_tuple(80, &[(2 * n, "true"), (2 * n + 1, "true")])
        }),
        each(40, &|n| format!("[{}]", vec!["_"; n].join(", "))),
    ];
    for mut patterns in with_gaps {
        let last = patterns.last().unwrap().clone();
        assert_eq!(codes(patterns.clone()), [Code::MissingArm], "{last}");
        patterns.push("_".to_owned());
        assert_eq!(codes(patterns.clone()), [], "{last}");
        patterns.insert(patterns.len() - 1, last.clone());
        assert_eq!(codes(patterns), [Code::UnreachableArm], "{last}");
    }
    assert_eq!(codes(each(5000, &|n| format!("<l{n}=_>"))), []);
}

/// Each value puts pigeons in holes. An arm takes it if a pigeon has no hole, or two share one.
fn pigeonholes(holes: usize) -> Vec<String> {
    let (pigeons, mut patterns) = (holes + 1, Vec::new());
    for pigeon in 0..pigeons {
        let nowhere = Vec::from_iter((0..holes).map(|hole| (pigeon * holes + hole, "false")));
        patterns.push(sparse_tuple(pigeons * holes, &nowhere));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            let both = [pigeon, other].map(|it| (it * holes + hole, "true"));
            patterns.push(sparse_tuple(pigeons * holes, &both));
        }
    }
    patterns
}

#[test]
fn a_case_whose_analysis_explodes_gets_a_limit() {
    assert_eq!(codes(pigeonholes(3)), []);
    assert_eq!(codes(pigeonholes(11)), [Code::Limit]);
}
