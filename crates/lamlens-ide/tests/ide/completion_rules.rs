//! Completion in `#steps`, `#prove` and `#rule`.

use expect_test::{Expect, expect};
use lamlens_ide::{Code, Completion, Completions, Edit, Notation, Trigger};

use crate::completion::check;

pub(crate) fn offered(marked: &str) -> (String, Completions) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let found = analysis.completion(file, cursors[0], Trigger::User, Notation::Unicode);
    (text, found.unwrap().unwrap())
}

#[track_caller]
pub(crate) fn labels(marked: &str, expected: Expect) {
    let labels = offered(marked).1.items.into_iter().map(|it| it.label);
    expected.assert_eq(&Vec::from_iter(labels).join(" "));
}

#[track_caller]
fn chosen(label: &str, marked: &str) -> (String, Completion) {
    let (text, found) = offered(marked);
    let item = found.items.into_iter().find(|it| it.label == label);
    let item = item.unwrap_or_else(|| panic!("{label} is not offered in {marked}"));
    let own = Edit {
        range: found.word,
        text: item.insertion.clone().unwrap_or(label.to_owned()),
    };
    let edits = Vec::from_iter([own].into_iter().chain(item.further_edit.clone()));
    (crate::apply(&text, &edits), item)
}

fn codes(text: &str) -> Vec<Code> {
    let (_, analysis, file, _) = crate::open(text);
    let diagnostics = analysis.diagnostics(file, Notation::Unicode).unwrap();
    diagnostics.iter().map(|it| it.code).collect()
}

#[track_caller]
pub(crate) fn accept(label: &str, marked: &str, expected: Expect) {
    let (text, _) = chosen(label, marked);
    expected.assert_eq(&text);
    assert!(codes(&text).iter().all(|&it| it == Code::Hole), "{text}");
}

#[track_caller]
pub(crate) fn template(label: &str, marked: &str, expected: Expect) {
    expected.assert_eq(&chosen(label, marked).1.template.unwrap_or_default());
}

#[test]
fn the_rules_that_fit_are_offered_and_the_general_ones_last() {
    labels(
        "#prove ⊢ λx:Nat. x : Nat → Nat by §;",
        expect!["T-Abs T-Sub T-Eq"],
    );
    labels(
        "#prove ⊢ succ 0 : Nat by ?§;",
        expect!["T-Succ T-App T-Sub T-Eq"],
    );
    labels("#prove ⊢ true : Nat by §?;", expect!["T-Sub T-Eq"]);
    labels(
        "#prove {a:Nat, b:Nat} <: {a:Nat} by §",
        expect!["S-RcdWidth S-Rcd S-Trans"],
    );
    labels("#prove ⊢ Nat → Nat :: * by §;", expect!["K-Arrow"]);
    labels("#prove succ (pred 1) ⟶ succ 0 by §;", expect!["E-Succ"]);
    labels(
        "#calculus simplebool;\n#prove ⊢ true : Bool by §;",
        expect!["T-True T-Eq"],
    );
    labels(
        "#rule ⊢ 0 : Bool by T-Odd;\n#prove ⊢ 0 : Bool by §;",
        expect!["T-Odd T-Sub T-Eq"],
    );
}

#[test]
fn a_half_typed_name_narrows_them_and_is_replaced() {
    labels(
        "#prove ⊢ succ 0 : Nat by T-§;",
        expect!["T-Succ T-App T-Sub T-Eq"],
    );
    labels("#prove ⊢ succ 0 : Nat by t-su§;", expect!["T-Succ T-Sub"]);
    accept(
        "T-Nat",
        "#prove ⊢ 0 : Nat by T-N§ut;",
        expect!["#prove ⊢ 0 : Nat by T-Nat;"],
    );
    accept(
        "T-Nat",
        "#prove ⊢ 0 : Nat by ?n§;",
        expect!["#prove ⊢ 0 : Nat by T-Nat;"],
    );
}

#[test]
fn a_broken_judgement_or_a_new_rule_gets_none() {
    labels("#prove ⊢ λx. : Nat by §;", expect![""]);
    labels("#rule 1 ⟶ 2 by §;", expect![""]);
    labels("#untyped;\n#prove ⊢ 1 : Nat by §;", expect![""]);
}

