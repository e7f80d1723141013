//! Every action that is offered parses, keeps each comment with its code, and keeps types and
//! values unless it is a fix.

use std::collections::BTreeSet;

use lamlens_ide::{
    Action, Analysis, Code, Edit, Effect, HintOptions, Notation, TextRange, TextSize, applied,
};
use lamlens_run::Status;
use lamlens_syntax::{SyntaxKind, tokenize};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::{Choices, EVERYTHING, choices, programs};
use crate::{checked, results, types};

/// Items that each call for some fix, or that put a rewrite in a tight spot.
const SLIPS: [&str; 17] = [
    "",
    "",
    "again = λn : Nat . if iszero n then 0 else again ( pred n ) ;",
    "again : Nat → Nat = \\ n . again n ;",
    "let again = λn : Nat . again n in 1 ;",
    "2 * let spare = 1 in 3 + 4 ;",
    "( unit ; let spare = ( 1 , 2 ) in unit ; 5 - let other = 1 in 3 - 2 ) ;",
    "λs : Nat + Nat . ( case s of inl n ⇒ n ) ;",
    "λs : ⟨ a : Nat , b : Nat ⟩ . case s of ⟨ a = n ⟩ ⇒ case n of 0 ⇒ 1 | succ k ⇒ k ;",
    "{ x = 1 } as { x : Nat , y : Nat } ;",
    "λp : { x : Nat | ρ } . p . y + 1 ;",
    "1 + step ;",
    "λn : Nat . λn : Bool . if n then succ n else 0 ;",
    "counter = 1 ; countr ;",
    "λn : Nat . n + ? ;",
    "λr : Ref Nat . r := 1 ; ! r ;",
    "( μa . λm : Nat . μb . λn : Nat . m ) 3 2 ;",
];

/// A generated program and a slip, with predefined names hidden, and numbered comments between the
/// tokens.
fn commented_programs() -> impl Strategy<Value = String> {
    (programs(EVERYTHING), choices()).prop_map(|(program, mut choices)| {
        let hidden = choices.pick(&[
            "",
            "",
            "fix = 1;\n",
            "fix = λf. f;\n",
            "id = 0; pred = succ;\n",
        ]);
        let text = format!("{hidden}{}\n{program}", choices.pick(&SLIPS));
        with_comments(&text, &mut choices)
    })
}

fn with_comments(text: &str, choices: &mut Choices) -> String {
    let mut commented = String::new();
    for (number, token) in tokenize(text).enumerate() {
        commented += &text[token.range];
        if token.kind == SyntaxKind::Whitespace {
            match choices.below(6) {
                1 => commented += &format!("/* c{number} */ "),
                2 => commented += &format!("// c{number}\n  "),
                3 => commented += &format!("/* c{number}\n// inside */ "),
                _ => {}
            }
        }
    }
    commented
}

fn comments(text: &str) -> Vec<&str> {
    let comments = tokenize(text)
        .filter(|token| token.kind.is_trivia() && token.kind != SyntaxKind::Whitespace);
    comments.map(|token| &text[token.range]).collect()
}

/// Whether an edit puts an arm, a field or an item between a `//` comment and the code that it
/// trails, or between the comments above an item and that item.
fn parts_a_comment_from_its_code(
    text: &str,
    Edit {
        range,
        text: inserted,
    }: &Edit,
) -> bool {
    let (before, after) = text.split_at(range.start().into());
    let last_line = before
        .trim_end()
        .lines()
        .last()
        .unwrap_or_default()
        .trim_start();
    let follows_own_line_comment = last_line.starts_with("// c")
        || last_line.starts_with("/* c") && last_line.ends_with("*/") && !last_line.contains(';');
    let is_clause = inserted.contains('?') || inserted.contains(", ");
    range.is_empty()
        && (is_clause && after.trim_start_matches(' ').starts_with("//")
            || inserted.contains(';') && follows_own_line_comment && !after.starts_with('/'))
}

/// Each item's status, and its value if that has no code in it.
fn outcomes(text: &str) -> Vec<(Status, Option<String>)> {
    results(text)
        .into_iter()
        .map(|result| {
            (
                result.status,
                result.value.filter(|value| !value.contains('λ')),
            )
        })
        .collect()
}

