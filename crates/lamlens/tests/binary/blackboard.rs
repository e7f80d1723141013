//! `#calculus lambda`: what is counted, what a result is called, and what editors get.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;
use crate::{Folder, execute, run_json};

const NUMERALS: &str = "#calculus lambda;
fls = λt f. f;
zero = λs z. z;
succ = λn s z. s (n s z);
Y = λf. (λx. f (x x)) (λx. f (x x));
one = succ zero;
";

fn last_line(arguments: &[&str], items: &str) -> String {
    let stdout = execute(arguments, format!("{NUMERALS}{items}")).stdout;
    stdout.lines().last().unwrap().to_owned()
}

#[test]
fn only_beta_steps_are_counted_and_bounded() {
    let program = format!("{NUMERALS}succ one;");
    let report = run_json(&program, 6);
    let [definition, term] = [&report["items"][5], &report["items"][6]];
    assert_eq!(
        json!([definition["value"], definition["steps"]]),
        json!(["succ zero", 0])
    );
    assert_eq!(
        json!([term["value"], term["steps"]]),
        json!(["λs. λz. s (s z)", 6])
    );
    assert_eq!(run_json(&program, 5)["items"][6]["status"], "limit");
}

#[test]
fn a_result_is_called_by_the_names_in_force() {
    let run = |items: &str| last_line(&["run", "-"], items);
    assert_eq!(run("λf x. f x;"), "λf. λx. f x  // = one");
    assert_eq!(run("one (λx. x) zero;"), "λs. λz. z  // = fls = zero");
    assert_eq!(run("one = zero; succ zero;"), "λs. λz. s z");
    assert_eq!(run("pair = f a; (λx. x a) f;"), "f a  // = pair");
    assert_eq!(run("pair = f a; λf. f a;"), "λf. f a");
    let stdout = execute(&["run", "--calculus", "lambda", "-"], "λx. x; I = λx. x;").stdout;
    assert_eq!(stdout, "λx. x\nI\n");
}

#[test]
fn a_trace_shows_each_unfolding() {
    let program = format!("{NUMERALS}(λx. x) one;");
    expect![[r#"
              (λx. x) one
              ^^^^^^^^^^^
           1. E-AppAbs
              one
              ^^^
           2. E-Def
              succ zero
              ^^^^
           3. E-Def, under E-App1
              (λn. λs. λz. s (n s z)) zero
              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^
           4. E-AppAbs
              λs. λz. s (zero s z)
                         ^^^^
           5. E-Def, under E-Abs, E-Abs, E-App2, E-App1, E-App1
              λs. λz. s ((λs. λz. z) s z)
                         ^^^^^^^^^^^^^
           6. E-AppAbs, under E-Abs, E-Abs, E-App2, E-App1
              λs. λz. s ((λz. z) z)
                         ^^^^^^^^^
           7. E-AppAbs, under E-Abs, E-Abs, E-App2
              λs. λz. s z
        4 beta-steps, of 7 in all, and the result is one
    "#]]
    .assert_eq(&execute(&["trace", "-:7"], &program).stdout);
    let trace = execute(&["trace", "--json", "-:7"], &program).stdout;
    let trace: Value = serde_json::from_str(&trace).unwrap();
    assert_eq!(json!([trace["count"], trace["cut"]]), json!([7, false]));
}

#[test]
fn unfolding_without_end_is_bounded() {
    let doubled = |level: usize| format!("a{} = a{level} a{level};", level + 1);
    let definitions = String::from_iter((0..80).map(doubled));
    let program = format!("#calculus lambda; a0 = x; {definitions} a1; a80;");
    let report = execute(&["run", "-"], program).stdout;
    assert!(report.contains("x x  // = a1\n") && report.contains("is cut short"));
}

#[test]
fn mistakes_say_what_to_write() {
    let messages = ["sucx zero;", "succ 0;", "f = λx. f x;", "true = λt f. t;"].map(|item| {
        let report = run_json(&format!("{NUMERALS}{item}"), 100);
        let message = report["diagnostics"][0]["message"].as_str();
        message.unwrap().to_owned()
    });
    expect![[r#"
        `sucx` is not defined, so it is a free variable
        did you mean `succ`?
        if a free variable is meant, declare it above: `sucx/;`

        `#calculus lambda` has only variables, `λ` and application
        a number is encoded as a function: `two = λs. λz. s (s z);`
        `#untyped` has the whole language, without types

        `f` is a free variable here: an abbreviation can't use itself
        for recursion, make the name a parameter, and apply a fixed-point combinator such as `Y = λf. (λx. f (x x)) (λx. f (x x));`

        `true` is not a name, so it can't be defined
        call it `TRUE`, here and where it is used"#]]
    .assert_eq(&messages.join("\n\n"));
}

#[test]
fn a_file_and_its_imports_are_both_pure_or_neither() {
    let folder = Folder::new(&[
        ("numerals.lam", NUMERALS),
        (
            "pure.lam",
            "#calculus lambda; import \"numerals.lam\"; λa b. a b;",
        ),
        ("rich.lam", "#untyped; import \"numerals.lam\";"),
    ]);
    assert_eq!(
        folder.execute(&["run", "pure.lam"]).stdout,
        "λa. λb. a b  // = one\n"
    );
    let refused = folder.execute(&["run", "rich.lam"]);
    assert!(refused.stderr.contains("must agree on `#calculus lambda`"));
}

#[test]
fn a_lens_has_the_name_first() {
    let mut client = Client::new(crate::client::rich_capabilities());
    client.open(&format!("{NUMERALS}succ fls;"));
    expect![[r#"
        5: abbreviation one
        6: ⇒ one = λs. λz. s z  (3 steps)"#]]
    .assert_eq(&client.lenses()[4..].join("\n"));
}

#[test]
fn the_setting_is_formatted() {
    let formatted = execute(&["fmt", "-"], "#calculus   lambda ;\nK = λM  N.M;").stdout;
    assert_eq!(formatted, "#calculus lambda;\nK = λM N. M;\n");
}
