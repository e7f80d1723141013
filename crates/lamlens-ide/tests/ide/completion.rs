use expect_test::{Expect, expect};
use lamlens_ide::{CompletionKind, Notation, Trigger};

/// What is offered, in order, without the keywords, snippets and predefined names that come last.
#[track_caller]
pub(crate) fn check(marked: &str, expected: Expect) {
    let (_, analysis, file, cursors) = crate::open(marked);
    let mut items = analysis
        .completion(file, cursors[0], Trigger::User, Notation::Unicode)
        .unwrap()
        .map(|it| it.items)
        .unwrap_or_default();
    items.retain(|item| item.kind != CompletionKind::Snippet);
    let all_words = items.iter().all(|it| it.kind == CompletionKind::Keyword);
    let shown = items
        .iter()
        .take_while(|it| all_words || it.kind != CompletionKind::Keyword && it.label != "unit");
    let shown = shown.map(|it| {
        it.detail
            .as_ref()
            .map_or(it.label.clone(), |ty| format!("{} : {ty}", it.label))
    });
    expected.assert_eq(&shown.collect::<Vec<_>>().join("; "));
}

#[test]
fn names_that_fit_come_first() {
    check(
        "n = 1; b = true; λs:String. if § then 1 else 2; below = 3;",
        expect!["b : Bool; s : String; n : Nat"],
    );
    check(
        "n = 1; b = true; λs:String. succ §",
        expect!["n : Nat; s : String; b : Bool"],
    );
    check("x = 1; λx:Bool. §;", expect!["x : Bool"]);
    check("count = 1; other = 2; succ cn§;", expect!["count : Nat"]);
    check(
        "f = λx. x; let g = λy. y in §",
        expect!["g : β → β; f : α → α"],
    );
}

#[test]
fn fields() {
    check(
        "p = {across=1, down=true}; p.§;",
        expect!["across : Nat; down : Bool"],
    );
    check(
        "p = {across=1, down=true}; (succ p.d§",
        expect!["down : Bool"],
    );
    check("λr:{a:Nat, b:Nat}. r ∖ §;", expect!["a : Nat; b : Nat"]);
    check(
        "f = λp:{across:Nat, down:Nat}. 1; f {across=1, do§};",
        expect!["down : Nat"],
    );
}

#[test]
fn the_left_of_a_composition_sees_labels_and_no_locals() {
    check(
        "e = {size=1}; λlocal:Nat. § ∘ e;",
        expect!["size : Nat; e : {size:Nat}"],
    );
    check(
        "e = {size=1}; λlocal:Nat. (λinner:Bool. §) ∘ e;",
        expect!["inner : Bool; size : Nat; e : {size:Nat}"],
    );
}

#[test]
fn variant_labels() {
    check(
        "O = <none:Unit, some:Nat>; λo:O. case o of <§",
        expect!["none : Unit; some : Nat"],
    );
    check(
        "O = <none:Unit, some:Nat>; λo:O. case o of <none=_> ⇒ 0 | §;",
        expect!["<some=_> : Nat"],
    );
    check(
        "O = <none:Unit, some:Nat>; f = λo:O. 1; f <§>;",
        expect!["none : Unit; some : Nat"],
    );
    check(
        "O = <none:Unit, some:Nat>; <s§=1> as O;",
        expect!["some : Nat"],
    );
}

