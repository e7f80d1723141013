//! How lists, items of several names and recursive types are shown, to people and to programs.

use expect_test::expect;
use serde_json::json;

use crate::{FUEL, execute, run_json};

const TREE: &str = "Tree = μT. <leaf:Unit, node:{T, Nat, T}>;\n";
const UNFOLDED: &str = "<leaf:Unit, node:{Tree, Nat, Tree}>";
const GROUP: &str =
    "letrec size n = if n == 0 then 0 else succ (size (n - 1)) and big n = size n > 9;\n";

fn run(program: &str) -> String {
    execute(&["run", "-"], program).stdout
}

#[test]
fn each_name_of_a_group_has_its_own_line() {
    expect![[r#"
        size : Nat → Nat
        big : Nat → Bool
        true : Bool
    "#]]
    .assert_eq(&run(&format!("{GROUP}big 10;")));
}

#[test]
fn json_has_the_first_name_of_a_group_and_then_all() {
    let report = run_json("letrec f = λx:Nat. x and g = λy:Bool. y; one = 1;", FUEL);
    let f = json!({"name": "f", "type": "Nat → Nat", "value": "λx:Nat. x"});
    let g = json!({"name": "g", "type": "Bool → Bool", "value": "λy:Bool. y"});
    let group = &report["items"][0];
    assert_eq!(group["definitions"], json!([f, g]));
    for member in ["name", "type", "value"] {
        assert_eq!(group[member], f[member]);
    }
    assert_eq!(report["items"][1].get("definitions"), None);
}

#[test]
fn later_items_know_each_name_of_a_group() {
    let hidden = run_json(&format!("{GROUP}f = λn. big n; big = 0; f;"), FUEL);
    assert_eq!(hidden["items"][3]["value"], "λn. big' n");
    let skipped = run_json("letrec f x = succ true and g y = y; g 1;", FUEL);
    assert_eq!(
        skipped["items"][1]["reason"],
        "it depends on `g`, which has an error"
    );
}

#[test]
fn people_see_an_unfolding_by_its_name() {
    let program = format!(
        "{TREE}Rose A = μR. {{A, List R}};
        a : {UNFOLDED} → Nat;
        b : μS. <node:{{S, Nat, S}}, leaf:Unit>;
        c : ∀B. <nil:Unit, cons:{{B, List B}}>;
        d : μL. <nil:Unit, cons:{{{UNFOLDED}, L}}>;
        e : {{μR. {{Bool, List R}}, {{Nat, List (Rose Nat)}}}};
        f : <leaf:Unit, node:{{Tree, Bool, Tree}}>;
        Tree = Nat;
        λ_:Unit. b;"
    );
    expect![[r#"
        Tree :: *
        Rose :: * ⇒ *
        a : Tree → Nat
        b : Tree
        c : ∀B. List B
        d : List Tree
        e : {Rose Bool, Rose Nat}
        f : <leaf:Unit, node:{Tree, Bool, Tree}>
        Tree :: *
        λ_:Unit. b : Unit → μS. <node:{S, Nat, S}, leaf:Unit>
    "#]]
    .assert_eq(&run(&program));
}

#[test]
fn programs_and_iso_recursive_files_see_the_unfolding() {
    let program = format!("{TREE}a : {UNFOLDED};\nsucc a;");
    let report = run_json(&program, FUEL);
    assert_eq!(report["items"][1]["type"], UNFOLDED);
    let headline = |text: &str| text.lines().next().unwrap().to_owned();
    assert!(headline(report["diagnostics"][0]["message"].as_str().unwrap()).contains(UNFOLDED));
    assert!(headline(&execute(&["check", "-"], &program).stderr).contains("`Tree`"));
    let iso = execute(&["run", "--calculus", "fullisorec", "-"], &program);
    assert!(
        iso.stdout.contains(&format!("a : {UNFOLDED}")),
        "{}",
        iso.stdout
    );
}

#[test]
fn a_derivation_keeps_the_step_that_unfolds() {
    let program = format!("{TREE}λt:Tree. t as {UNFOLDED};");
    let tree = execute(&["explain", "-:2"], program).stdout;
    assert!(tree.contains("S-UnfoldL  Tree <: T1"), "{tree}");
    assert!(tree.contains(&format!("T1 = {UNFOLDED}")), "{tree}");
}

#[test]
fn a_pattern_that_fails_is_marked() {
    let program = "λp:{Nat, {a:Nat}}. case p of (true, _) ⇒ 0 | (_, {b=n}) ⇒ 1;";
    expect![[r#"
        ✗ T-Abs  ⊢ λp:{Nat, {a:Nat}}. case p of (true, _) ⇒ 0 | (_, {b=n}) ⇒ 1 : {Nat, {a:Nat}} → Nat
        └─ ✗ T-Case  p:{Nat, {a:Nat}} ⊢ case p of (true, _) ⇒ 0 | (_, {b=n}) ⇒ 1 : Nat
           ├─ T-Var  p:{Nat, {a:Nat}} ⊢ p : {Nat, {a:Nat}}
           ├─ ✗ P-Rcd  ⊢ (true, _) : {Nat, {a:Nat}} ⇒ ∅
           │  ├─ ✗ P-Const  ⊢ true : Nat ⇒ ∅
           │  │  └─ ✗ this pattern matches a boolean, but the value has type `Nat`
           │  └─ P-Var  ⊢ _ : {a:Nat} ⇒ ∅
           ├─ T-Nat  p:{Nat, {a:Nat}} ⊢ 0 : Nat
           ├─ ✗ P-Rcd  ⊢ (_, {b=n}) : {Nat, {a:Nat}} ⇒ n:?
           │  ├─ P-Var  ⊢ _ : Nat ⇒ ∅
           │  └─ ✗ P-Rcd  ⊢ {b=n} : {a:Nat} ⇒ n:?
           │     ├─ P-Var  ⊢ n : ? ⇒ n:?
           │     └─ ✗ the value has type `{a:Nat}`, which has no field `b`
           └─ T-Nat  Γ1 ⊢ 1 : Nat

        where
          Γ1 = p:{Nat, {a:Nat}}, n:?
    "#]]
    .assert_eq(&execute(&["explain", "-:1"], program).stdout);
}

#[test]
fn a_group_is_derived_with_its_patterns() {
    let program = "letrec f (a, b) = g a + b and g y = y in f (1, 2);";
    expect![[r#"
        T-LetRec  ⊢ letrec f = λ(a, b). g a + b and g = λy. y in f {1, 2} : Nat
        ├─ T-Abs  Γ1 ⊢ λ(a, b). g a + b : {Nat, Nat} → Nat
        │  ├─ P-Rcd  ⊢ (a, b) : {Nat, Nat} ⇒ a:Nat, b:Nat
        │  │  ├─ P-Var  ⊢ a : Nat ⇒ a:Nat
        │  │  └─ P-Var  ⊢ b : Nat ⇒ b:Nat
        │  └─ T-Op  Γ2 ⊢ g a + b : Nat
        │     ├─ T-App  Γ2 ⊢ g a : Nat
        │     │  ├─ T-Var  Γ2 ⊢ g : Nat → Nat
        │     │  └─ T-Var  Γ2 ⊢ a : Nat
        │     └─ T-Var  Γ2 ⊢ b : Nat
        ├─ T-Abs  Γ1 ⊢ λy. y : Nat → Nat
        │  └─ T-Var  Γ3 ⊢ y : Nat
        └─ T-App  Γ1 ⊢ f {1, 2} : Nat
           ├─ T-Var  Γ1 ⊢ f : {Nat, Nat} → Nat
           └─ T-Rcd  Γ1 ⊢ {1, 2} : {Nat, Nat}
              ├─ T-Nat  Γ1 ⊢ 1 : Nat
              └─ T-Nat  Γ1 ⊢ 2 : Nat

        where
          Γ1 = f:{Nat, Nat} → Nat, g:Nat → Nat
          Γ2 = f:{Nat, Nat} → Nat, g:Nat → Nat, a:Nat, b:Nat
          Γ3 = Γ1, y:Nat

        Inference, in order:
          f : α         assumed at 1:8, f
          g : β         assumed at 1:31, g
          (a, b) : γ    assumed at 1:10, (a, b)
          γ = {δ, ε}    from 1:10, (a, b) = g a + b
          β = ζ → η     from 1:19, g a
          ζ = δ         from 1:21, a
          η = Nat       from 1:19, g a
          ε = Nat       from 1:25, b
          α = γ → Nat   from 1:10, (a, b) = g a + b
          y : θ         assumed at 1:33, y
          θ = δ         from 1:33, y = y
          δ = Nat       from 1:33, y = y
    "#]]
    .assert_eq(&execute(&["explain", "-:1"], program).stdout);
}

#[test]
fn a_trace_marks_the_redex_in_a_list() {
    let program = "(0 + 1) :: [2, 1 + 2];";
    expect![[r#"
              0 + 1 :: [2, 1 + 2]
              ^^^^^
           1. E-Op, under E-Variant, E-Rcd
              1 :: [2, 1 + 2]
                       ^^^^^
           2. E-Op, under E-Variant, E-Rcd, E-Variant, E-Rcd, E-Variant, E-Rcd
              [1, 2, 3]
        2 steps
    "#]]
    .assert_eq(&execute(&["trace", "-:1"], program).stdout);
}

#[test]
fn a_trace_abridges_a_long_list() {
    let elements = Vec::from_iter((0..300).map(|number| number.to_string())).join(", ");
    let program = format!("case [{elements}] of [] ⇒ 0 | h :: _ ⇒ h;");
    expect![[r#"
              case [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
                    24, 25, 26, …] of
                    ^^^^^^^^^^^^^^^^^
                [] ⇒ 0
                ^^^^^^
              | h :: _ ⇒ h
              ^^^^^^^^^^^^
           1. E-CaseMatch
              0
        1 step
    "#]].assert_eq(&execute(&["trace", "-:1"], program).stdout);
}

#[test]
fn a_long_list_prints_and_a_vast_one_is_a_limit() {
    let program = "letrec upto n l = if n == 0 then l else upto (n - 1) (n :: l);
        upto 50000 []; upto 1000000 [];";
    let report = run_json(program, 100_000_000);
    let elements = Vec::from_iter((1..=50_000).map(|number| number.to_string())).join(", ");
    assert!(report["items"][1]["value"] == format!("[{elements}]"));
    assert_eq!(report["items"][2]["status"], "limit");
}

#[test]
fn an_expected_list_is_its_variants() {
    let passes = |line: &str| execute(&["test", "-"], line).status == 0;
    assert!(passes("[1, 2]; //= <cons={1, 2 :: <nil=unit>}>"));
    assert!(passes("<cons={1, <nil=()>}>; //= [1]"));
    assert!(!passes("[1, 2]; //= [2, 1]"));
    assert!(!passes("[[1], []]; //= [[], [1]]"));
    assert!(passes("λ{a=x, b=y}. x; //= λ{b=p, a=q}. q"));
    assert!(!passes("λ(x, y). x; //= λ(x, y). y"));
    assert!(!passes("λ(x, _). x; //= λ(_, x). x"));
    assert!(!passes(
        "λn. case n of 1 ⇒ 0 | _ ⇒ 1; //= λn. case n of 2 ⇒ 0 | _ ⇒ 1"
    ));
    assert!(!passes(
        "letrec f (x:Nat) = 1 and g (y:Nat) = true; //: Nat → Bool"
    ));
}
