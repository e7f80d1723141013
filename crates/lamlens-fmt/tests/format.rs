use expect_test::{Expect, expect};
use lamlens_fmt::format;

#[track_caller]
fn check(text: &str, expected: Expect) {
    let once = format(text).text;
    expected.assert_eq(&once);
    assert_eq!(format(&once).text, once, "a second run changed it");
}

#[test]
fn spaces_are_as_in_the_books() {
    check(
        "f   =λx :Nat .succ   x ;g=lambda r : { a : Nat->Nat,b:Ref( Nat )} . r . a( ! r.b ) ;",
        expect![[r#"
        f = λx:Nat. succ x;
        g = lambda r:{a:Nat -> Nat, b:Ref (Nat)}. r.a (!r.b);
    "#]],
    );
    check(
        "( 1 / x ) · id∘{ a = 1 | { } }∖a;<a = 1>as< a:Nat >;#subtype Nat<:Top ;#without T-Sub ,S-Top",
        expect![[r#"
        (1/x)·id ∘ {a=1 | {}} ∖ a;
        <a=1> as <a:Nat>;
        #subtype Nat <: Top;
        #without T-Sub, S-Top
    "#]],
    );
}

#[test]
fn what_does_not_fit_hangs_under_its_construct() {
    check(
        "newCounter = λ_:Unit. let r = {x=ref 1} in {get = λ_:Unit. !(r.x), inc = λ_:Unit. r.x := succ (!(r.x)), reset = λ_:Unit. r.x := 1};",
        expect![[r#"
            newCounter =
              λ_:Unit.
                let r = {x=ref 1} in
                {get = λ_:Unit. !(r.x),
                 inc = λ_:Unit. r.x := succ (!(r.x)),
                 reset = λ_:Unit. r.x := 1};
        "#]],
    );
    check(
        "ff = λie:Nat → Bool. λx:Nat. if iszero x then true else if iszero (pred x) then false else ie (pred (pred x));",
        expect![[r#"
            ff =
              λie:Nat → Bool. λx:Nat.
                if iszero x then true
                else if iszero (pred x) then false
                else ie (pred (pred x));
        "#]],
    );
    check(
        r#"getName = λa:Addr. case a of <physical=x> ⇒ x.firstlast | <virtual=y> ⇒ y.name | <none=_> ⇒ "nobody at all";"#,
        expect![[r#"
            getName =
              λa:Addr.
                case a of
                  <physical=x> ⇒ x.firstlast
                | <virtual=y> ⇒ y.name
                | <none=_> ⇒ "nobody at all";
        "#]],
    );
}

#[test]
fn comments_and_blank_lines_stay() {
    check(
        "// top\n\n\nx=1;   // aligned\n/* own\n   lines */\nf = λy. // why\n y /* in */ +1;\n// end",
        expect![[r#"
        // top


        x = 1;  // aligned
        /* own
           lines */
        f =
          λy. // why
            y /* in */ + 1;
        // end
    "#]],
    );
}

#[test]
fn a_broken_item_stays_as_it_is() {
    check(
        "a=1;\nb  =  (1 +  ;\nc=2;",
        expect![[r#"
        a = 1;
        b  =  (1 +  ;
        c = 2;
    "#]],
    );
}

#[test]
fn line_endings_and_a_byte_order_mark_stay() {
    for ending in ["\r\n", "\r"] {
        let saved = |text: &str| format!("\u{FEFF}{}", text.replace('\n', ending));
        assert_eq!(
            format(&saved("x=let a=1 in\na; // c\n\n2")).text,
            saved("x =\n  let a = 1 in\n  a; // c\n\n2\n")
        );
    }
}

#[test]
fn mixed_line_endings_settle_on_the_first() {
    assert_eq!(
        format("succ\r\n1;\n(;\n/*\r*/").text,
        "succ 1;\r\n(;\r\n/*\r\n*/"
    );
}

#[test]
fn binders_kinds_and_packages() {
    check(
        "Twice  F :: *=>* =λ X .F( F X );f=λX <: Top . λ x : ∀ Y . μ Z . Y→Z . x [ X ] ;let{ X , x }={ * Nat ,1 }as{ Some X , X }in 0;{T,t}=p;A<:B;F::*⇒*;",
        expect![[r#"
        Twice F::*=>* = λX. F (F X);
        f = λX<:Top. λx:∀Y. μZ. Y → Z. x [X];
        let {X, x} = {*Nat, 1} as {Some X, X} in 0;
        {T, t} = p;
        A <: B;
        F :: *⇒*;
    "#]],
    );
}
