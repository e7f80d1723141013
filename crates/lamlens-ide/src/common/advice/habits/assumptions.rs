//! A fix writes names such as `succ` and `div`, which the items above may have given other meanings.

use lamlens_habits::faithful;
use lamlens_habits::library::{self, Definition};
use lamlens_hir::Builtin;
use lamlens_syntax::{SyntaxKind, Token, tokenize};

use super::draft::Draft;
use crate::common::advice::adviser::Adviser;

impl Adviser<'_> {
    /// The draft with the parentheses that its parts need. If it may be another program than the
    /// author's, it is marked as approximate.
    pub(super) fn made_faithful(&self, mut draft: Draft) -> Draft {
        match faithful(&draft.text, self.view.body().dialect) {
            Some(faithful) => {
                draft.text = faithful.text;
                draft.is_approximate |= !self.have_usual_meanings(&faithful.assumed);
            }
            None => draft.is_approximate = true,
        }
        draft
    }

    pub(super) fn have_usual_meanings(&self, names: &[String]) -> bool {
        names.iter().all(|name| self.has_usual_meaning(name))
    }

    /// Whether a definition from the library would mean here what it says.
    pub(super) fn suits(&self, definition: &Definition) -> bool {
        let words = tokenize(definition.text).map(|token| &definition.text[token.range]);
        words
            .filter(|name| Builtin::named(name).is_some())
            .all(|name| self.has_usual_meaning(name))
    }

    /// Whether nothing above defines it, or it has the library's definition.
    fn has_usual_meaning(&self, name: &str) -> bool {
        self.view.visible(name).next().is_none_or(|item| {
            self.view.other(item).is_some_and(|own| {
                let spelling = own.spelling(self.notation);
                library::definition(name).is_some_and(|Definition { text, .. }| {
                    words(text).eq(words(own.text()))
                        || words(&spelling.code(text)).eq(words(own.text()))
                })
            })
        })
    }
}

/// An item's tokens, however its signs are spelt.
fn words(text: &str) -> impl Iterator<Item = (SyntaxKind, &str)> {
    tokenize(text)
        .filter(|token| !token.kind.is_trivia() && token.kind != SyntaxKind::Semicolon)
        .map(|Token { kind, range }| (kind, if kind.ends_phrase() { &text[range] } else { "" }))
}
