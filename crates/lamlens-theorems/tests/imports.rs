//! Programs of several files, with different settings, don't go wrong either.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;

use lamlens_db::{Database, File};
use lamlens_hir::Strategy as Order;
use lamlens_ide::{Analysis, Code};
use lamlens_run::{Goal, Status};
use lamlens_syntax::tokenize;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::agreement::NEVER_CANCELLED;
use crate::generate::programs_of_several_files;
use crate::{OPTIONS, results_of, types};

fn opened(texts: &[String; 3]) -> (Database, [File; 3]) {
    let mut db = Database::default();
    let files = [0, 1, 2].map(|number| {
        db.open(
            Path::new(&format!("/course/{number}.lam")),
            texts[number].clone(),
        )
    });
    assert!(db.update(files[2], &|| false));
    (db, files)
}

/// Gives how many items were refused for the effects of a definition that they import.
fn refuse_effects(texts: &[String; 3]) -> usize {
    let (db, files) = opened(texts);
    let (mut with_effects, mut refused) = (BTreeSet::new(), 0);
    for file in files {
        for &item in db.source(file).items() {
            let (text, summary) = (db.text(item), db.summary(item));
            let words: Vec<_> = tokenize(text).map(|token| &text[token.range]).collect();
            let is_written = words
                .iter()
                .any(|word| ["ref", "!", ":=", "raise", "error", "with"].contains(word));
            let has_effects = is_written || words.iter().any(|word| with_effects.contains(word));
            let is_refused = summary
                .problems
                .iter()
                .any(|problem| problem.kind.code() == Code::Unsupported);
            assert_eq!(
                is_refused,
                has_effects && db.source(file).settings().strategy != Order::Value,
                "{text}"
            );
            refused += usize::from(is_refused && !is_written);
            if has_effects && !summary.signature.has_error {
                with_effects.extend(summary.names().map(|name| name.as_str()));
            }
        }
    }
    refused
}

#[test]
fn generated_files_do_import_effects_into_other_strategies() {
    let mut runner = TestRunner::deterministic();
    let sample = (0..200).map(|_| {
        programs_of_several_files()
            .new_tree(&mut runner)
            .unwrap()
            .current()
    });
    assert!(sample.map(|texts| refuse_effects(&texts)).sum::<usize>() > 20);
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn effects_are_refused_exactly_where_the_strategy_is_not_by_value(texts in programs_of_several_files()) {
        refuse_effects(&texts);
    }

    #[test]
    fn nothing_is_stuck_data_has_its_type_and_a_trace_ends_as_the_run_does(texts in programs_of_several_files()) {
        let (mut db, [.., main]) = opened(&texts);
        let analysis = Analysis::of(&mut db, main);
        for (position, result) in results_of(&analysis, main, OPTIONS).into_iter().enumerate() {
            prop_assert!(!result.reason.as_ref().is_some_and(|why| why.contains("no rule")), "{result:?}");
            let (Some(value), Some(ty)) = (&result.value, &result.ty) else { continue };
            let plan = analysis.plan(main, Goal::Trace(position)).unwrap();
            let traced = plan.trace(OPTIONS, (0..0, lamlens_run::Extent::Whole), &NEVER_CANCELLED, |_| ControlFlow::Continue(())).unwrap();
            if traced.status == Status::Limit {
                continue;
            }
            prop_assert_eq!(traced.status, result.status);
            let is_data = tokenize(value).all(|token| {
                let word = &value[token.range];
                word.len() == 1 || ["true", "false", "unit"].contains(&word) || word.parse::<u64>().is_ok()
            });
            if is_data && result.status == Status::Ok {
                prop_assert_eq!(traced.value.as_ref(), Some(value));
                prop_assert!(types(&format!("({value}) as {ty};"))[0].is_some(), "{value} is no {ty}");
            }
        }
    }
}
