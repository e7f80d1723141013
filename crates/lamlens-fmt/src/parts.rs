//! A node as the layout sees it: its tokens and subnodes in order, each with what is written before it.

use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{SyntaxElement, SyntaxNode, SyntaxToken, line_breaks};

/// The most nodes in a short part, and the most characters besides spaces.
const MAX_SHORT: usize = 16;

/// What goes before a part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gap {
    Nothing,
    Space,
    /// A space, or a line break if its group doesn't fit.
    Line,
    /// As `Line`, but if the author broke the line here, the group is broken.
    Kept,
    /// A line break.
    Break,
}

/// A token or a node, and the space and comments before it.
pub(crate) struct Part {
    pub(crate) trivia: Vec<SyntaxToken>,
    pub(crate) element: SyntaxElement,
}

impl Part {
    pub(crate) fn kind(&self) -> SyntaxKind {
        self.element.kind()
    }

    /// Whether it is a sign that is spelt as a word, such as `lambda` or `All`.
    pub(crate) fn is_word(&self) -> bool {
        self.element.as_token().is_some_and(|token| {
            token
                .text()
                .starts_with(|first: char| first.is_ascii_alphabetic())
        })
    }

    pub(crate) fn node_of(&self, kind: SyntaxKind) -> Option<&SyntaxNode> {
        self.element.as_node().filter(|node| node.kind() == kind)
    }

    pub(crate) fn is_in(&self, kind: SyntaxKind) -> bool {
        (self.element.parent()).is_some_and(|parent| parent.kind() == kind)
    }

    /// Whether it takes so little room that several like it read well on one line.
    pub(crate) fn is_short(&self) -> bool {
        let Some(node) = self.element.as_node() else {
            return true;
        };
        let tokens = node
            .descendants_with_tokens()
            .filter_map(SyntaxElement::into_token);
        let written = tokens.filter(|token| token.kind() != Whitespace);
        node.descendants().nth(MAX_SHORT).is_none()
            && written.map(|it| it.text().chars().count()).sum::<usize>() <= MAX_SHORT
    }

    /// How far a bracket's contents are from its start.
    pub(crate) fn width_of_opener(&self) -> usize {
        match self.element.as_token() {
            Some(token) if token.text() == "[|" => "[| ".len(),
            _ => 1,
        }
    }

    pub(crate) fn follows_blank_line(&self) -> bool {
        (self.trivia.first())
            .is_some_and(|first| first.kind() == Whitespace && line_breaks(first.text()) > 1)
    }
}

/// A space, except inside the braces and after the signs of `{X, x}`, `{*T, t}` and `{∃X, T}`.
pub(crate) fn spaced(previous: &Part, next: &Part) -> Gap {
    match (previous.kind(), next.kind()) {
        (LBrace | Times, _) | (_, Comma | RBrace) => Gap::Nothing,
        (Exists, _) if !previous.is_word() => Gap::Nothing,
        _ => Gap::Space,
    }
}

/// The gap just inside a blank's bracket, if it is one. `[| t |]` needs its spaces to be read.
pub(crate) fn inside_blank(previous: &Part, next: &Part) -> Option<Gap> {
    let written =
        |part: &Part, sign: &str| part.element.as_token().is_some_and(|it| it.text() == sign);
    if written(previous, "[|") || written(next, "|]") {
        Some(Gap::Space)
    } else {
        (written(previous, "⟦") || written(next, "⟧")).then_some(Gap::Nothing)
    }
}

/// No gap before `sign`, and `gap` before any other part.
pub(crate) fn tight_before(sign: SyntaxKind, gap: Gap) -> impl Fn(&Part, &Part) -> Gap {
    move |_, next| {
        if next.kind() == sign {
            Gap::Nothing
        } else {
            gap
        }
    }
}

/// The parts of a binding count as those of its `let` or `letrec`, whose keyword it hangs under.
pub(crate) fn parts(node: &SyntaxNode) -> Vec<Part> {
    let (mut parts, mut trivia) = (Vec::new(), Vec::new());
    let mut add = |element: SyntaxElement| match element {
        SyntaxElement::Token(token) if token.kind().is_trivia() => trivia.push(token),
        element => parts.push(Part {
            trivia: std::mem::take(&mut trivia),
            element,
        }),
    };
    for element in node.children_with_tokens() {
        match element.as_node().filter(|inner| inner.kind() == Binding) {
            Some(binding) => binding.children_with_tokens().for_each(&mut add),
            None => add(element),
        }
    }
    parts
}
