//! The comment above a definition is its documentation.

use lamlens_syntax::{SyntaxKind, TextRange, TextSize, line_breaks, tokenize};

use crate::view::View;

/// The comments directly above an item, without their markers. A blank line ends them, and a comment that trails the
/// item before belongs to that one.
pub(crate) fn documentation(view: View<'_>) -> Option<String> {
    let previous_end = view.position.checked_sub(1).map(|previous| view.source().ranges()[previous].end());
    let gap = &view.source().text()[TextRange::new(previous_end.unwrap_or(TextSize::new(0)), view.range().start())];
    let (mut lines, mut starts_line) = (Vec::new(), previous_end.is_none());
    for token in tokenize(gap) {
        let text = &gap[token.range];
        match token.kind {
            SyntaxKind::Whitespace => {
                let breaks = line_breaks(text);
                starts_line |= breaks > 0;
                if breaks > 1 {
                    lines.clear();
                }
            }
            SyntaxKind::LineComment if starts_line => lines.push(text.trim_start_matches('/').trim()),
            SyntaxKind::BlockComment if starts_line => {
                let inside = text[2..text.len() - 2].trim_matches('*').lines().flat_map(|line| line.split('\r'));
                lines.extend(
                    inside
                        .map(str::trim)
                        .map(|line| line.strip_prefix("* ").unwrap_or(if line == "*" { "" } else { line })),
                );
            }
            _ => {}
        }
    }
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}

/// Where an item starts, if the `//` comments on the lines just above it count as part of it.
pub(crate) fn start_with_comments(view: View<'_>) -> TextSize {
    let (lines, start) = (view.source().lines(), view.range().start());
    let previous_end =
        view.position.checked_sub(1).map(|previous| view.source().ranges()[previous].end()).unwrap_or_default();
    let above = (0..lines.position(start, crate::Unit::Utf8).line).rev().map(|line| lines.line(line));
    above
        .take_while(|line| line.start() >= previous_end && lines.text()[*line].starts_with("//"))
        .last()
        .map_or(start, TextRange::start)
}
