//! Under `#unsound`, the generator's slips are accepted, and then go wrong in an orderly way.

use std::ops::ControlFlow;

use lamlens_ide::{Analysis, ExplainOptions, TextRange};
use lamlens_run::{Extent, Goal, Status};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::agreement::NEVER_CANCELLED;
use crate::generate::{EVERYTHING, programs};
use crate::{OPTIONS, checked, results};

const ALL_RULES: &str = "#unsound Ref, Arrow, Generalisation;";

#[test]
fn a_stuck_term_names_the_use_that_let_it_through_and_its_trace_ends_there() {
    let (mut runner, mut stuck) = (TestRunner::deterministic(), 0);
    for _ in 0..1500 {
        let program = programs(EVERYTHING)
            .new_tree(&mut runner)
            .unwrap()
            .current();
        if results(&program)
            .iter()
            .all(|it| it.status != Status::Error)
        {
            continue;
        }
        let program = format!("{ALL_RULES} {program}");
        let (mut db, file) = checked(&program);
        let analysis = Analysis::of(&mut db, file);
        for (position, result) in results(&program).into_iter().enumerate().skip(1) {
            let start = TextRange::empty(result.range.start());
            _ = analysis.explain(file, start, ExplainOptions::default());
            let reason = result.reason.unwrap_or_default();
            if !reason.starts_with("no rule") {
                continue;
            }
            assert!(
                reason.contains("let it through at line"),
                "{reason}\n{program}"
            );
            let plan = analysis.plan(file, Goal::Trace(position)).unwrap();
            let window = (0..200, Extent::Whole);
            let traced = plan.trace(OPTIONS, window, &NEVER_CANCELLED, |_| {
                ControlFlow::Continue(())
            });
            assert_eq!(traced.unwrap().reason, Some(reason), "{program}");
            stuck += 1;
        }
    }
    assert!(stuck >= 5, "only {stuck} got stuck");
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_sound_program_is_still_accepted(program in programs(EVERYTHING)) {
        if results(&program).iter().all(|it| it.status != Status::Error) {
            let unsound = results(&format!("{ALL_RULES} {program}"));
            prop_assert!(unsound.iter().all(|it| it.status != Status::Error));
        }
    }
}
