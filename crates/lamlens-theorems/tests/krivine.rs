//! Krivine's machine takes as many steps as the reducer, to the same printed result.

use lamlens_core::expr::Expr;
use lamlens_eval::reducer::World;
use lamlens_eval::{Budget, Halt, Limit, Meter, Reduction, krivine};
use lamlens_hir::Strategy as Order;
use lamlens_ide::Analysis;
use lamlens_print::{Style, print_expr};
use lamlens_run::{ItemResult, RunOptions, Status};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::agreement::{BUDGET, NEVER_CANCELLED, STYLE};
use crate::generate::untyped_data::{DATA_DEFINITIONS, term_with_data};
use crate::generate::{Choices, choices};

const ENCODINGS: &str = "#untyped;
tru = λt f. t; fls = λt f. f; pair = λf s b. b f s;
zero = λs z. z; scc = λn s z. s (n s z); two = scc (scc zero);
plus = λm n s z. m s (n s z); times = λm n. m (plus n) zero;
prd = λm. m (λp. pair (p fls) (scc (p fls))) (pair zero zero) tru;
z = λf. (λx. f (λy. x x y)) (λx. f (λy. x x y));
fact = z (λf n. n (λx. fls) tru (λd. scc zero) (λd. times n (f (prd n))) zero);";

/// The three variables are bound around the whole, so every term is closed. Names are hidden often.
fn terms() -> impl Strategy<Value = String> {
    let variable = || prop::sample::select(&["a", "b", "c"][..]);
    let constants = &[
        "tru", "pair", "zero", "scc", "two", "plus", "times", "prd", "succ", "iszero", "0", "2",
        "true", "unit",
    ][..];
    let leaf =
        prop_oneof![3 => variable(), 2 => prop::sample::select(constants)].prop_map(String::from);
    let term = leaf.prop_recursive(5, 40, 3, move |t| {
        prop_oneof![
            8 => (t.clone(), t.clone()).prop_map(|(f, a)| format!("({f} {a})")),
            6 => (variable(), t.clone()).prop_map(|(x, b)| format!("(λ{x}. {b})")),
            2 => (variable(), t.clone(), t.clone()).prop_map(|(x, a, b)| format!("(let {x} = {a} in {b})")),
            1 => (variable(), variable(), t.clone()).prop_map(|(f, x, b)| format!("(μ{f}. λ{x}. {b})")),
            1 => (variable(), t.clone()).prop_map(|(f, b)| format!("(fix (λ{f}. {b}))")),
            1 => (t.clone(), t.clone(), t.clone()).prop_map(|(n, a, b)| format!("(if {n} pred 1 <= 0 then {a} else {b})")),
            1 => t.clone().prop_map(|n| format!("(two (λa. a * a + 1) ({n} succ 0))")),
            1 => (t.clone(), t.clone()).prop_map(|(a, b)| format!("(let (a, b) = ({a}, c) in {b})")),
            1 => (t.clone(), t.clone()).prop_map(|(a, b)| format!("(case [{a}, b] of [] ⇒ a | [_] ⇒ b | c :: _ ⇒ {b})")),
            1 => (t.clone(), t.clone()).prop_map(|(n, b)| format!("(case {n} succ 0 of 1 ⇒ a | succ (succ _) ⇒ {b} | _ ⇒ c)")),
            1 => (t.clone(), t.clone()).prop_map(|(a, b)| format!("(letrec a c = b c and b c = {a} in {b})")),
            1 => (t.clone(), t.clone()).prop_map(|(n, a)| format!("(if not (1 > 2) && ({n} succ 0 != 2 || false) then {a} else b)")),
            1 => t.clone().prop_map(|n| format!("(two (div ({n} succ 9)) (mod 7 4))")),
            1 => (t.clone(), t).prop_map(|(a, b)| format!("(λc. case {{l={a}}}.l of inl a ⇒ id | inr b ⇒ {b})")),
        ]
    });
    term.prop_map(|body| format!("(λa b c. {body}) (scc two) (λa. a) (plus two)"))
}

