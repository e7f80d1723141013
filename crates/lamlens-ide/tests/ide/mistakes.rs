//! The mistakes in `test-data/mistakes`, and slips of one token in the examples.
//!
//! A mistake starts with a line `//// words ⟹ value`. It must get one diagnostic, which has those
//! words. If a value is given, a quick fix must leave only holes, and the last item with that value.

use std::fs;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use lamlens_habits::HABITS;
use lamlens_ide::{Diagnostic, Effect, Notation, TextRange};
use lamlens_run::Goal;
use lamlens_syntax::tokenize;

use crate::{OPTIONS, apply, open};

pub(crate) fn files(folder: &str) -> Vec<String> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("../../test-data")
        .join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

/// Each heading, with its program.
pub(crate) fn mistakes() -> Vec<(String, String)> {
    let all = files("mistakes").concat();
    let cases = all
        .split("//// ")
        .skip(1)
        .map(|case| case.split_once('\n').unwrap());
    cases
        .map(|(heading, program)| (heading.to_owned(), format!("{}\n", program.trim_end())))
        .collect()
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    let (_, analysis, file, _) = open(text);
    analysis.diagnostics(file, Notation::Unicode).unwrap()
}

pub(crate) fn errors(text: &str) -> Vec<Diagnostic> {
    let mut all = diagnostics(text);
    all.retain(|diagnostic| !diagnostic.code.is_warning());
    all
}

/// A mistake in one item may have a warning at its cause in another.
pub(crate) fn reported(text: &str) -> Vec<Diagnostic> {
    Some(errors(text))
        .filter(|errors| !errors.is_empty())
        .unwrap_or_else(|| diagnostics(text))
}

pub(crate) fn words(diagnostic: &Diagnostic) -> String {
    let labels = diagnostic
        .related
        .iter()
        .map(|related| format!("\n{}", related.label));
    diagnostic.message() + &labels.collect::<String>()
}

pub(crate) fn fixed(text: &str, range: TextRange) -> Vec<String> {
    let (_, analysis, file, _) = open(text);
    let actions = analysis
        .actions(file, range, Notation::Unicode)
        .unwrap()
        .into_iter();
    let fixes = actions.filter_map(|action| match action.effect {
        Effect::Edit {
            edits,
            fixes: Some(_),
        } => Some(apply(text, &edits)),
        _ => None,
    });
    fixes.collect()
}

/// The value of the last item.
pub(crate) fn run(text: &str) -> Option<String> {
    let ((_, analysis, file, _), mut last) = (open(text), None);
    let plan = analysis.plan(file, Goal::Everything).unwrap();
    plan.run(OPTIONS, &AtomicBool::new(false), |result| {
        last = result.value;
        ControlFlow::Continue(())
    });
    last
}

/// `?` if it has a hole.
fn last_value(text: &str) -> Option<String> {
    match &diagnostics(text)[..] {
        [] => run(text),
        all => all
            .iter()
            .all(|diagnostic| diagnostic.code.as_str() == "hole")
            .then(|| "?".to_owned()),
    }
}

