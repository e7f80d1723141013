//! Completion of patterns, and among groups, lists and comparisons.

use expect_test::expect;
use lamlens_ide::{Completion, CompletionKind, Notation, Trigger};

use crate::completion::check;

fn offered(marked: &str, trigger: Trigger) -> Vec<Completion> {
    let (_, analysis, file, cursors) = crate::open(marked);
    let found = analysis.completion(file, cursors[0], trigger, Notation::Unicode);
    found.unwrap().unwrap().items
}

#[test]
fn patterns_come_from_the_type() {
    check(
        "λl:List Nat. case l of §",
        expect!["[] : List Nat; h :: t : List Nat"],
    );
    check(
        "λb:Bool. case b of §;",
        expect!["true : Bool; false : Bool"],
    );
    check("λn:Nat. case n of | §", expect!["0 : Nat; succ n : Nat"]);
    check(
        "λp:{Nat, Bool, Nat}. case p of §",
        expect!["(_, _, _) : {Nat, Bool, Nat}"],
    );
    check(
        "λp:{x:Nat, y:Bool}. case p of §",
        expect!["{x=x, y=y} : {x:Nat, y:Bool}"],
    );
    check(
        "λs:Nat + Bool. case s of §",
        expect!["inl _ : Nat; inr _ : Bool"],
    );
    check(
        "T = μT. <leaf:Unit, node:{T, Nat, T}>; f (t:T) = case t of §",
        expect!["<leaf=_> : Unit; <node=(_, _, _)> : {T, Nat, T}"],
    );
    check(
        "f : List Nat → Nat = λl. case l of §",
        expect!["[] : List Nat; h :: t : List Nat"],
    );
    check("λs:String. case s of §", expect![[""]]);
    check("λb:Bool. case b of tr§", expect!["true : Bool"]);
    check("v = ⟨a=1 < 2⟩; case v of §", expect!["⟨a=_⟩ : Bool"]);
}

#[test]
fn a_pattern_that_has_its_arm_is_left_out() {
    check("f l = case l of [] ⇒ 0 | §;", expect!["h :: t : List α"]);
    check(
        "λl:List Nat. case l of § | _ :: _ ⇒ 1;",
        expect!["[] : List Nat"],
    );
    check(
        "λl:List Nat. case l of [] ⇒ 0 | [a] ⇒ a | §",
        expect!["h :: t : List Nat"],
    );
    check("λn. case n of 0 ⇒ 0 | §", expect!["succ n : Nat"]);
    check(
        "λb. case b of true ⇒ 0 | § | _ ⇒ 1;",
        expect!["false : Bool"],
    );
    check(
        "T = μT. <leaf:Unit, node:{T, Nat, T}>; λt:T. case t of <leaf=()> ⇒ 0 | <node=(_, 0, _)> ⇒ 1 | <§",
        expect!["node : {T, Nat, T}"],
    );
}

#[test]
fn patterns_nest() {
    check(
        "λp:{Bool, List Nat}. case p of (§, _) ⇒ 1;",
        expect!["true : Bool; false : Bool"],
    );
    check(
        "λp:{Bool, List Nat}. case p of (t, §",
        expect!["[] : List Nat; h :: t' : List Nat"],
    );
    check(
        "λo:<some:Bool>. case o of <some=true> ⇒ 1 | <some=§> ⇒ 0;",
        expect!["false : Bool"],
    );
    check(
        "λl:List Bool. case l of [§",
        expect!["true : Bool; false : Bool"],
    );
    check(
        "λl:List Bool. case l of h :: §",
        expect!["[] : List Bool; h' :: t : List Bool"],
    );
    check("λn:Nat. case n of succ §", expect!["0 : Nat; succ n : Nat"]);
    check(
        "λl:List <a:Nat, b:Nat>. case l of [<§",
        expect!["a : Nat; b : Nat"],
    );
    check(
        "λp:{x:Nat, y:Bool}. case p of {x=a, §} ⇒ a;",
        expect!["y : Bool"],
    );
    check(
        "λp:{x:Nat, y:Bool}. let {§} = p in 0;",
        expect!["x : Nat; y : Bool"],
    );
    check(
        "λp:{Bool, {Nat, Nat}}. let (a, §) = p in a;",
        expect!["(_, _) : {Nat, Nat}"],
    );
    check("λp:{Bool, Nat}. let (§, a) = p in a;", expect![[""]]);
}

#[test]
fn a_cons_gets_the_parentheses_that_its_place_needs() {
    for (pattern, insertion) in [
        ("inl §", Some("(h :: t)")),
        ("inr (§ :: _)", Some("(h :: t)")),
        ("inl (§)", None),
    ] {
        let marked = format!("λs:List Nat + List (List Nat). case s of {pattern} ⇒ 0;");
        let cons = offered(&marked, Trigger::User).pop().unwrap();
        assert_eq!(
            (&*cons.label, cons.insertion.as_deref()),
            ("h :: t", insertion)
        );
    }
}

