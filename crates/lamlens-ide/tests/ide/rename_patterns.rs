//! Renaming in patterns, groups and lists.

use expect_test::expect;
use lamlens_ide::{Analysis, Block, Database, Notation, TextSize};

use crate::rename::check;

#[test]
fn names_in_patterns() {
    check(
        "first",
        "f (a, b) = case b of [] ⇒ §a | a :: _ ⇒ a;",
        expect!["f (first, b) = case b of [] ⇒ first | a :: _ ⇒ a;"],
    );
    check(
        "b",
        "f (§a, b) = a;",
        expect!["refused: the `a` at line 1 would mean another `b`"],
    );
    check(
        "b",
        "λb. let (§a, _) = (1, 2) in a + b;",
        expect!["refused: the `b` at line 1 would change its meaning"],
    );
    check(
        "not",
        "λ(§a, _). not a;",
        expect!["refused: the `not` at line 1 would change its meaning"],
    );
}

#[test]
fn labels_in_patterns_at_any_depth() {
    check(
        "across",
        "f l = case l of [<some={§x=a}>] ⇒ a | _ ⇒ 0; f [<some={x=1}>]; {x=1};",
        expect!["f l = case l of [<some={across=a}>] ⇒ a | _ ⇒ 0; f [<some={across=1}>]; {x=1};"],
    );
    check(
        "just",
        "O = <none:Unit, §some:Nat>; f (p:{O, O}) = case p of (<some=a>, <some=b>) ⇒ a + b | _ ⇒ 0; f (<some=1>, <none=unit>);",
        expect![
            "O = <none:Unit, just:Nat>; f (p:{O, O}) = case p of (<just=a>, <just=b>) ⇒ a + b | _ ⇒ 0; f (<just=1>, <none=unit>);"
        ],
    );
    check(
        "y",
        "let {§x=a, y=b} = {x=1, y=2} in a + b;",
        expect!["refused: the `y` at line 1 would change its meaning"],
    );
    check(
        "left",
        "λs. case s of §inl a ⇒ a | inr b ⇒ b;",
        expect!["refused: with `left`, the item at line 1 would be read in another way"],
    );
}

#[test]
fn a_list_keeps_its_labels() {
    check(
        "more",
        "case [1] of <§cons=p> ⇒ 1 | _ ⇒ 0;",
        expect![
            "refused: `cons` is a label that pairs, sums or lists have without its being written"
        ],
    );
    check(
        "empty",
        "L = μL. <§nil:Unit, cons:{Nat, L}>; λl:L. case l of [] ⇒ 0 | _ ⇒ 1;",
        expect![
            "refused: `nil` is a label that pairs, sums or lists have without its being written"
        ],
    );
    check(
        "empty",
        "1 :: <§nil=unit>;",
        expect![
            "refused: `nil` is a label that pairs, sums or lists have without its being written"
        ],
    );
    check("empty", "[1]; <§nil=unit>;", expect!["[1]; <empty=unit>;"]);
    check(
        "Sequence",
        "λl:§List Nat. l;",
        expect!["refused: `List` is predefined"],
    );
    check(
        "List",
        "§Box X = {X}; λl:List Nat. l;",
        expect!["refused: `List` is taken, at line 1"],
    );
}

#[test]
fn each_name_of_a_letrec() {
    check(
        "loop",
        "letrec f n = §f n; f 1;",
        expect!["letrec loop n = loop n; loop 1;"],
    );
    check(
        "loop",
        "letrec f n = f n; §f 1;",
        expect!["letrec loop n = loop n; loop 1;"],
    );
    check(
        "h",
        "letrec f n = §g n and g n = f (g n); {g, f};",
        expect!["letrec f n = h n and h n = f (h n); {h, f};"],
    );
    check(
        "h",
        "letrec §f n = g n and g n = f n; {g, f};",
        expect!["letrec h n = g n and g n = h n; {g, h};"],
    );
    check(
        "h",
        "letrec f n = g n and §g n = f n in {g, f};",
        expect!["letrec f n = h n and h n = f n in {h, f};"],
    );
    check(
        "h",
        "letrec §f (n:Nat) : Nat = f n in f;",
        expect!["letrec h (n:Nat) : Nat = h n in h;"],
    );
    check(
        "f",
        "letrec f n = 1 and §g n = 2;",
        expect!["refused: `f` is taken, at line 1"],
    );
    check(
        "g",
        "letrec §f n = 1 and g n = 2;",
        expect!["refused: `g` is taken, at line 1"],
    );
    check(
        "f",
        "letrec f n = 1 and §g n = 2 in 0;",
        expect![
            "refused: the item at line 1 would change its type or its errors, or hide another `f`"
        ],
    );
    check(
        "n",
        "letrec f n = g n and §g n = 2;",
        expect!["refused: the `g` at line 1 would mean another `n`"],
    );
    check(
        "g",
        "§h = 1; letrec f n = h and g n = 2;",
        expect!["refused: `g` is taken, at line 1"],
    );
    check(
        "h",
        "#untyped; letrec f n = §g n and g n = f n; g;",
        expect!["#untyped; letrec f n = h n and h n = f n; h;"],
    );
    check(
        "z",
        "letrec f p = p.§g and g n = f {g=n}; g 1;",
        expect!["letrec f p = p.z and g n = f {z=n}; g 1;"],
    );
}

#[test]
fn a_name_that_changes_the_parse_is_refused() {
    check(
        "α",
        "f l = 0; λ§x. f [x];",
        expect!["refused: with `α`, the item at line 1 would be read in another way"],
    );
    check(
        "rec",
        "let §f x = 1 in f 2;",
        expect!["refused: with `rec`, the item at line 1 would be read in another way"],
    );
    check(
        "and",
        "letrec f n = 1 and g §x y = x; 0;",
        expect!["refused: with `and`, the item at line 1 would be read in another way"],
    );
}

#[test]
fn and_is_a_name_like_any_other_where_the_parse_stays() {
    check(
        "and",
        "§both a b = a && b; letrec f n = both n true and g n = f n;",
        expect!["and a b = a && b; letrec f n = and n true and g n = f n;"],
    );
}

#[test]
fn a_name_of_a_group_is_followed_into_other_files() {
    let library =
        "letrec even n = n == 0 || odd (n - 1)\n// Not even.\nand odd n = n != 0 && even (n - 1);";
    let program = "import \"parity.lam\"; odd 3 && even 2;";
    let (mut db, folder) = (
        Database::default(),
        std::env::temp_dir().join("lamlens-unsaved"),
    );
    let files = [("main.lam", program), ("parity.lam", library)]
        .map(|(name, text)| db.open(&folder.join(name), text.to_owned()));
    let analysis = Analysis::new(&mut db, &files, &|| false).unwrap();
    let at = TextSize::new(program.find("odd").unwrap() as u32);

    let hover = analysis
        .hover(files[0], at, Notation::Unicode)
        .unwrap()
        .unwrap();
    let shown = [
        Block::Code("odd : Nat → Bool".into()),
        Block::Documentation("Not even.".into()),
    ];
    assert_eq!(hover.blocks, shown);

    let target = analysis.definition(files[0], at).unwrap().unwrap().targets[0];
    assert_eq!(
        (target.file, target.range.start().into()),
        (files[1], library.rfind("odd").unwrap())
    );

    let changes = analysis
        .rename(&files, at, "uneven")
        .unwrap()
        .unwrap()
        .changes;
    assert_eq!(changes.len(), 2);
    for (text, (_, edits)) in [program, library].into_iter().zip(changes) {
        assert_eq!(crate::apply(text, &edits), text.replace("odd", "uneven"));
    }
}
