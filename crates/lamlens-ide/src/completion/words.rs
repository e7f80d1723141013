//! The fixed words of the language: keywords, directives and their arguments.

use lamlens_hir::directive_arguments;
use lamlens_print::Notation;
use lamlens_syntax::SyntaxKind::{self, *};
use lamlens_syntax::{DIRECTIVES, tokenize};

use super::{Completion, CompletionKind};
use crate::common::spelling::Spelling;

pub(super) fn word(word: &str) -> Completion {
    Completion::new(word, CompletionKind::Keyword)
}

pub(super) fn directives(notation: Notation) -> impl Iterator<Item = Completion> {
    DIRECTIVES.into_iter().map(move |(name, about)| Completion {
        documentation: Some(notation.spell(about)),
        ..word(name)
    })
}

/// The symbols whose names start with `typed`. One letter is more likely a parameter, as in `\x. x`.
///
/// Each line of the table has a name and its symbol. The VS Code extension reads it too, and puts no
/// space after a symbol that is `tight`.
pub(super) fn symbols(typed: &str) -> impl Iterator<Item = Completion> {
    include_str!("symbols.txt").lines().filter_map(move |line| {
        let mut words = line.split(' ');
        let (name, symbol) = (words.next()?, words.next()?);
        (typed.len() > 1 && name.starts_with(typed)).then(|| Completion {
            insertion: Some(symbol.to_owned()),
            detail: Some(symbol.to_owned()),
            ..word(&format!("\\{name}"))
        })
    })
}

/// The directive that `before` starts with, if its arguments are words.
pub(super) fn setting(before: &str) -> Option<&str> {
    let first = tokenize(before).find(|token| !token.kind.is_trivia())?;
    Some(&before[first.range]).filter(|&directive| !directive_arguments(directive).is_empty())
}

pub(super) fn arguments(directive: &str) -> impl Iterator<Item = Completion> {
    directive_arguments(directive).into_iter().map(word)
}

/// Whether the innermost binding that `before` leaves open is recursive, so that an `and` may follow.
pub(super) fn is_in_letrec(before: &str) -> bool {
    let (mut open, mut previous) = (Vec::new(), None);
    for token in tokenize(before).filter(|token| !token.kind.is_trivia()) {
        match token.kind {
            LetKw | LetrecKw => open.push(token.kind),
            LowerName if previous == Some(LetKw) && before[token.range] == *"rec" => {
                open.pop();
                open.push(LetrecKw);
            }
            InKw => _ = open.pop(),
            _ => {}
        }
        previous = Some(token.kind);
    }
    open.last() == Some(&LetrecKw)
}

/// Those that can follow the token before.
pub(super) fn keywords(
    previous: Option<SyntaxKind>,
    spelling: Spelling<'_>,
) -> impl Iterator<Item = Completion> + use<> {
    let own: &[&str] = if previous.is_some_and(SyntaxKind::ends_phrase) {
        &["in", "then", "else", "of", "with", "as"]
    } else {
        &["let", "letrec", "if", "case", "try"]
    };
    let lambda = Completion {
        insertion: Some(spelling.lambda.trim_end().to_owned()),
        ..word("lambda")
    };
    let others = own
        .iter()
        .chain(previous.is_none().then_some(&"import"))
        .copied()
        .map(word);
    [word("true"), word("false"), lambda]
        .into_iter()
        .chain(others)
}

/// Whether one of [`keywords`] is of use under `#calculus lambda`.
pub(super) fn is_pure(keyword: &str) -> bool {
    matches!(keyword, "lambda" | "import")
}
