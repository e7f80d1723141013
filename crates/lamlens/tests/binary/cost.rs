//! With default settings a small file is cheap, however many of its items are dear: the work stops
//! at a limit that is named, and ordinary items keep their results.

use serde_json::Value;

use crate::execute;

const MAX_OUTPUT: usize = 10_000_000;
const DOUBLING: &str = "d = μd. λn g. if iszero n then g else d (pred n) (λx:Nat. g (g x));";

/// As many copies of `item` as fit in 2 kB between the other two.
fn filled(start: &str, item: &str, end: &str) -> String {
    let copies = (2047 - start.len() - end.len()) / item.len();
    [start, &item.repeat(copies), end].concat()
}

fn printed(arguments: &[&str], program: &str) -> String {
    let output = execute(arguments, program).stdout;
    assert!(output.len() < MAX_OUTPUT, "{arguments:?}: {}", output.len());
    output
}

fn json(arguments: &[&str], program: &str) -> Value {
    serde_json::from_str(&printed(&[arguments, &["--json"]].concat(), program)).unwrap()
}

#[test]
fn the_items_of_a_file_share_their_work_and_starve_no_ordinary_item() {
    let sum = "(μs. λn. if iszero n then 0 else n + s (pred n)) 100;";
    for (start, item, limit) in [
        (
            "f = μf. λn:Nat. succ (f n);",
            "f 0;",
            "the work of a file's items",
        ),
        (
            "#untyped; w = λx. x x x;",
            "w w;",
            "the work of a file's items",
        ),
        (DOUBLING, "d 15 succ;", "the items of a file print"),
    ] {
        let report = json(&["run", "-"], &filled(start, item, sum));
        let [.., dear, ordinary] = &report["items"].as_array().unwrap()[..] else {
            panic!("too few items")
        };
        assert_eq!(dear["status"], "limit", "{item}");
        assert!(dear["reason"].as_str().unwrap().contains(limit), "{dear}");
        assert_eq!(ordinary["value"], "5050", "{item}");
    }
}

#[test]
fn the_subtypings_of_a_derivation_share_their_work() {
    let use_of = |index: usize| {
        let (other, next) = ((index * 7 + 1) % 20, (index + 1) % 20);
        format!("o.a{index} o o.a{other} (o.a{next} o)")
    };
    let uses: Vec<_> = (0..20).map(use_of).collect();
    let program = format!("#without OccursCheck;\nλo. {{{}}};", uses.join(", "));
    let tree = json(&["explain", "-:2"], &program);
    assert!(tree["rule"] == "T-Abs" && tree["holds"] == true);
}

#[test]
fn fuel_lifts_what_the_items_share() {
    let program = format!("{DOUBLING} {}", "d 15 succ;".repeat(12));
    let is_cut = |output: String| output.contains("is cut short");
    assert!(is_cut(printed(&["run", "-"], &program)));
    assert!(!is_cut(printed(&["run", "--fuel", "1000", "-"], &program)));
}

#[test]
fn a_number_that_is_too_long_to_print_is_a_limit_and_no_value() {
    let start = "#untyped; b = (μs. λn k. if iszero k then n else s (n * n) (pred k)) 3 19;";
    let report = json(&["run", "-"], &filled(start, "b;", ""));
    let items = &report["items"].as_array().unwrap()[2..];
    assert_eq!(items[0]["status"], "ok");
    assert_eq!(items[items.len() - 1]["status"], "limit");
    for item in items {
        assert!(item["status"] == "limit" || item["value"] == items[0]["value"]);
    }
}

#[test]
fn a_trace_of_growing_terms_is_cut_in_every_form_and_still_ends() {
    let program =
        "(μf:∀X. Nat → Nat. λX. λn:Nat. if iszero n then 7 else f [X→Nat] (pred n)) [Nat] 3000;";
    for form in [&[][..], &["--full"], &["--full", "--latex"]] {
        let output = printed(&[&["trace", "-:1"], form].concat(), program);
        assert!(output.contains("the limit on printing a trace"), "{form:?}");
        assert!(!output.contains("cut short"), "{form:?}");
    }
    let trace = json(&["trace", "-:1"], program);
    assert!(trace["cut_reason"].is_string() && trace["value"] == "7");
    let asked = json(&["trace", "--show", "5", "-:1"], program);
    assert!(asked["cut"] == true && asked["cut_reason"].is_null());
}

#[test]
fn a_group_is_not_copied_for_members_that_mention_no_other() {
    let members = Vec::from_iter((0..300).map(|index| format!("f{index} = {index}")));
    let trace = json(
        &["trace", "--show", "3", "-:1"],
        &format!("letrec {};", members.join(" and ")),
    );
    let second = trace["steps"][1].to_string();
    assert!(
        second.contains("let f1 = 1 in") && !second.contains("letrec"),
        "{second}"
    );
}

#[test]
fn a_derivation_with_long_contexts_is_cut() {
    let start = format!(
        "p = λx. (x, x); q = λx. p (p (p (p x)));\nλz. let a = q (p (p (p z))) in {}{{",
        "let a=a in ".repeat(45)
    );
    let tree = printed(&["explain", "--json", "-:2"], &filled(&start, "a,", "a};"));
    assert!(tree.contains("left out for size") && !tree.contains(r#""holds": false"#));
}

#[test]
fn expected_steps_are_those_of_each_items_own_trace() {
    let items = [
        "r = ref 2;",
        "down = μf. λn:Nat. if iszero n then 0 else f (pred n);",
        "r := succ !r;",
        "down !r;",
        "s = ref (down 1);",
        "(r := 0; s := 1; raise 1);",
        "down (!r + !s);",
        "#reduce (λx. x) y;",
    ];
    // Those without an expectation have their effects too.
    for expected in [&[0, 2, 3, 4, 5, 6, 7][..], &[3, 6], &[2, 6]] {
        let line = |(index, item): (usize, &&str)| {
            let comment = if expected.contains(&index) {
                "//> E-None"
            } else {
                ""
            };
            format!("{item} {comment}\n")
        };
        let program: String = items.iter().enumerate().map(line).collect();
        let report = json(&["test", "-"], &program);
        let judged = report["files"][0]["expectations"].as_array().unwrap();
        assert_eq!(judged.len(), expected.len());
        for expectation in judged {
            let trace = json(&["trace", &format!("-:{}", expectation["line"])], &program);
            let steps = trace["steps"].as_array().unwrap().iter();
            let rules: Vec<_> = steps.map(|step| step["rule"].as_str().unwrap()).collect();
            assert_eq!(expectation["actual"], rules.join(" "), "{expectation}");
        }
    }
}
