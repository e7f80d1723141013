//! A lens shows what a run of the whole file gives, though the functions that nothing uses are not
//! run.

use std::fs;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use lamlens_ide::{Analysis, Database, File};
use lamlens_run::{Evaluator, Goal, ItemResult};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::OPTIONS;

const LINES: [&str; 21] = [
    "f = λx:T. x;",
    "f = λx:Nat. g x;",
    "f = λx:Nat. x x x true;",
    "g = λx:Nat. f x;",
    "g = λx:Nat. n;",
    "g = λx:Nat. (r := x; x);",
    "h = λx:Nat. g (f x);",
    "h = g;",
    "n = 1;",
    "n = succ true;",
    "n = raise 1 as Nat;",
    "r = ref n;",
    "T = Nat;",
    "T = Missing → ;",
    "h 2;",
    "!r;",
    "#store;",
    "#infer f n;",
    "import \"library.lam\";",
    "import \"missing.lam\";",
    "",
];
const START: [&str; 6] = [
    "T = Nat;",
    "n = 1;",
    "r = ref n;",
    "f = λx:T. x;",
    "g = λx:Nat. f x;",
    "h = λx:Nat. g x;",
];
const SETTINGS: [&str; 4] = ["", "", "#untyped;", "#strategy name;"];

/// The results of the lenses from the `first` on, found as the server finds them.
fn lens_results(analysis: &Analysis, file: File, first: Index) -> Vec<ItemResult> {
    let lenses = analysis.lenses(file, crate::whole(analysis.source(file).text()));
    let lenses = &lenses[first.index(lenses.len() + 1)..];
    let (plan, mut evaluated) = (analysis.plan(file, Goal::Shown).unwrap(), Vec::new());
    Evaluator::default().run(&plan, OPTIONS, &AtomicBool::new(false), |at, result| {
        evaluated.push((at, result.clone()));
        ControlFlow::Continue(())
    });
    let from_plan = |position| {
        plan.known_result(position, OPTIONS)
            .or_else(|| Some(evaluated.iter().find(|it| it.0 == position)?.1.clone()))
    };
    lenses
        .iter()
        .map(|lens| from_plan(lens.position).unwrap())
        .collect()
}

#[test]
fn a_function_that_nothing_uses_is_not_run() {
    let (_, analysis, file, _) = crate::open("used = λx. x; unused = λx. used x; used 1;");
    let (plan, mut evaluated) = (analysis.plan(file, Goal::Shown).unwrap(), Vec::new());
    Evaluator::default().run(&plan, OPTIONS, &AtomicBool::new(false), |position, _| {
        evaluated.push(position);
        ControlFlow::Continue(())
    });
    assert_eq!(evaluated, [0, 2]);
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn lenses_show_what_a_whole_run_gives(
        settings in [select(&SETTINGS[..]), select(&SETTINGS[..])],
        lines in [prop::collection::vec(select(&LINES[..]), 0..12), prop::collection::vec(select(&LINES[..]), 0..4)],
        first in any::<Index>(),
    ) {
        let [text, library] = [0, 1].map(|file| [&[settings[file]], &START[..], &lines[file]].concat().join("\n"));
        let (folder, mut db) = (tempfile::tempdir().unwrap(), Database::default());
        fs::write(folder.path().join("library.lam"), library).unwrap();
        let file = db.open_unnamed(Some(folder.path()), text);
        let (analysis, mut whole) = (Analysis::of(&mut db, file), Vec::new());
        analysis.plan(file, Goal::Shown).unwrap().run(OPTIONS, &AtomicBool::new(false), |result| {
            whole.extend(Some(result).filter(|it| it.kind.has_result()));
            ControlFlow::Continue(())
        });
        // A function's title has its type, and not its value.
        let shown = |result: &ItemResult| (result.range, result.status, result.title(OPTIONS.notation), result.reasoning);
        let expected: Vec<_> = whole[first.index(whole.len() + 1)..].iter().map(shown).collect();
        prop_assert_eq!(lens_results(&analysis, file, first).iter().map(shown).collect::<Vec<_>>(), expected);
    }
}
