//! What `explain --proof` prints is accepted, and what is accepted is true.

use std::collections::BTreeSet;

use lamlens_core::expr::ExprKind;
use lamlens_core::judgement::Claim;
use lamlens_hand::Outcome;
use lamlens_hir::Rule;
use lamlens_ide::{Analysis, Notation, TextRange};
use lamlens_print::{TypePrinter, print_expr};
use proptest::prelude::*;
use proptest::sample::Index;

use super::{is_right, programs_in_any_calculus, verdict};
use crate::agreement::STYLE;
use crate::{checked, derivations, types};

fn derivation_of_last(program: &str, notation: Notation) -> Result<String, &'static str> {
    let (mut db, file) = checked(program);
    let at = TextRange::empty(db.source(file).ranges().last().unwrap().start());
    Analysis::of(&mut db, file)
        .derivation_by_hand(file, at, false, notation)
        .unwrap()
}

/// Each word of a family may be mistaken for another.
const FAMILIES: [&[&str]; 5] = [
    &["Nat", "Bool", "Unit", "Top", "Bot"],
    &["Ref", "Source", "Sink"],
    &["a", "b", "c", "d"],
    &[
        "true", "false", "0", "1", "unit", "error", "wide", "cast", "less", "yes",
    ],
    &["X", "Y", "α", "β"],
];

/// A name must not get a type that only its value has.
const DEFINITIONS: &str = "wide : Top = 0; cast = true as Top; less = pred 1; yes = true;\n";

/// The text in pieces, of which each word is one.
fn words(text: &str) -> Vec<&str> {
    let is_letter = |it: char| it.is_alphanumeric() && it != 'λ' && it != 'μ' || it == '-';
    let pieces = text.split_inclusive(|it| !is_letter(it));
    pieces
        .flat_map(|it| <[_; 2]>::from(it.split_at(it.trim_end_matches(|it| !is_letter(it)).len())))
        .collect()
}

/// A slip in one place, or one that is carried through the lines, since that is the more often accepted.
fn changed(text: &str, (sort, place, choice): (u8, Index, Index)) -> String {
    let (mut lines, mut words) = (Vec::from_iter(text.split_inclusive('\n')), words(text));
    let family = |word: &str| FAMILIES.into_iter().find(|it| it.contains(&word));
    let pick = |fits: &dyn Fn(&str) -> bool| {
        let places = Vec::from_iter((0..words.len()).filter(|&at| fits(words[at])));
        (!places.is_empty()).then(|| *place.get(&places))
    };
    let (line, other) = (place.index(lines.len()), choice.index(lines.len()));
    match sort {
        0 => _ = lines.remove(line),
        1 => lines.swap(line, other),
        2 if let Some(at) = pick(&|it| Rule::named(it).is_some()) => {
            let rules = Vec::from_iter(
                Rule::ALL
                    .iter()
                    .map(|it| it.name())
                    .filter(|it| it[..2] == words[at][..2]),
            );
            words[at] = *choice.get(&rules);
            return words.concat();
        }
        _ if let Some(at) = pick(&|it| family(it).is_some()) => {
            let (old, new) = (words[at], *choice.get(family(words[at]).unwrap()));
            // A word with its neighbours is in the same term or type in each line that has it.
            let reach = [0, 2, 4, 8][usize::from(sort % 4)].min(at);
            let around = |at: usize| words.get(at.checked_sub(reach)?..=at);
            let is_meant = |other: usize| {
                other == at || sort > 3 && words[other] == old && around(other) == around(at)
            };
            return (0..words.len())
                .map(|it| if is_meant(it) { new } else { words[it] })
                .collect();
        }
        _ => {}
    }
    lines.concat()
}

/// `t as T`, if a program ends in an accepted derivation of `⊢ t : T`, and `t` has every annotation.
fn ascription(program: &str) -> Option<String> {
    let verdict = verdict(program).filter(|it| it.outcome == Outcome::Right)?;
    let root = verdict
        .written
        .judgements
        .first()?
        .as_ref()
        .filter(|it| it.context.is_empty())?;
    let Claim::Typing(term, ty) = &root.claim else {
        return None;
    };
    let mut is_annotated = true;
    term.walk(|part| {
        is_annotated &= match part.kind() {
            ExprKind::Lambda(x, _) | ExprKind::Mu(x, _) => x.annotation.is_some(),
            ExprKind::LetRec { bindings, .. } => bindings.iter().all(|x| x.annotation.is_some()),
            ExprKind::PatternLambda(annotation, _) => annotation.is_some(),
            _ => true,
        }
    });
    let ty = TypePrinter::keeping(STYLE, []).print(ty);
    is_annotated.then(|| format!("({}) as {ty};", print_expr(term, STYLE)))
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn a_printed_derivation_is_accepted_in_every_calculus(program in programs_in_any_calculus()) {
        prop_assert_eq!(derivations::verify(&program, &mut BTreeSet::new()), Vec::<String>::new());
        if let Ok(text) = derivation_of_last(&program, Notation::Ascii) {
            prop_assert!(is_right(&format!("{program}{text}")), "{}", text);
        }
    }

    #[test]
    fn an_accepted_derivation_has_a_term_that_checks(
        program in programs_in_any_calculus(),
        changes in prop::collection::vec((0..8_u8, any::<Index>(), any::<Index>()), 12),
    ) {
        let Ok(mut text) = derivation_of_last(&program, Notation::Unicode) else { return Ok(()) };
        let program = if is_right(&format!("{program}{DEFINITIONS}{text}")) { program + DEFINITIONS } else { program };
        for change in changes.into_iter().take(200_000 / text.len()) {
            let attempt = changed(&text, change);
            if !attempt.starts_with("#prove") {
                continue;
            }
            if let Some(item) = ascription(&format!("{program}{attempt}")) {
                prop_assert!(types(&format!("{program}{item}")).pop().unwrap().is_some(), "{}\n{}", item, attempt);
                text = attempt;
            }
        }
    }
}

#[test]
fn the_derivation_of_each_kind_of_item_is_accepted() {
    for program in [
        "#subtype (∀X<:{a:Nat}. {b:X, a:X}) <: (∀X<:{a:Nat}. {a:{}});",
        "#without EquiRecursion; #subtype (μX. {a:X, b:Nat}) <: (μY. {a:Y});",
        "#without T-Sub; (λr:{a:Nat, b:Bool}. r) {b=true, a=1};",
        "#unsound Ref; (ref {a=1}) as Ref {};",
        "Pair = λX. λF::*⇒*. ∀R. (F X → List X → R) → R;",
        "#infer succ a;",
        "let f = λx. x in (f 0 as Nat) < 0;",
        "λX. λx:X. λX. λy:X. x;",
    ] {
        for notation in [Notation::Unicode, Notation::Ascii] {
            let text = derivation_of_last(program, notation).expect(program);
            assert!(is_right(&format!("{program}\n{text}")), "{text}");
        }
    }
}
