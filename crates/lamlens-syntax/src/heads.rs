//! Recognises the starts of items that define a type. The splitter and the parser must agree on
//! these.

use crate::SyntaxKind::{self, *};

/// `{X, x} =`
pub(crate) fn is_package_definition(tokens: impl Iterator<Item = SyntaxKind>) -> bool {
    tokens
        .take(6)
        .eq([LBrace, UpperName, Comma, LowerName, RBrace, Equals])
}

/// `F X Y::K =`. A lower-case parameter is let through, to be reported.
pub(crate) fn is_operator_definition(mut tokens: impl Iterator<Item = SyntaxKind>) -> bool {
    let is_parameter = |kind: SyntaxKind| matches!(kind, UpperName | LowerName | QuotedName);
    let is_in_kind =
        |kind: SyntaxKind| matches!(kind, DoubleColon | Times | FatArrow | LParen | RParen);
    tokens.next() == Some(UpperName)
        && tokens
            .next()
            .is_some_and(|kind| is_parameter(kind) || kind == LParen)
        && tokens.find(|&kind| !is_parameter(kind) && !is_in_kind(kind)) == Some(Equals)
}

/// `X <:` or `X ::`, where `name` is the first token's text.
pub(crate) fn is_type_declaration(
    name: &str,
    mut tokens: impl Iterator<Item = SyntaxKind>,
) -> bool {
    tokens.next() == Some(UpperName)
        && matches!(tokens.next(), Some(SubtypeOf | DoubleColon))
        && !starts_with_big_lambda(name)
}

/// The lexer reads `ΛX` as one name, since it is one in a type.
pub(crate) fn starts_with_big_lambda(name: &str) -> bool {
    name.strip_prefix('Λ')
        .is_some_and(|rest| rest.starts_with(char::is_uppercase))
}
