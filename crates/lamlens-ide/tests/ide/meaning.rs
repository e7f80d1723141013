//! A fix gives the program that was meant, or there is none; and no advice is a mere guess.

use lamlens_habits::HABITS;

use crate::mistakes::{errors, fixed, mistakes, run};

const TRANSLATIONS: &str = include_str!("../../../../test-data/translations.txt");
/// They have the names that templates like best.
const ABOVE: &str = "n = 7; x = 3; y = 20; p = 50;\n";
const NUMBERS: [&str; 4] = [
    "n",
    "x + y * p",
    "if true then x else y",
    "case x of 0 => 1 | succ k => k",
];
/// Each name that a fix may write, and another meaning that would check in its place.
const IMPOSTORS: [(&str, &str); 12] = [
    ("succ", "λ_:Nat. 99"),
    ("pred", "λ_:Nat. 99"),
    ("iszero", "λ_:Nat. false"),
    ("fix", "λf. f (λ_. 99)"),
    ("timesfloat", "λa:Float. λ_:Float. a"),
    ("inl", "λa. inr a"),
    ("unit", "99"),
    ("div", "λ_:Nat. λ_:Nat. 99"),
    ("mod", "λ_:Nat. λ_:Nat. 99"),
    ("pow", "λ_:Nat. λ_:Nat. 99"),
    ("append", "λl. λ_. l"),
    ("not", "λb:Bool. b"),
];
const MAX_FIXES: usize = 6;

struct Translation {
    written: String,
    meant: String,
    needs_fix: bool,
}

fn translations(part: &str) -> impl Iterator<Item = Translation> {
    let lines = part.lines().filter(|line| !line.starts_with("//"));
    lines.filter_map(|line| {
        let (written, meant) = line.split_once(" ⟹")?;
        Some(Translation {
            written: written.replace('␤', "\n"),
            meant: meant.trim_start_matches('?').to_owned(),
            needs_fix: !meant.starts_with('?'),
        })
    })
}

fn terms() -> impl Iterator<Item = Translation> {
    translations(TRANSLATIONS.split_once("// Items").unwrap().0)
}

impl Translation {
    fn with(&self, written: &str, meant: &str) -> Translation {
        Translation {
            written: self.written.replace('■', written),
            meant: self.meant.replace('■', meant),
            needs_fix: self.needs_fix,
        }
    }

    /// In a place where there may be no fix.
    fn inside(&self, written: &str, meant: &str) -> Translation {
        let outer = Translation {
            written: written.to_owned(),
            meant: meant.to_owned(),
            needs_fix: false,
        };
        outer.with(&self.written, &self.meant)
    }

    fn failure(&self) -> Option<String> {
        let meant = run(&format!("{ABOVE}({}\n);", self.meant)).expect(&self.meant);
        let text = format!("{ABOVE}{};", self.written);
        // A hole or a declared name has no value, and so no wrong one.
        match mended(&text).filter(|new| run(new).is_some() || !errors(new).is_empty()) {
            None => self
                .needs_fix
                .then(|| format!("no fix for {}", self.written)),
            Some(new) => wrong(&text, &new, &meant),
        }
    }
}

/// The text after its first fix, and the first after that, and so on. `None` if it has none.
fn mended(text: &str) -> Option<String> {
    let step = |text: &String| {
        (errors(text).iter()).find_map(|error| fixed(text, error.range).into_iter().next())
    };
    let steps = std::iter::successors(Some(text.to_owned()), step);
    steps.skip(1).take(MAX_FIXES).last()
}

fn wrong(old: &str, new: &str, meant: &str) -> Option<String> {
    let value = run(new).filter(|_| errors(new).is_empty());
    (value.as_deref() != Some(meant)).then(|| format!("{old}\n{new}\ngives {value:?}, not {meant}"))
}