fn offered(text: &str) -> Vec<Action> {
    let (mut db, file) = checked(text);
    let (analysis, whole) = (
        Analysis::of(&mut db, file),
        TextRange::up_to(TextSize::of(text)),
    );
    let mut actions = analysis.conversions(file, &[]).unwrap();
    for &item in analysis.source(file).ranges() {
        actions.extend(analysis.actions(file, item, Notation::Unicode).unwrap());
    }
    let hints = analysis.hints(
        file,
        whole,
        HintOptions {
            parameters: true,
            lets: true,
            subsumption: false,
        },
        Notation::Unicode,
    );
    let accepted = hints
        .unwrap()
        .into_iter()
        .filter(|hint| !hint.edits.is_empty())
        .take(3);
    actions.extend(accepted.map(|hint| Action {
        title: "Accept".to_owned(),
        effect: Effect::Edit {
            edits: hint.edits,
            fixes: None,
        },
    }));
    actions
}

/// Gives the first word of each action's title.
fn try_every_action(text: &str) -> BTreeSet<String> {
    let (old_types, old_outcomes, mut titles) = (types(text), outcomes(text), BTreeSet::new());
    for Action { title, effect } in offered(text) {
        let Effect::Edit { edits, fixes } = effect else {
            continue;
        };
        let new = applied(text, 0.into(), &edits);
        let context = format!("{title}\n{text}\n{new}");
        assert!(lamlens_syntax::parse(&new).errors.is_empty(), "{context}");
        if title.starts_with("Start") {
            // It copies a term, with any comments in it.
            let mut later = comments(&new).into_iter();
            let are_kept = comments(text)
                .into_iter()
                .all(|old| later.any(|new| new == old));
            assert!(are_kept, "{context}");
        } else {
            assert_eq!(comments(&new), comments(text), "{context}");
        }
        if fixes.is_some() {
            assert!(
                !edits
                    .iter()
                    .any(|edit| parts_a_comment_from_its_code(text, edit)),
                "{context}"
            );
        }
        if title.starts_with("Start") {
            // It adds one item, and the others do as they did.
            let mut new_outcomes = outcomes(&new);
            let pairs = old_outcomes.iter().zip(&new_outcomes);
            new_outcomes.remove(pairs.take_while(|(old, new)| old == new).count());
            assert_eq!(new_outcomes, old_outcomes, "{context}");
        } else if fixes.is_none_or(|(code, _)| code == Code::UnusedBinding) {
            // What an item that uses a faulty one means is not settled.
            let is_settled = |index: usize| {
                old_outcomes
                    .get(index)
                    .is_none_or(|it| it.0 != Status::Skipped)
            };
            let mut new_outcomes = outcomes(&new);
            for index in (0..old_outcomes.len()).filter(|&index| !is_settled(index)) {
                new_outcomes[index] = old_outcomes[index].clone();
            }
            assert_eq!(new_outcomes, old_outcomes, "{context}");
            for (_, (old, new)) in old_types
                .iter()
                .zip(types(&new))
                .enumerate()
                .filter(|it| is_settled(it.0))
            {
                let is_more_general = old
                    .as_ref()
                    .zip(new.as_ref())
                    .is_some_and(|(old, new)| new.has_instance(&new.variables(), old));
                assert!(
                    *old == new || is_more_general && title.ends_with("more general type"),
                    "{context}"
                );
            }
        }
        titles.extend(title.split(' ').next().map(str::to_owned));
    }
    titles
}

#[test]
fn generated_programs_call_for_every_kind_of_action() {
    let mut runner = TestRunner::deterministic();
    let sample = (0..150).map(|_| {
        commented_programs()
            .new_tree(&mut runner)
            .unwrap()
            .current()
    });
    let titles: BTreeSet<_> = sample.flat_map(|text| try_every_action(&text)).collect();
    let all = [
        "Accept", "Add", "Change", "Convert", "Declare", "Erase", "Fill", "Make", "Name", "Put",
        "Remove", "Rename", "Start", "Write",
    ];
    assert!(titles.iter().eq(all), "{titles:?}");
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_action_parses_and_keeps_comments_types_and_values(text in commented_programs()) {
        try_every_action(&text);
    }
}