#[test]
fn a_rule_brings_its_premises() {
    accept(
        "T-Comp",
        "#prove y:Nat ⊢ x ∘ {x=y} : Nat by §;",
        expect![[r#"
        #prove y:Nat ⊢ x ∘ {x=y} : Nat by T-Comp {
          Γ ⊢ {x=y} : ? by ?;
          Γ, ? ⊢ x : Nat by ?
        };"#]],
    );
    accept(
        "T-Abs",
        "#prove y:Bool ⊢ λx:Nat. y : Nat → Bool by §;",
        expect![[r#"
            #prove y:Bool ⊢ λx:Nat. y : Nat → Bool by T-Abs {
              Γ, x:Nat ⊢ y : Bool by ?
            };"#]],
    );
    accept(
        "T-Abs",
        "#prove x:Bool ⊢ λx:Nat. x : Nat → Nat by §;",
        expect![[r#"
            #prove x:Bool ⊢ λx:Nat. x : Nat → Nat by T-Abs {
              Γ, x:Nat ⊢ x : Nat by ?
            };"#]],
    );
    accept(
        "T-Abs",
        r"#prove y:Bool |- \x. \z. y : Nat -> Nat -> Bool by §;",
        expect![[r#"
            #prove y:Bool |- \x. \z. y : Nat -> Nat -> Bool by T-Abs {
              ..., x:Nat |- \z. y : Nat -> Bool by ?
            };"#]],
    );
    accept(
        "T-TAbs",
        "#prove ⊢ λX. λx:X. x : ∀X. X → X by §;",
        expect![[r#"
            #prove ⊢ λX. λx:X. x : ∀X. X → X by T-TAbs {
              X ⊢ λx:X. x : X → X by ?
            };"#]],
    );
    accept(
        "T-TAbs",
        "#prove X ⊢ λX. λx:X. x : ∀X. X → X by §;",
        expect![[r#"
            #prove X ⊢ λX. λx:X. x : ∀X. X → X by T-TAbs {
              Γ, X' ⊢ λx:X'. x : X' → X' by ?
            };"#]],
    );
    accept(
        "T-Sub",
        "#prove X<:Nat, x:X ⊢ x : Nat by §;",
        expect![[r#"
        #prove X<:Nat, x:X ⊢ x : Nat by T-Sub {
          Γ ⊢ x : ? by ?;
          ? <: Nat by ?
        };"#]],
    );
    accept(
        "T-App",
        "#prove f:∀α. α → α ⊢ f 1 : Nat by §;",
        expect![[r#"
            #prove f:∀α. α → α ⊢ f 1 : Nat by T-App {
              Γ ⊢ f : ? → Nat by ?;
              Γ ⊢ 1 : ? by ?
            };"#]],
    );
    accept(
        "S-Arrow",
        "#prove Top → Nat <: Nat → Top by §;",
        expect![[r#"
            #prove Top → Nat <: Nat → Top by S-Arrow {
              Nat <: Top by ?;
              Nat <: Top by ?
            };"#]],
    );
    accept(
        "E-Succ",
        "#prove succ (pred 1) ⟶ succ 0 by §;",
        expect![[r#"
            #prove succ (pred 1) ⟶ succ 0 by E-Succ {
              pred 1 ⟶ 0 by ?
            };"#]],
    );
    accept(
        "T-Succ",
        "#prove ⊢ if true then succ 0 else 1 : Nat by T-If {\n  ⊢ true : Bool by T-True;\n  \
         ⊢ succ 0 : Nat by T-§\n  ;\n  ⊢ 1 : Nat by ?\n};",
        expect![[r#"
            #prove ⊢ if true then succ 0 else 1 : Nat by T-If {
              ⊢ true : Bool by T-True;
              ⊢ succ 0 : Nat by T-Succ {
                ⊢ 0 : Nat by ?
              }
              ;
              ⊢ 1 : Nat by ?
            };"#]],
    );
}

#[test]
fn premises_that_are_written_are_not_written_again() {
    let conclusion = "#prove ⊢ if true then 0 else 1 : Nat by §";
    let with = |premises: &str| format!("{conclusion} {premises};");
    accept(
        "T-If",
        &with("{\n  ⊢ 0 : Nat by T-Nat\n}"),
        expect![[r#"
        #prove ⊢ if true then 0 else 1 : Nat by T-If {
          ⊢ 0 : Nat by T-Nat;
          ⊢ true : Bool by ?;
          ⊢ 1 : Nat by ?
        };"#]],
    );
    accept(
        "T-If",
        &with("{}"),
        expect![[r#"
        #prove ⊢ if true then 0 else 1 : Nat by T-If {
          ⊢ true : Bool by ?;
          ⊢ 0 : Nat by ?;
          ⊢ 1 : Nat by ?
        };"#]],
    );
    accept(
        "T-Succ",
        "#prove ⊢ succ 0 : Nat by § { ⊢ 0 : Nat by T-Nat };",
        expect!["#prove ⊢ succ 0 : Nat by T-Succ { ⊢ 0 : Nat by T-Nat };"],
    );
    let (text, _) = chosen("T-If", &with("{ ⊢ 7 : Nat by T-Nat }"));
    assert!(text.ends_with("T-If { ⊢ 7 : Nat by T-Nat };"));
}

#[test]
fn a_premise_that_would_mean_something_else_is_not_written() {
    let text = "a = 1;\nf = λx:Nat. a;\na = true;\n#prove ⊢ f : Nat → Nat by §;";
    let (text, _) = chosen("T-Abs", text);
    assert!(!text.contains("a : Nat"), "{text}");
}

#[test]
fn each_hole_is_a_stop_and_a_shared_type_is_one() {
    template(
        "T-App",
        "#prove f:Nat → Nat ⊢ f 1 : Nat by §;",
        expect![[r#"
            T-App {
              Γ ⊢ f : ${1:?} → Nat by ${2:?};
              Γ ⊢ 1 : ${1:?} by ${0:?}
            }"#]],
    );
    template(
        "T-Let",
        "#prove ⊢ let x = 1 in x : Nat by §;",
        expect![[r#"
            T-Let {
              ⊢ 1 : ${1:?} by ${2:?};
              x:${1:?} ⊢ x : Nat by ${0:?}
            }"#]],
    );
    template(
        "T-Abs",
        r#"#prove |- \x. \y. "$?" : Nat -> Nat -> String by §;"#,
        expect![[r#"
            T-Abs {
              x:Nat |- \\y. "\$?" : Nat -> String by ${0:?}
            }"#]],
    );
}

#[test]
fn the_first_rule_on_offer_proves_a_term_that_leaves_nothing_open() {
    let mut text = "#prove ⊢ λX. λx:X. λn:Nat. if iszero (pred n) then {a=x, b=[n]} \
        else {a=x, b=succ n :: []} : ∀X. X → Nat → {a:X, b:List Nat} by ?;"
        .to_owned();
    for _ in 0..30 {
        if text.contains("by ?") {
            let marked = text.replacen("by ?", "by ?§", 1);
            text = chosen(&offered(&marked).1.items[0].label, &marked).0;
        }
    }
    assert_eq!(codes(&text), [], "{text}");
    assert_eq!(lamlens_fmt::format(&text).broken, []);
}

#[test]
fn a_link_is_offered_every_rule_that_does_work() {
    labels("#steps pred 1 ⟶ 0 by E-If§;", expect!["E-IfTrue E-IfFalse"]);
    labels(
        "#calculus lambda;\n#steps (λx. x) y ⟶ y by §;",
        expect!["E-AppAbs Eta"],
    );
    labels(
        "#rule pred 0 ⟶ 1 by E-Zap;\n#steps pred 0 ⟶ 1 by Za§;",
        expect!["E-Zap"],
    );
}

#[test]
fn entries_and_definitions_complete_in_terms_and_types() {
    check(
        "n = 1; #prove x:Nat ⊢ λy:Bool. x : ? by T-Abs { Γ, y:Bool ⊢ § : Nat by ? };",
        expect!["y : Bool; x : Nat; n : Nat"],
    );
    check(
        "#prove x:Nat ⊢ x : Nat by T-Sub { z:Top ⊢ ?§ : Nat by ? };",
        expect!["z : Top"],
    );
    check("double = 1; #steps succ dou§ ⟶ ?;", expect!["double : Nat"]);
    labels("Xs = Nat; #prove X1, x:X1 ⊢ x : X§ by ?;", expect!["X1 Xs"]);
    labels("#prove X1, x:X§, X2 ⊢ x : X1 by ?;", expect!["X1"]);
    labels("#prove f:Nat → Nat ⊢ f : ?Na§ → Nat by ?;", expect!["Nat"]);
    labels(
        "#prove Nat <: Top by S-Trans { Nat <: To§ by ? };",
        expect!["Top"],
    );
}

#[test]
fn a_directive_brings_its_first_line() {
    template(
        "#prove",
        "#pr§",
        expect!["#prove ⊢ ${1:?} : ${2:?} by ${3:?};"],
    );
    template(
        "#steps",
        "f = \\x. x;\n#§\nf;",
        expect![[r#"
        #steps ${1:?}
          --> ${2:?};"#]],
    );
    template(
        "#rule",
        "§",
        expect!["#rule ${1:?} ⟶ ${2:?} by ${3:E-New};"],
    );
    template("#prove", "#pr§ ⊢ 1 : Nat by ?;", expect![""]);
}