#[track_caller]
fn assert_none(failures: impl Iterator<Item = String>) {
    let failures: Vec<String> = failures.collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_habit_with_a_fix_has_a_translation() {
    let said: String = translations(TRANSLATIONS)
        .filter(|own| own.needs_fix)
        .flat_map(|own| errors(&format!("{ABOVE}{};", own.with("n", "n").written)))
        .map(|found| found.message())
        .collect();
    // A hole has no value.
    let leaves_hole = |&(_, template): &(&str, &str)| template.contains('?');
    let unsaid = (HABITS.iter())
        .filter(|habit| habit.has_fix && !habit.rules.iter().all(leaves_hole))
        .filter(|habit| !said.contains(habit.says));
    assert_none(unsaid.map(|habit| habit.says.to_owned()));
}

#[test]
fn a_fix_keeps_the_meaning_whatever_the_parts_are() {
    let all = translations(TRANSLATIONS).flat_map(|own| {
        let count = if own.written.contains('■') {
            NUMBERS.len()
        } else {
            1
        };
        (0..count).map(move |index| Translation {
            needs_fix: own.needs_fix && index == 0,
            ..own.with(NUMBERS[index], NUMBERS[index])
        })
    });
    assert_none(all.step_by(crate::stride()).filter_map(|own| own.failure()));
}

#[test]
fn a_fix_keeps_the_meaning_inside_itself_and_inside_an_operator() {
    let all = terms().flat_map(|own| {
        let plain = own.with("n", "n");
        [
            plain.inside(&own.written, &own.meant),
            plain.inside("2 * (■) + 1", "2 * (■) + 1"),
            plain.inside("{a=■, b=1}.a", "■"),
            plain.inside("(λm. ■) 2", "■"),
            plain.inside("it = ■;\nit", "■"),
        ]
    });
    assert_none(all.step_by(crate::stride()).filter_map(|own| own.failure()));
}

#[test]
fn a_fix_uses_no_name_that_a_binder_hides() {
    let all = terms().flat_map(|own| {
        let plain = own.with("n", "n");
        let unused = IMPOSTORS
            .iter()
            .filter(move |(name, _)| !own.written.contains(name));
        unused.map(move |(name, term)| plain.inside(&format!("let {name} = {term} in\n  ■"), "■"))
    });
    assert_none(all.step_by(crate::stride()).filter_map(|own| own.failure()));
}

#[test]
fn a_translation_uses_no_name_that_an_item_above_hides() {
    assert_none(translations(TRANSLATIONS).filter_map(|own| {
        let hidden = impostors_for(&own.written) + "■";
        own.with("n", "n").inside(&hidden, "■").failure()
    }));
}

/// A definition of each that `text` doesn't mention.
fn impostors_for(text: &str) -> String {
    let unused = IMPOSTORS.iter().filter(|(name, _)| !text.contains(name));
    unused
        .map(|(name, term)| format!("{name} = {term};\n"))
        .collect()
}

/// The mistakes, among which is every habit, each with the value after its fix.
fn mistakes_with_values() -> impl Iterator<Item = (String, String)> {
    mistakes().into_iter().filter_map(|(heading, program)| {
        let (_, value) = heading.split_once(" ⟹ ")?;
        (value != "?").then(|| (program, value.to_owned()))
    })
}

/// What is wrong with the first fix that mends all of `text`, if one does.
fn wrong_fix(text: &str, value: &str) -> Option<String> {
    let fixes = fixed(text, errors(text).first()?.range);
    // A hole or a declared name has no value.
    let mut whole = fixes
        .iter()
        .filter(|new| errors(new).is_empty() && run(new).is_some() && !new.contains('?'));
    wrong(text, whole.next()?, value)
}

#[test]
fn a_fix_uses_no_name_that_an_item_above_hides() {
    assert_none(
        mistakes_with_values().filter_map(|(program, value)| {
            wrong_fix(&(impostors_for(&program) + &program), &value)
        }),
    );
}

#[test]
fn a_mistake_in_a_last_term_has_the_same_fix_inside_another() {
    let nested = mistakes_with_values().filter_map(|(program, value)| {
        let program = program.trim_end().strip_suffix(';')?;
        let (above, term) = program.split_at(program.rfind('\n').map_or(0, |at| at + 1));
        let is_whole_term = errors(above).is_empty() && !term.contains(';');
        is_whole_term.then(|| {
            let places = ["{0, ■}.2", "(λ_:Nat. ■) (1 + 1)", "let _ = 0 in ■"];
            places.map(|place| {
                (
                    format!("{above}{};", place.replace('■', term)),
                    value.clone(),
                )
            })
        })
    });
    let nested: Vec<_> = nested.flatten().collect();
    assert!(nested.len() > 300, "{}", nested.len());
    assert_none((nested.iter()).filter_map(|(text, value)| wrong_fix(text, value)));
}

#[test]
fn a_fix_loses_no_word() {
    for (text, word) in [
        ("def f(a) -> Top: a\n", "Top"),
        ("function f(a): Top { return a; }", "Top"),
        ("const f: Nat -> Top = a => a;", "Top"),
        ("if true then 1 else failwith \"oops\";", "oops"),
        ("data Light = On | Off deriving Show;", "Show"),
        ("def f(a: Nat, b: Top): return a\n", "Top"),
    ] {
        assert!(mended(text).is_some_and(|new| new.contains(word)), "{text}");
    }
    for text in [
        "f 0 = 1;",
        "a:Nat ⊢ succ a;",
        "inc = succ; λa. let b = pred inc a;",
        "same : forall X, X -> X = λa. a;",
        "1 == true;",
        "T = Nat; type t = Bool; λa:T. a;",
        "a = (-1);",
        "a = show 1;",
    ] {
        assert_eq!(mended(text), None);
    }
}

#[track_caller]
fn assert_no_fix(texts: &[&str]) {
    assert_none(texts.iter().filter_map(|text| {
        assert!(!errors(text).is_empty(), "{text}");
        Some(format!("{text}\nbecomes\n{}", mended(text)?))
    }));
}

#[test]
fn a_fix_ends_in_no_new_error() {
    assert_no_fix(&["let f a = a + true;", "f = λa. f;", "λa:Nat. Succ true;"]);
}

#[test]
fn an_in_that_fits_in_several_places_has_no_fix() {
    assert_no_fix(&["f = λg a. let b = g a a b;", "let a = succ true;"]);
}

#[test]
fn a_keyword_of_another_language_may_be_defined() {
    for text in [
        "val x = x; val 1;",
        "const x y = x;",
        "var x = <var=x>; def f x = f x;",
    ] {
        assert_eq!(errors(text), []);
    }
    let found = errors("var x = <var=x>; one = var 1; x;");
    assert!(found.len() == 1 && !found[0].message().contains("keyword"));
    let slipped = "var x = <var x>; var 1;";
    assert_eq!(fixed(slipped, errors(slipped)[0].range), [""; 0]);
}

#[test]
fn a_phrase_that_a_semicolon_cuts_has_no_fix() {
    assert_no_fix(&[
        "r = ref 0;\nlet reset () =\n  r := 1;\n  r := !r + 2;;",
        "r = ref 0;\nlet reset () =\n  r := 1;\n  r := !r + 2;",
        "r = ref 0; let bump () = r := !r + 1; !r;;",
        "r = ref 0; bump = fun () -> r := !r + 1; !r;;",
        "r = ref 7; let r = ref 0 in r := 1; !r;;",
        "r = ref 0; (if false then let b = 1 in r := b; r := 2);",
    ]);
    assert!(mended("let rec f a = a;\nf [1; 2];;").is_some());
    assert!(mended("r = ref 0; let bump () = r := !r + 1;; !r;;").is_some());
}

#[test]
fn a_sign_that_means_something_else_in_its_language_has_no_fix() {
    assert_no_fix(&[
        "def half(n): return n // 2",
        "def half(n):\n    m = n // 2\n    return m\n",
        "half = lambda n: n // 2",
        "def f(n): return n ^ 1",
        "f = lambda n: n ^ 1;",
        "f = n => n ^ 1;",
        "const f = n => n ^ 1;",
        "def first(l): return l[0]",
    ]);
    assert!(mended("def same(n): return n # itself\n").is_some());
}

#[test]
fn a_fix_writes_no_handler_that_misses_an_error() {
    assert_no_fix(&[
        "try failwith \"x\" with _ -> 5;;",
        "try failwith \"x\" with λ_. 5;",
        "f = λa:Nat. error; try f 1 with _ -> 5;",
        "try head [] with _ -> 5;",
    ]);
}

#[test]
fn a_fix_defines_no_operator_and_no_part_of_a_number() {
    assert_no_fix(&[
        "def f(n): return n or 1",
        "λn. n or 1;",
        "1_000;",
        "0x10;",
        "1e3;",
        "not 1 + 1;",
        "let cat a b = a ^ b;",
    ]);
}

#[test]
fn advice_is_given_only_where_the_error_points_to_it() {
    for (text, guess) in [
        ("f : Nat → Nat = fix (λgo. λn. iszero n);", "missing"),
        (
            "f : Nat → Nat = μgo:Nat → Nat. λn:Nat. iszero n;",
            "missing",
        ),
        (
            "f : Nat → Nat = fix (λgo:Nat → Nat. λn:Nat. iszero n);",
            "missing",
        ),
        (
            "f : Nat → Bool = μgo:Nat → Nat. λn:Nat. iszero n;",
            "missing",
        ),
        ("k = λa:Nat. λb. a; k true;", "missing"),
        ("raise \"oops\";", "missing"),
        ("(λh:Bot→Bot. try error with h) (λx.x);", "missing"),
        ("r = ref 1; incr r; !r;", "inr"),
        ("raise \"oops\" 1;", "swapped"),
        ("λout. λA. λa:A. out a;", "out.a"),
        ("k = λa. λb. a; succ (k 1);", "unit"),
        ("{square 2};", "square=2"),
        ("λf. Y f;", "<y="),
        ("succ succ;", "f (g x)"),
        (
            "f a b = case a of 0 ⇒ case b of <u=_> ⇒ 1 | _ ⇒ 2;",
            "parentheses",
        ),
        ("succ (true as Nat);", "last argument"),
        ("Λa. λx. λa. x;", "λΛ"),
        ("x = λy. y; λx. x x;", "rename"),
        ("x = 1; λx:Bool. succ x;", "rename"),
        ("λx. λx:Bool. succ x;", "rename"),
        ("Nest A = μN. <one:A, more:N {A, A}>;", "N::"),
        ("λq:{∃X, X}. let {X, a} = q in λb:X Nat. 0;", "X::"),
    ] {
        let found = errors(text);
        assert!(
            found.len() == 1 && !found[0].message().contains(guess),
            "{text}: {found:?}"
        );
    }
    for (text, advice) in [
        ("raise \"oops\";", "`#exception String;`"),
        ("raise {code=1};", "`#exception {code:Nat};`"),
        ("try 1 with λe:Bool. 0;", "`#exception Bool;`"),
        ("λF. λa:F Nat Nat. a;", "`F::* ⇒ * ⇒ *`"),
    ] {
        assert!(errors(text)[0].message().contains(advice), "{text}");
    }
}
