//! Judges a text as if it were pasted beside an item.

use lamlens_hand::{Finding, Outcome, judge};
use lamlens_print::TypePrinter;

use crate::common::view::ItemView;

/// The most bytes of a `#prove` or a `#steps`.
pub(super) const MAX_TEXT: usize = 2_000_000;

/// The text, if it is right where the item stands.
pub(super) fn marked(
    view: ItemView<'_>,
    text: String,
    types: &TypePrinter<'_>,
) -> Result<String, &'static str> {
    if types.has_hidden_names() {
        return Err("it would need a name that a later definition hides");
    }
    let has_error = |&item: &_| view.db.summary(item).signature.has_error;
    let unreadable = if view.summary().uses.iter().any(has_error) {
        "it uses a definition that has an error"
    } else {
        "it can't be written by hand: a name in it is reserved there, or it is nested too deeply"
    };
    let trial = (view.db.check_if_it_parses(view.place(), &text, &[]))
        .filter(|trial| !trial.summary.signature.has_error)
        .ok_or(unreadable)?;
    let (system, unavailable) = view
        .db
        .system(view.file, view.position, &trial.summary.uses);
    let verdict = judge(
        &trial.body,
        &trial.summary,
        &trial.facts,
        &system,
        &unavailable,
    );
    match verdict.outcome {
        Outcome::Right if !verdict.marks.is_empty() || verdict.steps.is_some() => {}
        Outcome::Right | Outcome::Limit => return Err("checking it passes the limit on work"),
        Outcome::Open | Outcome::Wrong if !system.added.is_empty() => {
            return Err("it is not right under the `#rule` items above");
        }
        Outcome::Wrong if verdict.findings.iter().all(is_about_let) => {
            return Err(
                "the checker generalises a `let` here that the simpler T-LetPoly of `#prove` doesn't",
            );
        }
        Outcome::Open | Outcome::Wrong => {
            return Err("the rules for work by hand can't follow it");
        }
    }
    let is_used = |name: &str| {
        view.visible(name)
            .next()
            .is_some_and(|it| trial.summary.uses.contains(&it))
    };
    Ok(match view.summary().names().find(|name| is_used(name)) {
        Some(name) => {
            format!("// This goes above the item, which gives `{name}` a new meaning.\n{text}")
        }
        None => text,
    })
}

fn is_about_let(finding: &Finding) -> bool {
    finding.why.says.starts_with("can't generalise")
}
