//! A missing `;`, where two items still parse as one.

use lamlens_habits::{Kind, Parameters, rewrites};
use lamlens_syntax::{TextSize, tokenize};
use lamlens_types::problem::Code;

use super::draft::{Draft, Fault};
use super::mending::{new_faults, rewritten};
use super::{Advice, Adviser};

impl Adviser<'_> {
    pub(super) fn missing_semicolon(&self, first: &Draft, fault: &Fault) -> Option<Advice> {
        let indentation = |offset: TextSize| {
            let before =
                &self.view.source().text()[..usize::from(self.view.range().start() + offset)];
            before.len() - before.rfind(['\n', '\r']).map_or(0, |at| at + 1)
        };
        let is_run_together = first.faults.iter().any(|fault| fault.suggests_two_items);
        for rewrite in rewrites(
            &first.text,
            fault.place,
            |habit| habit.kind == Kind::Layout,
            Parameters::Curried,
        ) {
            let (end, says) = (rewrite.focus.end(), rewrite.habit.says);
            let next =
                tokenize(&self.view.text()[end.into()..]).find(|token| !token.kind.is_trivia())?;
            // An indented line is more often meant to go on.
            if !is_run_together
                && indentation(end + next.range.start()) > indentation(TextSize::new(0))
            {
                continue;
            }
            let range = rewrite.focus + self.view.range().start();
            let draft = self.checked(rewritten(first, rewrite));
            if let Some(draft) =
                draft.filter(|draft| !draft.has(fault) && new_faults(first, draft).is_empty())
            {
                return Some(Advice {
                    restatement: Some((Code::Syntax, range, says.to_owned())),
                    notes: vec![
                        "without it, the next line is read as further arguments".to_owned(),
                    ],
                    replaces_notes: true,
                    fixes: Vec::from_iter(
                        self.fix(&draft)
                            .map(|(_, edits)| ("Add the `;`".to_owned(), edits)),
                    ),
                    settled: self.settled(first, &draft),
                    ..Advice::default()
                });
            }
        }
        None
    }
}
