//! Checks that a `return` which a rewriting drops didn't leave its function early.

use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::{Dialect, parse_item};

use crate::Rewritten;

/// Whether some term that was returned is not the last thing that its function, or the item, does.
/// Only a finished rewriting can tell, since `function (a) {…}` parses as a call.
pub fn returns_early(text: &Rewritten, dialect: Dialect) -> bool {
    if text.meaning.returned.is_empty() {
        return false;
    }
    let parse = parse_item(text.text(), dialect);
    let mut returned = text.meaning.returned.clone();
    let mut pending = vec![(parse.node(), true)];
    while let Some((node, is_last)) = pending.pop() {
        if is_last {
            let start = text.origin(node.text_range()).start();
            returned.retain(|&own| own != start);
        }
        let count = node.children().count();
        pending.extend(node.children().enumerate().map(|(index, child)| {
            let is_result = match node.kind() {
                If | Case => is_last && index > 0,
                Try | Ascribe => is_last,
                Let | Unpack | Arm | Paren | Sequence => is_last && index + 1 == count,
                Binding => is_last || node.children().any(|part| part.kind() == Param),
                kind => matches!(kind, Lambda | Definition | RecursiveDefinition | TermItem),
            };
            (child, is_result)
        }));
    }
    !returned.is_empty()
}
