//! Recognises definitions by their starts. The splitter and the parser must agree on these.

use crate::SyntaxKind::{self, *};

/// A token's kind and its text.
pub(crate) type Word<'t> = (SyntaxKind, &'t str);

fn is_name(kind: SyntaxKind) -> bool {
    matches!(kind, LowerName | UpperName)
}

/// Whether an `and` before these words separates bindings. Of several, only the last before a `=` does.
pub(crate) fn follows_separator<'t>(words: impl Iterator<Item = Word<'t>> + Clone) -> bool {
    let mut start = words.clone();
    let starts_with_separator = start.next().is_some_and(|(_, text)| text == "and")
        && start.next().is_some_and(|(kind, _)| is_name(kind));
    !starts_with_separator && is_binding(words)
}

/// `f x (y, z) =` or `f x :`, with any number of parameters. A later `and` starts another.
pub(crate) fn is_binding<'t>(words: impl Iterator<Item = Word<'t>>) -> bool {
    let (mut words, mut depth) = (words.peekable(), 0_usize);
    if !words.next().is_some_and(|(kind, _)| is_name(kind)) {
        return false;
    }
    while let Some((kind, text)) = words.next() {
        match kind {
            _ if text == "and" && words.peek().is_some_and(|&(next, _)| is_name(next)) => break,
            LParen | LBrace => depth += 1,
            RParen | RBrace if depth > 0 => depth -= 1,
            _ if depth > 0 || is_name(kind) => {}
            _ => return matches!(kind, Equals | Colon),
        }
    }
    false
}

/// How many tokens `letrec` or `let rec` takes, if these start with one.
pub(crate) fn recursive_keywords<'t>(mut words: impl Iterator<Item = Word<'t>>) -> Option<usize> {
    match words.next()?.0 {
        LetrecKw => Some(1),
        LetKw if words.next()?.1 == "rec" && is_name(words.next()?.0) => Some(2),
        _ => None,
    }
}

/// If this is a `letrec` with no `in`, the index of each name that it defines.
pub(crate) fn recursive_names<'t>(
    mut words: impl Iterator<Item = Word<'t>> + Clone,
) -> Option<Vec<usize>> {
    let (mut names, mut open_lets) = (vec![recursive_keywords(words.clone())?], 0_usize);
    let mut index = 0;
    while let Some((kind, text)) = words.next() {
        index += 1;
        match kind {
            LetKw | LetrecKw => open_lets += 1,
            InKw if open_lets == 1 => return None,
            InKw => open_lets -= 1,
            _ if text == "and" && open_lets == 1 && index > names[0] + 1 => {
                names.extend(follows_separator(words.clone()).then_some(index));
            }
            _ => {}
        }
    }
    Some(names)
}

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
