//! Hovers on patterns, groups, lists and operators.

use expect_test::expect;

use crate::hover::check;

#[test]
fn patterns_and_their_names_and_labels() {
    check(
        "λp:{Nat, <some:{x:Bool}>}. case p of §(§succ §n, §<§some={§x=§b}>) ⇒ n | §_ ⇒ 0;",
        expect![[r#"
            on (succ n, <some={x=b}>)
                {Nat, <some:{x:Bool}>}
                The type of the values that this pattern is tried on.
            on succ n
                Nat
                This pattern matches a number above 0, and its part is one less.
            on n
                n : Nat
            on <some={x=b}>
                <some:{x:Bool}>
                The type of the values that this pattern is tried on.
            on some
                some : {x:Bool}
            on x
                x : Bool
            on b
                b : Bool
            on _
                _ : {Nat, <some:{x:Bool}>}
        "#]],
    );
    check(
        "λl:List Nat. case l of §[] ⇒ 0 | [§a] ⇒ a | h §:: §t ⇒ h;",
        expect![[r#"
            on []
                List Nat
                This pattern matches a list of just this length.
            on a
                a : Nat
            on h :: t
                List Nat
                This pattern matches a list that is not empty: its first element, and the rest.
            on t
                t : List Nat
        "#]],
    );
    check(
        "swap (§a, b) = (b, §a);",
        expect![[r#"
        on a
            a : α
        on a
            a : α
    "#]],
    );
}

#[test]
fn lists_operators_and_predefined_names() {
    check(
        "§[1, 2]; 1 §:: []; λl:§List Nat. l;",
        expect![[r#"
        on [1, 2]
            List Nat
        on 1 :: []
            List Nat
            `::` puts an element in front of a list.
        on List
            List = λT. μL. <nil:Unit, cons:{T, L}>
            An operator, of kind `* ⇒ *`.
            The predefined type of lists: a `List T` is `[]`, or `h :: t` with a `T` in front.
    "#]],
    );
    check(
        "1 §>= 2 §&& §not true; \"a\" §++ \"b\"; §div 1 (§mod 2 3);",
        expect![[r#"
            on 1 >= 2
                Bool
                `>=` says whether a number is at least another.
            on 1 >= 2 && not true
                Bool
                `&&` says whether both hold. Its right side is evaluated only if the left is true.
            on not
                not : Bool → Bool
                The opposite of a boolean.
            on "a" ++ "b"
                String
                `++` joins two strings.
            on div
                div : Nat → Nat → Nat
                Divides, rounding down. `div n 0` is 0.
            on mod
                mod : Nat → Nat → Nat
                What is left over after dividing. `mod n 0` is `n`.
        "#]],
    );
    check(
        "λl:§List. l;",
        expect![[r#"
        on List
            List
            A base type, since no item above defines this name.
    "#]],
    );
    check(
        "List X = {X}; λl:§List Nat. l;",
        expect![[r#"
        on List
            List = λX. {X}
            An operator, of kind `* ⇒ *`.
    "#]],
    );
    check(
        "f = λl:List {x:Nat}. 0; λl:List {x:Nat, y:Nat}. f §l;",
        expect![[r#"
            on l
                l : List {x:Nat, y:Nat}
                Used here at a supertype, by T-Sub:
                List {x:Nat, y:Nat} <: List {x:Nat}   by S-List
                └─ {x:Nat, y:Nat} <: {x:Nat}          in the elements, by S-Rcd: forgetting `y`
        "#]],
    );
}

#[test]
fn each_name_of_a_group_has_its_own_type_and_comment() {
    check(
        "// Even.\n§letrec §even n = n == 0 || §odd (n - 1) // no\n// Odd.\nand §odd n = n != 0 && even (n - 1)\nand §same x = x;\n§even; §odd; §same 1;",
        expect![[r#"
            on letrec even n = n == 0 || odd (n - 1) // no
            // Odd.
            and odd n = n != 0 && even (n - 1)
            and same x = x
                even : Nat → Bool
                odd : Nat → Bool
                same : α → α
            on even
                even : Nat → Bool
                Even.
            on odd
                odd : Nat → Bool
                Odd.
            on odd
                odd : Nat → Bool
                Odd.
            on same
                same : α → α
            on even
                even : Nat → Bool
                Even.
            on odd
                odd : Nat → Bool
                Odd.
            on same
                same : α → α
                It is polymorphic. The instance here:
                Nat → Nat
        "#]],
    );
    check(
        "// Counts down.\nletrec §down n = if n == 0 then 0 else §down (n - 1);",
        expect![[r#"
            on down
                down : Nat → Nat
                Counts down.
            on down
                down : Nat → Nat
                Counts down.
        "#]],
    );
    check(
        "letrec §a x = x and §b n = n + 1 in §a (§b 1);",
        expect![[r#"
            on a
                a : α → α
            on b
                b : Nat → Nat
            on a
                a : α → α
                It is polymorphic. The instance here:
                Nat → Nat
            on b
                b : Nat → Nat
        "#]],
    );
    check(
        "§area (w:Nat) §h : §Nat = w * h;",
        expect![[r#"
        on area
            area : Nat → Nat → Nat
        on h
            h : Nat
        on Nat
            Nat
    "#]],
    );
}
