//! Code actions: edits that are offered at a place, and the reasoning that can be asked for there.

mod annotations;
#[path = "../common/advice/problems/warnings.rs"]
mod bindings;
mod fixes;
#[path = "../common/advice/problems/cases.rs"]
mod missing;
mod notation;

#[path = "../common/advice/problems/type_names.rs"]
mod types;

pub(crate) use notation::conversions;

use std::cell::Cell;

use lamlens_db::{Database, File};
use lamlens_hir::Item;
use lamlens_print::Notation;
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::problem::Code;

use crate::common::advice::TRIAL_BYTES;
use crate::common::edit::{CandidateFix, Edit};
use crate::common::view::{ItemView, item_at};

/// Fixes are offered for this many items of a selection, and this many problems in each.
const MAX_FIXED: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub effect: Effect,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Edits in order, which don't overlap, and the diagnostic that they remove.
    Edit {
        edits: Vec<Edit>,
        fixes: Option<(Code, TextRange)>,
    },
    Explain,
    Trace,
    Run,
}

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
    let (item, is_typed, is_healthy) = (
        &view.body().item,
        !db.source(file).settings().is_untyped,
        !view.summary().signature.has_error,
    );
    let is_evaluated = matches!(
        item,
        Item::Term(_) | Item::Definition { term: Some(_), .. } | Item::Unpack(_)
    );
    let is_reduced = is_healthy && (is_evaluated || matches!(item, Item::Reduce(_)));
    let has_derivation = is_typed && (is_evaluated || matches!(item, Item::Infer(_)))
        || matches!(
            item,
            Item::Subtype(..) | Item::TypeDefinition { ty: Some(_), .. }
        );
    let commands = [
        (has_derivation, "Show the derivation", Effect::Explain),
        (is_reduced, "Show the steps", Effect::Trace),
        (is_reduced, "Run with a larger budget", Effect::Run),
    ];
    let commands =
        commands
            .into_iter()
            .filter(|(applies, ..)| *applies)
            .map(|(_, title, effect)| Action {
                title: title.to_owned(),
                effect,
            });
    let bytes_left = Cell::new(TRIAL_BYTES);
    let fixes = ItemView::within(db, file, selection)
        .take(MAX_FIXED)
        .flat_map(|view| fixes::fixes(view, selection, notation, &bytes_left));
    fixes
        .chain(commands)
        .chain(annotations::erase(view, selection))
        .chain(annotations::write(view, selection, notation))
        .collect()
}

impl Action {
    fn edits(&self) -> &[Edit] {
        if let Effect::Edit { edits, .. } = &self.effect {
            edits
        } else {
            &[]
        }
    }
}

/// Whether a name that stood next to this character would run into it.
fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() && !"λμµ".contains(character) || "_'?".contains(character)
}

/// A line break, and as much indentation as the line of `offset` has.
fn new_line(view: ItemView<'_>, offset: TextSize) -> String {
    let lines = view.source().lines();
    let line = &lines.text()[lines.line(lines.position(offset, lamlens_db::Unit::Utf8).line)];
    [
        lamlens_fmt::line_ending(lines.text()),
        &line[..line.len() - line.trim_start().len()],
    ]
    .concat()
}

fn rewrite(title: impl Into<String>, mut edits: Vec<Edit>) -> Option<Action> {
    // An insertion comes before a replacement that starts at the same place.
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    (!edits.is_empty()).then(|| Action {
        title: title.into(),
        effect: Effect::Edit { edits, fixes: None },
    })
}
