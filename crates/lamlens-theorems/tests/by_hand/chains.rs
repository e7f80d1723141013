//! What `trace --proof` prints is accepted, and a link is accepted only if the reducer takes it.

use std::ops::ControlFlow;

use lamlens_hand::Mark;
use lamlens_ide::{Analysis, Notation};
use lamlens_run::{Extent, Goal};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{is_right, programs_in_any_calculus, verdict};
use crate::agreement::NEVER_CANCELLED;
use crate::{OPTIONS, checked};

const MOST: u64 = 25;

/// The other steps may leave a term as it is written.
fn is_visible(rule: &str) -> bool {
    !["E-Def", "E-Extn", "E-Id"].contains(&rule)
}

/// The chain of a program's last item and the rules of its trace, unless it is right to have no chain.
fn chain_of_last(program: &str, notation: Notation) -> Option<(String, Vec<&'static str>)> {
    let (mut db, file) = checked(program);
    let (position, analysis) = (
        db.source(file).items().len() - 1,
        Analysis::of(&mut db, file),
    );
    let text = match analysis
        .steps_by_hand(file, position, MOST, notation)
        .unwrap()
    {
        Err(why) if why.contains("has an error") || why.contains("a definition") => return None,
        found => found.unwrap(),
    };
    let (plan, mut rules) = (
        analysis.plan(file, Goal::Trace(position)).unwrap(),
        Vec::new(),
    );
    let traced = plan.trace(
        OPTIONS,
        (0..10 * MOST, Extent::Abridged),
        &NEVER_CANCELLED,
        |state| {
            rules.extend(
                state
                    .next
                    .map(|(rule, _)| rule)
                    .filter(|&rule| is_visible(rule)),
            );
            if rules.len() < MOST as usize {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    );
    traced.ok().map(|_| (text, rules))
}

fn programs_by_any_strategy() -> impl Strategy<Value = String> {
    let strategies = select(&["value", "value", "name", "normal", "lazy-records"][..]);
    (strategies, programs_in_any_calculus())
        .prop_map(|(strategy, program)| format!("#strategy {strategy};\n{program}"))
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn a_printed_chain_is_accepted_and_has_the_rules_of_the_trace(
        program in programs_by_any_strategy(),
        notation in select(&[Notation::Unicode, Notation::Ascii][..]),
    ) {
        let Some((text, rules)) = chain_of_last(&program, notation) else { return Ok(()) };
        prop_assert!(is_right(&format!("{program}{text}")), "{}", text);
        let named = text.lines().filter_map(|line| Some(line.trim_end_matches(';').rsplit_once(" by ")?.1));
        let named = Vec::from_iter(named.filter(|rule| is_visible(rule)));
        let compared = if text.lines().count() > MOST as usize { named.len() } else { rules.len() };
        prop_assert_eq!(named, &rules[..compared]);
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_link_is_accepted_only_to_the_next_state(program in programs_by_any_strategy(), picks in any::<[(Index, Index); 3]>()) {
        let Some((text, _)) = chain_of_last(&program, Notation::Unicode) else { return Ok(()) };
        let links = text.trim_start_matches("#steps ").trim_end_matches(";\n").split("\n  ⟶ ");
        let states = Vec::from_iter(links.filter(|&it| it != "…").map(|it| it.rsplit_once(" by ").map_or(it, |it| it.0)));
        let holds = |from: &str, sign: &str, to: &str| {
            verdict(&format!("{program}#steps {from} {sign} {to};")).unwrap().marks[0] == Mark::Right
        };
        for (from, to) in picks.into_iter().filter(|_| states.len() > 1) {
            let (from, to) = (from.index(states.len() - 1), to.index(states.len()));
            // Under the book's calculi, some states in a row are spellings of one.
            let is_same = |one: usize, other: usize| one == other || holds(states[one], "=", states[other]);
            let mut spellings = (from..states.len()).take_while(|&it| is_same(from, it));
            let is_next = spellings.any(|it| it + 1 < states.len() && is_same(it + 1, to));
            let is_accepted = holds(states[from], "⟶", states[to]);
            if to == from + 1 || !program.contains("#calculus") {
                prop_assert_eq!(is_accepted, is_next, "{} to {} in {}", from, to, text);
            } else {
                prop_assert!(!is_accepted || is_next, "{} to {} in {}", from, to, text);
            }
            // One run takes every `with` that only a type could tell in the same way.
            if to >= from && !text.contains(" with ") {
                prop_assert!(holds(states[from], "⟶*", states[to]), "{} to {} in {}", from, to, text);
            }
        }
    }
}

#[test]
fn a_record_is_compared_as_it_is_printed() {
    assert!(is_right("#steps {a=succ 0 | {a=2}} ⟶ {a=1 | {a=2}};"));
    assert!(is_right("#steps (λx. id) 1 ⟶ {x=1};"));
    assert!(!is_right("#steps λx. id = λy. id;"));
}

#[test]
fn the_sign_of_a_comparison_is_no_link() {
    assert!(is_right("#steps 1 >= 0 --> true = true;"));
    assert!(is_right("#steps 0 < 0 = 0 < 0 = 0 < 0 --> false;"));
    assert!(is_right(
        "#steps 1 > 0 && 0 < 1 = 1 > 0 && 0 < 1 -->* true;"
    ));
    assert!(is_right("#steps (λv. v) <a = 0> --> <a=0>;"));
    assert!(is_right("#steps <a=0 < 1> = <a=0 < 1> --> <a=true>;"));
}

#[test]
fn a_definition_unfolds_with_its_type_variables() {
    let steps = |to: &str| is_right(&format!("k = λx. λy:α → β. x; #steps k 1 ⟶ λy:{to}. 1;"));
    assert!(steps("α → β") && steps("'a → 'b"));
    assert!(!steps("α → α") && !steps("Nat → β"));
}
