//! Questions in the outline, completion in a blank, and items that wait for a type.

use expect_test::expect;
use lamlens_ide::{ExplainOptions, HintOptions, Notation, TextRange};

use crate::completion_rules::{accept, labels, offered, template};
use crate::{open, whole};

#[test]
fn a_question_is_in_the_outline_and_folds() {
    let (text, analysis, file, _) = open(
        "a = 1;\n#question \"One\" 1;\nb = 2;\n#hidden;\nb;\n\n// next\n#question \" \" 2.5;\nc = 3;\n",
    );
    let symbols = analysis
        .symbols(file, Notation::Unicode)
        .unwrap()
        .into_iter();
    let symbols = symbols.map(|it| format!("{} {:?} {:?}\n", it.name, it.ty, &text[it.range]));
    expect![[r##"
        a Some("Nat") "a = 1;"
        One Some("1 point") "#question \"One\" 1;\nb = 2;\n#hidden;\nb;"
        b Some("Nat") "b = 2;"
        #question Some("2.5 points") "#question \" \" 2.5;\nc = 3;"
        c Some("Nat") "c = 3;"
    "##]]
    .assert_eq(&String::from_iter(symbols));
    let folds = analysis.folds(file).unwrap().into_iter();
    let folds = folds.map(|(range, _)| format!("{:?}\n", &text[range]));
    expect![[r##"
        "#question \"One\" 1;\nb = 2;\n#hidden;\nb;"
        "#hidden;\nb;"
        "#question \" \" 2.5;\nc = 3;"
    "##]]
    .assert_eq(&String::from_iter(folds));
}

#[test]
fn rules_are_offered_in_a_blank_and_bring_their_premises_into_it() {
    labels(
        "#prove ⊢ λx:Nat. x : Nat → Nat by ⟦?§⟧;",
        expect!["T-Abs T-Sub T-Eq"],
    );
    labels(
        "#prove ⊢ λx:Nat. x : Nat → Nat by [| T-A§ |];",
        expect!["T-Abs"],
    );
    labels(
        "#prove ⊢ λx:Nat. x : Nat → Nat by ⟦§",
        expect!["T-Abs T-Sub T-Eq"],
    );
    labels("#steps pred 1 ⟶ 0 by ⟦E-PredS§⟧;", expect!["E-PredSucc"]);
    accept(
        "T-Abs",
        "#prove ⊢ λx:Nat. x : Nat → Nat by ⟦§?⟧;",
        expect![[r#"
        #prove ⊢ λx:Nat. x : Nat → Nat by ⟦T-Abs {
          x:Nat ⊢ x : Nat by ?
        }⟧;"#]],
    );
    accept(
        "T-Succ",
        "#prove |- succ 0 : Nat by [|§|];",
        expect![[r#"
        #prove |- succ 0 : Nat by [|T-Succ {
          |- 0 : Nat by ?
        }|];"#]],
    );
}

#[test]
fn a_name_or_a_type_replaces_the_hole_of_a_blank() {
    accept(
        "count",
        "count = 1; n : Nat = ⟦?§⟧;",
        expect!["count = 1; n : Nat = ⟦count⟧;"],
    );
    accept(
        "count",
        "count = 1; #steps pred 2 ⟦⟶ §?⟧ ⟶* ?;",
        expect!["count = 1; #steps pred 2 ⟦⟶ count⟧ ⟶* ?;"],
    );
    accept("Nat", "n : ⟦?§⟧ = 1;", expect!["n : ⟦Nat⟧ = 1;"]);
    accept("Bool", "Flag = [| B§ |];", expect!["Flag = [| Bool |];"]);
    accept(
        "Nat",
        "same = λX. λx:X. x; same [⟦?T§⟧];",
        expect!["same = λX. λx:X. x; same [⟦Nat⟧];"],
    );
    accept(
        "x",
        "f = λp:{x:Nat}. ⟦p.§⟧;",
        expect!["f = λp:{x:Nat}. ⟦p.x⟧;"],
    );
}

#[test]
fn the_directives_have_templates() {
    template(
        "#question",
        "#qu§",
        expect![[r##"#question "${1:Title}" ${2:1};"##]],
    );
    template("#compare", "#co§", expect!["#compare $1;"]);
}

const WAITING: &str = "Pair = ⟦?⟧;\nfirst = λp:Pair. p.1;\nlimit = 3;\n";

#[test]
fn hover_gives_only_the_types_that_no_answer_can_change() {
    crate::hover::check(
        &format!("{WAITING}§g = λ§y. λ§n:Nat. let z = §first y in §n + §limit§;"),
        expect![[r#"
            on g
                Its type is not known while a `?` stands for a type, here or in a definition that is used here.
            on y
                Its type is not known while a `?` stands for a type, here or in a definition that is used here.
            on n
                n : Nat
            on first
                Its type is not known while a `?` stands for a type, here or in a definition that is used here.
            on n
                n : Nat
            on limit
                limit : Nat
            on limit
                limit : Nat
        "#]],
    );
}

#[test]
fn nothing_else_gives_the_type_of_an_item_that_waits_for_one() {
    let program = format!("{WAITING}g = λy. let _ = first y in 1;\nf : ? = λx. succ x;\n");
    let (text, analysis, file, _) = open(&program);
    let all = HintOptions {
        parameters: true,
        lets: true,
        subsumption: true,
    };
    assert_eq!(
        analysis
            .hints(file, whole(&text), all, Notation::Unicode)
            .unwrap(),
        []
    );
    let mut symbols = analysis.symbols(file, Notation::Unicode).unwrap();
    symbols.retain(|it| it.ty.is_some());
    assert!(symbols.iter().map(|it| &it.name).eq(["limit"]));
    let g = TextRange::empty(analysis.source(file).ranges()[3].start());
    assert!(
        analysis
            .explain(file, g, ExplainOptions::default())
            .unwrap()
            .is_err()
    );
    assert_eq!(analysis.actions(file, g, Notation::Unicode).unwrap(), []);
    let (_, found) = offered(&format!("{program}λy. {{first y, §}};"));
    let detail = |name: &str| {
        found
            .items
            .iter()
            .find(|it| it.label == name)
            .unwrap()
            .detail
            .clone()
    };
    assert_eq!(
        ["y", "g", "f", "limit"].map(detail),
        [None, None, None, Some("Nat".to_owned())]
    );
}
