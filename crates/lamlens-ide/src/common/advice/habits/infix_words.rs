//! `a and b` and `n mod 2` parse, as `a` and `n` applied to two arguments.

use lamlens_habits::{Habit, Kind, is_operator_word, rewrites};
use lamlens_hir::{Builtin, Site};
use lamlens_syntax::{Token, tokenize};
use lamlens_types::problem::Problem;

use super::draft::Draft;
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::trial;

/// The most of them in one item.
const MAX_WORDS: usize = 20;

impl Adviser<'_> {
    /// All are rewritten at once, since each that is left spoils the types of its neighbours.
    pub(super) fn without_infix_words(&self, old: &Draft) -> Option<Draft> {
        let is_operator = |word: &str| {
            let mut unknown = old.faults.iter().filter_map(|fault| fault.unknown.as_ref());
            is_operator_word(word)
                && (Builtin::named(word).is_some() || unknown.any(|name| name == word))
        };
        let step = |draft: &Draft| {
            let text = draft.text.text();
            let rewrite_at = |Token { range, .. }| {
                let is_own =
                    |habit: &Habit| habit.kind == Kind::Operator && habit.has_word(&text[range]);
                rewrites(&draft.text, range, is_own).into_iter().next()
            };
            let words = tokenize(text).filter(|token| is_operator(&text[token.range]));
            let rewrite = words.take_while(|_| self.pay(text)).find_map(rewrite_at)?;
            Some(draft.rewritten(rewrite))
        };
        let last = std::iter::successors(step(old), step)
            .take(MAX_WORDS)
            .last()?;
        let new = self.checked(self.made_faithful(last))?;
        let new = self.mend_all(new, |fault| fault.is_serious() && !old.has(fault));
        new.new_fault(old).is_none().then_some(new)
    }

    /// `even n = n mod 2 == 0` checks, with `n` a function, so the error shows only where it is used.
    pub(crate) fn infix_word_above(&self, problem: &Problem) -> Option<Cause> {
        let view = self.view;
        let used = (view.summary().uses.iter()).filter_map(|&item| view.other(item));
        used.filter(|owner| owner.file == view.file)
            .find_map(|owner| {
                let mut names = owner.body().mentions.iter();
                names.find(|name| is_operator_word(name) && self.can_afford(owner))?;
                let adviser = Adviser {
                    view: owner,
                    ..*self
                };
                let draft = adviser.without_infix_words(&adviser.first_draft())?;
                let mut cause = adviser.cause_of_draft(&draft);
                let trial = trial::after(view, &cause.fixes.first()?.edits, Vec::new())?;
                let label = "this definition has it between its arguments".to_owned();
                cause.related.push((owner.location(Site::Start)?, label));
                cause.replaces_notes = true;
                trial::mends(view, problem, &trial).then_some(cause)
            })
    }
}
