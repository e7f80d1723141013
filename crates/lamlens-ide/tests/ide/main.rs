//! Each feature, as a source string with `§` for the cursor and a snapshot of the answer.

mod actions;
mod blanks;
mod by_hand;
#[path = "../common/mod.rs"]
mod common;
mod completion;
mod completion_patterns;
mod completion_rules;
mod definition;
mod diagnostics;
mod editing;
mod evaluating;
mod fixes;
mod hints;
mod hover;
mod hover_patterns;
mod lenses;
mod meaning;
mod mistakes;
mod outline;
mod positions;
mod references;
mod rename;
mod rename_expectations;
mod rename_patterns;
mod tokens;
mod worksheets;

use common::{is_long_mode, seeded, stride};
use lamlens_eval::Budget;
use lamlens_ide::{Analysis, Database, Edit, File, Notation, TextRange, TextSize};
use lamlens_run::RunOptions;

const OPTIONS: RunOptions = RunOptions {
    budget: Budget {
        steps: 1000,
        effort: 100_000,
        memory: 1 << 20,
        time: None,
    },
    notation: Notation::Unicode,
    width: 200,
    elision_is_limit: false,
};

/// The text without its markers, opened, and where each marker was.
fn open(marked: &str) -> (String, Analysis, File, Vec<TextSize>) {
    let (mut text, mut cursors) = (String::new(), Vec::new());
    for part in marked.split('§') {
        text.push_str(part);
        cursors.push(TextSize::of(&text));
    }
    cursors.pop();
    let mut db = Database::default();
    let file = db.open_unnamed(None, text.as_str().into());
    (text, Analysis::of(&mut db, file), file, cursors)
}

fn apply(text: &str, edits: &[Edit]) -> String {
    lamlens_ide::applied(text, 0.into(), edits)
}

/// The text with each range in brackets.
fn bracketed(text: &str, ranges: impl IntoIterator<Item = TextRange>) -> String {
    let edits = ranges.into_iter().map(|range| Edit {
        range,
        text: format!("[{}]", &text[range]),
    });
    apply(text, &edits.collect::<Vec<_>>())
}

fn whole(text: &str) -> TextRange {
    TextRange::up_to(TextSize::of(text))
}
