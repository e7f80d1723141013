//! A recursive call that lacks an argument. The checker sees only that the whole function has another
//! type than the call assumed.

use lamlens_hir::{Body, IdentId, Site, Term, TermId};
use lamlens_syntax::TextRange;
use lamlens_types::check::Meaning;
use lamlens_types::problem::{Problem, ProblemKind, Role};

use crate::common::advice::adviser::{Adviser, Cause};
use crate::common::advice::habits::draft::{Draft, Fault};
use crate::common::diagnostic::Diagnostic;

impl Adviser<'_> {
    pub(super) fn short_recursive_call(
        &self,
        first: &Draft,
        fault: &Fault,
        problem: &Problem,
    ) -> Option<Cause> {
        let ProblemKind::Mismatch(mismatch) = &problem.kind else {
            return None;
        };
        let Role::Recursive(Some(name)) = mismatch.role else {
            return None;
        };
        let (view, body) = (self.view, self.view.body());
        let range = |term: TermId| view.map().range(Site::Term(term));
        let (wanted, mut calls) = (parameters(body, mismatch.whole), self.calls_of(name));
        calls.retain(|call| call.len() == wanted && wanted > 1);
        calls.retain(|call| body.contains(mismatch.whole, call[0]));
        let whole = range(*calls.first()?.last()?);
        let with_hole_after = |arguments: usize| {
            let mut ends = Vec::from_iter(calls.iter().map(|call| range(call[arguments]).end()));
            ends.sort();
            let holes = ends.into_iter().map(|end| (TextRange::empty(end), " ?"));
            (self.checked(first.replacing(holes))).filter(|draft| draft.mends(first, fault))
        };
        let draft = (0..wanted).find_map(with_hole_after)?;
        let (name, given) = (body.name(name), wanted - 1);
        let headline = format!(
            "an argument is missing: `{name}` has {wanted} parameters, and this call gives it {given}"
        );
        let at = whole + view.range().start();
        Some(Cause {
            restatement: Some(Diagnostic::new(fault.code, at, headline)),
            explains: self.explained(first, &draft),
            ..self.cause_of_draft(&draft)
        })
    }

    /// For each use of a local, as in `f a b`, the terms `f`, `f a` and `f a b`.
    fn calls_of(&self, name: IdentId) -> Vec<Vec<TermId>> {
        let (facts, mut calls) = (self.view.facts(), Vec::<Vec<TermId>>::new());
        for (id, term) in self.view.body().terms.iter() {
            if facts.meanings.get(id) == Some(&Meaning::Local(name)) {
                calls.push(vec![id]);
            } else if let Term::Apply(function, _) = term
                && let Some(call) = calls.iter_mut().rfind(|it| it.last() == Some(function))
            {
                call.push(id);
            }
        }
        calls
    }
}

fn parameters(body: &Body, function: TermId) -> usize {
    let inner = |&term: &TermId| match &body.terms[term] {
        Term::Lambda(_, inner) => Some(*inner),
        Term::PatternLambda(_, arm) => Some(arm.body),
        _ => None,
    };
    std::iter::successors(inner(&function), inner).count()
}
