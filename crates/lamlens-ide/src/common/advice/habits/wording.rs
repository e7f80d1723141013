//! Puts a mended draft into words, and into edits.

use lamlens_syntax::{TextRange, TextSize, Token, tokenize};

use super::draft::Draft;
use super::{Advice, Adviser};
use crate::common::comments;
use crate::common::edit::{CandidateFix, Edit};

/// Longer text is left to the quick fix.
const MAX_SHOWN: usize = 400;
const MAX_IN_TITLE: usize = 60;

impl Adviser<'_> {
    /// Its lessons, and if it `is_right`, what to write.
    pub(super) fn worded(&self, draft: &Draft, is_right: bool) -> Advice {
        let mut notes: Vec<String> = draft
            .lessons
            .iter()
            .map(|lesson| self.notation.spell(lesson))
            .collect();
        let fix = self.fix(draft).filter(|_| is_right);
        if fix.is_some() {
            if !draft.definitions.is_empty() {
                let lines: String = self
                    .definitions(draft)
                    .map(|line| format!("\n  {}", self.shown(&line)))
                    .collect();
                notes.push(format!("put this above:{lines}"));
            }
            match self.changed_lines(draft).map(|lines| self.shown(&lines)) {
                Some(line) if !line.contains('\n') => notes.push(format!("write `{line}`")),
                Some(lines) => notes.push(format!("write:\n  {}", lines.replace('\n', "\n  "))),
                None => {}
            }
        }
        let mut advice = Advice {
            notes,
            fixes: Vec::from_iter(fix),
            ..Advice::default()
        };
        if !draft.definitions.is_empty() {
            self.settle_uses_below(draft, &mut advice);
        }
        advice
    }

    /// Code, with its signs in the notation of messages.
    fn shown(&self, code: &str) -> String {
        let spell = |token: Token| match token.kind {
            kind if kind.ends_phrase() || kind.is_trivia() => code[token.range].to_owned(),
            _ => self.notation.spell(&code[token.range]),
        };
        tokenize(code).map(spell).collect()
    }

    pub(super) fn fix(&self, draft: &Draft) -> Option<CandidateFix> {
        if draft.is_stand_in {
            return None;
        }
        let (view, mut edits) = (self.view, Vec::new());
        let names: Vec<String> = draft
            .definitions
            .iter()
            .map(|definition| format!("`{}`", definition.name))
            .collect();
        if !names.is_empty() {
            let at = comments::above(view)
                .first()
                .map_or(view.range().start(), |comment| comment.range.start());
            let ending = lamlens_fmt::line_ending(view.source().text());
            edits.push(Edit::insert(
                at,
                self.definitions(draft)
                    .map(|line| line + ending)
                    .collect::<String>(),
            ));
        }
        let new = self.spelled(draft);
        if let Some((old, changed)) = difference(view.text(), &new) {
            edits.push(Edit {
                range: old + view.range().start(),
                text: new[changed].to_owned(),
            });
        }
        let title = match self.changed_lines(draft) {
            _ if !names.is_empty() => format!("Define {}", names.join(", ")),
            Some(line) if !line.contains('\n') && line.chars().count() <= MAX_IN_TITLE => {
                format!("Write `{line}`")
            }
            _ => "Rewrite it as the message says".to_owned(),
        };
        (!edits.is_empty()).then_some((title, edits))
    }

    fn definitions(&self, draft: &Draft) -> impl Iterator<Item = String> {
        let spelling = self.view.spelling(self.notation);
        draft
            .definitions
            .iter()
            .map(move |definition| spelling.code(definition.text) + ";")
    }

    /// Its text, with the signs that the file uses, and with its `;`.
    fn spelled(&self, draft: &Draft) -> String {
        let spelling = self.view.spelling(self.notation);
        let mut text = draft.text.spelled(|code| spelling.code(code));
        let last = tokenize(&text)
            .filter(|token| !token.kind.is_trivia())
            .last();
        if let Some(last) = last.filter(|last| &text[last.range] != ";") {
            text.insert(last.range.end().into(), ';');
        }
        text
    }

    fn changed_lines(&self, draft: &Draft) -> Option<String> {
        let new = self.spelled(draft);
        let (_, changed) = difference(self.view.text(), &new)?;
        let start = new[..changed.start().into()]
            .rfind(['\n', '\r'])
            .map_or(0, |at| at + 1);
        let end = usize::from(changed.end());
        let end = new[end..]
            .find(['\n', '\r'])
            .map_or(new.len(), |at| end + at);
        Some(
            new[start..end]
                .trim()
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
        )
        .filter(|lines| lines.len() <= MAX_SHOWN)
    }
}

/// The range of each text that is left when what they share at either end is taken away.
fn difference(old: &str, new: &str) -> Option<(TextRange, TextRange)> {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> TextSize {
        pairs
            .take_while(|(left, right)| left == right)
            .map(|(same, _)| TextSize::of(same))
            .sum()
    };
    let before = shared(&mut old.chars().zip(new.chars()));
    let rest = usize::from(before)..;
    let after = shared(&mut old[rest.clone()].chars().rev().zip(new[rest].chars().rev()));
    let middle = |text: &str| TextRange::new(before, TextSize::of(text) - after);
    (old != new).then(|| (middle(old), middle(new)))
}
