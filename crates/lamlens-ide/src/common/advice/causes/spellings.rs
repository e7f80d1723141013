//! A misspelt or stray name, which is one mistake however many errors it causes.

use lamlens_habits::WIDE_TUPLE;
use lamlens_hir::Site;
use lamlens_types::problem::{Problem, ProblemKind};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::advice::habits::mending::is_habit;
use crate::common::advice::report::Report;
use crate::common::edit::Fix;

impl Adviser<'_> {
    /// A misspelt name is one mistake, wherever the item has it.
    pub(super) fn respelling(
        &self,
        first: &Draft,
        fault: &Fault,
        report: &Report<'_, '_>,
    ) -> Option<Cause> {
        let (view, (origin, meant)) = (self.view, report.respellings.first()?);
        let (owner, site) = view.trace(*origin)?;
        let name = owner.body().name_at(site)?;
        if owner.item() != view.item() || matches!(site, Site::Ident(_)) || is_habit(name, report) {
            return None;
        }
        let draft = match site {
            Site::Type(_) if let Some(draft) = self.with_our_types(first) => draft,
            _ => {
                let names = view.body().names();
                let same = names.filter(|&(at, own)| own == name && !matches!(at, Site::Ident(_)));
                let mut ranges = Vec::from_iter(same.map(|(site, _)| view.map().range(site)));
                if !matches!(site, Site::Type(_)) {
                    ranges.retain(|&range| first.faults.iter().any(|fault| fault.origin == range));
                }
                ranges.sort_by_key(|range| range.start());
                ranges.dedup();
                first.replacing(ranges.into_iter().map(|range| (range, meant.as_str())))
            }
        };
        let draft = self.checked(draft).filter(|it| it.mends(first, fault))?;
        let mut cause = Cause::default();
        let once = first.replacing([(view.map().range(site), meant.as_str())].into_iter());
        if draft.notes.contains(&WIDE_TUPLE) {
            cause = self.cause_of_draft(&draft);
            cause.replaces_notes = true;
        } else if once.text.text() != draft.text.text()
            && let Some(fix) = self.fix(&draft)
        {
            let title = "Correct the spelling throughout this item";
            cause.fixes.push(Fix::new(title, fix.edits));
        }
        cause.explains = self.explained(first, &draft);
        Some(cause)
    }

    /// A stray name makes its neighbours look wrong too, as in `succ oops 1`.
    pub(super) fn stray_name(
        &self,
        first: &Draft,
        fault: &Fault,
        problem: &Problem,
    ) -> Option<Cause> {
        use ProblemKind::{TypeAsTerm, UnboundName};
        if first.faults.len() == 1 || !matches!(problem.kind, UnboundName { .. } | TypeAsTerm(_)) {
            return None;
        }
        let draft = self.checked(first.replacing([(fault.place, "")].into_iter()))?;
        draft.serious_faults().next().is_none().then(|| Cause {
            explains: self.explained(first, &draft),
            ..Cause::default()
        })
    }
}
