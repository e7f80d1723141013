//! A printed value, pasted in its place, has its type and does the same, unless it names something
//! hidden.

use lamlens_run::{ItemResult, Status};
use lamlens_syntax::{SyntaxKind, tokenize};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::closures;
use crate::results;

fn last(program: &str) -> ItemResult {
    results(program).pop().unwrap()
}

/// Whether it has a cell, or a primed name. The generator's binders have one letter, and only those
/// are primed as binders.
fn names_something_hidden(value: &str) -> bool {
    let mut names = tokenize(value)
        .filter(|token| token.kind == SyntaxKind::LowerName)
        .map(|token| &value[token.range]);
    names.any(|name| {
        name.ends_with('\'') && name.trim_end_matches('\'').len() > 1
            || name
                .strip_prefix('l')
                .is_some_and(|number| number.parse::<u32>().is_ok())
    })
}

/// Gives the value, if it was pasted and observed.
fn paste((above, term, observer): &(String, String, String)) -> Option<String> {
    let original = last(&format!("{above}{term};"));
    let (value, ty) = original
        .value
        .zip(original.ty)
        .filter(|_| original.status == Status::Ok)?;
    if names_something_hidden(&value) {
        return None;
    }
    let pasted = last(&format!("{above}({value}) as {ty};"));
    assert_eq!(pasted.status, Status::Ok, "{value} is no {ty}");
    let before = last(&format!("{above}subject = {term}; {observer};"));
    let after = last(&format!(
        "{above}{term}; subject = ({value}) as {ty}; {observer};"
    ));
    if matches!(
        before.status,
        Status::Error | Status::Limit | Status::Skipped
    ) {
        return None;
    }
    assert_eq!(
        (after.status, after.value),
        (before.status, before.value),
        "{value}"
    );
    Some(value)
}

#[test]
fn most_generated_values_can_be_pasted() {
    let mut runner = TestRunner::deterministic();
    let values: Vec<_> = (0..300)
        .filter_map(|_| paste(&closures().new_tree(&mut runner).unwrap().current()))
        .collect();
    assert!(
        values.len() > 150 && values.iter().any(|value| value.contains("}).1")),
        "{}",
        values.len()
    );
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_printed_value_has_its_type_and_does_the_same(
        (above, term, observer) in closures(),
        setting in select(&["", "", "", "#without T-Sub;", "#without Shadowing;", "#without T-LetPoly;"][..]),
    ) {
        paste(&(format!("{setting}{above}"), term, observer));
    }
}
