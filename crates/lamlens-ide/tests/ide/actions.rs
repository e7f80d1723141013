use expect_test::{Expect, expect};
use lamlens_ide::{Effect, Notation, TextRange};

/// The text after each action whose title starts with `title`, at the cursor or between two.
#[track_caller]
pub(crate) fn check(title: &str, marked: &str, expected: Expect) {
    let (text, analysis, file, cursors) = crate::open(marked);
    let selection = TextRange::new(cursors[0], cursors[cursors.len() - 1]);
    let mut results = Vec::new();
    for action in analysis
        .actions(file, selection, Notation::Unicode)
        .unwrap()
    {
        if let (Effect::Edit { edits, .. }, true) =
            (&action.effect, action.title.starts_with(title))
        {
            results.push(crate::apply(&text, edits));
        }
    }
    expected.assert_eq(&results.join("\n"));
}

#[test]
fn annotations_are_erased() {
    check(
        "Erase",
        "§f : Nat → Nat = let k : Nat = 1 in (λ(a:Nat)(b:Nat). a + b) k;",
        expect!["f = let k = 1 in (λa b. a + b) k;"],
    );
    check("Erase", "λa:Nat. §λb:Nat. b§;", expect!["λa:Nat. λb. b;"]);
    check("Erase", "§λx. x;", expect![""]);
}

#[test]
fn inferred_annotations_are_written_in() {
    check(
        "Write",
        "§λf x. f x.a;",
        expect!["λ(f:α → β) (x:{a:α | ρ}). f x.a;"],
    );
    check(
        "Write",
        "§let rec f = λn. if iszero n then 0 else f (pred n) in f;",
        expect!["let rec f : Nat → Nat = λn:Nat. if iszero n then 0 else f (pred n) in f;"],
    );
    check("Write", "§λx. succ true;", expect![""]);
}

#[track_caller]
pub(crate) fn convert(to: &str, text: &str, expected: Expect) {
    let (_, analysis, file, _) = crate::open(text);
    let action = analysis
        .conversions(file, &[])
        .unwrap()
        .into_iter()
        .find(|it| it.title.ends_with(to))
        .unwrap();
    let Effect::Edit { edits, .. } = action.effect else {
        panic!()
    };
    expected.assert_eq(&crate::apply(text, &edits));
}

