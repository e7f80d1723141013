//! Finds the blanks of a worksheet: `⟦…⟧`, or `[| … |]`.

use crate::lexer::significant_tokens;
use crate::{Parse, SyntaxKind, TextRange, TextSize, Token, tokenize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blank {
    /// With its brackets.
    pub range: TextRange,
    pub inside: TextRange,
    /// It has a hole, or nothing at all.
    pub is_open: bool,
}

/// What a blank is around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlankSort {
    Term,
    Type,
    /// What follows a `by`.
    Rule,
    Links,
}

/// A quick test. If it says no, [`blanks`] finds none.
pub fn may_have_blanks(text: &str) -> bool {
    text.contains('⟦') || text.contains("[|")
}

/// Every bracket of a blank, whether or not it has a partner.
pub fn blank_brackets(text: &str) -> Vec<Token> {
    tokenize(text).filter(|token| token.is_blank()).collect()
}

/// Those of one item, or of an expectation's answer. One that is inside another, or is never closed, is none.
pub fn blanks(text: &str) -> Vec<Blank> {
    let (mut found, mut depth) = (Vec::new(), 0_usize);
    let mut start: Option<Token> = None;
    let (mut has_hole, mut is_empty) = (false, true);
    for token in significant_tokens(text) {
        match token.kind {
            SyntaxKind::LParen if token.is_blank() => {
                if depth == 0 {
                    (start, has_hole, is_empty) = (Some(token), false, true);
                }
                depth += 1;
            }
            SyntaxKind::RParen if token.is_blank() => {
                depth = depth.saturating_sub(1);
                found.extend(start.take_if(|_| depth == 0).map(|start| Blank {
                    range: start.range.cover(token.range),
                    inside: TextRange::new(start.range.end(), token.range.start()),
                    is_open: has_hole || is_empty,
                }));
            }
            kind => (has_hole, is_empty) = (has_hole || kind == SyntaxKind::HoleName, false),
        }
    }
    found
}

impl Blank {
    /// The same blank, in a text that has `offset` more before it.
    pub fn shifted(self, offset: TextSize) -> Blank {
        Blank {
            range: self.range + offset,
            inside: self.inside + offset,
            ..self
        }
    }

    /// `parse` is of the text that it was found in. `None` if no blank may stand there.
    pub fn sort(self, parse: &Parse) -> Option<BlankSort> {
        let opener = parse
            .syntax()
            .token_at_offset(self.range.start())
            .right_biased()?;
        Some(match opener.parent()?.kind() {
            SyntaxKind::Paren | SyntaxKind::Tuple => BlankSort::Term,
            SyntaxKind::ParenType => BlankSort::Type,
            SyntaxKind::Inference | SyntaxKind::Link => BlankSort::Rule,
            SyntaxKind::ByHand => BlankSort::Links,
            _ => return None,
        })
    }
}
