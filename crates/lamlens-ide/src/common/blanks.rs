//! Keeps edits from harming a worksheet's blanks. Their brackets are parentheses to the code that
//! makes edits, but answers are found by them.

use lamlens_db::Source;
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, Token, blank_brackets, tokenize};

use crate::common::edit::{Edit, applied};

/// What is before the first bracket, between each two, and after the last.
pub(crate) fn stretches(text: &str) -> Vec<TextRange> {
    let (mut all, mut start) = (Vec::new(), 0.into());
    for bracket in blank_brackets(text) {
        all.push(TextRange::new(start, bracket.range.start()));
        start = bracket.range.end();
    }
    all.push(TextRange::new(start, TextSize::of(text)));
    all
}

/// Whether `edits` delete, move and repeat no bracket. They may close a blank that was left open.
pub(crate) fn are_kept(source: &Source, edits: &[Edit]) -> bool {
    let Some(span) = edits.iter().map(|edit| edit.range).reduce(TextRange::cover) else {
        return true;
    };
    // Whole items are looked at, since an edit may start in the middle of a token.
    let items = source.ranges();
    let first = items.partition_point(|item| item.end() < span.start());
    let end = items.partition_point(|item| item.start() <= span.end());
    let before = first
        .checked_sub(1)
        .map(|it| items[it].end())
        .unwrap_or_default();
    let span = (items[first..end].iter()).fold(span.cover_offset(before), |all, &it| all.cover(it));
    let text = &source.text()[span];
    let edited = applied(text, span.start(), edits);
    let (old, new) = (blank_brackets(text), blank_brackets(&edited));
    let replaces = |bracket: &Token| {
        let mut ranges = edits.iter().map(|edit| edit.range - span.start());
        ranges.any(|it| it.start() < bracket.range.end() && bracket.range.start() < it.end())
    };
    if !old.iter().any(replaces) {
        let closable = old.len().max(2 * openers(&old));
        return openers(&old) == openers(&new) && (old.len()..=closable).contains(&new.len());
    }
    // An edit may span a blank, if it changes only what is inside blanks, or only what is outside.
    let (before, after) = (stretches(text), stretches(&edited));
    let is_unchanged = |first: usize| {
        let mut pairs = before.iter().zip(&after).skip(first).step_by(2);
        pairs.all(|(&one, &other)| text[one] == edited[other])
    };
    let kinds = |all: &[Token]| Vec::from_iter(all.iter().map(|it| it.kind));
    kinds(&old) == kinds(&new) && (is_unchanged(0) || is_unchanged(1))
}

fn openers(brackets: &[Token]) -> usize {
    brackets
        .iter()
        .filter(|it| it.kind == SyntaxKind::LParen)
        .count()
}

/// Code that is to be copied, with parentheses for the brackets of its blanks.
pub(crate) fn as_parentheses(code: &str) -> String {
    let spelt = tokenize(code).map(|token| match token.kind {
        SyntaxKind::LParen => "(",
        SyntaxKind::RParen => ")",
        _ => &code[token.range],
    });
    spelt.collect()
}