/// A variable may be free in one place and bound in another.
fn pure_terms() -> impl Strategy<Value = String> {
    let variable = || prop::sample::select(&["a", "b", "M"][..]);
    let defined = prop::sample::select(&["tru", "pair", "scc", "two", "plus", "prd"][..]);
    let leaf = prop_oneof![3 => variable(), 2 => defined].prop_map(String::from);
    leaf.prop_recursive(5, 40, 2, move |t| {
        prop_oneof![
            (t.clone(), t.clone()).prop_map(|(f, a)| format!("({f} {a})")),
            (variable(), t).prop_map(|(x, b)| format!("(λ{x}. {b})")),
        ]
    })
}

/// Only the start of a value is compared, since sharing lets it be exponentially long.
fn shown(outcome: &Result<Expr, Halt<Expr>>) -> Option<String> {
    let style = Style {
        width: 10_000,
        ..STYLE
    };
    outcome.as_ref().ok().map(|value| print_expr(value, style))
}

/// Gives how many items the machine finished.
fn compare(program: &str, order: Order, budget: Budget) -> usize {
    let ((db, file), mut finished) = (crate::checked(program), 0);
    let is_blackboard = db.source(file).settings().is_blackboard();
    let mut world = if is_blackboard {
        World::blackboard()
    } else {
        World::default()
    };
    let meter = || Meter::new(budget, &NEVER_CANCELLED);
    for &item in db.source(file).items() {
        let Some(term) = db.elaborated(item) else {
            continue;
        };
        assert!(!db.summary(item).signature.has_error, "{}", db.text(item));
        let fast = krivine::evaluate(&world, term, order, meter());
        let mut reducer = world.reduce(term.clone(), order, meter());
        let ending = reducer.finish();
        let steps = reducer.steps_counted();
        let slow = ending.and_then(|()| reducer.into_term());
        // The two count work and memory differently.
        let is_comparable = !matches!(slow, Err(Halt::Limit(Limit::Effort | Limit::Memory)));
        if let Some((fast, fast_steps)) = &fast
            && is_comparable
        {
            assert_eq!(
                (shown(fast), *fast_steps),
                (shown(&slow), steps),
                "{order:?}: {}",
                db.text(item)
            );
            finished += usize::from(fast.is_ok());
        }
        // The machine's own results go on, as they do in a run.
        let value = fast.map_or(slow, |(fast, _)| fast);
        let value = value.ok().filter(|_| !is_blackboard);
        world.define(item, value.unwrap_or_else(|| term.clone()), Box::default());
    }
    finished
}

fn last_result(program: &str, budget: Budget) -> ItemResult {
    let (mut db, file) = crate::checked(program);
    let options = RunOptions {
        budget,
        ..crate::OPTIONS
    };
    crate::results_of(&Analysis::of(&mut db, file), file, options)
        .pop()
        .unwrap()
}

const SMALL: Budget = Budget {
    steps: 400,
    effort: 400_000,
    ..BUDGET
};

#[test]
fn encodings_need_no_reducer() {
    let program = format!("{ENCODINGS} fact (scc two); fact (scc two) succ 0;");
    for (order, _) in Order::ALL {
        // `z` and `fact` have no normal form.
        let wanted = if order == Order::Normal { 11 } else { 13 };
        assert_eq!(
            compare(
                &program,
                order,
                Budget {
                    steps: 5000,
                    ..BUDGET
                }
            ),
            wanted,
            "{order:?}"
        );
    }
}

#[test]
fn an_editors_budget_is_enough_for_the_first_homework() {
    for (strategy, n, answer) in [
        ("value", 8, "40320"),
        ("need", 8, "40320"),
        ("normal", 6, "720"),
    ] {
        let definitions =
            ENCODINGS.replace("#untyped;", &format!("#untyped; #strategy {strategy};"));
        let numeral = format!("{}zero{}", "scc (".repeat(n), ")".repeat(n));
        let last = last_result(
            &format!("{definitions} fact ({numeral}) (λx. x + 1) 0;"),
            Budget::QUICK,
        );
        assert_eq!(last.value.as_deref(), Some(answer), "{strategy}");
    }
}

#[test]
fn most_generated_terms_are_finished_by_the_machine() {
    let (mut runner, definitions) = (
        TestRunner::deterministic(),
        compare(ENCODINGS, Order::Need, SMALL),
    );
    let mut finished = 0;
    for _ in 0..200 {
        let term = terms().new_tree(&mut runner).unwrap().current();
        finished += compare(&format!("{ENCODINGS} {term};"), Order::Need, SMALL) - definitions;
    }
    assert!(finished > 100, "{finished} of 200");
}

