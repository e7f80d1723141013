//! The quick fixes of the diagnostics in a selection.

use lamlens_db::{Database, File};
use lamlens_print::Notation;
use lamlens_syntax::TextRange;

use super::action::{Action, Effect};
use crate::common::advice::{Adviser, Budget, TYPE_WIDTH, advise};
use crate::common::certainty::{believed_errors, believed_problems, may_have_mistakes};
use crate::common::edit::Fix;
use crate::common::findings::findings;
use crate::common::view::ItemView;

/// Fixes are offered for this many items of a selection, and this many problems in each.
const MAX_FIXED: usize = 20;

pub(super) fn fixes(
    db: &Database,
    file: File,
    selection: TextRange,
    notation: Notation,
) -> Vec<Action> {
    let budget = Budget::full();
    ItemView::within(db, file, selection)
        .take(MAX_FIXED)
        .flat_map(|view| of_item(Adviser::new(view, notation, &budget), selection))
        .collect()
}

fn of_item(adviser: Adviser<'_>, selection: TextRange) -> Vec<Action> {
    let view = adviser.view;
    let mut actions = of_findings(view, selection, adviser.notation);
    if !may_have_mistakes(view) {
        return actions;
    }
    // Advice may move a diagnostic, so the problems outside the selection are looked at too.
    let mut problems = Vec::from_iter(believed_problems(view));
    problems.sort_by_key(|problem| problem.range.intersect(selection).is_none());
    problems.truncate(MAX_FIXED);
    let mut types = view.summary_printer(adviser.notation, TYPE_WIDTH);
    for mistake in believed_errors(view).take(MAX_FIXED).chain(problems) {
        adviser.budget.renew_comparisons();
        let advice = advise(adviser, mistake, &mut types);
        let (code, range) = (advice.diagnostic.code, advice.diagnostic.range);
        if range.intersect(selection).is_none() {
            continue;
        }
        for Fix { title, edits } in advice.all_fixes() {
            if actions.iter().all(|earlier| earlier.edits() != edits) {
                let fixes = Some((code, range));
                let effect = Effect::Edit { edits, fixes };
                actions.push(Action { title, effect });
            }
        }
    }
    actions
}

fn of_findings(view: ItemView<'_>, selection: TextRange, notation: Notation) -> Vec<Action> {
    let selected = findings(view, notation)
        .into_iter()
        .filter_map(|(diagnostic, fix)| {
            diagnostic.range.intersect(selection)?;
            let Fix { title, edits } = fix?;
            let fixes = Some((diagnostic.code, diagnostic.range));
            let effect = Effect::Edit { edits, fixes };
            Some(Action { title, effect })
        });
    selected.take(MAX_FIXED).collect()
}
