//! The editor features in `#steps`, `#prove` and `#rule`, but for completion.

use expect_test::expect;
use lamlens_ide::Notation;

use crate::{actions, definition, hints, hover, references, rename, tokens};

const TREE: &str = "#prove ⊢ (λx:Nat. λy:Nat. x) ((λx:Nat. x) 1) : Nat → Nat by T-App {
  ⊢ λx:Nat. λy:Nat. x : Nat → Nat → Nat by T-Abs {
    Γ, §x:Nat ⊢ λy:Nat. x : Nat → Nat by T-Abs {
      x:Nat, y:Nat ⊢ x : Nat by T-Var
    }
  };
  ⊢ (λx:Nat. x) 1 : Nat by ?
};";

#[test]
fn hover_shows_a_rule() {
    hover::check(
        "#prove ⊢ f 1 : Nat by t_§app; #steps 1 ⟶ 1 by §Beta ⟶ 1 by §No;",
        expect![[r#"
            on t_app
                Γ ⊢ f : S → T    Γ ⊢ t : S
                ────────────────────────── T-App
                       Γ ⊢ f t : T
                TAPL, figure 9-1.
            on Beta
                ────────────────────────────────────────────────────────── E-AppAbs
                (λx. t) v ⟶ [x ↦ v]t, or match(p, v) t if x is a pattern p
                TAPL, figure 5-3.
            nothing
        "#]],
    );
    hover::check(
        "#rule ⊢ 0 : Bool by T-Nat;\n#prove ⊢ 0 : Bool by T-§Nat;",
        expect![[r#"
            on T-Nat
                #rule ⊢ 0 : Bool by T-Nat;
        "#]],
    );
}

#[test]
fn hover_shows_a_goal_with_its_whole_context() {
    hover::check(
        "#prove X<:Top, x:X ⊢ λy:Nat. x : ? by T-Abs { §Γ, y:Nat ⊢ x : §? by §? };",
        expect![[r#"
            on Γ
                X
                x:X
                y:Nat
                ⊢ x : ?
                The judgement, with its whole context.
            on ?
                X
                x:X
                y:Nat
                ⊢ x : ?
                This judgement is still to be filled in.
            on ?
                X
                x:X
                y:Nat
                ⊢ x : ?
                This goal is open.
        "#]],
    );
}

#[test]
fn hover_gives_only_names_a_type() {
    hover::check(
        "n = 1; #prove §f:∀α. α → α, b:? ⊢ §λ§y. §f (§n §+ §1) §y §b : §Bool by ?;",
        expect![[r#"
            on f
                f : ∀α. α → α
                An entry of the context.
            nothing
            nothing
            on f
                f : ∀α. α → α
                An entry of the context.
            on n
                n : Nat
            nothing
            nothing
            nothing
            nothing
            on Bool
                Bool
        "#]],
    );
    hover::check(
        "#rule Γ ⊢ §t : §T by T-Any; #steps (λx. §x) §true ⟶ true;",
        expect![[r#"
            nothing
            nothing
            nothing
            nothing
        "#]],
    );
}

#[test]
fn names_lead_to_their_entries_and_rules() {
    definition::check("#prove ¶x:Nat ⊢ x : Top by T-Sub { Γ ⊢ §x : Nat by ? };");
    definition::check("#prove x:Nat ⊢ x : Top by T-Sub { ¶x:Nat ⊢ §x : Nat by ? };");
    definition::check("#prove ¶X ⊢ X <: Top by S-Trans { §X <: X by ? };");
    definition::check("¶n = 1; #steps (λx. x) §n ⟶ n;");
    definition::check("#rule 1 ⟶ 2 by ¶E-Up; #steps 1 ⟶ 2 by e_§up; #rule 1 ⟶ 3 by E-Up;");
    definition::check("#steps pred 0 ⟶ 0 by §E-PredZero;");
}

#[test]
fn a_variable_is_followed_through_a_derivation() {
    references::check(
        TREE,
        expect![[r#"
        #prove ⊢ (λ[x]:Nat. λy:Nat. [x]) ((λx:Nat. x) 1) : Nat → Nat by T-App {
          ⊢ λ[x]:Nat. λy:Nat. [x] : Nat → Nat → Nat by T-Abs {
            Γ, [x]:Nat ⊢ λy:Nat. [x] : Nat → Nat by T-Abs {
              [x]:Nat, y:Nat ⊢ [x] : Nat by T-Var
            }
          };
          ⊢ (λx:Nat. x) 1 : Nat by ?
        };"#]],
    );
    rename::check(
        "z",
        TREE,
        expect![[r#"
        #prove ⊢ (λz:Nat. λy:Nat. z) ((λx:Nat. x) 1) : Nat → Nat by T-App {
          ⊢ λz:Nat. λy:Nat. z : Nat → Nat → Nat by T-Abs {
            Γ, z:Nat ⊢ λy:Nat. z : Nat → Nat by T-Abs {
              z:Nat, y:Nat ⊢ z : Nat by T-Var
            }
          };
          ⊢ (λx:Nat. x) 1 : Nat by ?
        };"#]],
    );
    rename::check(
        "Y",
        "#prove ⊢ λ§X. λx:X. x : ∀X. X → X by T-TAbs { X ⊢ λx:X. x : X → X by ? };",
        expect!["#prove ⊢ λY. λx:Y. x : ∀X. X → X by T-TAbs { Y ⊢ λx:Y. x : Y → Y by ? };"],
    );
    rename::check(
        "z",
        "#steps (λx. λy. x) 1 ⟶ λ§y. 1;",
        expect!["#steps (λx. λy. x) 1 ⟶ λz. 1;"],
    );
    rename::check(
        "m",
        "§n = 1; #prove ⊢ n : Nat by T-Var; #steps succ n ⟶ 2;",
        expect!["m = 1; #prove ⊢ m : Nat by T-Var; #steps succ m ⟶ 2;"],
    );
}

#[test]
fn a_rename_that_would_spoil_the_work_is_refused() {
    rename::check(
        "y",
        TREE,
        expect!["refused: the `x` at line 1 would mean another `y`"],
    );
    rename::check(
        "b",
        "r = {§a=1}; #prove ⊢ r.a : Nat by ?;",
        expect!["refused: the `a` at line 1 is in work by hand, where a label can't be followed"],
    );
    rename::check(
        "b",
        "#prove ⊢ {§a=1} : {a:Nat} by ?;",
        expect!["refused: `a` is a label or a cell, and in work by hand those can't be followed"],
    );
    rename::check(
        "t",
        "§n = 1; #rule pred t ⟶ n by E-N;",
        expect!["refused: the `t` at line 1 would change its meaning"],
    );
    rename::check(
        "z",
        "#calculus lambda; #prove λ§x. (λy. y) x ⟶ λx. x by E-Abs { (λy. y) x ⟶ x by Beta };",
        expect!["refused: the item at line 1 would be judged differently with `z`"],
    );
}

#[test]
fn hints_and_annotations_stay_out() {
    let text = "#prove ⊢ let (a, b) = (1, 2) in λx. λy:Nat. x : Nat → Nat → Nat by ?;";
    hints::check(
        "parameters lets subsumption",
        text,
        expect!["#prove ⊢ let (a, b) = (1, 2) in λx. λy:Nat. x : Nat → Nat → Nat by ?;"],
    );
    actions::check("", &format!("§{text}"), expect![""]);
}

#[test]
fn entries_and_rules_are_classed() {
    tokens::check(
        "§#prove X, x:X ⊢ x : Top by S-Top; #steps !l1 | l1 ↦ 1;§",
        expect![
            "X:TypeVariable+Declaration x:Parameter+Declaration X:TypeVariable x:Parameter Top:Type+Predefined S:Function -:Function Top:Function l1:Variable l1:Variable+Declaration"
        ],
    );
}

#[test]
fn items_are_outlined_and_premises_fold() {
    let text = format!("#rule 1 ⟶ 2 by E-Up;\n#steps succ\n 1 ⟶ 2;\n{TREE}");
    let (text, analysis, file, cursors) = crate::open(&text);
    let symbols = analysis.symbols(file, Notation::Unicode).unwrap();
    expect![[r#"
        #rule E-Up
        #steps succ 1
        #prove ⊢ (λx:Nat. λy:Nat. x) ((λx:Nat. x) 1) : Nat → Nat"#]]
    .assert_eq(&Vec::from_iter(symbols.into_iter().map(|it| it.name)).join("\n"));
    let folds = analysis.folds(file).unwrap().into_iter();
    let lengths = Vec::from_iter(folds.map(|(range, _)| text[range].lines().count()));
    assert_eq!(lengths, [2, 8, 5, 3]);
    let selections = analysis.selections(file, cursors[0]).unwrap();
    let selected = Vec::from_iter(selections.iter().map(|&range| &text[range]));
    assert!(selected.contains(&"Γ, x:Nat ⊢ λy:Nat. x : Nat → Nat"));
}

#[test]
fn signs_are_converted() {
    actions::convert(
        "ASCII",
        "#prove ∅, f:∀α. α ⊢ f : Nat by T-Sub { Γ ⊢ f : Nat by T-Var; ∅ ⊢ Nat <: Nat by S-Refl };
#steps ref 1 | ∅ ⟶ l1 | l1 ↦ 1 ⟶* l1 | l1 ↦ 1 ⟶ …; Γ = Nat;",
        expect![[r#"
            #prove f:All 'a. 'a |- f : Nat by T-Sub { ... |- f : Nat by T-Var; |- Nat <: Nat by S-Refl };
            #steps ref 1 --> l1 | l1 |-> 1 -->* l1 | l1 |-> 1 --> ...; Γ = Nat;"#]],
    );
    actions::convert(
        "Unicode",
        "#prove f:All 'a. 'a |- f : Nat by T-Sub { ... |- f : Nat by ? };
#steps ref 1 --> l1 | l1 |-> 1 -->* l1 | l1 |-> 1 --> ...;
a --> b;",
        expect![[r#"
            #prove f:∀α. α ⊢ f : Nat by T-Sub { Γ ⊢ f : Nat by ? };
            #steps ref 1 ⟶ l1 | l1 ↦ 1 ⟶* l1 | l1 ↦ 1 ⟶ …;
            a --> b;"#]],
    );
}

#[test]
fn an_action_starts_the_work() {
    actions::check(
        "Start",
        "§(λx. x) 1; //= 1\n2;",
        expect![[r#"
        (λx. x) 1; //= 1
        #prove ⊢ (λx. x) 1 : Nat by ?;
        2;
        (λx. x) 1; //= 1
        #steps (λx. x) 1 ⟶ ?;
        2;"#]],
    );
    actions::check(
        "Start",
        "§(\\x. x) (unit; 1); 2;",
        expect![[r#"
            (\x. x) (unit; 1);
            #prove |- (\x. x) (unit; 1) : Nat by ?;
            2;
            (\x. x) (unit; 1);
            #steps (\x. x) (unit; 1) --> ?;
            2;"#]],
    );
    actions::check(
        "Start",
        "f = λX. λx:X. let i = λy. y in §i x§;",
        expect![[r#"
            f = λX. λx:X. let i = λy. y in i x;
            #prove X, x:X, i:∀α. α → α ⊢ i x : X by ?;"#]],
    );
    actions::check(
        "Start",
        "§λx. x;",
        expect![[r#"
        λx. x;
        #prove ⊢ λx. x : α → α by ?;"#]],
    );
    actions::check(
        "Start",
        "§(unit; 1);",
        expect![[r#"
        (unit; 1);
        #prove ⊢ (unit; 1) : Nat by ?;
        (unit; 1);
        #steps (unit; 1) ⟶ ?;"#]],
    );
    actions::check(
        "Start",
        "#untyped;\n§succ // one\ntrue;",
        expect![[r#"
        #untyped;
        succ // one
        true;
        #steps succ // one
                 true
          ⟶ ?;"#]],
    );
    actions::check("Start", "n = 1; n = §succ n§;", expect![""]);
    actions::check("Start", "§succ true;", expect![""]);
}
