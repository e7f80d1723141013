//! What is said of reductions and derivations by hand, and how they are drawn.

use expect_test::expect;
use serde_json::{Value, json};

use crate::execute;

const TREE: &str = "#prove ⊢ if 0 then 1 else 2 : Nat by t_if { ⊢ 0 : Bool by T-Zero; ⊢ 1 : Nat by ?; ⊢ 2 : Nat by T-Nat };";
const CHAIN: &str = "#steps (λn:Nat. n + n) 3 ⟶ 3 + 2 ⟶ 5 by E-Op;";

fn errors(program: &str) -> String {
    let found: Value =
        serde_json::from_str(&execute(&["check", "--json", "-"], program).stdout).unwrap();
    let errors = found["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["severity"] == "error");
    errors
        .map(|it| {
            format!(
                "{}\n",
                it["message"].as_str().unwrap().replace('\n', "\n  ")
            )
        })
        .collect()
}

#[test]
fn an_error_says_what_the_rule_needs() {
    let program = "
#prove f:Nat → Nat ⊢ f true : Nat by T-App { Γ ⊢ f : Nat → Nat by T-Var; Γ ⊢ true : Bool by T-True };
#prove ⊢ λx:Nat. 0 : Nat → Nat by T-Abs { x:Bool ⊢ 0 : Nat by T-Zero };
#prove ⊢ λx:Nat. x : Nat → Nat by T-Abs { ⊢ x : Nat by T-Var };
#prove ⊢ if true then 0 else 1 : Nat by T-If { ⊢ true : Bool by ?; ⊢ 0 : Nat by ? };
#prove Nat → Nat <: Top → Nat by S-Arrow { Nat <: Top by ?; Nat <: Nat by ? };
#prove ⊢ true : Bool by T-Ture;
#prove y:Nat ⊢ λx:Bool. y : Bool → Bool by T-Abs { y:Nat, y:Bool ⊢ y : Bool by T-Var };
#prove p:{∃X, X} ⊢ let {X, x} = p in x : X by T-Unpack { Γ ⊢ p : {∃X, X} by ?; Γ, X, x:X ⊢ x : X by ? };
#prove x:Nat ⊢ x : Nat by T-Var { x:Nat ∈ x:Nat };";
    expect![[r#"
        T-App needs the function's type to be `Bool → Nat`, but this premise gives `Nat → Nat`
          T-App gives `Γ ⊢ f t : T` from `Γ ⊢ f : S → T` and `Γ ⊢ t : S`
        T-Abs needs the body in the context `x:Nat`, but this premise has `x:Bool`
          T-Abs gives `Γ ⊢ λx:S. t : S → T` from `Γ, x:S ⊢ t : T`
        `x` is not in the context of this judgement
          each judgement writes its own context, as in `x:T ⊢ …`; `Γ` stands for that of the conclusion
        T-If needs the premise `⊢ 1 : Nat`, for the second branch
          T-If gives `Γ ⊢ if c then a else b : T` from `Γ ⊢ c : Bool`, `Γ ⊢ a : T` and `Γ ⊢ b : T`
        S-Arrow needs `Top <: Nat` for the parameters, but this premise has it the other way round
          S-Arrow gives `S1 → S2 <: T1 → T2` from `T1 <: S1` and `S2 <: T2`
        no rule is called `T-Ture`; did you mean `T-True`?
        T-Abs needs a premise about the body, `y`, but this one is about `y`
          they are spelt alike, but the new entry has captured a variable: give that entry a name that is not in use
          T-Abs gives `Γ ⊢ λx:S. t : S → T` from `Γ, x:S ⊢ t : T`
        T-Unpack needs the body's type to be `X'`, but this premise gives `X`
          a prime marks another type variable of the same name: one that a premise adds is new, and means nothing outside that premise
          T-Unpack gives `Γ ⊢ let {X, x} = p in t : T` from `Γ ⊢ p : {∃X<:B, S}`, `Γ, X<:B, x:S ⊢ t : T` and `X is not in T`
        expected `⊢`, found `x`
          a side condition is checked without being written, so T-Var has no premises
    "#]].assert_eq(&errors(program));
}

#[test]
fn an_error_names_the_slip_of_a_step() {
    let program = "#calculus lambda;
I = λx. x;
#steps (λx y. x) y ⟶ λy. y;
#steps I (I z) ⟶ z;
#steps I z ⟶ (λx. x) z ⟶ z;
#steps λx. f x ⟶ f;
#steps I z ⟶β z;
#steps I z → z;";
    expect![[r#"
        `y` is captured: it was free here, and is now bound by another `y`
        this takes 2 steps at once
          write the terms in between, or `⟶*` for any number of steps
        this is the same term, and no step leads to it
          unfolding a name or renaming a variable is no step, and is written with `=`
        this is an η-step, and no β-step
          say so with `by Eta`
        expected a space, found `β`
          a step's rule follows its term, as in `⟶ t by Beta`; a renaming is `= t`
        expected `⟶`, found `→`
          a step has the long arrow, which is typed `-->`
    "#]]
    .assert_eq(&errors(program));
}

#[test]
fn run_says_how_far_the_work_has_come() {
    let program = format!("{TREE}\n{CHAIN}\n#prove ⊢ 0 : Nat by ?;\n#steps pred 1 ⟶ 0;");
    expect![[r#"
        // line 1 is wrong: 1 wrong rule
        // line 2 is wrong: 1 wrong step
        // line 3 is unfinished: 1 open goal
        // line 4 is right: 1 step to a value
    "#]]
    .assert_eq(&execute(&["run", "-"], program).stdout);
}

#[test]
fn explain_draws_the_work_with_its_marks() {
    let drawn = [TREE, CHAIN].map(|program| execute(&["explain", "-:1"], program).stdout);
    expect![[r#"
        T-If  ⊢ if 0 then 1 else 2 : Nat
        ├─ ✗ T-Zero  ⊢ 0 : Bool   wrong: T-Zero gives the type `Nat` here, and not `Bool`
        ├─ ?  ⊢ 1 : Nat   (open)
        └─ T-Nat  ⊢ 2 : Nat
        (λn:Nat. n + n) 3
        ⟶ 3 + 2   wrong: one step doesn't give this
        ⟶ 5 by E-Op
    "#]]
    .assert_eq(&drawn.concat());
    let tree: Value =
        serde_json::from_str(&execute(&["explain", "--json", "-:1"], TREE).stdout).unwrap();
    let marks = tree["premises"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["mark"]);
    assert_eq!(
        json!(Vec::from_iter(marks)),
        json!(["wrong", "open", "right"])
    );
    assert_eq!(
        (&tree["mark"], &tree["holds"]),
        (&json!("right"), &json!(false))
    );
}

#[test]
fn latex_marks_only_the_parts_that_are_at_fault() {
    let [tree, chain] =
        [TREE, CHAIN].map(|program| execute(&["explain", "--latex", "-:1"], program).stdout);
    let count = |text: &str, word: &str| text.matches(&format!("\\lamFails{{{word}}}")).count();
    assert_eq!(
        [
            count(&tree, "wrong"),
            count(&tree, "open"),
            count(&chain, "wrong")
        ],
        [1, 1, 1]
    );
    assert_eq!(chain.matches("\\item").count(), 3);
}

#[test]
fn an_open_goal_is_not_done_yet() {
    let finished = execute(&["test", "-"], "#prove ⊢ 0 : Nat by ?; //? ok");
    assert!(
        finished.stdout.contains("1 not done yet"),
        "{}",
        finished.stdout
    );
}

#[test]
fn a_long_context_and_premises_in_reverse_are_within_the_limit() {
    let all = |part: fn(usize) -> String| Vec::from_iter((0..5000).map(part));
    let mut premises = all(|n| format!("Γ ⊢ x{n} : Nat by T-Var"));
    premises.reverse();
    let program = format!(
        "#prove {} ⊢ {{{}}} : {{{}}} by T-Rcd {{ {} }};",
        all(|n| format!("x{n}:Nat")).join(", "),
        all(|n| format!("x{n}")).join(", "),
        all(|_| "Nat".to_owned()).join(", "),
        premises.join("; ")
    );
    let printed = execute(&["run", "-"], program).stdout;
    assert_eq!(printed, "// line 1 is right: proved, with 5001 rules\n");
}
