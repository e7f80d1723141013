//! The fix for an error that another calculus wouldn't give.

use lamlens_hir::Calculus;
use lamlens_print::Notation;
use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use super::action::{Action, Effect};
use crate::common::blanks;
use crate::common::view::ItemView;
use crate::{calculi, diagnostics};

pub(super) fn fix(
    view: ItemView<'_>,
    selection: TextRange,
    notation: Notation,
    has_other_fix: bool,
) -> Option<Action> {
    // A worksheet's calculus is its author's, and is the one that it will be marked in.
    if !view.summary().signature.has_error || blanks::stretches(view.source().text()).len() > 1 {
        return None;
    }
    let own = diagnostics::of_items(view.db, view.file, [view.position].into_iter(), notation);
    let error = own.into_iter().find(|it| {
        !it.code.is_warning() && it.code != Code::Limit && it.range.intersect(selection).is_some()
    })?;
    let (calculus, edit) = calculi::mending(view)?;
    // The whole language lacks nothing that a misspelt name needs, though `fullrecon` would take it for a variable.
    let is_whole = view.source().settings().calculus.is_none();
    if has_other_fix && is_whole && !calculus.is_some_and(Calculus::is_untyped) {
        return None;
    }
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
