//! Each feature, as a source string with `§` for the cursor and a snapshot of the answer.

mod actions;
mod definition;
mod diagnostics;
mod editing;
mod hover;
mod positions;

use lamlens_ide::{Analysis, Database, File, TextSize};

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

fn apply(text: &str, edits: &[lamlens_ide::Edit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text));
    text
}
