//! Puts a mended draft into words, and into edits.

use lamlens_syntax::{TextRange, TextSize, Token, tokenize};
use lamlens_types::problem::ProblemKind;

use super::draft::Draft;
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::blanks::stretches;
use crate::common::comments;
use crate::common::edit::{Edit, Fix};

/// Longer text is left to the quick fix.
const MAX_SHOWN: usize = 400;
const MAX_IN_TITLE: usize = 60;

impl Adviser<'_> {
    /// Its notes, and unless it is approximate, what to write.
    pub(crate) fn cause_of_draft(&self, draft: &Draft) -> Cause {
        let mut cause = Cause::default();
        let notes = &mut cause.notes;
        notes.extend(draft.notes.iter().map(|note| self.notation.spell(note)));
        if let Some(fix) = self.fix(draft) {
            cause.fixes.push(fix);
            let above = Vec::from_iter(self.definitions(draft).map(|line| self.shown(&line)));
            if !above.is_empty() {
                notes.push(format!("put this above:\n  {}", above.join("\n  ")));
            }
            match self.changed_lines(draft).map(|lines| self.shown(&lines)) {
                Some(line) if !line.contains('\n') => notes.push(format!("write `{line}`")),
                Some(lines) => notes.push(format!("write:\n  {}", lines.replace('\n', "\n  "))),
                None => {}
            }
        }
        for definition in &draft.definitions {
            self.explain_uses_below(definition.name, &mut cause);
        }
        cause
    }

    /// The items below that lack the same definition have made the same mistake.
    pub(crate) fn explain_uses_below(&self, lacked: &str, cause: &mut Cause) {
        for view in self.below() {
            for problem in &view.summary().problems {
                if let ProblemKind::UnboundName { name, .. }
                | ProblemKind::UndefinedType { name, .. } = &problem.kind
                    && name == lacked
                    && let Some(location) = view.location(problem.site)
                {
                    let label = format!("`{name}` is needed here too");
                    cause.explains.push((problem.kind.code(), location.range));
                    cause.related.push((location, label));
                }
            }
        }
    }

    /// Code, with its signs in the notation of messages.
    fn shown(&self, code: &str) -> String {
        let spell = |token: Token| match token.kind {
            kind if kind.ends_phrase() || kind.is_trivia() => code[token.range].to_owned(),
            _ => self.notation.spell(&code[token.range]),
        };
        tokenize(code).map(spell).collect()
    }

    pub(crate) fn fix(&self, draft: &Draft) -> Option<Fix> {
        if draft.is_approximate || !draft.text.keeps_blanks_of(self.view.text()) {
            return None;
        }
        let (view, mut edits) = (self.view, Vec::new());
        let names = Vec::from_iter(draft.definitions.iter().map(|it| format!("`{}`", it.name)));
        if !names.is_empty() {
            let ending = lamlens_fmt::line_ending(view.source().text());
            let lines: String = self.definitions(draft).map(|line| line + ending).collect();
            edits.push(Edit::insert(comments::start_above(view), lines));
        }
        let new = self.spelled(draft);
        // No edit spans a blank's bracket.
        for (was, is) in stretches(view.text()).into_iter().zip(stretches(&new)) {
            if let Some((old, changed)) = difference(&view.text()[was], &new[is]) {
                let range = old + was.start() + view.range().start();
                edits.push(Edit::replace(range, &new[is][changed]));
            }
        }
        let title = match self.changed_lines(draft) {
            _ if !names.is_empty() => format!("Define {}", names.join(", ")),
            Some(line) if !line.contains('\n') && line.chars().count() <= MAX_IN_TITLE => {
                format!("Write `{line}`")
            }
            _ => "Rewrite it as the message says".to_owned(),
        };
        (!edits.is_empty()).then_some(Fix { title, edits })
    }

    fn definitions(&self, draft: &Draft) -> impl Iterator<Item = String> {
        let spelling = self.view.spelling(self.notation);
        (draft.definitions.iter()).map(move |definition| spelling.code(definition.text) + ";")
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
        let (before, after) = (&new[..changed.start().into()], &new[changed.end().into()..]);
        let start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let end = usize::from(changed.end()) + after.find(['\n', '\r']).unwrap_or(after.len());
        let lines = new[start..end].trim().replace("\r\n", "\n");
        (lines.len() <= MAX_SHOWN).then(|| lines.replace('\r', "\n"))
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
