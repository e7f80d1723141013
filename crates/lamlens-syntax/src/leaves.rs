//! The tree's tokens, and its nodes of one token. Most are spelt as a recent one was, and can share its memory.

use std::cell::RefCell;

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::SyntaxKind::{self, End};

const LONGEST_SHARED: usize = 16;
const NODES_KEPT: usize = 256;

thread_local! {
    /// The last of each kind.
    static TOKENS: RefCell<[Option<GreenToken>; End as usize]> = const { RefCell::new([const { None }; End as usize]) };
    /// The last with each hash.
    static NODES: RefCell<[Option<GreenNode>; NODES_KEPT]> = const { RefCell::new([const { None }; NODES_KEPT]) };
}

pub(crate) fn token(kind: SyntaxKind, text: &str) -> GreenToken {
    TOKENS.with_borrow_mut(|last| match &mut last[kind as usize] {
        Some(same) if are_same(same.text(), text) => same.clone(),
        _ if text.len() > LONGEST_SHARED => GreenToken::new(kind.into(), text),
        other => other.insert(GreenToken::new(kind.into(), text)).clone(),
    })
}

pub(crate) fn node(kind: SyntaxKind, token_kind: SyntaxKind, text: &str) -> GreenNode {
    let new = || GreenNode::new(kind.into(), [GreenToken::new(token_kind.into(), text).into()]);
    if text.len() > LONGEST_SHARED {
        return new();
    }
    let holds_token = |node: &GreenNode| matches!(node.children().next(), Some(NodeOrToken::Token(it)) if it.kind() == token_kind.into() && are_same(it.text(), text));
    let hash = text.bytes().fold(kind as usize, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    NODES.with_borrow_mut(|last| match &mut last[hash % NODES_KEPT] {
        Some(same) if same.kind() == kind.into() && holds_token(same) => same.clone(),
        other => other.insert(new()).clone(),
    })
}

/// For a few bytes, this is quicker than the call that `==` makes.
fn are_same(left: &str, right: &str) -> bool {
    left.len() == right.len() && left.bytes().zip(right.bytes()).all(|(left, right)| left == right)
}
