//! Searches the table of habits for a draft in which a problem is gone.

use lamlens_habits::library;
use lamlens_habits::{Habit, Kind, Rewrite, foreign_type, is_foreign_word, rewrites};
use lamlens_hir::Builtin;
use lamlens_syntax::BUILT_IN_TYPES;
use lamlens_types::problem::Code;

use super::draft::{Draft, Fault};
use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::report::Report;

/// How long a chain of rewritings can be, in which each mends what the last brought in.
const MAX_CHAIN: usize = 3;
/// The most problems of one item that are mended as one mistake.
const MAX_MENDED: usize = 20;

impl Adviser<'_> {
    pub(crate) fn habit(
        &self,
        first: &Draft,
        fault: &Fault,
        report: &Report<'_, '_>,
    ) -> Option<Cause> {
        if let Some(name) = &fault.unknown
            && (!report.related.is_empty()
                || !report.respellings.is_empty() && !is_habit(name, report))
        {
            return None;
        }
        let draft = (self.without_infix_words(first).filter(|it| !it.has(fault)))
            .or_else(|| self.mend(first, fault, MAX_CHAIN))?;
        // One habit is one mistake, however often it is met.
        let is_alike = |other: &Fault| {
            let own = first.serious_faults().find(|own| own.is(other));
            own.and_then(|own| self.mend(first, own, MAX_CHAIN))
                .is_some_and(|mended| mended.notes == draft.notes)
        };
        let mut draft = self.mend_all(draft.clone(), is_alike);
        draft.is_approximate |= fault.unknown.is_some() && self.is_doubtful(&draft);
        let mut cause = self.cause_of_draft(&draft);
        cause.replaces_notes = true;
        cause.explains.extend(self.explained(first, &draft));
        Some(cause)
    }

    /// Mends as many as it can of the faults that are `wanted`.
    pub(super) fn mend_all(&self, mut draft: Draft, wanted: impl Fn(&Fault) -> bool) -> Draft {
        for _ in 0..MAX_MENDED {
            let mut faults = (draft.faults.iter().take(MAX_MENDED)).filter(|fault| wanted(fault));
            match faults.find_map(|fault| self.mend(&draft, fault, MAX_CHAIN)) {
                Some(mended) => draft = mended,
                None => break,
            }
        }
        draft
    }

    /// The first draft that lacks this fault, and has no new one.
    fn mend(&self, draft: &Draft, fault: &Fault, chain: usize) -> Option<Draft> {
        for attempt in self.attempts(draft, fault, chain) {
            let Some(mut current) = self.checked(self.made_faithful(attempt)) else {
                continue;
            };
            if current.has(fault) || is_vacuous(draft, fault, &current) {
                continue;
            }
            for _ in 0..MAX_MENDED {
                // A name that has no definition hides the mistakes in its use.
                let is_uncovered = |new: &Fault| {
                    new.unknown.is_some() || current.definitions.len() > draft.definitions.len()
                };
                let next = match current.new_fault(draft) {
                    None => return Some(current),
                    Some(new) if chain > 0 && is_uncovered(new) => {
                        self.mend(&current, new, chain - 1)
                    }
                    Some(_) => break,
                };
                let Some(next) = next else { break };
                current = next;
            }
        }
        None
    }

    /// A fault that an earlier rewriting of the `chain` uncovered gets only the rewritings that name
    /// it, or that only add parentheses.
    fn attempts(&self, draft: &Draft, fault: &Fault, chain: usize) -> Vec<Draft> {
        let is_uncovered = chain < MAX_CHAIN;
        let is_trusted = |habit: &Habit| match &fault.unknown {
            // `Succ` can only mean `succ`: it is never tried as a variant's label.
            Some(name) if is_uncovered || habit.kind == Kind::Word && is_foreign_word(name) => {
                habit.has_word(name)
            }
            Some(_) => true,
            None => is_uncovered || !habit.is_blind() || can_guess_blindly(draft, fault),
        };
        let may_only_regroup = is_uncovered && fault.unknown.is_none();
        let only_regroups = |rewrite: &Rewrite| {
            without_parentheses(rewrite.text.text()).eq(without_parentheses(draft.text.text()))
        };
        let by_table = |is_of_kind: &dyn Fn(Kind) -> bool| {
            let is_wanted = |habit: &Habit| is_of_kind(habit.kind) && is_trusted(habit);
            let all = if self.pay(draft.text.text()) {
                rewrites(&draft.text, fault.place, is_wanted)
            } else {
                Vec::new()
            };
            all.into_iter()
                .filter(move |rewrite| !may_only_regroup || only_regroups(rewrite))
                .map(|rewrite| draft.rewritten(rewrite))
        };
        let Some(name) = &fault.unknown else {
            let is_shown = |symptom| fault.symptoms.contains(symptom);
            return by_table(&|kind| matches!(kind, Kind::Guess(own) if own.iter().any(is_shown)))
                .collect();
        };
        let in_table = by_table(&|kind| kind == Kind::Word).chain(by_table(&|kind| {
            matches!(kind, Kind::Notation | Kind::Operator)
        }));
        let defined = self.with_definition(draft, name);
        // `Option` is likelier to be the library's type than a constructor.
        if name.starts_with(char::is_uppercase) {
            return defined.into_iter().chain(in_table).collect();
        }
        in_table.chain(defined).collect()
    }
}

/// An error in a part silences others, so that a wrong guess would seem to have mended this one.
fn can_guess_blindly(draft: &Draft, fault: &Fault) -> bool {
    let is_in_a_part = |other: &Fault| {
        !other.code.is_warning()
            && other.place != fault.place
            && fault.place.contains_range(other.place)
    };
    fault.allows_blind_guesses && !draft.faults.iter().any(is_in_a_part)
}

/// A hole fits anywhere, so it says something only in the place of a term of the wrong type.
fn is_vacuous(old: &Draft, fault: &Fault, new: &Draft) -> bool {
    let has_new_hole = (new.faults.iter()).any(|it| it.code == Code::Hole && !old.has(it));
    has_new_hole && fault.unknown.is_none() && fault.code != Code::TypeMismatch
}

fn without_parentheses(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !"() ".contains(*character))
}

/// Whether a name is likelier to be another language's than a misspelling of those that it is near.
pub(crate) fn is_habit(name: &str, report: &Report<'_, '_>) -> bool {
    let is_predefined = |meant: &str| {
        Builtin::ALL.iter().any(|&(_, own)| own == meant)
            || ["true", "false"].contains(&meant)
            || BUILT_IN_TYPES.contains(&meant)
    };
    let is_known = library::definition(name).is_some()
        || is_foreign_word(name)
        || report.body.has_free(name) && foreign_type(name).is_some();
    is_known && (report.respellings.iter()).all(|(_, meant)| is_predefined(meant))
}
