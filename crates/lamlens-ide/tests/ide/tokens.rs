use expect_test::{Expect, expect};
use lamlens_ide::{TextRange, TokenClass};

/// The names between the cursors.
#[track_caller]
fn check(marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let tokens = analysis.tokens(file, TextRange::new(cursors[0], cursors[1])).unwrap();
    let shown = tokens.iter().filter(|it| !matches!(it.class, TokenClass::Keyword | TokenClass::Number)).map(|it| {
        format!("{}:{:?}{}", &text[it.range], it.class, it.modifier.map(|it| format!("+{it:?}")).unwrap_or_default())
    });
    expected.assert_eq(&shown.collect::<Vec<_>>().join(" "));
}

#[test]
fn names_are_classed() {
    check(
        "§T = <a:Nat>; f = λx:α. let n = 1 in succ {k=n}.k;§",
        expect![
            "T:Type+Declaration a:Case Nat:Type+Predefined f:Function+Declaration x:Parameter+Declaration α:TypeVariable n:Variable+Declaration succ:Function+Predefined k:Field n:Variable k:Field"
        ],
    );
    check(
        "size = 1; e = {size=2}; §size + (size ∘ e);§ e;",
        expect!["size:Variable size:Field+Environment e:Variable"],
    );
    check("§λx. (x + §", expect!["x:Parameter+Declaration x:Parameter"]);
}
