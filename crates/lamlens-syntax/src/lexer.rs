//! Text to tokens. Every byte belongs to exactly one token.

use logos::{Lexer, Logos};

use crate::{SyntaxKind, TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

pub fn tokenize(text: &str) -> impl Iterator<Item = Token> + '_ {
    let mut lexer = SyntaxKind::lexer(text);
    std::iter::from_fn(move || next_token(&mut lexer))
}

/// The tokens that are not trivia.
pub(crate) fn significant_tokens(text: &str) -> impl Iterator<Item = Token> + '_ {
    tokenize(text).filter(|token| !token.kind.is_trivia())
}

fn next_token(lexer: &mut Lexer<SyntaxKind>) -> Option<Token> {
    let (kind, span) = (lexer.next()?.unwrap_or(SyntaxKind::Stray), lexer.span());
    Some(Token {
        kind,
        range: TextRange::new(
            TextSize::new(span.start as u32),
            TextSize::new(span.end as u32),
        ),
    })
}

pub(crate) fn block_comment(lexer: &mut Lexer<SyntaxKind>) -> SyntaxKind {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1, 0);
    while depth > 0 && at < rest.len() {
        match rest[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    lexer.bump(at);
    if depth == 0 {
        SyntaxKind::BlockComment
    } else {
        SyntaxKind::UnclosedComment
    }
}

/// A string may span lines, but not past a line with a `;`: there a forgotten quote is far
/// likelier, and it must not swallow the items below. An unclosed string stops at its line's first
/// `;`.
pub(crate) fn string(lexer: &mut Lexer<SyntaxKind>) -> SyntaxKind {
    let rest = lexer.remainder();
    let (mut escaped, mut saw_semicolon) = (false, false);
    for (at, byte) in rest.bytes().enumerate() {
        match byte {
            b'"' if !escaped => {
                lexer.bump(at + 1);
                return SyntaxKind::Quoted;
            }
            b'\n' | b'\r' if saw_semicolon => break,
            b';' => saw_semicolon = true,
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
    }
    lexer.bump(rest.find([';', '\n', '\r']).unwrap_or(rest.len()));
    SyntaxKind::UnclosedQuote
}

/// `(`, or ML's `(* … *)`. A kind, as in `(* ⇒ *)`, is no comment.
pub(crate) fn parenthesis(lexer: &mut Lexer<SyntaxKind>) -> SyntaxKind {
    let is_comment = (lexer.remainder().strip_prefix('*'))
        .is_some_and(|rest| !rest.trim_start().starts_with([')', '=', '⇒', '/']));
    if is_comment && foreign_comment(lexer, "(*", "*)") {
        SyntaxKind::ForeignComment
    } else {
        SyntaxKind::LParen
    }
}

/// `{`, or Haskell's `{- … -}`.
pub(crate) fn brace(lexer: &mut Lexer<SyntaxKind>) -> SyntaxKind {
    if lexer.remainder().starts_with('-') && foreign_comment(lexer, "{-", "-}") {
        SyntaxKind::ForeignComment
    } else {
        SyntaxKind::LBrace
    }
}

/// Takes the rest of a comment whose opener is half read. Like a string, it can't pass a line with
/// a `;`, unless its opener ends a line.
fn foreign_comment(lexer: &mut Lexer<SyntaxKind>, opener: &str, closer: &str) -> bool {
    let rest = &lexer.remainder()[1..];
    if rest.starts_with(['\n', '\r']) {
        lexer.bump(1 + rest.find(closer).map_or(rest.len(), |at| at + closer.len()));
        return true;
    }
    let mut saw_semicolon = false;
    for (at, character) in rest.char_indices() {
        if rest[at..].starts_with(closer) {
            lexer.bump(1 + at + closer.len());
            return true;
        }
        if rest[at..].starts_with(opener) || saw_semicolon && matches!(character, '\n' | '\r') {
            break;
        }
        saw_semicolon |= character == ';';
    }
    false
}
