//! Each feature, as a source string with `§` for the cursor and a snapshot of the answer.

mod definition;
mod diagnostics;
mod editing;
mod hover;
mod positions;

use lamlens_ide::{Analysis, File, TextSize, Workspace};

/// The text without its markers, opened, and where each marker was.
fn open(marked: &str) -> (String, Analysis, File, Vec<TextSize>) {
    let (mut text, mut cursors) = (String::new(), Vec::new());
    for part in marked.split('§') {
        text.push_str(part);
        cursors.push(TextSize::of(&text));
    }
    cursors.pop();
    let mut workspace = Workspace::default();
    let file = workspace.add_file(text.as_str().into());
    (text, workspace.analysis(), file, cursors)
}
