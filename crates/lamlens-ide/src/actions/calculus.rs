//! The fix for an error that another calculus wouldn't give.

use lamlens_print::Notation;
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use super::action::{Action, Effect};
use crate::common::expectations::has_checks;
use crate::common::view::ItemView;
use crate::{calculi, diagnostics};

pub(super) fn fix(view: ItemView<'_>, selection: TextRange, notation: Notation) -> Option<Action> {
    // Expectations and blanks were written for the file's calculus, and a trial doesn't judge them.
    if !view.summary().signature.has_error || has_checks(view.source().text()) {
        return None;
    }
    let own = diagnostics::of_items(view.db, view.file, [view.position].into_iter(), notation);
    let error = own.into_iter().find(|it| {
        !it.code.is_warning() && it.code != Code::Limit && it.range.intersect(selection).is_some()
    })?;
    let (calculus, edit) = calculi::mending(view)?;
    let title = match calculus {
        Some(calculus) if calculus.is_untyped() => {
            format!(
                "Write `#calculus {};`, so that no types are checked",
                calculus.name()
            )
        }
        Some(calculus) => format!("Write `#calculus {};`", calculus.name()),
        None => "Remove the `#calculus`, for the whole language".to_owned(),
    };
    let (edits, fixes) = (vec![edit], Some((error.code, error.range)));
    let effect = Effect::Edit { edits, fixes };
    Some(Action { title, effect })
}
