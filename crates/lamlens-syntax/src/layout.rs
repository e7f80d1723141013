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
            (["def" | "function", ..], [_, LowerName, LParen, Colon, UpperName, ..])
                if kinds.contains(&Equals) => {}
            (["def", ..], [_, LowerName, LParen, Colon | Arrow, ..])
            | (["function", ..], [_, LowerName, LParen, LBrace | Colon, ..]) => {
                return Line::Declaration;
            }
            // A signature, and not `h :: t`.
            (_, [LowerName, DoubleColon, ty @ ..])
                if ty.contains(&Arrow) && ty.iter().all(is_in_signature) =>
            {
                return Line::Clause;
            }
            _ => {}
        }
        let Some(equals) = kinds.iter().position(|&kind| kind == Equals) else {
            return Line::Other;
        };
        let is_in_head = |kind: &SyntaxKind| {
            is_in_signature(kind) && *kind != FatArrow
                || matches!(kind, Numeral | TrueKw | FalseKw | Colon)
        };
        let is_pattern = |at: usize| match kinds[at] {
            UpperName => is_capitalised_word(words[at]),
            kind => matches!(kind, Numeral | TrueKw | FalseKw | LBracket),
        };
        let name_and_parameters = kinds[..equals]
            .split(|&kind| kind == Colon)
            .next()
            .unwrap_or_default();
        match name_and_parameters {
            _ if !kinds[..equals].iter().skip(1).all(is_in_head) => Line::Other,
            // The line starts in one binding of a `letrec`, and the head is the next one's.
            _ if words[..equals].iter().skip(1).any(|&word| word == "and") => Line::Other,
            [LowerName | LBrace] | [UpperName, ..] => Line::Definition,
            [LetKw | LetrecKw, ..] => Line::Let,
            [LowerName, ..] if (1..name_and_parameters.len()).any(is_pattern) => Line::Clause,
            [LowerName, ..] => Line::Equation,
            _ => Line::Other,
        }
    }

    /// Whether an item that starts so is another language's, in which indentation ends it.
    pub(crate) fn is_foreign(self) -> bool {
        matches!(self, Line::Clause | Line::Declaration)
    }
}

/// `Nothing` is another language's constructor, where `X` may well be an untyped file's parameter.
pub(crate) fn is_capitalised_word(upper_name: &str) -> bool {
    upper_name.chars().filter(|it| it.is_alphabetic()).count() > 1
}

/// Whether `text` starts with a name and its patterns, and then a guard, on that line or the next.
pub(crate) fn is_guarded(text: &str) -> bool {
    let mut kinds = tokenize(text).take(REACH).map(|token| token.kind);
    let is_in_patterns = |kind: &SyntaxKind| {
        kind.is_trivia() || kind.ends_phrase() || matches!(kind, LParen | LBracket | Colon | Comma)
    };
    kinds.find(|kind| !is_in_patterns(kind)) == Some(Bar)
}

fn is_in_signature(kind: &SyntaxKind) -> bool {
    matches!(
        kind,
        LowerName
            | UpperName
            | QuotedName
            | LParen
            | LBrace
            | LBracket
            | Arrow
            | FatArrow
            | Plus
            | Times
    )
}

/// The tokens of a line up to any `;`, with each opening bracket standing for all that it holds. But
/// `(Just x)` stands as its constructor, and `(a, 0)` as its constant.
fn outside_brackets(text: &str) -> Vec<(&str, SyntaxKind)> {
    let (mut outside, mut depth) = (Vec::new(), 0_usize);
    let mut last_two = [("", End); 2];
    for token in tokenize(text).take(REACH) {
        let word = &text[token.range];
        if matches!(token.kind, Semicolon | ForeignComment) || word.contains(['\n', '\r']) {
            break;
        }
        if token.kind.is_trivia() {
            continue;
        }
        match (depth, last_two, outside.last_mut()) {
            (0, ..) => outside.push((word, token.kind)),
            (1, [(_, LParen), name @ (_, UpperName)], Some(bracket))
                if matches!(token.kind, LowerName | Numeral | LParen) =>
            {
                *bracket = name;
            }
            (1, [_, (_, LParen | Comma)], Some(bracket @ (_, LParen)))
                if matches!(token.kind, Numeral | TrueKw | FalseKw | LBracket) =>
            {
                *bracket = (word, token.kind);
            }
            _ => {}
        }
        last_two = [last_two[1], (word, token.kind)];
        match token.kind {
            LParen | LBrace | LBracket => depth += 1,
            RParen | RBrace | RBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    outside
}
