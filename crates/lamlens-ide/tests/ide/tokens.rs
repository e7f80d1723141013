use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use expect_test::{Expect, expect};
use lamlens_ide::{Analysis, Database, TextRange, TokenClass};
use salsa::EventKind;

/// The names between the cursors.
#[track_caller]
pub(crate) fn check(marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let tokens = analysis
        .tokens(file, TextRange::new(cursors[0], cursors[1]))
        .unwrap();
    let shown = tokens
        .iter()
        .filter(|it| !matches!(it.class, TokenClass::Keyword | TokenClass::Number))
        .map(|it| {
            format!(
                "{}:{:?}{}",
                &text[it.range],
                it.class,
                it.modifier.map(|it| format!("+{it:?}")).unwrap_or_default()
            )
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
    check(
        "§λx. (x + §",
        expect!["x:Parameter+Declaration x:Parameter"],
    );
}

#[test]
fn an_edit_classes_again_only_the_items_that_it_affects() {
    let classed = Arc::new(AtomicUsize::new(0));
    let counter = classed.clone();
    let mut db = Database::with_observer(move |event| {
        if matches!(event.kind, EventKind::WillExecute { database_key } if format!("{database_key:?}").contains("tokens"))
        {
            counter.fetch_add(1, Ordering::Relaxed);
        }
    });
    let (file, mut text) = (
        db.open_unnamed(None, String::new()),
        "a = 1; b = a; c = 2; c;".to_owned(),
    );
    for (old, new, count) in [("", "", 4), ("", "\n", 0), ("2", "3", 1), ("1", "λx. x", 2)] {
        text = text.replacen(old, new, 1);
        db.set_text(file, text.clone());
        let tokens = Analysis::of(&mut db, file)
            .tokens(file, crate::whole(&text))
            .unwrap();
        assert_eq!(classed.swap(0, Ordering::Relaxed), count, "{new}");
        let (_, fresh, fresh_file, _) = crate::open(&text);
        assert_eq!(
            tokens,
            fresh.tokens(fresh_file, crate::whole(&text)).unwrap()
        );
    }
}

#[test]
fn type_variables_are_not_type_names() {
    check(
        "§Box X = {X}; λY. λb:Box Y. fold [μZ. {Z}];§",
        expect![
            "Box:Type+Declaration X:TypeVariable+Declaration X:TypeVariable Y:TypeVariable+Declaration b:Parameter+Declaration Box:Type Y:TypeVariable fold:Variable+Predefined Z:TypeVariable+Declaration Z:TypeVariable"
        ],
    );
}

#[test]
fn patterns_groups_and_lists() {
    check(
        "§f (a, {x=b}) (l:List Nat) = case l of [succ n] ⇒ not a | _ :: t ⇒ b;§",
        expect![
            "f:Function+Declaration a:Parameter+Declaration x:Field b:Parameter+Declaration l:Parameter+Declaration List:Type+Predefined Nat:Type+Predefined l:Parameter succ:Case n:Variable+Declaration not:Function+Predefined a:Parameter _:Variable+Declaration t:Variable+Declaration b:Parameter"
        ],
    );
    check(
        "§letrec f n = g and g = <some=1>; f; g;§",
        expect![
            "f:Function+Declaration n:Parameter+Declaration g:Variable g:Variable+Declaration some:Case f:Function g:Variable"
        ],
    );
}

#[test]
fn and_is_a_keyword_only_between_bindings() {
    let (text, analysis, file, _) = crate::open("and = 1; let rec f x = and + x and g x = f x;");
    let mut tokens = analysis.tokens(file, crate::whole(&text)).unwrap();
    tokens.retain(|token| token.class == TokenClass::Keyword);
    assert_eq!(
        crate::bracketed(&text, tokens.iter().map(|token| token.range)),
        "and = 1; [let] [rec] f x = and + x [and] g x = f x;"
    );
}
