//! Without the occurs check, inference is still sound, and its types are minimal.

use std::collections::BTreeSet;

use lamlens_run::Status;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{derivations, results, types};

const SETTING: &str = "#without OccursCheck;";

/// Closed terms in which names are applied to themselves, and to their own parts.
fn terms() -> impl Strategy<Value = String> {
    let name = || select(&["x", "y"][..]);
    let term = name().prop_map(String::from);
    let body = term.prop_recursive(4, 12, 2, move |part| {
        let pair = || (part.clone(), part.clone());
        prop_oneof![
            3 => pair().prop_map(|(f, a)| format!("({f} {a})")),
            2 => (name(), part.clone()).prop_map(|(x, t)| format!("(λ{x}. {t})")),
            2 => (part.clone(), name()).prop_map(|(t, l)| format!("{t}.{l}")),
            1 => pair().prop_map(|(a, b)| format!("{{x={a}, y={b}}}")),
            1 => pair().prop_map(|(a, b)| format!("(if true then {a} else {b})")),
            1 => pair().prop_map(|(a, b)| format!("(let x = {a} in {b})")),
            1 => part.prop_map(|t| format!("<x={t}>")),
        ]
    });
    body.prop_map(|body| format!("λx y. {body}"))
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn an_inferred_recursive_type_checks_when_it_is_written(term in terms()) {
        let program = format!("{SETTING} {term};");
        if let Some(ty) = results(&program).pop().unwrap().ty {
            let written = format!("{SETTING} it : {ty} = {term};");
            prop_assert!(types(&written).iter().all(Option::is_some), "{}", written);
            prop_assert_eq!(derivations::verify(&program, &mut BTreeSet::new()), Vec::<String>::new());
        }
    }

    #[test]
    fn terms_of_inferred_recursive_types_are_never_stuck(term in terms()) {
        for argument in ["λz. z", "{x=λz. z, y=λz. z.x}"] {
            let program = format!("{SETTING} ({term}) ({argument}) ({argument});");
            prop_assert_ne!(results(&program).pop().unwrap().status, Status::Stuck, "{}", program);
        }
    }
}

#[test]
fn the_type_of_an_object_is_as_long_as_its_methods() {
    let methods = || (0..60).map(|index| format!("m{index}"));
    let calls: Vec<_> = methods().map(|method| format!("o.{method} o")).collect();
    let fields: Vec<_> = methods()
        .map(|method| format!("{method}:X → Nat"))
        .collect();
    let result = results(&format!("{SETTING} λo. {};", calls.join(" + "))).pop();
    let expected = format!("(μX. {{{} | ρ}}) → Nat", fields.join(", "));
    assert_eq!(result.unwrap().ty, Some(expected));
}
