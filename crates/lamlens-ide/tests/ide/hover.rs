use expect_test::{Expect, expect};
use lamlens_ide::{Block, Notation};

#[track_caller]
pub(crate) fn check(marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let mut shown = String::new();
    for cursor in cursors {
        let Some(hover) = analysis.hover(file, cursor, Notation::Unicode).unwrap() else {
            shown.push_str("nothing\n");
            continue;
        };
        shown.push_str(&format!("on {}\n", &text[hover.range]));
        for Block::Code(block)
        | Block::Table(block)
        | Block::Remark(block)
        | Block::Documentation(block) in &hover.blocks
        {
            shown.extend(block.lines().map(|line| format!("    {line}\n")));
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn variables_are_named_alike_throughout_the_item() {
    check(
        "§compose = λf §g x. §f §(g x§);",
        expect![[r#"
        on compose
            compose : (α → β) → (γ → α) → γ → β
        on g
            g : γ → α
        on f
            f : α → β
        on g x
            α
        on x
            x : γ
    "#]],
    );
    check(
        "λ§x. λ§y:α. x;",
        expect![[r#"
        on x
            x : β
        on y
            y : α
    "#]],
    );
}

#[test]
fn any_term_binder_or_label_has_its_type() {
    check(
        "λp:{a:Nat}. §if true then p.§a §+ 1 else case <§l=2> of <l=§n> ⇒ n; §// here\n§",
        expect![[r#"
            on if true then p.a + 1 else case <l=2> of <l=n> ⇒ n
                Nat
            on a
                a : Nat
            on p.a + 1
                Nat
                `+` adds two numbers.
            on l
                l : Nat
            on n
                n : Nat
            nothing
            nothing
        "#]],
    );
}

#[test]
fn a_polymorphic_name_shows_its_instance() {
    check(
        "twice = λf x. f (f x);\n§twice succ;\nλy. let k = λx. y in §k §(§ref 1);",
        expect![[r#"
        on twice
            twice : (α → α) → α → α
            It is polymorphic. The instance here:
            (Nat → Nat) → Nat → Nat
        on k
            k : β → α
            It is polymorphic. The instance here:
            Ref Nat → α
        on ref 1
            Ref Nat
        on ref
            ref : α → Ref α
            It is polymorphic. The instance here:
            Nat → Ref Nat
            Makes a new cell. `!` reads it, and `:=` writes it.
    "#]],
    );
}

#[test]
fn a_type_name_shows_its_expansion() {
    check(
        "N = Nat;\n// A place.\n§Point = {x:N};\nλ§p:§Point. λq:§Other → §'a. p;",
        expect![[r#"
        on Point
            Point = {x:N}
            where
            N = Nat
            A place.
        on p
            p : Point
            where
            Point = {x:N}
        on Point
            Point = {x:N}
            where
            N = Nat
            A place.
        on Other
            Other
            A base type, since no item above defines this name.
        on 'a
            'a
            A rigid variable: it stands for any type.
    "#]],
    );
}

#[test]
fn subsumption_says_why() {
    check(
        "f = λg:{x:Nat, y:Nat} → Top. 1;\ng = λr:{x:Nat}. r.x;\nf §g;\nif true then §<a=1> else <b=2>;\n(λr:{x:Nat, y:Nat}. 1) §{y=1, x=2};",
        expect![[r#"
            on g
                g : {x:Nat} → Nat
                Used here at a supertype, by T-Sub:
                {x:Nat} → Nat <: {x:Nat, y:Nat} → Top
                by S-Arrow
                └─ {x:Nat, y:Nat} <: {x:Nat}
                   in the parameter, where the direction flips, by S-Rcd: forgetting `y`
                └─ Nat <: Top
                   in the result, by S-Top: every type is below `Top`
            on <a=1>
                <a:Nat>
                Used here at a supertype, by T-Sub:
                <a:Nat> <: <a:Nat, b:Nat>   by S-Variant: also allowing `b`
            on {y=1, x=2}
                {y:Nat, x:Nat}
        "#]],
    );
}

#[test]
fn environments_show_their_inferred_type() {
    check(
        "λa:Nat. λb. §id;\nλe. §size §∘ e;\nλa:Nat. (true/b)§·id;\n§#infer f (λ§x. x);",
        expect![[r#"
            on id
                id : {b:α, a:Nat}
                The inferred environment type: `id` is the record of the local bindings in scope, innermost first.
            on size
                size : α
                A label of the environment.
            on size ∘ e
                α
                The inferred environment type, in which the left of `∘` is checked:
                {size:α | ρ}
            on (true/b)·id
                {b:Bool, a:Nat}
                The inferred environment type: a new binding, in front of those on the right of `·`.
            on #infer
                {f:(α → α) → β | ρ} ⊢ f (λx. x) : β
                The inferred environment type, which has what the term requires of its free names:
                {f:(α → α) → β | ρ}
            on x
                x : α
        "#]],
    );
}

#[test]
fn a_hole_shows_what_is_wanted_and_what_is_in_scope() {
    check(
        "(λn:Bool. λn:Nat. (λr:{x:Nat}. r) §?here) ∘ {label=unit};",
        expect![[r#"
        on ?here
            {x:Nat}
            The type wanted of this hole. In scope:
            n : Nat
            label : Unit
    "#]],
    );
}

#[test]
fn the_comment_directly_above_is_the_documentation() {
    check(
        "// Not this.\n\n// One.\n/* Two,\n * three. */\na = 1; // Nor this.\nb = §a;\n§b;",
        expect![[r#"
        on a
            a : Nat
            One.
            Two,
            three.
        on b
            b : Nat
    "#]],
    );
}

#[test]
fn half_typed_code_has_types() {
    check(
        "λx:Nat. §x +;\n§f = (λy:Bool. succ (§y;\nλp:{a:Nat}. §p.;\n§f;\n§nope;",
        expect![[r#"
        on x
            x : Nat
        on f
            f : Bool → Nat
        on y
            y : Bool
        on p
            p : {a:Nat}
        on f
            f : ?
            A `?` stands for what is unknown until an error is mended.
        nothing
    "#]],
    );
}

#[test]
fn a_subtype_question_shows_its_reasons() {
    check(
        "§#subtype Ref {a:Nat} <: Source {};\n§#subtype Sink Nat <: Sink Top;",
        expect![[r#"
            on #subtype
                true
                Ref {a:Nat} <: Source {}   by S-RefSource: giving up writing
                └─ {a:Nat} <: {}           in what is read, by S-Rcd: forgetting `a`
            on #subtype
                false
                Sink Nat <: Sink Top   fails by S-Sink, in what is written, where the direction flips:
                └─ Top <: Nat          fails: no rule relates them
        "#]],
    );
}

#[test]
fn without_shadowing_a_record_variable_shows_its_prohibited_labels() {
    check(
        "#without Shadowing; #infer λx. §id;",
        expect![[r#"
        on id
            id : {x:α | ρ}
            The inferred environment type: `id` is the record of the local bindings in scope, innermost first.
            Without shadowing, these labels are prohibited:
            ρ lacks x
    "#]],
    );
}

#[test]
fn kinds_bounds_reducts_and_unfoldings() {
    check(
        "Pa§ir X = {X, X}; λp:Pair§ Nat. p; λp:Pair Nat§. p; λp:§(Pair Nat). p;",
        expect![[r#"
            on Pair
                Pair = λX. {X, X}
                An operator, of kind `* ⇒ *`.
            on Pair
                Pair = λX. {X, X}
                An operator, of kind `* ⇒ *`.
            on Nat
                Nat
            on Pair Nat
                Pair Nat
                It reduces to
                {Nat, Nat}
                where
                Pair = λX. {X, X}
        "#]],
    );
    check(
        "λ§X<:{a:Nat}. λx:§X. §x.a; λ§F::* ⇒ *. 1;",
        expect![[r#"
            on X
                X <: {a:Nat}
                A type variable of kind `*`. All that is known of it is its bound.
            on X
                X <: {a:Nat}
                A type variable of kind `*`. All that is known of it is its bound.
            on x
                x : X
                where
                X<:{a:Nat}
                Used here at a supertype, by T-Sub:
                X <: {a:Nat}            by S-TVar: a variable is below its bound
                └─ {a:Nat} <: {a:Nat}   by S-Refl
            on F
                F :: * ⇒ *
        "#]],
    );
    check(
        "§List = §μ§L. <nil:Unit, cons:{Nat, §L}>; λl:§List. §l;",
        expect![[r#"
            on List
                List = μL. <nil:Unit, cons:{Nat, L}>
                It unfolds to
                <nil:Unit, cons:{Nat, List}>
            on μL. <nil:Unit, cons:{Nat, L}>
                μL. <nil:Unit, cons:{Nat, L}>
                It unfolds to
                <nil:Unit, cons:{Nat, μL. <nil:Unit, cons:{Nat, L}>}>
            on L
                L :: *
            on L
                L :: *
            on List
                List = μL. <nil:Unit, cons:{Nat, L}>
                It unfolds to
                <nil:Unit, cons:{Nat, List}>
            on l
                l : List
                where
                List = μL. <nil:Unit, cons:{Nat, L}>
        "#]],
    );
    check(
        "same = λX. λx:X. x; §same §[Nat] 1; §fold [μX. {X}];",
        expect![[r#"
        on same
            same : ∀X. X → X
        on same [Nat]
            Nat → Nat
        on fold
            {μX. {X}} → μX. {X}
            `fold [T]` takes a value of the unfolding of `T` to the recursive type `T`.
    "#]],
    );
    check(
        "let {§X, §x} = {*Nat, 1} as {∃X<:Nat, X} in succ §x; {§T, §t} = {*Nat, 1} as {∃X, X};",
        expect![[r#"
            on X
                X <: Nat
                A type variable of kind `*`. All that is known of it is its bound.
            on x
                x : X
                where
                X<:Nat
            on x
                x : X
                where
                X<:Nat
                Used here at a supertype, by T-Sub:
                X <: Nat        by S-TVar: a variable is below its bound
                └─ Nat <: Nat   by S-Refl
            on T
                T :: *
            on t
                t : T
        "#]],
    );
}

#[test]
fn a_type_that_a_variable_hides_is_primed() {
    check(
        "λX. λx:X. λ§X<:X. §x; Y; λy:Y. λY. §y;",
        expect![[r#"
        on X
            X <: X'
            A type variable of kind `*`. All that is known of it is its bound.
        on x
            x : X'
        on y
            y : Y'
    "#]],
    );
}

#[test]
fn why_an_argument_fits_shows_anywhere_on_it() {
    check(
        "(λp:{x:Nat}. p.x) {§x=1, y=succ §2};",
        expect![[r#"
            on x
                x : Nat
                The argument around this is used at a supertype, by T-Sub:
                {x:Nat, y:Nat} <: {x:Nat}   by S-Rcd: forgetting `y`
            on 2
                Nat
                The argument around this is used at a supertype, by T-Sub:
                {x:Nat, y:Nat} <: {x:Nat}   by S-Rcd: forgetting `y`
        "#]],
    );
}