fn program_with_data(mut choices: Choices) -> String {
    let [first, second] = [(); 2].map(|()| term_with_data(&mut choices));
    format!("{DATA_DEFINITIONS} a = {first}; {second};")
}

#[test]
fn most_generated_terms_with_data_are_finished_by_the_machine() {
    let mut runner = TestRunner::deterministic();
    for (order, name) in Order::ALL {
        let (definitions, mut finished) = (compare(DATA_DEFINITIONS, order, SMALL), 0);
        for _ in 0..50 {
            let program = program_with_data(choices().new_tree(&mut runner).unwrap().current());
            finished += compare(&program, order, SMALL) - definitions;
        }
        assert!(finished > 60, "{name}: {finished} of 100");
    }
}

#[test]
fn an_editors_budget_is_enough_for_long_lists_under_each_strategy() {
    let program = "upto = fix (λupto n. if n == 0 then [] else n :: upto (n - 1));
        sum = fix (λsum l. case l of [] ⇒ {total=0} | n :: l ⇒ {total=n + (sum l).total});";
    for (strategy, length, total) in [
        ("value", 50_000, "1250025000"),
        ("need", 50_000, "1250025000"),
        ("name", 500, "125250"),
        ("normal", 500, "125250"),
        ("lazy-records", 50_000, "1250025000"),
    ] {
        let program =
            format!("#untyped; #strategy {strategy}; {program} (sum (upto {length})).total;");
        let last = last_result(&program, Budget::QUICK);
        assert_eq!(last.value.as_deref(), Some(total), "{strategy}");
    }
}

#[test]
fn data_that_shares_its_parts_is_not_written_out() {
    let nested = format!(
        "#untyped; let a = 1 in {} a;",
        "let a = {a, <l=a>} in ".repeat(60)
    );
    for order in [Order::Value, Order::Name, Order::LazyRecords] {
        assert_eq!(compare(&nested, order, SMALL), 1, "{order:?}");
    }
}

#[test]
fn numbers_around_the_size_of_a_word_are_the_reducers() {
    let numbers = [
        "0",
        "1",
        "7",
        "4294967296",
        "18446744073709551615",
        "18446744073709551616",
    ];
    let mut items = Vec::new();
    for left in numbers {
        items.extend(["succ", "pred", "iszero"].map(|name| format!("{name} ({left} + 0);")));
        for right in numbers {
            let operators = ["+", "-", "*", "==", "!=", "<", "<=", ">", ">="];
            items.extend(operators.map(|operator| format!("({left} + 0) {operator} {right};")));
            items.extend(["div", "mod"].map(|name| format!("{name} ({left} + 0) {right};")));
        }
    }
    let program = format!("#untyped; {}", items.concat());
    assert_eq!(compare(&program, Order::Value, SMALL), items.len());
}

#[test]
fn the_collector_keeps_all_that_a_long_run_still_needs() {
    let program = r#"#untyped;
        let map = μmap. λf l. case l of [] ⇒ [] | n :: l ⇒ f n :: map f l in
        let down = μdown. λn. if n == 0 then [] else n :: down (n - 1) in
        let step = λn r. {x=r.x + 18446744073709551616, y=λm. m + n, s=r.s ++ "s" | r ∖ x ∖ y ∖ s} in
        let all = map (λn. step n (step 1 {x=n, y=0, s="", z=down 2})) (down 20) in
        (map (λr. r.y 1) all, map (λ{x=x, s=s, z=z}. inl (z, x, s)) all);"#;
    for (order, name) in Order::ALL {
        assert_eq!(compare(program, order, BUDGET), 1, "{name}");
    }
}

#[test]
fn a_list_of_large_numbers_reaches_the_limit_on_memory() {
    let program = "#untyped; go = fix (λgo n l. go (n + n) (n :: l)); go 1 [];";
    let budget = Budget {
        memory: 4 << 20,
        ..Budget::COMMAND_LINE
    };
    let last = last_result(program, budget);
    assert!(last.reason.unwrap().contains("memory"));
}

