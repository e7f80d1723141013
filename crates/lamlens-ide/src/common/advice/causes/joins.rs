//! A mistake whose cause is a join, which lost a field or gave `Top`.

use lamlens_hir::{Name, Site, Term, TermId};
use lamlens_print::TypePrinter;
use lamlens_syntax::TextRange;
use lamlens_types::problem::{Code, Problem, ProblemKind};
use lamlens_types::solver::subtype::Reason;
use lamlens_types::ty::{Type, TypeKind};

use crate::common::advice::adviser::{Adviser, Cause, TYPE_WIDTH};
use crate::common::view::ItemView;

/// The most items in which the join is looked for.
const MAX_SEARCHED: usize = 16;

impl Adviser<'_> {
    pub(super) fn join(&self, problem: &Problem) -> Option<Cause> {
        let (ty, lost) = match &problem.kind {
            ProblemKind::MissingField { label, ty, .. } => (ty, Some(label)),
            ProblemKind::WrongShape { ty, .. } => (ty, None),
            ProblemKind::Mismatch(it) => match &it.failure.reason {
                Reason::MissingFields(missing) => (&it.failure.leaf.sub, Some(&missing[0].label)),
                _ => (&it.failure.leaf.sub, None),
            },
            _ => return None,
        };
        if lost.is_none() && !is_top(ty) {
            return None;
        }
        let source = self.view.origin_location(ty.origin())?;
        let (mut searched, mut next) = (vec![self.view], 0);
        while let Some(&view) = searched
            .get(next)
            .filter(|&&view| next < MAX_SEARCHED && self.can_afford(view))
        {
            let facts = view.facts();
            for (join, branches) in facts.joins.iter() {
                if let Some(joined) = facts.terms.get(join)
                    && view.origin_location(joined.origin()) == Some(source)
                    && let Some(cause) = self.explain_branches(view, join, branches, lost)
                {
                    return Some(cause);
                }
            }
            let used = view.summary().uses.iter();
            searched.extend(used.filter_map(|&item| view.other(item)));
            next += 1;
        }
        None
    }

    fn explain_branches(
        &self,
        view: ItemView<'_>,
        join: TermId,
        types: &[Type],
        lost: Option<&Name>,
    ) -> Option<Cause> {
        let has = |ty: &Type, label: &Name| ty.fields().any(|field| field.label == *label);
        let (keyword, branches) = match &view.body().terms[join] {
            &Term::If(_, then, otherwise) => ("if", vec![then, otherwise]),
            Term::Case(_, arms) => ("case", arms.iter().map(|arm| arm.body).collect()),
            _ => ("try", Vec::new()),
        };
        let note = match lost {
            Some(label) if types.iter().any(|ty| has(ty, label)) => format!(
                "the type is the join of the branches of `{keyword}`, which keeps only the fields that all of them have; give each branch a field `{label}`"
            ),
            None if !types.iter().any(is_top) => format!(
                "the branches of `{keyword}` have nothing in common, so their join is `Top`; give them one type, or tag them with `inl` and `inr`"
            ),
            _ => return None,
        };
        let mut printer = TypePrinter::new(view.style(self.notation, TYPE_WIDTH));
        let related = branches.into_iter().zip(types).filter_map(|(branch, ty)| {
            let label = match lost {
                Some(label) if has(ty, label) => format!("this branch has `{label}`"),
                Some(label) => format!("this branch has no `{label}`"),
                None => format!("this branch has type `{}`", printer.print(ty)),
            };
            Some((view.location(Site::Term(branch))?, label))
        });
        let mut cause = Cause {
            notes: vec![note],
            related: related.take(6).collect(),
            ..Cause::default()
        };
        if view.item() == self.view.item() {
            cause.explains = self.join_warnings(join);
        }
        Some(cause)
    }

    /// The warning that a join gives `Top` says nothing that its error doesn't.
    fn join_warnings(&self, join: TermId) -> Vec<(Code, TextRange)> {
        let problems = self.view.summary().problems.iter();
        let own = problems.filter(|problem| {
            problem.owner == Some(join) && matches!(problem.kind, ProblemKind::JoinTop { .. })
        });
        own.filter_map(|problem| Some((problem.kind.code(), self.view.site_range(problem.site)?)))
            .collect()
    }
}

fn is_top(ty: &Type) -> bool {
    matches!(ty.expanded().kind(), TypeKind::Top)
}