#[test]
fn a_file_is_converted_and_its_strings_and_comments_are_not() {
    convert(
        "ASCII",
        "f = λg:α → α. λr:{a:Nat × Nat | ρ}. \"λ\" ∘ (g/x)·(r ∖ a); // →\nsucc μn. case ⟨a=1⟩ of ⟨a=k⟩ ⇒ k;",
        expect![[r#"
            f = lambda g:'a -> 'a. lambda r:{a:Nat * Nat | 'r}. "λ" @ (g/x).(r \\ a); // →
            succ (fix (lambda n. case <a=1> of <a=k> => k));"#]],
    );
    convert(
        "Unicode",
        "f = lambda g:'a -> 'a. \\r:{a:Nat * Nat | 'r}. 2 * 2 @ (g/x).(r \\\\ a); // ->\ncase 1 of 0 ==> 1 | succ k => k;",
        expect![[r#"
            f = λg:α → α. λr:{a:Nat × Nat | ρ}. 2 * 2 ∘ (g/x)·(r ∖ a); // ->
            case 1 of 0 ⇒ 1 | succ k ⇒ k;"#]],
    );
}

#[test]
fn erasing_is_offered_only_where_inference_finds_the_same_meaning() {
    check(
        "Erase the annotations, for",
        "§f = λx:Nat. x; f 1;",
        expect!["f = λx. x; f 1;"],
    );
    for text in [
        "§λf:Top → Nat. {f 1, f true};",
        "§λd:Top. try 1 with d;",
        "§λe:{pred:Nat}. pred ∘ e;",
        "§f = λx:Top. x; r = ref (f 1); r := true;",
    ] {
        check("Erase", text, expect![""]);
    }
}

#[test]
fn erasing_keeps_comments() {
    check(
        "Erase",
        "§f = λx /* in metres */ : Nat. x + 1;",
        expect!["f = λx /* in metres */. x + 1;"],
    );
    check(
        "Erase",
        "§f : {a:Nat // first\n  } = {a=1};",
        expect![[r#"
        f // first
           = {a=1};"#]],
    );
}

#[test]
fn annotations_are_spelt_as_the_file_is() {
    check(
        "Write",
        "§\\f x. f x;",
        expect![r#"\(f:'a -> 'b) (x:'a). f x;"#],
    );
    check(
        "Write",
        "§λg:α -> α. λf. f g;",
        expect!["λg:α -> α. λf:(α -> α) -> β. f g;"],
    );
}

#[test]
fn each_mu_gets_its_own_parenthesis_and_none_a_hidden_fix() {
    convert(
        "ASCII",
        "⟨a=μa. \\m:Nat. μb. λn:Nat. m⟩;",
        expect![r#"<a=fix (\a. \m:Nat. fix (\b. \n:Nat. m))>;"#],
    );
    convert(
        "ASCII",
        "e = {fix=1}; (μf. λn. n) ∘ e;",
        expect!["e = {fix=1}; (μf. lambda n. n) @ e;"],
    );
}

#[test]
fn functions_and_patterns_are_annotated_and_erased() {
    check(
        "Write",
        "§add (a, b){x=c}d = a + b + c + d;",
        expect!["add ((a, b):{Nat, Nat})({x=c}:{x:Nat | ρ})(d:Nat) = a + b + c + d;"],
    );
    check(
        "Write",
        "§letrec even n = n == 0 || odd (n - 1) and odd n : Bool = n != 0 && even (n - 1);",
        expect![
            "letrec even (n:Nat) : Bool = n == 0 || odd (n - 1) and odd (n:Nat) : Bool = n != 0 && even (n - 1);"
        ],
    );
    check(
        "Write",
        "§letrec sum l = case l of [] ⇒ 0 | h :: t ⇒ h + sum t;",
        expect!["letrec sum (l:List Nat) : Nat = case l of [] ⇒ 0 | h :: t ⇒ h + sum t;"],
    );
    check(
        "Erase",
        "§add ((a, b):{Nat, Nat}) (<only=c> : <only:Nat>) (d:Nat) : /* sum */ Nat = a + b + c + d;",
        expect!["add (a, b) (<only=c>) d /* sum */ = a + b + c + d;"],
    );
    check(
        "Erase",
        "§let f (x:Nat) : Nat = x + 1 in let y : Nat = 2 in f y;",
        expect!["let f x = x + 1 in let y = 2 in f y;"],
    );
    check(
        "Erase",
        "§letrec f (x:Nat) : Nat = g x and g (x:Nat) : Nat = x; g 1 + f 2;",
        expect!["letrec f x = g x and g x = x; g 1 + f 2;"],
    );
    check(
        "Erase",
        "§letrec f (n:Nat) : Nat = n + 1 and g (p:{x:Nat}) : Nat = p.x; r = ref g;",
        expect![[""]],
    );
}

#[test]
fn comparisons_and_recursion_keep_their_meaning_in_ascii() {
    convert(
        "ASCII",
        "{1 ≤ 2, 1 ≥ 2, 1 ≠ 2, ⟨a=1 ≥ 2⟩, ⟨a=(1 ≥ 2)⟩, ⟨a=λx. x≥2 && 1 ≠ x⟩};",
        expect![
            "{1 <= 2, 1 >= 2, 1 != 2, <a=(1 >= 2)>, <a=(1 >= 2)>, <a=lambda x. (x>=2) && 1 != x>};"
        ],
    );
    convert(
        "ASCII",
        "letrec f = λn. f n and g l = case l of [] ⇒ μx. x | _ ⇒ f 1;\nletrec h = λn. h n;",
        expect![[r#"
            letrec f = lambda n. f n and g l = case l of [] => fix (lambda x. x) | _ => f 1;
            letrec h = lambda n. h n;"#]],
    );
    convert(
        "Unicode",
        "letrec f l = case l of [] => 1 <= 2 | _ => (\\x. x >= 1) 2;",
        expect!["letrec f l = case l of [] ⇒ 1 <= 2 | _ ⇒ (λx. x >= 1) 2;"],
    );
}

#[test]
fn the_name_of_the_pure_calculus_is_no_sign_to_respell() {
    let (_, analysis, file, _) = crate::open("#calculus lambda; λx. x;");
    let conversions = analysis.conversions(file, &[]).unwrap().into_iter();
    assert!(
        conversions
            .map(|it| it.title)
            .eq(["Convert the file to ASCII"])
    );
}
