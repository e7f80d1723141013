//! The names in expectations, for rename, references and definitions.

use expect_test::expect;

use crate::rename::check;

#[test]
fn names_follow_scope() {
    check(
        "V",
        "§P = {x:Nat}; λp:P. p; //: P → ⟦P⟧ //= λp:P. p // P",
        expect!["V = {x:Nat}; λp:V. p; //: V → ⟦V⟧ //= λp:V. p // P"],
    );
    check(
        "V",
        "P = Nat; P = Bool; λp:P. p; //: ⟦ §P → P ⟧",
        expect!["P = Nat; V = Bool; λp:V. p; //: ⟦ V → V ⟧"],
    );
    check(
        "V",
        "§X = Nat; λX. λx:X. x; //: ∀X. X → X",
        expect!["V = Nat; λX. λx:X. x; //: ∀X. X → X"],
    );
    check(
        "g",
        r#"§f = 1; {f, λf. f, "f"}; //= {f, λf. f, "f"}"#,
        expect![[r#"g = 1; {g, λf. f, "f"}; //= {g, λf. f, "f"}"#]],
    );
    check("g", "f = 1; §f = f; //= f", expect!["f = 1; g = f; //= f"]);
    check("y", "λ§x. x; //= λx. x", expect!["λy. y; //= λx. x"]);
    check("y", "λx. x; //= λ§x. x", expect!["λx. x; //= λy. y"]);
    check(
        "β",
        "λx:α. x; //: §α → α //: α → α",
        expect!["λx:α. x; //: β → β //: α → α"],
    );
    check("B", "λx:§A. x; //: A → A", expect!["λx:B. x; //: B → B"]);
    check(
        "yes",
        "#calculus lambda; §tru = λt f. t; (λx. x) tru; //= tru",
        expect!["#calculus lambda; yes = λt f. t; (λx. x) yes; //= yes"],
    );
    check(
        "y",
        "§f = 1; 2; //= λy. f",
        expect!["refused: with `y`, a name in the expectation at line 1 would change its meaning"],
    );
    check(
        "V",
        "§P = Nat; ref (λp:P. p); #store; //= l1 ↦ λp:P. p",
        expect!["V = Nat; ref (λp:V. p); #store; //= l1 ↦ λp:V. p"],
    );
    check(
        "g",
        "§f = 1; #translate f; //= λenv. env.f",
        expect!["g = 1; #translate f; //= λenv. env.f"],
    );
    check("y", "2; //= §f", expect!["refused: `f` is not defined"]);
}

#[test]
fn labels_follow_the_items_result() {
    check(
        "z",
        "{§x=1, y={x=2}}; //: {x:Nat, y:{x:Nat}} //= {y={x=2}, x=1}",
        expect!["{z=1, y={x=2}}; //: {z:Nat, y:{x:Nat}} //= {y={x=2}, z=1}"],
    );
    check(
        "z",
        "{x=1}; //= {x=1}\n{x=2}; //= {§x=2}",
        expect![[r#"
        {x=1}; //= {x=1}
        {z=2}; //= {z=2}"#]],
    );
    check(
        "z",
        "P = {§x:Nat}; {x=1}; //: P",
        expect!["P = {z:Nat}; {z=1}; //: P"],
    );
    check(
        "z",
        "a = {§x=1}; {x=1}; //= a",
        expect!["a = {z=1}; {z=1}; //= a"],
    );
    check(
        "z",
        "λr. r.§x; //: {x:α | ρ} → α //= λr. r.x",
        expect!["λr. r.z; //: {z:α | ρ} → α //= λr. r.z"],
    );
    check("z", "{§x=1}; //: {x:Bool}", expect!["{z=1}; //: {z:Bool}"]);
    check(
        "z",
        "O = <§some:Nat, none:Unit>; <some=1> as O; //= <some=1> as O //= <some=1>",
        expect!["O = <z:Nat, none:Unit>; <z=1> as O; //= <z=1> as O //= <z=1>"],
    );
    check(
        "z",
        "[{§x=1}, {x=2}]; //= [{x=1}, {x=2}] //: List {x:Nat}",
        expect!["[{z=1}, {z=2}]; //= [{z=1}, {z=2}] //: List {z:Nat}"],
    );
    check(
        "z",
        "#infer §x 1; //: {x:Nat → α | ρ} ⊢ α",
        expect!["#infer z 1; //: {z:Nat → α | ρ} ⊢ α"],
    );
    check(
        "z",
        "letrec f = λn:Nat. {§x=g n} and g = λn:Nat. n; //: Nat → {x:Nat}",
        expect!["letrec f = λn:Nat. {z=g n} and g = λn:Nat. n; //: Nat → {z:Nat}"],
    );
}

#[test]
fn an_open_blank_is_not_matched_with_the_answer() {
    check(
        "z",
        "{§x=1}; //: {x:⟦?⟧} //: ⟦{x:?}⟧ //= ⟦{x=1}⟧ //= ?",
        expect!["{z=1}; //: {z:⟦?⟧} //: ⟦{x:?}⟧ //= ⟦{z=1}⟧ //= ?"],
    );
}

#[test]
fn a_quotation_follows_the_text_that_it_quotes() {
    check(
        "c",
        "§b = true; succ b; //! type-mismatch `b`",
        expect!["c = true; succ c; //! type-mismatch `c`"],
    );
    check(
        "c",
        "λb:Bool. succ (b); //! type-mismatch `(§b)`",
        expect!["λc:Bool. succ (c); //! type-mismatch `(c)`"],
    );
    check(
        "c",
        "§b = true; λb:Bool. succ b; //! type-mismatch `b`",
        expect!["c = true; λb:Bool. succ b; //! type-mismatch `b`"],
    );
}

#[test]
fn references_and_definitions() {
    crate::references::check(
        "P = {x:Nat}; λp:P. p; //: §P → P // P",
        expect!["[P] = {x:Nat}; λp:[P]. p; //: [P] → [P] // P"],
    );
    crate::definition::check("¶P = {x:Nat}; λp:P. p; //: P → P§");
    crate::definition::check("¶one = 1; 1; //= §one");
    crate::definition::check("{¶x=1}; //= {§x=1}");
    crate::definition::check("x = 1; λy. y; //= λ¶x. §x");
    crate::definition::check("x = 1; x; // §x");
}