#[test]
fn a_half_typed_arm_or_binding_spoils_nothing() {
    check(
        "λb:Bool. case b of § ⇒ 1 | ⇒ 2;",
        expect!["true : Bool; false : Bool"],
    );
    check(
        "λo:<a:Nat, b:Nat>. case o of <a= ⇒ 1 | §",
        expect!["<a=_> : Nat; <b=_> : Nat"],
    );
    check(
        "λl:List Nat. (case l of\n  | [] ⇒ 0\n  | §\n  | h ::",
        expect!["h :: t : List Nat"],
    );
    check(
        "λl:List Nat. case l of h :: t ⇒ succ § |",
        expect!["h : Nat; t : List Nat; l : List Nat"],
    );
    check(
        "λl:List Nat. case l of h :: t ⇒ succ § | a ::",
        expect!["h : Nat; t : List Nat; l : List Nat"],
    );
    check(
        "f (count:Nat) = let g (flag:Bool) = succ §",
        expect!["count : Nat; flag : Bool"],
    );
    check(
        "letrec f (n:Nat) : Bool = not § and g",
        expect!["n : Nat; f : Nat → Bool"],
    );
    check(
        "letrec f (n:Nat) : Bool = g§ and go (b:Bool) : Nat =",
        expect!["go : Bool → Nat"],
    );
    check("let f (a, b) = succ §", expect!["b : β; a : α"]);
}

#[test]
fn names_of_patterns_parameters_and_groups() {
    check(
        "f ((a, b):{Nat, Bool}) = case [a] of [] ⇒ 0 | h :: t ⇒ if § then 1 else 2;",
        expect!["b : Bool; t : List Nat; h : Nat; a : Nat"],
    );
    check(
        "letrec f n = n + 1 and g = true; not §",
        expect!["g : Bool; f : Nat → Nat"],
    );
    check(
        "letrec f n = n + § and g = true;",
        expect!["n : Nat; g : Bool; f : Nat → Nat"],
    );
    check(
        "letrec f n = n + 1 and g = true in not §",
        expect!["g : Bool; f : Nat → Nat"],
    );
}

#[test]
fn a_bracket_takes_a_type_only_after_a_polymorphic_function() {
    check(
        "x = 1; f (l:List Nat) = 0; f [§",
        expect!["x : Nat; f : List Nat → Nat"],
    );
    check("x = 1; f l = l; f [§];", expect!["f : α → α; x : Nat"]);
    check(
        "x = 1; f (l:List Nat) = 0; f [x, §];",
        expect!["x : Nat; f : List Nat → Nat"],
    );
    check("λf:∀X. X. f [N§", expect!["Unit; Nat; String; Sink"]);
    check(
        "λf:∀X. X. (f [Bool → N§)",
        expect!["Unit; Nat; String; Sink"],
    );
    check("λf:∀X. X. f [{a:Na§}];", expect!["Nat"]);
    check("λf:∀X. X. f [na§];", expect!["Nat"]);
    check("λx. fold [Na§] x;", expect!["Nat"]);
    check("λx. inert [Na§];", expect!["Nat"]);
    check("λl:Li§", expect!["List"]);
    check("List X = {X}; λl:Li§", expect!["List : λX. {X}"]);
    check("#calculus fullsimple; λl:Li§", expect![[""]]);
}

#[test]
fn an_angle_compares_unless_it_follows_a_function() {
    check("limit = 9; λn:Nat. if n < li§", expect!["limit : Nat"]);
    check("limit = 9; λn. n <li§ + 1;", expect!["limit : Nat"]);
    check("limit = 9; λn:Nat. <less=n < li§>;", expect!["limit : Nat"]);
    check("f (o:<left:Nat>) = 0; f <l§", expect!["left : Nat"]);
}

#[test]
fn a_typed_comparison_asks_for_nothing() {
    assert_eq!(offered("O = <none:Unit>; λn:Nat. n <§", Trigger::Sign), []);
}

#[test]
fn predefined_names_and_members_are_documented() {
    for (marked, ty, documentation) in [
        ("not§", "Bool → Bool", "The opposite of a boolean."),
        (
            "div§",
            "Nat → Nat → Nat",
            "Divides, rounding down. `div n 0` is 0.",
        ),
        ("letrec f x = x\n// Two.\nand g = 2;\ng§", "Nat", "Two."),
    ] {
        let first = offered(marked, Trigger::User).remove(0);
        assert_eq!(
            (first.detail.unwrap(), first.documentation.unwrap()),
            (ty.to_owned(), documentation.to_owned())
        );
    }
}

#[test]
fn and_is_offered_only_where_a_letrec_can_go_on() {
    for (marked, is_offered) in [
        ("letrec f x = x an§", true),
        ("let rec f x = let y = x in y an§", true),
        ("letrec f x = let y = x an§", false),
        ("letrec f x = x in f an§", false),
        ("letrec f x = x + an§", false),
    ] {
        let is_and = |it: &Completion| it.label == "and" && it.kind == CompletionKind::Snippet;
        assert_eq!(
            offered(marked, Trigger::User).iter().any(is_and),
            is_offered,
            "{marked}"
        );
    }
}
