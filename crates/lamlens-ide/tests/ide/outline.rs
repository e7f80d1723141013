use expect_test::expect;
use lamlens_ide::{Notation, Symbol, outline};

use crate::{bracketed, open};

#[test]
fn symbols_have_kinds_and_types() {
    let (text, analysis, file, _) =
        open("T = Nat; next = succ; f = λx:T. x; b : Bool; 1; _ = 2; bad = (;");
    let symbols = analysis.symbols(file, Notation::Unicode).unwrap();
    let shown: Vec<_> = symbols
        .iter()
        .map(|it| format!("{:?} {} {:?}", it.kind, &text[it.name_range], it.ty))
        .collect();
    expect![[r#"
        Type T Some("Nat")
        Function next Some("Nat → Nat")
        Function f Some("T → T")
        Value b Some("Bool")
        Value bad None"#]]
    .assert_eq(&shown.join("\n"));
    assert!(
        outline(&text)
            .symbols
            .iter()
            .map(|it| it.range)
            .eq(symbols.iter().map(|it| it.range))
    );
}

#[test]
fn a_type_definition_is_that_of_each_name_in_the_type() {
    for (marked, wanted) in [
        (
            "A; P = {a:A}; f = λp:P. p.a; §f;",
            "[A]; [P] = {a:A}; f = λp:P. p.a; f;",
        ),
        ("p = {a=1}; §p;", "p = [{a=1}]; p;"),
        ("§1;", "1;"),
    ] {
        let (text, analysis, file, cursors) = open(marked);
        let mut targets: Vec<_> = analysis
            .type_definition(file, cursors[0])
            .unwrap()
            .into_iter()
            .flat_map(|it| it.targets)
            .map(|it| it.range)
            .collect();
        targets.sort_by_key(|range| range.start());
        assert_eq!(bracketed(&text, targets), wanted);
    }
}

#[test]
fn items_blocks_comments_and_imports_fold() {
    let (text, analysis, file, _) =
        open("import \"a\";\nimport \"b\";\n\n// One,\n// two.\nr =\n  {a=1,\n   b=2}; // no\n1;");
    let folds: Vec<_> = analysis
        .folds(file)
        .unwrap()
        .iter()
        .map(|(range, kind)| format!("{kind:?} {:?}", &text[*range]))
        .collect();
    expect![[r#"
        Imports "import \"a\";\nimport \"b\";"
        Comment "// One,\n// two."
        Code "r =\n  {a=1,\n   b=2};"
        Code "{a=1,\n   b=2}""#]]
    .assert_eq(&folds.join("\n"));
}

#[test]
fn a_selection_grows_by_constructs() {
    let (text, analysis, file, cursors) = open("1; f = λx. succ (x§ + 1);");
    let ranges: Vec<_> = analysis
        .selections(file, cursors[0])
        .unwrap()
        .iter()
        .map(|&range| &text[range])
        .collect();
    expect![[r#"
        x
        x + 1
        (x + 1)
        succ (x + 1)
        λx. succ (x + 1)
        f = λx. succ (x + 1);
        1; f = λx. succ (x + 1);"#]]
    .assert_eq(&ranges.join("\n"));
}

#[test]
fn each_name_of_a_group_is_a_symbol() {
    let (text, analysis, file, _) = open(
        "double n = n + n; letrec f x = g and g = 1 /* so */ and h : Nat → Nat = λx. f x; let rec k (a, b) = a; {X, x} = {*Nat, 1} as {∃X, X};",
    );
    let symbols = analysis.symbols(file, Notation::Unicode).unwrap();
    let shown = symbols.iter().map(|it| {
        let ty = it.ty.as_deref().unwrap_or_default();
        format!(
            "{:?} {} : {ty} in `{}`\n",
            it.kind, it.name, &text[it.range]
        )
    });
    expect![[r#"
        Function double : Nat → Nat in `double n = n + n;`
        Function f : Nat → Nat in `letrec f x = g`
        Value g : Nat in `and g = 1`
        Function h : Nat → Nat in `and h : Nat → Nat = λx. f x;`
        Function k : {α, β} → α in `let rec k (a, b) = a;`
        Type X : :: * in `{X, x} = {*Nat, 1} as {∃X, X};`
        Value x : X in `{X, x} = {*Nat, 1} as {∃X, X};`
    "#]]
    .assert_eq(&shown.collect::<String>());
    let untyped = symbols.into_iter().map(|it| Symbol { ty: None, ..it });
    assert_eq!(outline(&text).symbols, Vec::from_iter(untyped));
}

#[test]
fn bindings_and_lists_fold() {
    let (text, analysis, file, _) = open("letrec f x =\n  g x\nand g x =\n  [1,\n   2];");
    let folds = analysis.folds(file).unwrap();
    let folds = Vec::from_iter(folds.iter().map(|&(range, _)| &text[range]));
    assert_eq!(folds, [&text, "g x =\n  [1,\n   2]", "[1,\n   2]"]);
}

#[test]
fn a_selection_grows_through_patterns_and_bindings() {
    for (marked, wanted) in [
        ("let f (§a, b) = a in f", &["a", "(a, b)", "f (a, b) = a"]),
        ("[1 §>= 2, x]", &[">=", "1 >= 2", "[1 >= 2, x]"]),
    ] {
        let (text, analysis, file, cursors) = open(marked);
        let ranges = analysis.selections(file, cursors[0]).unwrap();
        assert_eq!(
            Vec::from_iter(ranges[..3].iter().map(|&it| &text[it])),
            wanted
        );
    }
}
