//! Text to tokens. Every byte belongs to exactly one token.

use logos::{Lexer, Logos};

use crate::{SyntaxKind, TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: SyntaxKind,
    pub range: TextRange,
}

impl Token {
    /// Whether it is a blank's bracket: `⟦`, `⟧`, `[|` or `|]`.
    pub fn is_blank(self) -> bool {
        matches!(self.kind, SyntaxKind::LParen | SyntaxKind::RParen)
            && self.range.len() > TextSize::new(1)
    }
}

pub fn tokenize(text: &str) -> impl Iterator<Item = Token> + '_ {
    let (mut lexer, mut names_calculus) = (SyntaxKind::lexer(text), false);
    std::iter::from_fn(move || {
        let mut token = next_token(&mut lexer)?;
        // In `#calculus lambda` the word is a name, which nothing may take for the sign.
        if names_calculus && lexer.slice() == "lambda" {
            token.kind = SyntaxKind::LowerName;
        }
        if !token.kind.is_trivia() {
            names_calculus =
                token.kind == SyntaxKind::DirectiveName && lexer.slice() == "#calculus";
        }
        Some(token)
    })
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
