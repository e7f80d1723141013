//! A cursor into rowan's green tree. Unlike rowan's own cursors it has no parent pointer, and so
//! needs no allocation.

use std::fmt;

use rowan::{GreenNodeData, GreenTokenData, Language, NodeOrToken};

use crate::kind::Lam;
use crate::{SyntaxKind, TextRange, TextSize};

#[derive(Clone, Copy, Debug)]
pub struct Node<'t> {
    green: &'t GreenNodeData,
    start: TextSize,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    green: &'t GreenTokenData,
    start: TextSize,
}

impl<'t> Node<'t> {
    pub fn new(green: &'t GreenNodeData, start: TextSize) -> Node<'t> {
        Node { green, start }
    }

    pub fn kind(self) -> SyntaxKind {
        Lam::kind_from_raw(self.green.kind())
    }

    pub fn text_range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    /// Its nodes and tokens, without trivia.
    pub(super) fn elements(self) -> impl Iterator<Item = NodeOrToken<Node<'t>, Token<'t>>> {
        let mut end = self.start;
        self.green.children().filter_map(move |child| {
            let start = end;
            end += child.text_len();
            match child {
                NodeOrToken::Node(green) => Some(NodeOrToken::Node(Node { green, start })),
                NodeOrToken::Token(green) => Some(Token { green, start })
                    .filter(|token| !token.kind().is_trivia())
                    .map(NodeOrToken::Token),
            }
        })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.elements().filter_map(NodeOrToken::into_node)
    }

    /// Its own, and not those of its children.
    pub fn tokens(self) -> impl Iterator<Item = Token<'t>> {
        self.elements().filter_map(NodeOrToken::into_token)
    }

    /// The token that it starts with, at any depth.
    pub fn leftmost_token(mut self) -> Option<Token<'t>> {
        loop {
            match self.elements().next()? {
                NodeOrToken::Node(first) => self = first,
                NodeOrToken::Token(token) => return Some(token),
            }
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.green.fmt(formatter)
    }
}

impl<'t> Token<'t> {
    pub fn kind(self) -> SyntaxKind {
        Lam::kind_from_raw(self.green.kind())
    }

    pub fn text(self) -> &'t str {
        self.green.text()
    }

    pub fn text_range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }
}
