//! A master or a submission, taken apart into its items and their blanks.

use lamlens_expect::{Expectation, placed_expectations};
use lamlens_hir::{DIRECTIVES, EXCEPTION};
use lamlens_syntax::{
    Blank, ItemSpan, SyntaxKind, TextRange, TextSize, Token, blanks, split, tokenize,
};

pub(crate) struct Sheet {
    pub(crate) text: String,
    pub(crate) entries: Vec<Entry>,
}

/// An item, with its expectations.
pub(crate) struct Entry {
    pub(crate) range: TextRange,
    /// Those that it defines, or else its directive.
    pub(crate) names: Vec<String>,
    pub(crate) blanks: Vec<Blank>,
    pub(crate) expectations: Vec<Expectation>,
    /// The title of the question that it is in, as that is written.
    pub(crate) question: Option<String>,
    pub(crate) is_hidden: bool,
}

/// A comment that is never closed costs this many questions at most.
const MAX_UNCLOSED_COMMENTS: usize = 100;

impl Sheet {
    pub(crate) fn new(text: String) -> Sheet {
        let spans = Vec::from_iter(split(&text));
        let (mut entries, mut question, mut is_hidden) = (Vec::new(), None, false);
        for span in &spans {
            let (own, names) = (&text[span.range], names(&text, span));
            if names == ["#question"] {
                let title = tokens(own).nth(1).map(|title| own[title.range].to_owned());
                (question, is_hidden) = (title, false);
            }
            is_hidden |= names == ["#hidden"];
            entries.push(Entry {
                range: span.range,
                names,
                blanks: Vec::from_iter(
                    blanks(own)
                        .into_iter()
                        .map(|it| it.shifted(span.range.start())),
                ),
                expectations: Vec::new(),
                question: question.clone(),
                is_hidden,
            });
        }
        let ranges = Vec::from_iter(spans.iter().map(|span| span.range));
        for (position, expectation) in placed_expectations(&text, &ranges) {
            if let Some(position) = position {
                entries[position].expectations.push(expectation);
            }
        }
        Sheet { text, entries }
    }

    /// As [`new`](Self::new), but a comment that is never closed ends at the next question.
    pub(crate) fn of_submission(mut text: String) -> Sheet {
        for _ in 0..MAX_UNCLOSED_COMMENTS {
            let is_open = |it: &Token| {
                matches!(
                    it.kind,
                    SyntaxKind::UnclosedComment | SyntaxKind::ForeignComment
                )
            };
            let Some(comment) = tokenize(&text).last().filter(is_open) else {
                break;
            };
            let Some(length) = text[comment.range].find("\n#question") else {
                break;
            };
            let start = usize::from(comment.range.start());
            text.replace_range(
                start..start + length,
                &"\n".repeat(text[start..start + length].matches('\n').count()),
            );
        }
        Sheet::new(text)
    }

    /// From 1.
    pub(crate) fn line(&self, offset: TextSize) -> usize {
        lamlens_syntax::line_breaks(&self.text[..offset.into()]) + 1
    }
}

impl Entry {
    /// Those in the item, and then those in its expectations.
    pub(crate) fn all_blanks(&self) -> Vec<Blank> {
        let in_expectations = self.expectations.iter().flat_map(Expectation::blanks);
        self.blanks.iter().copied().chain(in_expectations).collect()
    }

    /// The item and its expectations.
    pub(crate) fn extent(&self) -> TextRange {
        self.expectations
            .iter()
            .fold(self.range, |range, it| range.cover(it.range))
    }

    /// Whether it changes what the items below it mean, and defines no name.
    pub(crate) fn is_setting(&self) -> bool {
        self.directive()
            .is_some_and(|name| DIRECTIVES.contains(&name) || [IMPORT, EXCEPTION].contains(&name))
    }

    pub(crate) fn directive(&self) -> Option<&str> {
        let first = self.names.first().map(String::as_str);
        first.filter(|name| name.starts_with('#') || *name == IMPORT)
    }
}

/// No name is spelt so.
pub(crate) const IMPORT: &str = "import \"…\"";

fn names(text: &str, span: &ItemSpan) -> Vec<String> {
    if span.is_import {
        return vec![IMPORT.to_owned()];
    }
    let heads = span
        .head
        .iter()
        .chain(&span.type_head)
        .chain(&span.further_heads);
    heads.map(|&head| text[head].to_owned()).collect()
}

/// Without spaces and comments.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    tokenize(text).filter(|token| !token.kind.is_trivia())
}

/// On one line, and without comments, so that it means the same wherever it is put.
pub(crate) fn flattened(text: &str) -> String {
    let mut flat = String::new();
    for token in tokenize(text) {
        if !token.kind.is_trivia() {
            flat.push_str(&text[token.range]);
        } else if !flat.is_empty() && !flat.ends_with(' ') {
            flat.push(' ');
        }
    }
    flat.trim_end().to_owned()
}
