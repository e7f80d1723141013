//! The comment above a definition is its documentation.

use lamlens_syntax::SyntaxKind;

use crate::comments;
use crate::view::View;

/// The comments directly above an item, without their markers.
pub(crate) fn documentation(view: View<'_>) -> Option<String> {
    let mut lines = Vec::new();
    for comment in comments::above(view) {
        let text = &view.source().text()[comment.range];
        if comment.kind == SyntaxKind::LineComment {
            lines.push(text.trim_start_matches('/').trim());
            continue;
        }
        for line in text[2..text.len() - 2].trim_matches('*').lines().flat_map(|line| line.split('\r')).map(str::trim) {
            lines.push(line.strip_prefix("* ").unwrap_or(if line == "*" { "" } else { line }));
        }
    }
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}
