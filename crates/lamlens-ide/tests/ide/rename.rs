use expect_test::{Expect, expect};

/// The text after the rename, or why it is refused.
#[track_caller]
pub(crate) fn check(name: &str, marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    expected.assert_eq(&match analysis.rename(&[file], cursors[0], name).unwrap() {
        Ok(it) => crate::apply(&text, it.changes.first().map_or(&[], |(_, edits)| edits)),
        Err(why) => format!("refused: {why}"),
    });
}

#[test]
fn terms_and_types() {
    check(
        "y",
        "§x = 1; λx. x; succ x;",
        expect!["y = 1; λx. x; succ y;"],
    );
    check("y", "λ§x. λz. x z;", expect!["λy. λz. y z;"]);
    check(
        "go",
        "let rec §f = λn. f n in f;",
        expect!["let rec go = λn. go n in go;"],
    );
    check("U", "T = Nat; λx:§T. x;", expect!["U = Nat; λx:U. x;"]);
    check("β", "λx:§α. λy:α. x;", expect!["λx:β. λy:β. x;"]);
    check("B", "λx:§A. x; λy:A. y;", expect!["λx:B. x; λy:B. y;"]);
    check(
        "y",
        "§x = 1; succ (x + ; x;",
        expect!["y = 1; succ (y + ; y;"],
    );
}

#[test]
fn through_environments() {
    check(
        "width",
        "e = let §size = 1 in id; size ∘ e; e.size;",
        expect!["e = let width = 1 in id; width ∘ e; e.width;"],
    );
    check(
        "width",
        "e = let size = 1 in id; §size ∘ e; size = 2;",
        expect!["e = let width = 1 in id; width ∘ e; size = 2;"],
    );
    check(
        "width",
        "get = λe. size ∘ e; get ((1/§size)·id);",
        expect!["get = λe. width ∘ e; get ((1/width)·id);"],
    );
    check(
        "y",
        "make = λ§x:Nat. id; x ∘ make 1;",
        expect!["make = λy:Nat. id; y ∘ make 1;"],
    );
}

#[test]
fn fields_and_cases() {
    check(
        "across",
        "P = {§x:Nat}; f = λp:P. p.x; f {x=1, y=2}; {x=3}.x;",
        expect!["P = {across:Nat}; f = λp:P. p.across; f {across=1, y=2}; {x=3}.x;"],
    );
    check(
        "b",
        "get = λr. r.§a; get {a=1}; get {a=true, c=2};",
        expect!["get = λr. r.b; get {b=1}; get {b=true, c=2};"],
    );
    check(
        "b",
        "(if true then {§a=1} else {a=2, c=3}).a;",
        expect!["(if true then {b=1} else {b=2, c=3}).b;"],
    );
    check(
        "just",
        "O = <§some:Nat, none:Unit>; case <some=1> as O of <some=n> ⇒ n | <none=_> ⇒ 0;",
        expect!["O = <just:Nat, none:Unit>; case <just=1> as O of <just=n> ⇒ n | <none=_> ⇒ 0;"],
    );
}

#[test]
fn capture_and_hiding_are_refused() {
    check(
        "y",
        "λ§x. λy. x;",
        expect!["refused: the `x` at line 1 would mean another `y`"],
    );
    check(
        "x",
        "λx. λ§y. x;",
        expect!["refused: the `x` at line 1 would change its meaning"],
    );
    check(
        "succ",
        "λ§x. succ x;",
        expect!["refused: the `succ` at line 1 would change its meaning"],
    );
    check(
        "b",
        "§a = 1; b = 2; a;",
        expect!["refused: `b` is taken, at line 1"],
    );
    check(
        "b",
        "b = 2; §a = 1;",
        expect!["refused: `b` is taken, at line 1"],
    );
    check(
        "b",
        "{§a=1, b=2};",
        expect![
            "refused: the item at line 1 would change its type or its errors, or hide another `b`"
        ],
    );
    check(
        "b",
        "{§a=1 | {b=2}};",
        expect![
            "refused: the item at line 1 would change its type or its errors, or hide another `b`"
        ],
    );
    check(
        "k",
        "k = 1; k ∘ {§a=true};",
        expect!["refused: the `k` at line 1 would change its meaning"],
    );
    check(
        "y",
        "λy:Nat. λ§x:Nat. id;",
        expect![
            "refused: the item at line 1 would change its type or its errors, or hide another `y`"
        ],
    );
    check(
        "U",
        "§T = Nat; λx:U. x;",
        expect!["refused: `U` is taken, at line 1"],
    );
    check(
        "b",
        "(if true then {§a=1} else {b=2});",
        expect!["refused: at line 1, `b` would be taken for another field"],
    );
}

