//! A faithful rewriting may still be another program, for a reason that is outside the item, or
//! that holds only in the language that the item came from. It then has no fix.

use lamlens_habits::{HANDLER, Reading};
use lamlens_syntax::SyntaxKind::*;
use lamlens_syntax::{ErrorClass, TextRange, TextSize, Token, tokenize};

use super::Adviser;
use super::draft::Draft;
use crate::common::view::ItemView;

/// The most items that are looked at as parts of one phrase.
const REACH: usize = 32;

/// Words of Python and JavaScript, in which `^` is "exclusive or".
const SCRIPT_WORDS: [&str; 7] = [
    "def", "function", "const", "var", "return", "print", "console",
];

impl Adviser<'_> {
    /// Whether the item is part of one of ML's phrases, in which a `;` ends no binder's scope.
    pub(super) fn is_in_cut_phrase(&self) -> bool {
        let view = self.view;
        let above = (0..view.position).rev().take(REACH);
        let mut run = above
            .map(|position| ItemView { position, ..view })
            .take_while(|&earlier| continuation(earlier).is_some());
        is_cut(view) || view.text().ends_with(";;") && run.any(is_cut)
    }

    /// Whether it has a sign that means something else in its own language.
    pub(super) fn has_misread_sign(&self, reading: &Reading) -> bool {
        let text = self.view.text();
        let has = |word: &str| has_word(text, word);
        let is_python = has("def")
            || has("lambda") && (reading.habits.iter()).any(|&(_, focus)| &text[focus] == ":");
        let has_arrow_function = has("=>") && !["fun", "fn", "of", "with"].into_iter().any(has);
        let is_script = is_python || has_arrow_function || SCRIPT_WORDS.into_iter().any(has);
        is_script && has("^") || is_python && self.has_comment_after_operand()
    }

    /// In Python, `n // 2` divides. The comment may be past the item's last token.
    fn has_comment_after_operand(&self) -> bool {
        let (view, source) = (self.view, self.view.source().text());
        view.tokens(view.range()).any(|token| {
            let after = source[token.range.end().into()..].trim_start_matches([' ', '\t']);
            token.kind.ends_phrase() && after.starts_with("//")
        })
    }

    /// Whether a draft would check, and yet do something else than what was written.
    pub(super) fn is_doubtful(&self, draft: &Draft) -> bool {
        has_label_after_call(draft.text.text()) || self.may_miss_error(draft)
    }

    /// A handler that is a function doesn't catch `error`, though `with _ ->` catches everything.
    fn may_miss_error(&self, draft: &Draft) -> bool {
        let (old, new) = (self.view.text(), draft.text.text());
        let can_fail = |text: &str| has_word(text, "error") || has_word(text, "failwith");
        if !draft.lessons.contains(&HANDLER) {
            return has_word(new, "try") && has_word(old, "failwith") && !has_word(new, "failwith");
        }
        let so_far = &self.view.source().text()[TextRange::up_to(self.view.range().end())];
        can_fail(so_far) || draft.definitions.iter().any(|own| can_fail(own.text))
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.contains(word) && tokenize(text).any(|token| &text[token.range] == word)
}

/// `f(a).x` is `(f a).x` where calls are written so, and `f (a.x)` here and in ML.
fn has_label_after_call(text: &str) -> bool {
    let tokens: Vec<Token> = tokenize(text).collect();
    let mut are_calls = Vec::new();
    tokens.iter().enumerate().any(|(at, token)| {
        let kind_ahead = |by: usize| tokens.get(at + by).map(|next| next.kind);
        match token.kind {
            LParen => {
                are_calls.push(at > 0 && tokens[at - 1].kind.ends_phrase());
                false
            }
            RParen => {
                are_calls.pop() == Some(true)
                    && kind_ahead(1) == Some(Dot)
                    && matches!(kind_ahead(2), Some(LowerName | Numeral | Decimal))
            }
            _ => false,
        }
    })
}

/// The next item, if only a single `;` parts the two, and it is a term.
fn continuation(view: ItemView<'_>) -> Option<ItemView<'_>> {
    let (text, position) = (view.text(), view.position + 1);
    let goes_on = text.ends_with(';') && !text.ends_with(";;");
    (goes_on && position < view.source().items().len())
        .then_some(ItemView { position, ..view })
        .filter(|next| next.summary().name.is_none())
}

/// Whether its `;` ends a body that goes on: the next line is indented, or a `;;` is still to come.
fn is_cut(view: ItemView<'_>) -> bool {
    let is_foreign = (view.map().errors.iter()).any(|error| error.class == ErrorClass::Habit);
    let first = view.tokens(view.range()).next().map(|token| token.kind);
    let has_open_body = matches!(first, Some(LetKw | LetrecKw))
        || is_foreign && view.body().binders_open_at_end().next().is_some();
    let rest = || std::iter::successors(continuation(view), |&last| continuation(last));
    let is_indented = |next: ItemView<'_>| {
        indentation(view, next.range().start()) > indentation(view, view.range().start())
    };
    has_open_body
        && (rest().next().is_some_and(is_indented)
            || rest().take(REACH).any(|later| later.text().ends_with(";;")))
}

/// That of the line which an offset of the file is on.
fn indentation(view: ItemView<'_>, offset: TextSize) -> usize {
    let before = &view.source().text()[TextRange::up_to(offset)];
    let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
    line.len() - line.trim_start().len()
}
