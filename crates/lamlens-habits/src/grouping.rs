//! Keeps each part of a rewriting one term or type, with parentheses if it takes them.

use lamlens_syntax::ast::Node;
use lamlens_syntax::{Dialect, Parse, TextRange, parse_item, tokenize};
use rustc_hash::FxHashSet;

use crate::Rewritten;
use crate::rewritten::Piece;

/// The most pairs of parentheses that are added.
const MAX_ADDED: usize = 8;

/// The text in which each part is a node of the tree, and that tree.
pub(crate) fn grouped(mut text: Rewritten, dialect: Dialect) -> Option<(Rewritten, Parse)> {
    for _ in 0..=MAX_ADDED {
        let parse = parse_item(text.text(), dialect);
        if !parse.errors.is_empty() {
            return None;
        }
        let ranges: FxHashSet<TextRange> = nodes(parse.node()).map(Node::text_range).collect();
        let parts = text.meaning.parts.iter();
        let loose = parts
            .filter(|part| !ranges.contains(part))
            .filter_map(|&part| without_trivia(text.text(), part))
            .filter(|part| !ranges.contains(part));
        // Closing an inner part may be all that an outer one needs.
        match loose.min_by_key(|part| part.len()) {
            Some(part) => text = text.with(part, &["(".into(), Piece::Kept(part), ")".into()]),
            None => return Some((text, parse)),
        }
    }
    None
}

pub(crate) fn nodes(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.children());
        Some(node)
    })
}

fn without_trivia(text: &str, range: TextRange) -> Option<TextRange> {
    let tokens = tokenize(&text[range]).filter(|token| !token.kind.is_trivia());
    let ranges = tokens.map(|token| token.range + range.start());
    ranges.reduce(TextRange::cover)
}