#[test]
fn what_cannot_be_followed_is_refused() {
    check("next", "§succ 1;", expect!["refused: `succ` is predefined"]);
    check(
        "first",
        "(1, 2).§1;",
        expect!["refused: `1` is a label that pairs, sums or lists have without its being written"],
    );
    check(
        "left",
        "case inl 1 of <§inl=n> ⇒ n | <inr=n> ⇒ n;",
        expect![
            "refused: `inl` is a label that pairs, sums or lists have without its being written"
        ],
    );
    check("y", "§nope;", expect!["refused: `nope` is not defined"]);
    check(
        "b",
        "r = {§a=1}; (nope r).a;",
        expect!["refused: the `a` at line 1 can't be followed until an error is mended"],
    );
    check(
        "y",
        "#untyped; (λ§x. id) 1;",
        expect!["refused: `x` may be a label, and without types a label can't be followed"],
    );
    check(
        "y",
        "#reduce λ§x. x;",
        expect![
            "refused: in `#reduce` and `#translate` a variable is only its name, so its uses can't be told from others"
        ],
    );
}

#[test]
fn the_new_name_must_be_one_of_its_kind() {
    check(
        "X",
        "§x = 1;",
        expect!["refused: `X` can't be a name: it must start lower-case, and not be a keyword"],
    );
    check(
        "if",
        "§x = 1;",
        expect!["refused: `if` can't be a name: it must start lower-case, and not be a keyword"],
    );
    check(
        "a b",
        "§x = 1;",
        expect!["refused: `a b` can't be a name: it must start lower-case, and not be a keyword"],
    );
    check(
        "t",
        "§T = Nat;",
        expect!["refused: `t` can't be a type name: it must start upper-case, and not be built in"],
    );
    check(
        "Nat",
        "§T = Bool;",
        expect![
            "refused: `Nat` can't be a type name: it must start upper-case, and not be built in"
        ],
    );
    check(
        "_",
        "λ§x. 1;",
        expect!["refused: `_` can't be a name: it must start lower-case, and not be a keyword"],
    );
}

#[test]
fn type_variables() {
    check(
        "T",
        "f = λ§X. λx:X. λg:∀X. X. g [X]; f [Nat];",
        expect!["f = λT. λx:T. λg:∀X. X. g [T]; f [Nat];"],
    );
    check(
        "Y",
        "λ§X. λY. λx:X. x;",
        expect!["refused: the `X` at line 1 would mean another `Y`"],
    );
    check(
        "Y",
        "Y = Nat; λ§X. λy:Y. λx:X. x;",
        expect!["refused: the `Y` at line 1 would change its meaning"],
    );
    check(
        "t",
        "λ§X. λx:X. x;",
        expect!["refused: `t` can't be a type name: it must start upper-case, and not be built in"],
    );
    check(
        "T",
        "{§X, x} = {*Nat, 1} as {∃X, X}; f = λy:X. x;",
        expect!["{T, x} = {*Nat, 1} as {∃X, X}; f = λy:T. x;"],
    );
    check(
        "Seq",
        "§List X = μL. {X, L}; f = λl:List Nat. l.2;",
        expect!["Seq X = μL. {X, L}; f = λl:Seq Nat. l.2;"],
    );
}

#[test]
fn fields_through_packages_bounds_and_recursive_types() {
    check(
        "read",
        "p = {*Nat, {get=1}} as {∃X, {§get:Nat}}; let {X, x} = p in x.get; {get=2}.get;",
        expect!["p = {*Nat, {read=1}} as {∃X, {read:Nat}}; let {X, x} = p in x.read; {get=2}.get;"],
    );
    check(
        "first",
        "S = μS. {head:Nat, tail:Unit → S}; ones = μs:S. {§head=1, tail=λ_:Unit. s}; (ones.tail unit).head;",
        expect![
            "S = μS. {first:Nat, tail:Unit → S}; ones = μs:S. {first=1, tail=λ_:Unit. s}; (ones.tail unit).first;"
        ],
    );
    check(
        "b",
        "f = λX<:{a:Nat}. λx:X. x.§a; f [{a:Nat, c:Nat}] {a=1, c=2};",
        expect!["f = λX<:{b:Nat}. λx:X. x.b; f [{b:Nat, c:Nat}] {b=1, c=2};"],
    );
}

#[test]
fn an_untyped_term_may_have_an_upper_case_name() {
    check(
        "K",
        "#untyped; §const = λx y. x; const const;",
        expect!["#untyped; K = λx y. x; K K;"],
    );
}
