use expect_test::{Expect, expect};
use lamlens_ide::Notation;

#[track_caller]
fn check(source: &str, expected: Expect) {
    let (text, analysis, file, _) = crate::open(source);
    let mut shown = String::new();
    for diagnostic in analysis.diagnostics(file, Notation::Unicode).unwrap() {
        shown.push_str(&format!(
            "{} at «{}»\n",
            diagnostic.code.as_str(),
            &text[diagnostic.range]
        ));
        shown.extend(
            diagnostic
                .message()
                .lines()
                .map(|line| format!("    {line}\n")),
        );
        shown.extend(
            diagnostic
                .related
                .iter()
                .map(|other| format!("    «{}» {}\n", &text[other.location.range], other.label)),
        );
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_mismatch_gives_the_path_and_both_origins() {
    check(
        "draw = λs:{at:{across:Nat, down:Nat}}. s; shape = {at={across=1}}; draw shape;",
        expect![[r#"
            type-mismatch at «shape»
                `shape` has no field `at.down`
                {at:{across:Nat}} <: {at:{across:Nat, down:Nat}}   fails by S-Rcd, in field `at`:
                └─ {across:Nat} <: {across:Nat, down:Nat}          fails by S-Rcd: `down` is missing
                «down» required here
                «{across=1}» this record has only `across`
        "#]],
    );
    check(
        "P = {a:Nat}; p = {a=true}; (λq:P. q) p;",
        expect![[r#"
            type-mismatch at «p»
                the field `a` of `p` has type `Bool`, but `Nat` is required
                {a:Bool} <: P         which is
                {a:Bool} <: {a:Nat}   fails by S-Rcd, in field `a`:
                └─ Bool <: Nat        fails: no rule relates them
                «Nat» `Nat` is required here
                «true» `Bool` comes from here
        "#]],
    );
    check(
        "(λo:<none:Unit, some:Nat>. o) <som=1>;",
        expect![[r#"
        type-mismatch at «<som=1>»
            this variant has type `<som:Nat>`, but the function takes `<none:Unit, some:Nat>`
            <som:Nat> <: <none:Unit, some:Nat>   fails by S-Variant: `som` is not allowed
            did you mean `some`?
            «<none:Unit, some:Nat>» this allows only `none` and `some`
            «som» `som` comes from here
    "#]],
    );
}

#[test]
fn a_flip_at_a_parameter_is_explained() {
    check(
        "call = λf:{} → Nat. f {}; getx = λr:{x:Nat}. r.x; call getx;",
        expect![[r#"
            type-mismatch at «getx»
                `getx` has type `{x:Nat} → Nat`, but `call` takes `{} → Nat`
                {x:Nat} → Nat <: {} → Nat   fails by S-Arrow, in the parameter, where the direction flips:
                └─ {} <: {x:Nat}            fails by S-Rcd: `x` is missing
                the direction flips at a parameter: a function can stand in for another only if it accepts every argument that the other does
                «x» required here, of the argument
                «{}» this record has no fields, and may be the argument
        "#]],
    );
}

#[test]
fn the_invariance_of_ref_is_explained() {
    check(
        "read = λc:Ref {a:Nat}. !c; read (ref {a=1, b=2});",
        expect![[r#"
            type-mismatch at «ref {a=1, b=2}»
                this application has type `Ref {a:Nat, b:Nat}`, but `read` takes `Ref {a:Nat}`
                Ref {a:Nat, b:Nat} <: Ref {a:Nat}
                fails by S-Ref, in what is written, where the direction flips:
                └─ {a:Nat} <: {a:Nat, b:Nat}
                   fails by S-Rcd: `b` is missing
                `Ref` is invariant: a cell is read, which needs its type to be a subtype, and written, which needs it to be a supertype; `Source` asks only for reading, and `Sink` only for writing
                to make the cell at the type wanted, write `ref (... as {a:Nat})`
                «b» required here, of whatever the cell holds
                «{a:Nat}» this record has only `a`, and may be written to the cell
                «ref» a new cell gets the exact type of its first value
        "#]],
    );
    check(
        "c = ref {ref 1}; c as Ref {Ref Top};",
        expect![[r#"
            type-mismatch at «c»
                `c` has type `Ref {Ref Nat}`, but the ascription requires `Ref {Ref Top}`
                Ref {Ref Nat} <: Ref {Ref Top}
                fails by S-Ref, in what is read:
                └─ {Ref Nat} <: {Ref Top}
                   fails by S-Rcd, in field `1`:
                   └─ Ref Nat <: Ref Top
                      fails by S-Ref, in what is written, where the direction flips:
                      └─ Top <: Nat
                         fails: no rule relates them
                `Ref` is invariant: a cell is read, which needs its type to be a subtype, and written, which needs it to be a supertype; `Source` asks only for reading, and `Sink` only for writing
                «1» `Nat` is required here, of whatever the cell holds
                «Top» `Top` comes from here, and may be written to the cell
        "#]],
    );
}

#[test]
fn an_unknown_that_an_earlier_use_fixed() {
    check(
        "λf. {f 1, f true};",
        expect![[r#"
            type-mismatch at «true»
                `true` has type `Bool`, but `f` takes `Nat`
                `f` has no annotation, so its type is inferred from its uses, and an earlier use already fixed it; a parameter has one type, and only a name bound by `let` or a definition can be used at several types
                «true» `Bool` comes from here
                «1» this earlier use fixed the unknown type at `Nat`
        "#]],
    );
    check(
        "let r = ref (λx. x) in (r := succ; !r true);",
        expect![[r#"
        type-mismatch at «true»
            `true` has type `Bool`, but the function takes `Nat`
            `r` may allocate a cell, so it is not polymorphic, and an earlier use already fixed its type
            «true» `Bool` comes from here
            «succ» this earlier use fixed the unknown type at `Nat`
    "#]],
    );
    check(
        "twice = λf x. f (f x); twice succ true;",
        expect![[r#"
        type-mismatch at «true»
            `true` has type `Bool`, but `twice` takes `Nat` as argument 2
            `twice` is polymorphic, but one use of it has one type, which an earlier term already fixed
            «true» `Bool` comes from here
            «succ» this earlier use fixed the unknown type at `Nat`
    "#]],
    );
}

#[test]
fn a_semicolon_that_ended_the_item_early() {
    check(
        "bump = λr:Ref Nat. r := 1; unit; !r;",
        expect![[r#"
        unbound-name at «r»
            `r` is not defined
            if that `;` ended the item too early, put the sequence in parentheses: `(first; second)`
            «;» this `;` ends the item in which `r` is bound
    "#]],
    );
    check(
        "let x = 1; in x;",
        expect![[r#"
        syntax at «;»
            this `;` would end the item before its `in`
            remove it: outside parentheses a `;` ends the whole item; a sequence is written `(first; second)`
    "#]],
    );
}

#[test]
fn slips_of_case_and_spelling() {
    check(
        "λx:nat. x; λx:Natt. succ x; Two = 2; if True then 1 else 2;",
        expect![[r#"
            unbound-type at «nat»
                `nat` is not a type: type names start upper-case
                did you mean `Nat`?
            type-mismatch at «x»
                `x` has type `Natt`, but `succ` takes `Nat`
                no type `Natt` is defined above, so it is a base type, of which nothing is known
                did you mean `Nat`?
                «succ» `Nat` is required here
                «Natt» `Natt` comes from here
            syntax at «Two»
                `Two` starts upper-case, but term names start lower-case
                upper-case names are for types
            syntax at «True»
                expected a term, but `True` starts upper-case, as only type names do
                the booleans are `true` and `false`
                write `if true then 1 else 2;`
        "#]],
    );
    check(
        "counter = 1; countr; {width=1}.widht; later; later = 1;",
        expect![[r#"
        unbound-name at «countr»
            `countr` is not defined
            did you mean `counter`?
        missing-field at «widht»
            this record has no field `widht`
            did you mean `width`?
            its type is `{width:Nat}`
            «{width=1}» this record has only `width`
        unbound-name at «later»
            `later` is not defined
            an item sees only the items above it
            «later» it is defined here, further down
    "#]],
    );
}

#[test]
fn a_definition_that_calls_itself() {
    check(
        "loop = λn. loop n; let go = λn. go n in go;",
        expect![[r#"
            unbound-name at «loop»
                `loop` is used in its own definition, which is not recursive
                to make it recursive, write `letrec loop ...`, which stands for a use of `fix`
                «loop» `loop` is only defined after its own term
            unbound-name at «go»
                `go` is used in its own definition, which is not recursive
                to make it recursive, write `let rec go ...`, which stands for a use of `fix`
                «go» `go` is only defined after its own term
        "#]],
    );
}

#[test]
fn a_local_hidden_by_an_environment() {
    check(
        "λy. y ∘ {x=1};",
        expect![[r#"
        unbound-name at «y»
            `y` is hidden: on the left of `∘`, only the environment's labels are in scope
            to keep it, put it in the environment: `(y/y)·...`
            «y» this `y` is outside
            «∘» the environment on the right replaces all local bindings
    "#]],
    );
}

#[test]
fn a_very_long_path_loses_its_middle() {
    let nested = |inner: &str| format!("{}{inner}{}", "{".repeat(40), "}".repeat(40));
    let (_, analysis, file, _) =
        crate::open(&format!("x = {}; x as {};", nested("1"), nested("Bool")));
    let message = analysis.diagnostics(file, Notation::Unicode).unwrap()[0].message();
    assert!(
        message.contains("28 more steps") && message.contains("Nat <: Bool"),
        "{message}"
    );
}
