//! Tries a fix before it is offered.

use lamlens_db::{Binding, Trial};
use lamlens_types::problem::{Code, Problem};

use super::{Edit, applied};
use crate::view::View;

/// The most items that are checked between an edit and the item that it should mend.
const MAX_BETWEEN: usize = 100;

/// What would come of an item after edits to it or to items above, with `overrides` above those.
pub(super) fn after(view: View<'_>, edits: &[Edit], mut overrides: Vec<Binding>) -> Option<Trial> {
    let span = edits.first().map_or(view.range(), |first| first.range.cover(view.range()));
    for above in View::within(view.db, view.file, span).take_while(|above| above.position <= view.position) {
        let own: Vec<Edit> = edits.iter().filter(|edit| above.range().contains_range(edit.range)).cloned().collect();
        let is_affected =
            || above.summary().uses.iter().any(|&used| overrides.iter().any(|binding| binding.item == used));
        if above.position == view.position || !own.is_empty() || is_affected() {
            let trial =
                view.db.check_text(above.spot(), &applied(above.text(), above.range().start(), &own), &overrides);
            if above.position == view.position {
                return Some(trial);
            }
            if overrides.len() == MAX_BETWEEN
                || trial.summary.signature.has_error && !above.summary().signature.has_error
            {
                return None;
            }
            overrides.extend(trial.summary.name.map(|name| Binding {
                name,
                item: above.item(),
                signature: trial.summary.signature,
            }));
        } else if let Some(name) = &above.summary().name {
            overrides.retain(|binding| binding.name != *name);
        }
    }
    None
}

/// Whether the item would have fewer problems with this code, and no more errors.
pub(super) fn mends(view: View<'_>, code: Code, trial: &Trial) -> bool {
    let count = |problems: &[Problem], counts: &dyn Fn(Code) -> bool| {
        problems.iter().filter(|it| counts(it.kind.code())).count()
    };
    let (old, new) = (&view.summary().problems, &trial.summary.problems);
    let (is_fixed, is_error) = (|other: Code| other == code, |other: Code| !other.is_warning());
    count(new, &is_fixed) < count(old, &is_fixed)
        && count(new, &is_error) <= count(old, &is_error)
        && trial.map.errors.len() <= view.map().errors.len()
}
