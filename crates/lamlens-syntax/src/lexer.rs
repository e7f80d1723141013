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