#[test]
fn what_only_an_environment_keeps_alive_is_no_limit() {
    let program =
        "#untyped; (μgo. λn o. if n == 0 then o.get 1 else go (n - 1) {get=λx. x}) 20000 {};";
    let budget = Budget {
        memory: 1 << 20,
        ..Budget::COMMAND_LINE
    };
    let last = last_result(program, budget);
    assert_eq!((last.value.as_deref(), last.reason), (Some("1"), None));
}

#[test]
fn a_constant_in_a_record_keeps_no_older_record_alive() {
    let program = "#untyped; (μf. λn r. if n == 0 then r.z else f (n - 1) {a=1 | r}) 1000 {z=1};";
    let budget = Budget {
        memory: 4 << 20,
        ..BUDGET
    };
    assert_eq!(compare(program, Order::Value, budget), 1);
}

#[test]
fn recursion_without_end_meets_the_limit_on_memory_only_once() {
    let (db, file) = crate::checked("#untyped; (μf. λx. 1 + f x) 0;");
    let term = db.elaborated(db.source(file).items()[1]).unwrap();
    let meter = Meter::new(
        Budget {
            memory: 100_000,
            effort: 50_000,
            ..BUDGET
        },
        &NEVER_CANCELLED,
    );
    let ending = krivine::evaluate(&World::default(), term, Order::Value, meter);
    assert!(matches!(ending, Some((Err(Halt::Limit(Limit::Memory)), _))));
}

#[test]
fn a_limit_while_a_result_is_read_back_harms_no_definition() {
    let program = "#untyped; wrap = λk. λx. k x x x x x x x x;
        (μf. λn k. if n == 0 then k else f (n - 1) (wrap k)) 2000 succ;
        wrap succ;";
    // One of these is enough to run the second item, and not to read it back.
    for size in (15..22).map(|power| 1 << power) {
        let by_effort = Budget {
            effort: size as u64,
            ..BUDGET
        };
        for budget in [
            by_effort,
            Budget {
                memory: size,
                ..BUDGET
            },
        ] {
            let value = last_result(program, budget).value;
            assert_eq!(value.as_deref(), Some("λx. succ x x x x x x x x"));
        }
    }
}

#[test]
fn a_list_of_a_million_elements_is_made_and_dropped() {
    let program = "#untyped; (μf. λn l. if n == 0 then 0 else f (n - 1) (n :: l)) 1000000 [];";
    let last = last_result(program, Budget::COMMAND_LINE);
    assert_eq!(last.value.as_deref(), Some("0"));
}

#[test]
fn a_chain_of_a_million_closures_is_made_and_dropped() {
    let program = "#untyped; (μf. λn k. if n == 0 then 0 else f (n - 1) (λx. k x)) 1000000 succ;";
    assert_eq!(
        last_result(program, Budget::COMMAND_LINE).status,
        Status::Ok
    );
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn on_the_blackboard_they_count_alike(first in pure_terms(), second in pure_terms()) {
        let definitions = ENCODINGS.replace("#untyped", "#calculus lambda");
        let program = format!("{definitions} d = {first}; (λb. {second}) d;");
        for (order, name) in Order::ALL {
            compare(&program, order, SMALL);
            // What is printed reads back as the same term, which has no step left.
            let program = format!("#strategy {name}; {program}");
            let result = last_result(&program, SMALL);
            prop_assert!(matches!(result.status, Status::Ok | Status::Limit));
            if let (Some(value), Some(form)) = (result.value, result.form) && !value.contains('…') {
                let again = last_result(&format!("{program} {value};"), SMALL);
                prop_assert_eq!((again.form, again.steps), (Some(form), Some(0)), "{}", name);
            }
        }
    }

    #[test]
    fn with_data_they_are_the_reducers_too(choices in choices()) {
        let program = program_with_data(choices);
        for (order, _) in Order::ALL {
            compare(&program, order, SMALL);
        }
    }

    #[test]
    fn steps_and_results_are_the_reducers(first in terms(), second in terms()) {
        let program = format!("{ENCODINGS} d = {first}; (λb. {second}) d; d two;");
        for (order, _) in Order::ALL {
            compare(&program, order, SMALL);
        }
    }
}
