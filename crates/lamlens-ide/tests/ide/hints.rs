use expect_test::{Expect, expect};
use lamlens_ide::{Edit, HintOptions, Notation, TextRange};

/// The text with its hints in brackets, and then with each accepted in turn.
#[track_caller]
pub(crate) fn check(kinds: &str, text: &str, expected: Expect) {
    let (_, analysis, file, _) = crate::open(text);
    let [parameters, lets, subsumption] =
        ["parameters", "lets", "subsumption"].map(|kind| kinds.contains(kind));
    let hints = analysis
        .hints(
            file,
            crate::whole(text),
            HintOptions {
                parameters,
                lets,
                subsumption,
            },
            Notation::Unicode,
        )
        .unwrap();
    let shown: Vec<_> = hints
        .iter()
        .map(|it| Edit {
            range: TextRange::empty(it.offset),
            text: format!("[{}]", it.label),
        })
        .collect();
    let accepted = hints
        .iter()
        .filter(|it| !it.edits.is_empty())
        .map(|it| crate::apply(text, &it.edits));
    expected.assert_eq(
        &[crate::apply(text, &shown)]
            .into_iter()
            .chain(accepted)
            .collect::<Vec<_>>()
            .join("\n"),
    );
}

#[test]
fn inferred_types_can_be_accepted() {
    check(
        "parameters, lets",
        "λf n. let m = succ n in f m;",
        expect![[r#"
            λ[(]f[:Nat → α)] [(]n[:Nat)]. let m[:Nat] = succ n in f m;
            λ(f:Nat → α) n. let m = succ n in f m;
            λf (n:Nat). let m = succ n in f m;
            λf n. let m : Nat = succ n in f m;"#]],
    );
    check(
        "parameters, lets",
        "let rec f = λn:Nat. succ (f n) in f;",
        expect![[r#"
        let rec f[:Nat → Nat] = λn:Nat. succ (f n) in f;
        let rec f : Nat → Nat = λn:Nat. succ (f n) in f;"#]],
    );
    check(
        "parameters, lets",
        "let same = λx. x in {same 1, same true};",
        expect![[r#"
        let same[:α → α] = λx[:α]. x in {same 1, same true};
        let same : α → α = λx. x in {same 1, same true};
        let same = λx:α. x in {same 1, same true};"#]],
    );
    check(
        "parameters",
        "λn. if iszero n then (",
        expect![[r#"
        λn[:Nat]. if iszero n then (
        λn:Nat. if iszero n then ("#]],
    );
}

#[test]
fn each_kind_has_a_switch() {
    check(
        "lets",
        "λn. let m = succ n in m;",
        expect![[r#"
        λn. let m[:Nat] = succ n in m;
        λn. let m : Nat = succ n in m;"#]],
    );
    check(
        "parameters",
        "λn. let m = succ n in m;",
        expect![[r#"
        λn[:Nat]. let m = succ n in m;
        λn:Nat. let m = succ n in m;"#]],
    );
    check(
        "subsumption",
        "(λr:{x:Nat}. r.x) {x=1, y=2}; succ 1;",
        expect!["(λr:{x:Nat}. r.x) {x=1, y=2}[ <: {x:Nat}]; succ 1;"],
    );
}

#[test]
fn a_hint_names_the_type_variables_in_scope() {
    check(
        "parameters lets",
        "λX. λf:X → X. λx. let y = f x in y;",
        expect![[r#"
        λX. λf:X → X. λx[:X]. let y[:X] = f x in y;
        λX. λf:X → X. λx:X. let y = f x in y;
        λX. λf:X → X. λx. let y : X = f x in y;"#]],
    );
    check(
        "parameters lets",
        "λX. λx:X. λX. let y = x in y;",
        expect!["λX. λx:X. λX. let y[:X'] = x in y;"],
    );
    check(
        "parameters lets",
        "let {X, x} = {*Nat, 1} as {∃X, X} in let y = x in let f = λY. y in 0;",
        expect![[r#"
        let {X, x} = {*Nat, 1} as {∃X, X} in let y[:X] = x in let f[:∀Y. X] = λY. y in 0;
        let {X, x} = {*Nat, 1} as {∃X, X} in let y : X = x in let f = λY. y in 0;
        let {X, x} = {*Nat, 1} as {∃X, X} in let y = x in let f : ∀Y. X = λY. y in 0;"#]],
    );
}

#[test]
fn a_function_gets_its_parameters_and_its_result() {
    check(
        "parameters lets",
        "area w h = w * h;",
        expect![[r#"
        area [(]w[:Nat)] [(]h[:Nat)][ : Nat] = w * h;
        area (w:Nat) h = w * h;
        area w (h:Nat) = w * h;
        area w h : Nat = w * h;"#]],
    );
    check(
        "parameters lets",
        "letrec f n = if n == 0 then true else f (n - 1);",
        expect![[r#"
            letrec f [(]n[:Nat)][ : Bool] = if n == 0 then true else f (n - 1);
            letrec f (n:Nat) = if n == 0 then true else f (n - 1);
            letrec f n : Bool = if n == 0 then true else f (n - 1);"#]],
    );
    check(
        "parameters lets",
        "letrec f = λn:Nat. f n + 1;",
        expect![[r#"
            letrec f[:Nat → Nat] = λn:Nat. f n + 1;
            letrec f : Nat → Nat = λn:Nat. f n + 1;"#]],
    );
    check(
        "parameters lets",
        "let f (x:Nat) = λy:Nat. x in letrec g x : Nat = f x x in g;",
        expect![[r#"
            let f (x:Nat)[ : Nat → Nat] = λy:Nat. x in letrec g [(]x[:Nat)] : Nat = f x x in g;
            let f (x:Nat) : Nat → Nat = λy:Nat. x in letrec g x : Nat = f x x in g;
            let f (x:Nat) = λy:Nat. x in letrec g (x:Nat) : Nat = f x x in g;"#]],
    );
    check(
        "parameters",
        "letrec f n = g n + 1 and g = λ(n:Nat). f n;",
        expect![[r#"
            letrec f [(]n[:Nat)] = g n + 1 and g[:Nat → Nat] = λ(n:Nat). f n;
            letrec f (n:Nat) = g n + 1 and g = λ(n:Nat). f n;
            letrec f n = g n + 1 and g : Nat → Nat = λ(n:Nat). f n;"#]],
    );
    check(
        "lets",
        "letrec f (n:Nat) = g n + 1 and g (n:Nat) : Nat = f n;",
        expect![[r#"
            letrec f (n:Nat)[ : Nat] = g n + 1 and g (n:Nat) : Nat = f n;
            letrec f (n:Nat) : Nat = g n + 1 and g (n:Nat) : Nat = f n;"#]],
    );
}

#[test]
fn a_pattern_gets_its_type_as_a_whole() {
    check(
        "parameters",
        "add (a, b) {x=c} (<only=d>) () = a + b + c + d;",
        expect![[r#"
            add [(](a, b)[:{Nat, Nat})] [(]{x=c}[:{x:Nat | ρ})] (<only=d>[:<only:Nat>]) [(]()[:Unit)] = a + b + c + d;
            add ((a, b):{Nat, Nat}) {x=c} (<only=d>) () = a + b + c + d;
            add (a, b) ({x=c}:{x:Nat | ρ}) (<only=d>) () = a + b + c + d;
            add (a, b) {x=c} (<only=d>:<only:Nat>) () = a + b + c + d;
            add (a, b) {x=c} (<only=d>) (():Unit) = a + b + c + d;"#]],
    );
    check(
        "parameters",
        "λ(a, b). a + b;",
        expect![[r#"
        λ[(](a, b)[:{Nat, Nat})]. a + b;
        λ((a, b):{Nat, Nat}). a + b;"#]],
    );
    check(
        "lets",
        "let (q, ok) = (1, true) in case q of n ⇒ ok;",
        expect!["let (q[:Nat], ok[:Bool]) = (1, true) in case q of n ⇒ ok;"],
    );
}
