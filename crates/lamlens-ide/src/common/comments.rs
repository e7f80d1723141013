//! Finds the comments that belong to a piece of code, so that an edit neither loses them nor parts
//! them from it.

use lamlens_syntax::{SyntaxKind, TextRange, TextSize, Token, line_breaks};

use crate::common::view::ItemView;

pub(crate) fn is_comment(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::LineComment | SyntaxKind::BlockComment)
}

/// The comments directly above an item. A blank line ends them, and one that trails the item before
/// belongs to that.
pub(crate) fn above(view: ItemView<'_>) -> Vec<Token> {
    let previous_end = view
        .position
        .checked_sub(1)
        .map(|previous| view.source().ranges()[previous].end());
    between(view, previous_end, view.range().start())
}

/// The comments directly above the `and` that comes before a name.
pub(crate) fn above_and(view: ItemView<'_>, name: TextRange) -> Vec<Token> {
    let before = TextRange::new(view.range().start(), name.start());
    match Vec::from_iter(view.tokens(before))[..] {
        [.., previous, and] => between(view, Some(previous.range.end()), and.range.start()),
        _ => Vec::new(),
    }
}

/// Those that belong to the code at `start`, and not to any that ends before.
fn between(view: ItemView<'_>, previous_end: Option<TextSize>, start: TextSize) -> Vec<Token> {
    let (mut comments, mut starts_line) = (Vec::new(), previous_end.is_none());
    let gap = TextRange::new(previous_end.unwrap_or_default(), start);
    for token in view.tokens_with_trivia(gap) {
        if token.kind == SyntaxKind::Whitespace {
            let breaks = line_breaks(&view.source().text()[token.range]);
            starts_line |= breaks > 0;
            if breaks > 1 {
                comments.clear();
            }
        } else if starts_line && is_comment(token.kind) {
            comments.push(token);
        }
    }
    comments
}

/// Where an item starts, with the comments above it.
pub(crate) fn start_above(view: ItemView<'_>) -> TextSize {
    let first = above(view).first().map(|comment| comment.range);
    first.unwrap_or(view.range()).start()
}

pub(crate) fn are_in(view: ItemView<'_>, range: TextRange) -> bool {
    (view.tokens_with_trivia(range)).any(|token| is_comment(token.kind))
}

/// Where code that ends at an offset really ends, with the comments that follow it on its line.
pub(crate) struct Trail {
    pub(crate) end: TextSize,
    /// The last is a `//` comment, so more code needs a new line.
    pub(crate) ends_line: bool,
}

pub(crate) fn trail(view: ItemView<'_>, offset: TextSize) -> Trail {
    let mut trail = Trail {
        end: offset,
        ends_line: false,
    };
    for token in view.tokens_with_trivia(TextRange::new(offset, view.range().end())) {
        if is_comment(token.kind) {
            trail = Trail {
                end: token.range.end(),
                ends_line: token.kind == SyntaxKind::LineComment,
            };
        } else if token.kind != SyntaxKind::Whitespace
            || line_breaks(&view.source().text()[token.range]) > 0
        {
            break;
        }
    }
    trail
}

/// What must stay of a stretch that is removed: its comments, each followed by its line break or
/// else by a space.
pub(crate) fn within(view: ItemView<'_>, range: TextRange) -> String {
    let (text, mut kept) = (view.source().text(), String::new());
    let mut tokens = view.tokens_with_trivia(range).peekable();
    while let Some(token) = tokens.next() {
        if is_comment(token.kind) {
            let space = tokens
                .peek()
                .filter(|next| next.kind == SyntaxKind::Whitespace);
            kept.extend([
                &text[token.range],
                space.map_or(" ", |space| &text[space.range]),
            ]);
        }
    }
    kept
}
