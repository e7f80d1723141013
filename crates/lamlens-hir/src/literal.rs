//! The constants that terms and patterns are written with.

use dashu_int::UBig;
use lamlens_syntax::{SyntaxKind, ast, strings};

use crate::MAX_DIGITS;
use crate::names::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Unit,
    Bool(bool),
    Nat(UBig),
    /// The bits of an `f64`.
    Float(u64),
    String(Name),
}

impl Literal {
    /// The memory that it holds besides itself.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Literal::Nat(number) => size_of_val(number.as_words()),
            Literal::String(text) if text.is_heap_allocated() => text.len(),
            _ => 0,
        }
    }

    /// What a literal's first token spells. `None` for a number that is too large.
    pub(crate) fn of(token: ast::Token) -> Option<Literal> {
        let text = token.text();
        Some(match token.kind() {
            SyntaxKind::TrueKw => Literal::Bool(true),
            SyntaxKind::FalseKw => Literal::Bool(false),
            SyntaxKind::Numeral if text.len() > MAX_DIGITS => return None,
            SyntaxKind::Numeral => Literal::Nat(text.parse().ok()?),
            SyntaxKind::Decimal => {
                let float = text.parse::<f64>().ok().filter(|float| float.is_finite())?;
                Literal::Float(float.to_bits())
            }
            SyntaxKind::Quoted => {
                Literal::String(strings::unquote(text).unwrap_or_default().into())
            }
            _ => Literal::Unit,
        })
    }
}
