//! Functions whose normal forms invite capture.

use proptest::prelude::*;

use super::{Choices, choices};

/// A function `λsample x. …` in which one λ is used on itself. What is passed to `sample` stays in
/// the normal form, so there a binder comes to stand under its own copy, and a substitution has
/// every chance to capture.
pub(crate) fn self_nesting_functions() -> impl Strategy<Value = String> {
    fn number(choices: &mut Choices, numbers: &[String], depth: usize) -> String {
        let (name, inner) = (choices.name(), depth.saturating_sub(1));
        match if depth == 0 { 0 } else { choices.below(4) } {
            0 => choices.pick(numbers),
            1 => format!(
                "({} + 2 * {})",
                number(choices, numbers, inner),
                number(choices, numbers, inner)
            ),
            2 => format!("(k {})", number(choices, numbers, inner)),
            _ => format!(
                "(sample (λ{name}. {}))",
                number(
                    choices,
                    &[numbers, std::slice::from_ref(&name)].concat(),
                    inner
                )
            ),
        }
    }
    choices().prop_map(|mut choices| {
        format!(
            "λsample. (λg. g (g succ)) (λk x. {})",
            number(&mut choices, &["x".to_owned()], 4)
        )
    })
}