#[test]
fn types_and_words() {
    check(
        "Point = {x:Nat}; λp:§",
        expect![
            "Point : {x:Nat}; Top; Bot; Unit; Bool; Nat; Float; String; Ref; Source; Sink; List"
        ],
    );
    check(
        "Point = {x:Nat}; q : Nat → Po§;",
        expect!["Point : {x:Nat}"],
    );
    check(
        "#s§",
        expect!["#steps; #subtype; #store; #translate; #calculus; #strategy; #unsound; #question"],
    );
    check("#strategy n§;", expect!["name; need; normal"]);
    check(
        "#without T-Sub, S-R§",
        expect!["S-Arrow; S-RcdWidth; S-RcdDepth"],
    );
    check("let x = 1 the§", expect!["then"]);
    check("1; // a comment §", expect![""]);
    check(r#""a string §";"#, expect![""]);
}

#[test]
fn a_definition_comes_with_its_documentation() {
    let (_, analysis, file, cursors) = crate::open("// Adds one.\nnext = succ;\nnex§");
    let found = analysis
        .completion(file, cursors[0], Trigger::User, Notation::Unicode)
        .unwrap()
        .unwrap();
    assert_eq!(
        (found.items[0].documentation.as_deref(), found.range.len()),
        (Some("Adds one."), 3.into())
    );
}

#[test]
fn the_dot_of_a_binder_asks_for_nothing() {
    let (_, analysis, file, cursors) = crate::open("λx.§");
    assert_eq!(
        analysis
            .completion(file, cursors[0], Trigger::Sign, Notation::Unicode)
            .unwrap()
            .unwrap()
            .items,
        []
    );
}

#[test]
fn a_name_typed_in_full_is_offered_however_far_up_it_is() {
    let between: String = (0..300).map(|n| format!("succ{n} = {n};")).collect();
    for (first, expected) in [("succ = 0;", "Nat"), ("", "Nat → Nat")] {
        let (_, analysis, file, cursors) = crate::open(&format!("{first}{between} succ§;"));
        let items = analysis
            .completion(file, cursors[0], Trigger::User, Notation::Unicode)
            .unwrap()
            .unwrap()
            .items;
        let types: Vec<_> = items
            .iter()
            .filter(|it| it.label == "succ")
            .map(|it| it.detail.as_deref())
            .collect();
        assert_eq!(types, [Some(expected)]);
    }
}

#[test]
fn a_completion_replaces_the_whole_word_in_the_files_spelling() {
    for (marked, label, expected) in [
        ("width = 1; wid§ht + 1;", "width", "width = 1; width + 1;"),
        (
            "width = 1; succ §width;",
            "width",
            "width = 1; succ widthwidth;",
        ),
        (
            "#without S-R§cd-Depth, T-Sub;",
            "S-RcdWidth",
            "#without S-RcdWidth, T-Sub;",
        ),
        ("#st§ote;", "#store", "#store;"),
        ("f = \\x. x; lam§", "lambda", "f = \\x. x; \\"),
        ("f = lambda x. x; lam§", "lambda", "f = lambda x. x; lambda"),
        (
            "f = \\x. x; fun§",
            "fun",
            "f = \\x. x; \\\\${1:x}:${2:Nat}. $0",
        ),
        ("f = λx. x; lam§", "lambda", "f = λx. x; λ"),
    ] {
        let (text, analysis, file, cursors) = crate::open(marked);
        let found = analysis
            .completion(file, cursors[0], Trigger::User, Notation::Unicode)
            .unwrap()
            .unwrap();
        let chosen = found
            .items
            .into_iter()
            .find(|item| item.label == label)
            .unwrap();
        let edit = lamlens_ide::Edit {
            range: found.word,
            text: chosen.insertion.unwrap_or(chosen.label),
        };
        assert_eq!(crate::apply(&text, &[edit]), expected);
    }
}

#[test]
fn type_arguments_and_the_fields_of_bounded_and_recursive_types() {
    check(
        "Pair X = {X, X}; λElem. λf:∀X. X. f [§];",
        expect![
            "Elem : :: *; Pair : λX. {X, X}; Top; Bot; Unit; Bool; Nat; Float; String; Ref; Source; Sink; List"
        ],
    );
    check("λElem. λf:∀X. X. f [El§", expect!["Elem : :: *"]);
    check(
        "λX<:{age:Nat, name:String}. λx:X. x.§",
        expect!["age : Nat; name : String"],
    );
    check(
        "λs:μS. {head:Nat, tail:S}. s.tail.§",
        expect!["head : Nat; tail : μS. {head:Nat, tail:S}"],
    );
    check(
        "#calculus fullf§",
        expect!["fullref; fullfsub; fullfsubref; fullfomsub; fullfomsubref"],
    );
}

#[test]
fn a_bracket_offers_types_unasked() {
    let (_, analysis, file, cursors) = crate::open("λf:∀X. X. f [§]");
    let found = analysis.completion(file, cursors[0], Trigger::Sign, Notation::Unicode);
    assert!(
        found
            .unwrap()
            .unwrap()
            .items
            .iter()
            .any(|it| it.label == "Nat")
    );
}

#[test]
fn a_backslash_starts_the_name_of_a_symbol_or_a_parameter() {
    check("\\lam§", expect![[r"\lambda : λ"]]);
    check("\\mu§", expect![[r"\mu : μ"]]);
    check("\\m§", expect![""]);
}

#[test]
fn the_blackboard_has_nothing_predefined() {
    check("#calculus lam§", expect!["lambda"]);
    check("#calculus lambda; K = λa b. a; λx. §", expect!["x; K"]);
}
