//! The tree gives back any text, and has the shape that the grammar says.

use expect_test::expect;
use lamlens_syntax::{SyntaxNode, parse, split};
use proptest::prelude::*;
use rowan::NodeOrToken;

/// Nodes as `Kind(children)`, and a node of one token as that token.
fn shape(node: &SyntaxNode) -> String {
    let children = node
        .children_with_tokens()
        .filter(|child| !child.kind().is_trivia())
        .map(|child| match child {
            NodeOrToken::Node(node) => shape(&node),
            NodeOrToken::Token(token) => token.text().to_owned(),
        });
    match children.collect::<Vec<_>>() {
        only if only.len() == 1 => only.concat(),
        children => format!("{:?}[{}]", node.kind(), children.join(" ")),
    }
}

fn shapes(text: &str) -> String {
    let parse = parse(text);
    let errors = parse
        .errors
        .iter()
        .map(|error| format!("error at `{}`: {}\n", &text[error.range], error.message));
    parse
        .syntax()
        .children()
        .map(|item| shape(&item) + "\n")
        .chain(errors)
        .collect()
}

#[test]
fn operators_bind_by_precedence() {
    expect![[r#"
        TermItem[Binary[a := Binary[Binary[b ∘ c] ∘ Extension[( d / x ) · Binary[e == Binary[f + Binary[g * Apply[h Deref[! Ascribe[Project[Project[i . 1] . 2] as T]]]]]]]]] ;]
        Definition[x : BinaryType[A → BinaryType[BinaryType[B + BinaryType[C × CellType[Ref D]]] → E]] ;]
    "#]].assert_eq(&shapes("a := b ∘ c ∘ (d/x)·e == f + g * h !i.1.2 as T;\nx : A → B + C × Ref D → E;"));
}

#[test]
fn a_binder_that_begins_an_element_takes_the_rest_of_the_sequence() {
    expect![[r#"
        TermItem[Paren[( Sequence[a ; Let[let Binding[x = b] in Sequence[c ; d]]] )] ;]
        TermItem[Paren[( Sequence[Binary[r := Lambda[λ x . a]] ; b] )] ;]
    "#]]
    .assert_eq(&shapes("(a; let x = b in c; d);\n(r := λx. a; b);"));
}

#[test]
fn half_typed_code_keeps_its_shape() {
    expect![[r#"
        TermItem[Lambda[λ Param[x : Nat] . Binary[x +]] ;]
        TermItem[Project[p .] ;]
        TermItem[If[if a then else c] ;]
        TermItem[Apply[f Paren[( Apply[g Record[{ Field[a = 1]]] )]] ;]
        Let[let Binding[x =] in]
        error at `;`: expected a term, but this `;` ends the item
        error at `;`: expected a label, but this `;` ends the item
        error at `else`: expected a term, found `else`
        error at `{`: this `{` is never closed
        error at `in`: expected a term, found `in`
    "#]]
    .assert_eq(&shapes(
        "λx:Nat. x +;\np.;\nif a then else c;\nf (g {a=1);\nlet x = in",
    ));
}

#[test]
fn an_open_bracket_ends_at_the_first_semicolon_before_column_one() {
    let text = "a (b; c;\n  d (e;\nf);\ng; h;\ni = {\nj = 1,\nk = 2};\nl 1\nm = let\nn = 1 in n";
    let items: Vec<_> = split(text).map(|item| &text[item.range]).collect();
    assert_eq!(
        items,
        [
            "a (b; c;\n  d (e;\nf);",
            "g;",
            "h;",
            "i = {\nj = 1,\nk = 2};",
            "l 1",
            "m = let\nn = 1 in n"
        ]
    );
}

fn items(text: &str) -> Vec<&str> {
    split(text).map(|item| &text[item.range]).collect()
}

#[test]
fn a_valid_item_stays_one_wherever_its_lines_break() {
    let breaks = ["\n", "\n  "];
    for item in [
        "f x y = g x y ;",
        "f f = f f ;",
        "f x ( a , b ) { c } y : Nat → Pair Nat Point = x ;",
        "f ( x : Nat ) ( h :: t ) α : List α → Nat = x ;",
        "x : ∀ X . Pair X X = f a ;",
        "F X Y = { X , Y } ;",
        "letrec f x y = g x y and g x = x as Nat and h : Nat = { 1 } and k z = 0 ;",
        "let rec f x = a and b and g y z = 1 in f x ;",
        "f x = let g y z = y in letrec h a = a and k b c = b in g x ;",
        "f x = ( let g y z = y in letrec h a = a and k b c = b in g x ) ;",
        "let h :: t = l in let < a = y > :: succ n = h in let [ a ] = t in a ;",
        "l = f x :: g as Nat → Nat :: h :: λ x : Nat → Nat . x ;",
        "l = f x :: Nil ;",
        "b = x > if c then 1 else a >= y > let z = 1 in z ;",
        "f l = case l of x :: xs ⇒ g x | < a = y > ⇒ h < b = y > ;",
        "def f x : Nat = g x ;",
    ] {
        assert_eq!(parse(item).errors, [], "{item}");
        let gaps = Vec::from_iter(item.match_indices(' ').map(|(at, _)| at));
        let mut layouts = Vec::from(breaks.map(|gap| item.replace(' ', gap)));
        for (index, &first) in gaps.iter().enumerate() {
            for (&second, gap) in gaps[index..]
                .iter()
                .flat_map(|at| breaks.map(|gap| (at, gap)))
            {
                let mut text = item.to_owned();
                text.insert_str(second + 1, gap);
                text.insert_str(first + 1, gap);
                layouts.push(text);
            }
        }
        for text in layouts {
            assert_eq!(items(&text), [&text]);
        }
    }
}

#[test]
fn a_definition_on_the_next_line_shows_that_a_semicolon_is_missing() {
    let above = [
        "f x = x + 1",
        "letrec f x = f x",
        "let rec f x = g x and g y = y",
        "f 1",
    ];
    let below = [
        "g y = y;",
        "g (a, b) : Nat = a;",
        "letrec g y = y;",
        "y = 1;",
        "P X = X;",
    ];
    for (first, second) in above.iter().flat_map(|&it| below.map(|other| (it, other))) {
        for indentation in ["", "  "] {
            let text = format!("{indentation}{first}\n{indentation}{second}");
            assert_eq!(items(&text), [first, second]);
        }
    }
}

#[test]
fn a_tree_at_the_depth_limit_is_built_and_dropped_on_a_small_stack() {
    for (depth, errors) in [(24_000, 0), (200_000, 1)] {
        for text in [
            format!("x = {}1{}", "(".repeat(depth), ")".repeat(depth)),
            format!("1{}", "+1".repeat(depth)),
        ] {
            let parse = parse(&text);
            assert_eq!(
                (
                    parse.errors.len(),
                    usize::from(parse.syntax().text_range().len())
                ),
                (errors, text.len())
            );
        }
    }
}

const PIECES: &str = "λ μ \\ x y X Rec All Some Ref Nat α 'a 0 1.2 \" \"s\" ( ) { } [ ] < > , ; : . · = == <: := → ⇒ ∘ / ∖ + - * ! | ? /* */ // \
    let rec in with if then else try case of as inl inert import #infer #subtype #x $ 😀";

fn token_soup() -> impl Strategy<Value = String> {
    let piece = (
        prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()),
        prop::sample::select(vec!["", " ", " ", "\n", "\r"]),
    );
    prop::collection::vec(piece, 0..40).prop_map(|pieces| {
        pieces
            .into_iter()
            .flat_map(|(piece, gap)| [piece, gap])
            .collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_comes_back_byte_for_byte(text in prop_oneof![9 => token_soup(), 1 => any::<String>()]) {
        let parse = parse(&text);
        prop_assert_eq!(parse.syntax().to_string(), text.as_str());
        for error in &parse.errors {
            prop_assert!(!text[error.range].is_empty());
        }
    }
}
