//! Inference with subtyping is sound, doesn't depend on the order of terms, and loses nothing that a
//! release accepted.

use std::collections::BTreeSet;
use std::process::Command;
use std::{env, fs};

use lamlens_hir::Switches;
use lamlens_types::solver::is_as_general;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::unannotated::{PRELUDE, STRAY, unannotated_terms};
use crate::generate::{EVERYTHING, Features, programs};
use crate::safety::reduce_safely;
use crate::{checked, derivations, results, types};

fn is_accepted(term: &str) -> bool {
    types(&format!("{PRELUDE}{term};"))
        .iter()
        .all(Option::is_some)
}

const TYPE_VARIABLES: &str = "λX<:{a:Nat}. λY<:X. λZ<:X. λF<:λT. {a:T}. λG<:F.
    λx:X. λy:Y. λz:Z. λp:F Nat. λq:G Nat.";

/// Uses of `v` under [`TYPE_VARIABLES`]. Those of one group can mostly be made together.
const USES: [&str; 5] = [
    "v as Source Top; v as Source {a:Nat}; v as Source X; v as Sink {a:Nat, b:Nat}; v as Sink Y; \
     v as Ref {a:Nat}; v := {a=1, b=2}; v := {a=1}; v := y; v := x; (!v).a; (!v).b",
    "v x; v y; v z; v p; v q; v {a=1}; v {a=1, b=2}; v as Y → Nat; v as X → Top; succ (v y)",
    "v {k=x}; v {k=y, j=1}; v {k={a=1}}",
    "v <k=x>; v <k=y>; v <j=z>; v <j={a=1}>",
    "v as X; v as Y; v as {a:Nat}; v as {}; v as Top; v.a",
];

fn uses_in_two_orders() -> impl Strategy<Value = (Vec<&'static str>, Vec<&'static str>)> {
    select(&USES[..])
        .prop_flat_map(|group| subsequence(group.split("; ").collect::<Vec<_>>(), 2..=3))
        .prop_flat_map(|uses| (Just(uses.clone()), Just(uses).prop_shuffle()))
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn the_order_of_a_parameters_uses_keeps_the_verdict((uses, shuffled) in uses_in_two_orders(), is_outermost: bool) {
        let binders = if is_outermost { format!("λv. {TYPE_VARIABLES}") } else { format!("{TYPE_VARIABLES} λv.") };
        let [one, other] = [uses, shuffled].map(|uses| format!("{binders} {{{}}}", uses.join(", ")));
        prop_assert_eq!(is_accepted(&one), is_accepted(&other));
        prop_assert_eq!(derivations::verify(&format!("{other};"), &mut BTreeSet::new()), Vec::<String>::new());
    }

    #[test]
    fn unannotated_programs_are_sound([term, _] in unannotated_terms()) {
        let program = format!("{PRELUDE}{term};");
        reduce_safely(&program);
        prop_assert_eq!(derivations::verify(&program, &mut BTreeSet::new()), Vec::<String>::new());
    }

    #[test]
    fn the_order_of_arms_and_like_arguments_keeps_the_verdict([term, reversed] in unannotated_terms()) {
        // A join may give `Top` and a widening may not, so there it matters which comes first.
        prop_assume!(!term.contains(STRAY));
        prop_assert_eq!(is_accepted(&term), is_accepted(&reversed));
    }

    #[test]
    fn an_inferred_type_checks_when_it_is_written([term, _] in unannotated_terms()) {
        if is_accepted(&term) {
            let ty = results(&format!("{PRELUDE}{term};")).pop().unwrap().ty.unwrap();
            prop_assert!(is_accepted(&format!("it : {ty} = {term}")), "{}", ty);
        }
    }
}

/// `LAMLENS_RELEASED=path/to/lamlens cargo test --release -- --ignored released`
#[test]
#[ignore = "needs the binary of the last release"]
fn what_the_released_build_accepts_keeps_its_value_and_a_type_as_general() {
    let (released, folder) = (
        env::var("LAMLENS_RELEASED").unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let (path, mut runner) = (
        folder.path().join("program.lam"),
        TestRunner::deterministic(),
    );
    let simple = Features {
        binders: false,
        everyday: false,
        ..EVERYTHING
    };
    let unannotated = unannotated_terms().prop_map(|[term, _]| format!("{PRELUDE}{term};"));
    let generated = prop_oneof![programs(simple), unannotated];
    let (mut kept, mut gained) = (0, 0);
    for _ in 0..100_000 {
        let program = generated.new_tree(&mut runner).unwrap().current();
        fs::write(&path, &program).unwrap();
        let output = Command::new(&released)
            .args(["run", "--json"])
            .arg(&path)
            .output()
            .unwrap();
        let old: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let ((db, file), new) = (checked(&program), results(&program));
        let is_accepted = types(&program).iter().all(Option::is_some);
        let old = old["items"].as_array().unwrap();
        if old
            .iter()
            .any(|item| matches!(item["status"].as_str(), Some("error" | "skipped" | "stuck")))
        {
            gained += u32::from(is_accepted);
            continue;
        }
        assert!(is_accepted, "{program}");
        kept += 1;
        for ((old, new), &item) in old.iter().zip(&new).zip(db.source(file).items()) {
            let Some(written) = old["type"].as_str() else {
                continue;
            };
            let (old_db, old_file) = checked(&format!("it : {written};"));
            let old_type = &old_db
                .summary(old_db.source(old_file).items()[0])
                .signature
                .scheme
                .ty;
            let new_type = &db.summary(item).signature.scheme.ty;
            assert!(
                is_as_general(new_type, old_type, Switches::NONE),
                "{program}"
            );
            // A function is printed with whatever annotations it needs to check.
            let value = old["value"].as_str();
            assert!(
                value.is_some_and(|value| value.contains('λ')) || value == new.value.as_deref(),
                "{program}"
            );
        }
    }
    println!("{kept} programs were accepted before, and {gained} more are now");
}
