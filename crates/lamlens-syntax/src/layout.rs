//! What a line looks like, for finding where an item ends when its `;` is missing. No line that is
//! recognised here can continue an item that parses.

use crate::SyntaxKind::*;
use crate::{SyntaxKind, tokenize};

/// How many tokens of a line are looked at.
const REACH: usize = 100;

/// The words that start a sentence of Coq.
const SENTENCES: [&str; 6] = [
    "Definition",
    "Fixpoint",
    "Inductive",
    "Compute",
    "Check",
    "Eval",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Line {
    /// `x =`, `x : T =`, `F X =` or `{X, x} =`
    Definition,
    /// `let x =` or `letrec f x =`, which may have an `in` further on.
    Let,
    /// `f x =`
    Equation,
    /// `f 0 =` or `f ::`, which further equations for `f` complete.
    Clause,
    /// `def f(x):`, `function f(x) {` or `Definition f`
    Declaration,
    Other,
}

impl Line {
    /// The line that `text` starts with.
    pub(crate) fn of(text: &str) -> Line {
        let (words, kinds): (Vec<&str>, Vec<SyntaxKind>) =
            outside_brackets(text).into_iter().unzip();
        match (&words[..], &kinds[..]) {
            ([first, ..], [_, LowerName, ..])
                if SENTENCES.contains(first) && !kinds.contains(&Equals) =>
            {
                return Line::Declaration;
            }
            (["def", ..], [_, LowerName, LParen, Colon | Arrow, ..])
            | (["function", ..], [_, LowerName, LParen, LBrace | Colon, ..]) => {
                return Line::Declaration;
            }
            // A signature, and not `h :: t`.
            (_, [LowerName, DoubleColon, ty @ ..])
                if !ty.contains(&FatArrow) && (ty.contains(&Arrow) || ty == [UpperName]) =>
            {
                return Line::Clause;
            }
            _ => {}
        }
        let Some(equals) = kinds.iter().position(|&kind| kind == Equals) else {
            return Line::Other;
        };
        let is_pattern =
            |kind: &SyntaxKind| matches!(kind, Numeral | TrueKw | FalseKw | LBracket | UpperName);
        let is_in_head = |kind: &SyntaxKind| {
            is_pattern(kind)
                || matches!(
                    kind,
                    LowerName | QuotedName | LParen | LBrace | Colon | Arrow | Plus | Times
                )
        };
        let name_and_parameters = kinds[..equals]
            .split(|&kind| kind == Colon)
            .next()
            .unwrap_or_default();
        match name_and_parameters {
            _ if !kinds[..equals].iter().skip(1).all(is_in_head) => Line::Other,
            [LowerName | LBrace] | [UpperName, ..] => Line::Definition,
            [LetKw | LetrecKw, ..] => Line::Let,
            [LowerName, parameters @ ..] if parameters.iter().any(is_pattern) => Line::Clause,
            [LowerName, ..] => Line::Equation,
            _ => Line::Other,
        }
    }

    /// Whether an item that starts so is another language's, in which indentation ends it.
    pub(crate) fn is_foreign(self) -> bool {
        matches!(self, Line::Clause | Line::Declaration)
    }
}

/// The tokens of a line up to any `;`, with each opening bracket standing for all that it holds.
fn outside_brackets(text: &str) -> Vec<(&str, SyntaxKind)> {
    let (mut outside, mut depth) = (Vec::new(), 0_usize);
    for token in tokenize(text).take(REACH) {
        let word = &text[token.range];
        if matches!(token.kind, Semicolon | ForeignComment) || word.contains(['\n', '\r']) {
            break;
        }
        if depth == 0 && !token.kind.is_trivia() {
            outside.push((word, token.kind));
        }
        match token.kind {
            LParen | LBrace | LBracket => depth += 1,
            RParen | RBrace | RBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    outside
}
