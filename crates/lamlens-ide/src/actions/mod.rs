//! Code actions: edits that are offered at a place, and the reasoning that can be asked for there.

mod action;
mod annotations;
mod by_hand;
mod calculus;
mod fixes;
mod notation;

pub use action::{Action, Effect};
pub(crate) use notation::conversions;

use lamlens_db::{Database, File};
use lamlens_hir::Item;
use lamlens_print::Notation;
use lamlens_syntax::TextRange;

use crate::common::blanks;
use crate::common::unsettled::Unsettled;
use crate::common::view::{ItemView, item_at};

pub(crate) fn actions(
    db: &Database,
    file: File,
    selection: TextRange,
    notation: Notation,
) -> Vec<Action> {
    let Some(position) = item_at(db, file, selection.start()) else {
        return Vec::new();
    };
    let view = ItemView { db, file, position };
    let is_settled = !Unsettled::of(db, file).has(view.item());
    let (item, is_healthy) = (
        &view.body().item,
        is_settled && !view.summary().signature.has_error,
    );
    let is_typed = !db.source(file).settings().is_untyped;
    let is_evaluated = matches!(
        item,
        Item::Term(_) | Item::Definition { term: Some(_), .. } | Item::Group(_) | Item::Unpack(_)
    );
    let is_reduced = is_healthy && (is_evaluated || matches!(item, Item::Reduce(_)));
    let has_derivation = is_typed && (is_evaluated || matches!(item, Item::Infer(_)))
        || matches!(
            item,
            Item::Subtype(..) | Item::TypeDefinition { ty: Some(_), .. }
        );
    let commands = [
        (
            is_settled && has_derivation,
            "Show the derivation",
            Effect::Explain,
        ),
        (is_reduced, "Show the steps", Effect::Trace),
        (is_reduced, "Run with a larger budget", Effect::Run),
    ];
    let mut actions = fixes::fixes(db, file, selection, notation);
    actions.extend(calculus::fix(view, selection, notation));
    for (applies, title, effect) in commands {
        if applies {
            let title = title.to_owned();
            actions.push(Action { title, effect });
        }
    }
    if is_settled {
        actions.extend(annotations::erase(view, selection));
        actions.extend(annotations::write(view, selection, notation));
        actions.extend(by_hand::first_lines(view, selection, notation));
    }
    actions.retain(|action| blanks::are_kept(view.source(), action.edits()));
    actions
}
