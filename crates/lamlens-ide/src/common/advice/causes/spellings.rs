//! A misspelt or stray name, which is one mistake however many errors it causes.

use crate::common::advice::problems::Report;
use lamlens_habits::library::{self, Lists};
use lamlens_habits::{Habit, Parameters, Rewrite, WIDE_TUPLE, rewrites};
use lamlens_hir::{Builtin, Site};
use lamlens_syntax::{BUILT_IN_TYPES, TextRange};
use lamlens_types::problem::{Problem, ProblemKind};

use super::draft::Draft;
use super::mending::{new_faults, rewritten};
use super::{Advice, Adviser};

const TYPE_NAMES: &str = "the built-in types are `Nat`, `Bool`, `Unit`, `Float` and `String`";

impl Adviser<'_> {
    /// A misspelt name is one mistake, wherever the item has it.
    pub(super) fn respelling(&self, problem: &Problem, report: &Report) -> Option<Advice> {
        let (origin, meant) = report.respellings.first()?;
        let (_, site) = self
            .view
            .trace(*origin)
            .filter(|(owner, _)| owner.item() == self.view.item())?;
        let name = self.view.body().name_at(site)?;
        let (first, fault) = self.fault_of(problem)?;
        if matches!(site, Site::Ident(_)) || self.is_habit(name, report) {
            return None;
        }
        let draft = match site {
            Site::Type(_) if let Some(draft) = self.with_our_types(&first) => draft,
            _ => {
                let same = self
                    .view
                    .body()
                    .names()
                    .filter(|&(other, own)| own == name && !matches!(other, Site::Ident(_)));
                let mut ranges: Vec<TextRange> =
                    same.map(|(site, _)| self.view.map().range(site)).collect();
                ranges.retain(|&range| {
                    matches!(site, Site::Type(_))
                        || first.faults.iter().any(|fault| fault.origin == range)
                });
                ranges.sort_by_key(|range| range.start());
                ranges.dedup();
                first.replacing(ranges.into_iter().map(|range| (range, meant.as_str())))
            }
        };
        let draft = self
            .checked(draft)
            .filter(|draft| !draft.has(&fault) && new_faults(&first, draft).is_empty())?;
        if draft.lessons.contains(&WIDE_TUPLE) {
            return Some(Advice {
                replaces_notes: true,
                settled: self.settled(&first, &draft),
                ..self.worded(&draft, true)
            });
        }
        let once = first.replacing([(self.view.map().range(site), meant.as_str())].into_iter());
        let fix = self
            .fix(&draft)
            .filter(|_| once.text.text() != draft.text.text());
        Some(Advice {
            fixes: Vec::from_iter(fix.map(|(_, edits)| {
                (
                    "Correct the spelling throughout this item".to_owned(),
                    edits,
                )
            })),
            settled: self.settled(&first, &draft),
            ..Advice::default()
        })
    }

    /// A stray name makes its neighbours look wrong too.
    pub(super) fn stray_name(&self, problem: &Problem) -> Option<Advice> {
        let (first, fault) = self.fault_of(problem)?;
        if first.faults.len() == 1
            || !matches!(
                problem.kind,
                ProblemKind::UnboundName { .. } | ProblemKind::TypeAsTerm(_)
            )
        {
            return None;
        }
        let draft = self.checked(first.replacing([(fault.place, "")].into_iter()))?;
        let is_right = draft.faults.iter().all(|fault| !fault.matters());
        is_right.then(|| Advice {
            settled: self.settled(&first, &draft),
            ..Advice::default()
        })
    }

    /// Whether a name is likelier to be another language's than a slip for the names that it is near.
    pub(super) fn is_habit(&self, name: &str, report: &Report) -> bool {
        let is_predefined = |meant: &str| {
            Builtin::named(meant).is_some()
                || ["true", "false"].contains(&meant)
                || BUILT_IN_TYPES.contains(&meant)
        };
        let is_known = !library::definitions(name, Lists::Inferred).is_empty()
            || lamlens_habits::is_foreign_word(name);
        is_known
            && report
                .respellings
                .iter()
                .all(|(_, meant)| is_predefined(meant))
    }

    pub(super) fn with_our_types(&self, draft: &Draft) -> Option<Draft> {
        draft.misspelt_types.first()?;
        let mut draft = draft.clone();
        // Only its names show that `int * int * int` is ML's, so it goes first.
        while let Some(rewrite) = self.wide_tuple(&draft) {
            draft = self.checked(rewritten(&draft, rewrite))?;
        }
        let types = draft.misspelt_types.iter().copied();
        Some(draft.replacing(types).teaching(TYPE_NAMES))
    }

    fn wide_tuple(&self, draft: &Draft) -> Option<Rewrite> {
        let text = draft.text.text();
        let places = draft.misspelt_types.iter().map(|&(place, _)| place);
        let is_wanted = |habit: &Habit| habit.says == WIDE_TUPLE;
        places
            .take_while(|_| text.matches('*').count() > 1 && self.pay(text))
            .flat_map(|place| rewrites(&draft.text, place, is_wanted, Parameters::Curried))
            .next()
    }
}