#[test]
fn each_mistake_gets_one_diagnostic_that_names_it_and_a_fix_that_means_the_same() {
    let (all, mut failures, mut mended) = (mistakes(), Vec::new(), 0);
    for (heading, program) in &all {
        let (mention, value) = heading
            .split_once(" ⟹ ")
            .map_or((heading.as_str(), None), |(words, value)| {
                (words, Some(value))
            });
        let found = reported(program);
        let fixes = found
            .first()
            .map_or(Vec::new(), |first| fixed(program, first.range));
        let is_explained = found.len() == 1 && words(&found[0]).contains(mention);
        let is_mended = value.is_none_or(|value| {
            fixes
                .iter()
                .any(|fix| last_value(fix).as_deref() == Some(value))
        });
        if !is_explained || !is_mended {
            failures.push(format!(
                "//// {heading}\n{program}{:#?}\n{fixes:?}",
                found.iter().map(words).collect::<Vec<_>>()
            ));
        }
        mended += usize::from(value.is_some());
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    println!(
        "{} mistakes are explained, and {mended} of them mended",
        all.len()
    );
}

#[test]
fn every_habit_is_among_the_mistakes() {
    let said: String = mistakes()
        .iter()
        .flat_map(|(_, program)| reported(program))
        .map(|found| found.message())
        .collect();
    let unsaid: Vec<_> = HABITS
        .iter()
        .map(|habit| habit.says)
        .filter(|says| !said.contains(says))
        .collect();
    assert_eq!(unsaid, [""; 0]);
}

/// What is inserted, in turn.
const STRAYS: [&str; 24] = [
    "(", ")", "{", "}", "[", "]", ";", ",", ".", ":", "=", "→", "⇒", "|", "λ", "+", "<", ">", "x",
    "1", "Nat", "in", "if", "let",
];

#[test]
fn a_slip_of_one_token_nearly_always_gives_at_most_one_error() {
    let mut strays = STRAYS.iter().cycle();
    for (slip, is_deletion) in [("deleting", true), ("inserting", false)] {
        let (mut total, mut quiet) = (0, 0);
        for example in files("examples") {
            let before = errors(&example).len();
            for token in tokenize(&example).filter(|token| !token.kind.is_trivia()) {
                let (start, end) = (
                    usize::from(token.range.start()),
                    usize::from(token.range.end()),
                );
                let slipped = if is_deletion {
                    format!("{} {}", &example[..start], &example[end..])
                } else {
                    format!(
                        "{} {} {}",
                        &example[..start],
                        strays.next().unwrap(),
                        &example[start..]
                    )
                };
                total += 1;
                // Some examples show an error on purpose.
                quiet += usize::from(errors(&slipped).len() <= before + 1);
            }
        }
        let share = 100.0 * quiet as f64 / total as f64;
        println!("{slip} a token gives at most one error in {share:.1}% of {total} places");
        assert!(share >= 95.0);
    }
}

#[test]
fn a_habit_is_read_as_what_was_meant() {
    for (marked, ty) in [
        ("let §inc x = x + 1;", "Nat → Nat"),
        ("inc = fun x -> §x + 1;", "Nat"),
        ("def inc(x):\n    return x + 1\n§inc 2;", "Nat → Nat"),
        ("type Point = {x:Nat};\nλp:Point. p.§x;", "Nat"),
        ("area = §w * w where w = 3;", "Nat"),
    ] {
        let (_, analysis, file, cursors) = open(marked);
        let hover = analysis.hover(file, cursors[0], Notation::Unicode).unwrap();
        assert!(format!("{hover:?}").contains(ty), "{marked}: {hover:?}");
    }
}

#[test]
fn a_habit_names_its_definition_in_the_outline() {
    let (_, analysis, file, _) =
        open("let n = 5;\ndef inc(x): return x + 1;\ntype Point = {x:Nat};");
    let symbols = analysis.symbols(file, Notation::Unicode).unwrap();
    assert!(
        symbols
            .iter()
            .map(|symbol| &symbol.name)
            .eq(["n", "inc", "Point"])
    );
}

#[test]
fn a_guess_that_only_happens_to_check_is_not_given() {
    for text in [
        "λf. {f 1, f true};",
        "λf. f y;",
        "fix succ 1;",
        "{succ true};",
        "same = λx. x; same 1 2;",
        "x = 1; point.x;",
        "if true then 1;",
        "λb:Bool. b < 1;",
        "foldl f z l = z; foldl mod 1 2 3;",
    ] {
        let found = errors(text);
        assert!(
            found.len() == 1 && !found[0].notes.iter().any(|note| note.starts_with("write")),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn a_fix_keeps_comments_and_the_spelling_of_the_file() {
    let text = "same = \\x. x;\nlet inc /* one */ x = // more\n  x + 1;";
    let expected = "same = \\x. x;\n/* one */ inc x = // more\n  x + 1;";
    assert_eq!(fixed(text, errors(text)[0].range), [expected]);
}

#[test]
fn an_error_in_an_argument_does_not_make_a_wrong_guess_look_right() {
    let found = errors("both = λa:Nat. λb:Nat. {a, b};\n1 + both 1 true;\n");
    assert_eq!(found.len(), 2);
    for diagnostic in found {
        assert!(!diagnostic.message().contains("missing"), "{diagnostic:?}");
    }
}

/// What each fix of the first error makes of a text.
fn first_fixes(text: &str) -> Vec<String> {
    fixed(text, errors(text)[0].range)
}

#[test]
fn a_bracket_that_fits_in_several_places_has_a_fix_for_each() {
    assert_eq!(
        first_fixes("f x = succ (x * 2 + 1;"),
        ["f x = succ (x * 2 + 1);", "f x = succ (x * 2) + 1;"]
    );
}

#[test]
fn a_name_that_is_defined_further_down_is_not_declared() {
    assert_eq!(first_fixes("a n = b n; b n = n + 1;"), [""; 0]);
    // In one group, the second `a` would call itself.
    assert_eq!(first_fixes("a n = 0; a n = a n + b n; b n = a n;"), [""; 0]);
}

#[test]
fn a_signature_may_lead_to_a_missing_arm() {
    let text = "E = μE. <n:Nat, add:{E,E}, mul:{E,E}>;\nPeano = μN. <zero:Unit, next:N>;\n\
                letrec ev e = case e of <n=k> => k | <add=(a,b)> => ev a + ev b;";
    let annotated = text.replace("ev e", "ev (e:E)");
    assert_eq!(first_fixes(text), [annotated.as_str()]);
    assert_eq!(errors(&annotated)[0].code.as_str(), "missing-arm");
}

#[test]
fn what_is_meant_gets_no_warning() {
    for text in [
        "x : Nat; x + 1; x = 2;",
        "#untyped; x/; x = λy. y;",
        "apply f a b = f a b; apply mod 7 2;",
        "λf. f mod 7 2;",
        "λf:(Nat → Nat → Nat) → Nat → Nat. f div 2;",
        "letrec new () = ref 0 and get () = !(new ());",
        "letrec c = ref 0 and same x = x in same !c;",
        "c = ref 0; letrec n = !c and get () = n;",
    ] {
        assert!(diagnostics(text).is_empty(), "{text}");
    }
}

#[test]
fn passing_over_the_items_loses_no_expectation() {
    use lamlens_ide::expectations::{expectations, placed_expectations};
    for (_, program) in mistakes() {
        for text in [
            program.replace('\n', " //= 1\n"),
            program.replace(";\n", ";\n//: Nat\n"),
        ] {
            let items = Vec::from_iter(lamlens_syntax::split(&text).map(|item| item.range));
            let placed = placed_expectations(&text, &items).into_iter();
            assert_eq!(
                Vec::from_iter(placed.map(|(_, it)| it)),
                expectations(&text),
                "{text}"
            );
        }
    }
}
