use expect_test::{Expect, expect};
use lamlens_ide::{Effect, Notation};

/// Each fix for the text's first diagnostic, and the text after it, which must have fewer such
/// diagnostics.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let diagnostics = |text: &str| {
        let (_, analysis, file, _) = crate::open(text);
        analysis.diagnostics(file, Notation::Unicode).unwrap()
    };
    let ((_, analysis, file, _), first) = (crate::open(text), diagnostics(text).remove(0));
    let count = |text: &str| {
        diagnostics(text)
            .iter()
            .filter(|it| it.code == first.code)
            .count()
    };
    let mut lines = Vec::new();
    for action in analysis
        .actions(file, first.range, Notation::Unicode)
        .unwrap()
    {
        if let Effect::Edit {
            edits,
            fixes: Some(fixed),
        } = action.effect
            && fixed == (first.code, first.range)
        {
            let mended = crate::apply(text, &edits);
            assert!(count(&mended) < count(text), "{mended}");
            lines.push(format!("{}: {mended}", action.title));
        }
    }
    expected.assert_eq(&lines.join("\n"));
}

#[test]
fn misspellings() {
    check(
        "counter = 1; succ countr;",
        expect![[r#"
        Change `countr` to `counter`: counter = 1; succ counter;
        Declare `countr : Nat`: counter = 1; countr : Nat;
        succ countr;"#]],
    );
    check(
        "{across=1}.acros;",
        expect![[r#"
        Change `acros` to `across`: {across=1}.across;
        Add the missing field `acros`: {across=1, acros=?}.acros;"#]],
    );
    check("λx:nat. x;", expect!["Change `nat` to `Nat`: λx:Nat. x;"]);
    check(
        "f = λp:{down:Nat}. 1; f {dwon=1};",
        expect![[r#"
        Change `dwon` to `down`: f = λp:{down:Nat}. 1; f {down=1};
        Add the missing field `down`: f = λp:{down:Nat}. 1; f {dwon=1, down=?};"#]],
    );
    check(
        "O = <some:Nat>; <smoe=1> as O;",
        expect!["Change `smoe` to `some`: O = <some:Nat>; <some=1> as O;"],
    );
    check("#stor;", expect!["Change `#stor` to `#store`: #store;"]);
    check(
        "#strategy nede;",
        expect!["Change `nede` to `need`: #strategy need;"],
    );
}

#[test]
fn missing_arms() {
    check(
        "λo:<a:Nat, b:Nat, c:Nat>. case o of <a=n> ⇒ n;",
        expect![
            "Add the missing arms: λo:<a:Nat, b:Nat, c:Nat>. case o of <a=n> ⇒ n | <b=_> ⇒ ? | <c=_> ⇒ ?;"
        ],
    );
    check(
        "λn:Nat. case n of 0 ==> 1;",
        expect!["Add the missing arm: λn:Nat. case n of 0 ==> 1 | succ _ ==> ?;"],
    );
    check(
        "λs:Nat + Bool. case s of\n    inl n ⇒ n;",
        expect![[r#"
        Add the missing arm: λs:Nat + Bool. case s of
            inl n ⇒ n
          | inr _ ⇒ ?;"#]],
    );
    check(
        "λs:Nat + Nat. case s of inl n ⇒ case n of 0 ⇒ 1 | succ k ⇒ k;",
        expect![
            "Add the missing arm: λs:Nat + Nat. case s of inr _ ⇒ ? | inl n ⇒ case n of 0 ⇒ 1 | succ k ⇒ k;"
        ],
    );
}

#[test]
fn missing_fields() {
    check(
        "f = λp:{x:Nat, y:Nat}. 1; f {x=1};",
        expect!["Add the missing field `y`: f = λp:{x:Nat, y:Nat}. 1; f {x=1, y=?};"],
    );
    check(
        "p = {x=1}; succ p.height;",
        expect!["Add the missing field `height`: p = {x=1, height=?}; succ p.height;"],
    );
    check(
        "λp:{x:Nat}. succ p.height;",
        expect!["Add the missing field `height`: λp:{x:Nat, height:Nat}. succ p.height;"],
    );
}

#[test]
fn unbound_names_are_declared() {
    check(
        "// Why.\nsucc (weigh true);",
        expect![[r#"
        Declare `weigh : Bool → Nat`: weigh : Bool → Nat;
        // Why.
        succ (weigh true);"#]],
    );
    check(
        "if ready then 1 else 2;",
        expect![[r#"
        Declare `ready : Bool`: ready : Bool;
        if ready then 1 else 2;"#]],
    );
    check(
        "#untyped; free;",
        expect![[r#"
        Declare `free/`: #untyped; free/;
        free;"#]],
    );
}

#[test]
fn sequences_get_parentheses() {
    check(
        "f = λr:Ref Nat. r := 1; !r;",
        expect![[r#"
        Put the sequence in parentheses: f = λr:Ref Nat. (r := 1; !r);
        Declare `r : Ref α`: f = λr:Ref Nat. r := 1; r : Ref α;
        !r;"#]],
    );
    check(
        "r = ref 1; if true then r := 2; !r else 0;",
        expect!["Put the sequence in parentheses: r = ref 1; if true then (r := 2; !r) else 0;"],
    );
    check(
        "x = 1; (let x = unit in x; x);",
        expect!["Put the sequence in parentheses: x = 1; (let x = unit in (x; x));"],
    );
}

#[test]
fn self_reference_becomes_recursion() {
    check(
        "f = λn. if iszero n then 0 else f (pred n);",
        expect!["Make it a `letrec`: letrec f = λn. if iszero n then 0 else f (pred n);"],
    );
    check(
        "f : Nat -> Nat = lambda n:Nat. f n;",
        expect!["Make it a `letrec`: letrec f : Nat -> Nat = lambda n:Nat. f n;"],
    );
    check(
        "let f = λn:Nat. f n in f;",
        expect!["Make it a `let rec`: let rec f = λn:Nat. f n in f;"],
    );
}

#[test]
fn an_unused_let_goes_and_its_effects_stay() {
    check(
        "2 * let x = 1 in 3 + 4;",
        expect!["Remove the unused `x`: 2 * (3 + 4);"],
    );
    check(
        "let b /* why */ = 1 in 2;",
        expect!["Remove the unused `b`: /* why */ 2;"],
    );
    check(
        "λx. let spare = x + 1 in x;",
        expect!["Name it `_`, and keep the term of `spare`: λx. let _ = x + 1 in x;"],
    );
    check(
        "let spare = 1 in 2;",
        expect!["Remove the unused `spare`: 2;"],
    );
    check(
        "λr:Ref Nat. let spare = r := 1 in 2;",
        expect!["Name it `_`, and keep the effects of `spare`: λr:Ref Nat. let _ = r := 1 in 2;"],
    );
    check(
        "let x = fix succ in 2;",
        expect!["Name it `_`, and keep the effects of `x`: let _ = fix succ in 2;"],
    );
    check(
        "b : Nat; let x = b in 2;",
        expect!["Name it `_`, and keep the effects of `x`: b : Nat; let _ = b in 2;"],
    );
    check(
        "f = μf:Nat → Nat. λn. f n; let x = f 0 in 2;",
        expect![
            "Name it `_`, and keep the effects of `x`: f = μf:Nat → Nat. λn. f n; let _ = f 0 in 2;"
        ],
    );
}

#[test]
fn holes_are_filled_with_what_fits() {
    check(
        "one = 1; yes = true; λn:Nat. λs:String. succ ?;",
        expect![[r#"
        Fill the hole with `n`: one = 1; yes = true; λn:Nat. λs:String. succ n;
        Fill the hole with `one`: one = 1; yes = true; λn:Nat. λs:String. succ one;"#]],
    );
}

#[test]
fn slips_of_the_text() {
    check(
        "x = 1\ny = 2;",
        expect![[r#"
        Add the `;`: x = 1;
        y = 2;"#]],
    );
    check(
        "f : Nat −> Nat;",
        expect!["Replace the pasted characters: f : Nat -> Nat;"],
    );
    check(
        "𝜆x. “a”;",
        expect![[r#"Replace the pasted characters: λx. "a";"#]],
    );
}

#[test]
fn nothing_comes_between_a_comment_and_its_code() {
    check(
        "/* Adds\n// a step. */\nsucc step;",
        expect![[r#"
        Declare `step : Nat`: step : Nat;
        /* Adds
        // a step. */
        succ step;"#]],
    );
    check(
        "λs:Nat + Nat. (case s of\n  | inl n ⇒ n // left\n);",
        expect![[r#"
        Add the missing arm: λs:Nat + Nat. (case s of
          | inl n ⇒ n // left
          | inr _ ⇒ ?
        );"#]],
    );
    check(
        "λs:Nat + Nat. case s of /* left */ inl n ⇒ case n of 0 ⇒ 1 | succ k ⇒ k;",
        expect![
            "Add the missing arm: λs:Nat + Nat. case s of /* left */ inl n ⇒ (case n of 0 ⇒ 1 | succ k ⇒ k) | inr _ ⇒ ?;"
        ],
    );
    check(
        "{\n  x=1 // across\n} as {x:Nat, y:Nat};",
        expect![[r#"
        Add the missing field `y`: {
          x=1, // across
          y=?
        } as {x:Nat, y:Nat};"#]],
    );
    check(
        "{x=1 /* across */} as {x:Nat, y:Nat};",
        expect!["Add the missing field `y`: {x=1 /* across */, y=?} as {x:Nat, y:Nat};"],
    );
}

#[test]
fn type_arguments_annotations_and_recursive_types() {
    check(
        "first = λX Y (x:X) (y:Y). x; first 1 true;",
        expect!["Add `[Nat] [Bool]`: first = λX Y (x:X) (y:Y). x; first [Nat] [Bool] 1 true;"],
    );
    check(
        "same = λX. λx:X. x; (λf:Nat → Nat. f) same;",
        expect!["Add `[Nat]`: same = λX. λx:X. x; (λf:Nat → Nat. f) (same [Nat]);"],
    );
    check(
        "Stream = Unit → {Nat, Stream};",
        expect!["Make it recursive, with `μStream.`: Stream = μStream. Unit → {Nat, Stream};"],
    );
    check(
        "List X = <nil:Unit, cons:{X, List X}>;",
        expect!["Make it recursive, with `μR.`: List X = μR. <nil:Unit, cons:{X, R}>;"],
    );
    check(
        "#calculus fullsimple; λn. succ n;",
        expect![[r#"
            Annotate it with `Nat`: #calculus fullsimple; λn:Nat. succ n;
            Write `#calculus fullrecon;`: #calculus fullrecon; λn. succ n;"#]],
    );
    check(
        "#calculus fullsimpel;",
        expect!["Change `fullsimpel` to `fullsimple`: #calculus fullsimple;"],
    );
}

#[test]
fn a_free_variable_that_is_nearly_a_definition() {
    check(
        "#calculus lambda; Plus = λm n. m; plus a b;",
        expect!["Change `plus` to `Plus`: #calculus lambda; Plus = λm n. m; Plus a b;"],
    );
}

#[test]
fn another_calculus() {
    check(
        "x/; λy. x y;",
        expect![[r#"
        Write `#calculus untyped;`, so that no types are checked: #calculus untyped;
        x/; λy. x y;"#]],
    );
    check(
        "λx. x x;",
        expect![[r#"
        Write `#calculus untyped;`, so that no types are checked: #calculus untyped;
        λx. x x;"#]],
    );
    check(
        "#calculus fullsimple;\n!(ref 1);",
        expect![[r#"
        Write `#calculus fullref;`: #calculus fullref;
        !(ref 1);"#]],
    );
    check(
        "#calculus fullpoly; id1 = λX. λx:X. x; !(ref 1);",
        expect!["Write `#calculus fullomega;`: #calculus fullomega; id1 = λX. λx:X. x; !(ref 1);"],
    );
    check(
        "#calculus fullsub; λx:Top. id;",
        expect!["Remove the `#calculus`, for the whole language: λx:Top. id;"],
    );
}

#[test]
fn no_other_calculus_is_guessed_at() {
    for text in [
        "succ true;",
        "#calculus fullsimple; succ true; λX. 1;",
        "f = λx:Nat. x; λx. x x;",
        "λx:Nta. succ x;",
        "f = λp:Pair. p.1;",
        "λx. x x;\ntry error with 0; //= 0",
        "cons2 x = x :: x;",
        "f = λx. x x;\n1; //: Nat",
        "#calculus fullsimple; ⟦ref 1⟧;",
        "#calculus fullsimple; #without T-Ref; ref 1;",
    ] {
        let (_, analysis, file, _) = crate::open(text);
        let error = analysis
            .diagnostics(file, Notation::Unicode)
            .unwrap()
            .remove(0);
        for action in analysis
            .actions(file, error.range, Notation::Unicode)
            .unwrap()
        {
            assert!(
                !action.title.contains("#calculus"),
                "{text}: {}",
                action.title
            );
        }
    }
}
