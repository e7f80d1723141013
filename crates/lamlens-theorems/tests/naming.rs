//! An item's type variables have one naming, wherever they are shown.

use lamlens_ide::{Analysis, Block, Code, File, HintOptions, Notation, TextRange, TextSize};
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate::{Choices, choices};
use crate::{OPTIONS, checked, results_of};

/// A definition whose types have many variables, some of them written, with holes in it.
fn definitions() -> impl Strategy<Value = String> {
    fn term(choices: &mut Choices, depth: usize) -> String {
        let (name, inner) = (choices.name(), depth.saturating_sub(1));
        match if depth == 0 { 0 } else { choices.below(7) } {
            0 => choices.pick(&["a", "b", "c", "d", "?"]).to_owned(),
            1 => format!("(λ{name}. {})", term(choices, inner)),
            2 => format!(
                "(λ{name}:{}. {})",
                choices.pick(&["α", "β", "'a", "{a:γ | ρ}"]),
                term(choices, inner)
            ),
            3 => format!("({} {})", term(choices, inner), term(choices, inner)),
            4 => format!("{}.{name}", term(choices, inner)),
            5 => format!(
                "(if true then {} else {})",
                term(choices, inner),
                term(choices, inner)
            ),
            _ => format!("({}, {})", term(choices, inner), term(choices, inner)),
        }
    }
    choices().prop_map(|mut choices| {
        format!(
            "k = λa. λb. λc. λd. ({}, {});",
            term(&mut choices, 3),
            term(&mut choices, 3)
        )
    })
}

fn hovered(analysis: &Analysis, file: File, offset: TextSize, notation: Notation) -> String {
    match analysis
        .hover(file, offset, notation)
        .unwrap()
        .unwrap()
        .blocks
        .remove(0)
    {
        Block::Code(code) => code,
        other => panic!("{other:?}"),
    }
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn lenses_hints_and_diagnostics_name_variables_as_hover_does(
        program in definitions(),
        notation in select(&[Notation::Unicode, Notation::Ascii][..]),
    ) {
        let (mut db, file) = checked(&program);
        let analysis = Analysis::of(&mut db, file);
        let hover = |offset: TextSize| hovered(&analysis, file, offset, notation);
        if let Some(ty) = results_of(&analysis, file, lamlens_run::RunOptions { notation, ..OPTIONS }).remove(0).ty {
            prop_assert_eq!(format!("k : {ty}"), hover(0.into()));
        }
        let (whole, options) = (TextRange::up_to(TextSize::of(&program)), HintOptions { parameters: true, lets: true, subsumption: false });
        for hint in analysis.hints(file, whole, options, notation).unwrap().iter().filter(|hint| hint.label.len() < 60) {
            prop_assert_eq!(&hint.label[1..], &hover(hint.offset - TextSize::new(1))["a : ".len()..]);
        }
        for diagnostic in analysis.diagnostics(file, notation).unwrap().iter().filter(|it| it.code == Code::Hole) {
            let wanted = hover(diagnostic.range.start());
            let is_unnamed = wanted == "?" || wanted.len() > 200;
            prop_assert!(is_unnamed || diagnostic.headline.ends_with(&format!("`{wanted}`")), "{diagnostic:?} and {wanted}");
        }
    }
}

#[test]
fn an_error_names_an_unknown_as_what_it_later_became() {
    let (mut db, file) = checked("λa b c. (succ (c, c), if true then c else b);");
    let analysis = Analysis::of(&mut db, file);
    assert_eq!(
        hovered(&analysis, file, 6.into(), Notation::Unicode),
        "c : β"
    );
    assert!(
        analysis.diagnostics(file, Notation::Unicode).unwrap()[0]
            .headline
            .contains("`{β, β}`")
    );
}
