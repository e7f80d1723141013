//! Formats the blank lines and comments between items.

use lamlens_syntax::{SyntaxKind, line_breaks, tokenize};

/// A comment is not kept further to the right than this.
const LAST_COLUMN: usize = 200;

/// A token's text with `\n` for every line ending, and a comment's without the spaces that trail
/// it.
pub(crate) fn normalised(token: &str) -> String {
    with_line_feeds(token.trim_end())
}

pub(crate) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(crate) fn last_column(text: &str) -> usize {
    text.chars()
        .rev()
        .take(LAST_COLUMN)
        .take_while(|character| !['\n', '\r', '\u{FEFF}'].contains(character))
        .count()
}

/// Every item starts a line, and every blank line and comment stays. `columns` is where the item
/// before ended, and where it ends now.
pub(crate) fn between_items(gap: &str, columns: Option<[usize; 2]>, is_last: bool) -> String {
    let (mark, gap) = gap
        .strip_prefix('\u{FEFF}')
        .filter(|_| columns.is_none())
        .map_or(("", gap), |rest| ("\u{FEFF}", rest));
    let (mut out, mut space) = (String::new(), "");
    for token in tokenize(gap) {
        let text = &gap[token.range];
        if token.kind == SyntaxKind::Whitespace {
            space = text;
            continue;
        }
        match (line_breaks(space), columns.filter(|_| out.is_empty())) {
            // A comment that was lined up with others keeps its column.
            (0, Some([old, new])) if space.len() > 1 => {
                out.push_str(&" ".repeat((old + space.chars().count()).saturating_sub(new).max(2)))
            }
            (0, Some(_)) => out.push(' '),
            (breaks, _) => out.extend([
                &"\n".repeat(breaks),
                space.rsplit(['\n', '\r']).next().unwrap_or_default(),
            ]),
        }
        out.push_str(text.trim_end());
        space = "";
    }
    let least = usize::from(columns.is_some() || !out.is_empty());
    [
        mark,
        &out,
        &"\n".repeat(if is_last {
            least
        } else {
            line_breaks(space).max(least)
        }),
    ]
    .concat()
}
