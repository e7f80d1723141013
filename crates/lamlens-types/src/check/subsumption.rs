//! Subsumption (T-Sub), and choosing the subterm to underline when it fails.

use lamlens_hir::{Builtin, IdentId, Site, Term, TermId, TypeId};
use lamlens_syntax::with_stack;

use super::{Checker, MAX_PROBLEMS};
use crate::problem::{Mismatch, ProblemKind, Role};
use crate::solver::subtype::{Failure, Judgement, Part, Question, Reason};
use crate::solver::{Event, Fixed};
use crate::ty::{Origin, Type};

impl Checker<'_> {
    /// `Γ ⊢ term : expected`
    pub(super) fn check(&mut self, term: TermId, expected: &Type, role: Role) {
        let known = self.hint(expected);
        let actual = self.infer_toward(term, known.as_ref());
        self.subsume(term, &actual, expected, role);
    }

    /// The type of `term`, and the type that is written for it.
    pub(super) fn infer_beside(&mut self, term: TermId, written: TypeId) -> (Type, Type) {
        let known = self.written_hint(written);
        let actual = self.infer_toward(term, known.as_ref());
        (actual, self.annotation(written))
    }

    //  Γ ⊢ t : S    S <: T
    //  ─────────────────── T-Sub (figure 15-1)
    //       Γ ⊢ t : T
    // As in chapter 16, it is used only where a rule needs `t` at a certain type. `role` says why.
    pub(super) fn subsume(&mut self, term: TermId, actual: &Type, expected: &Type, role: Role) {
        let own = self.facts.terms.get(term);
        if own.is_some_and(|own| own.address() == actual.address())
            && !matches!(role, Role::Recursive(_))
            && self.fits_by_parts(term, expected)
        {
            return;
        }
        match self.require(term, actual, expected, role) {
            None => {
                self.facts.used_at.insert(term, expected.clone());
            }
            Some(judgement) => {
                (self.solver).record(|_| Event::Failed(judgement.clone(), term));
                self.facts.rejected.insert(term, judgement);
            }
        }
    }

    /// Has the derivation show another subsumption for `term`, which the one that held implies.
    pub(super) fn show_as_used_at(&mut self, term: TermId, ty: Type) {
        if let Some(used_at) = self.facts.used_at.get_mut(term) {
            *used_at = ty;
        }
    }

    /// The type of a recursion. If its `term` has been rejected, either of the two types may be the
    /// wrong one, and what is around it must not report the same mistake again.
    pub(super) fn unless_rejected(&self, term: TermId, ty: Type) -> Type {
        if self.facts.rejected.contains_idx(term) {
            Type::error()
        } else {
            ty
        }
    }

    /// As [`subsume`](Self::subsume), but leaves no trace in the derivation. A judgement that fails
    /// is reported, and returned.
    pub(super) fn require(
        &mut self,
        term: TermId,
        actual: &Type,
        expected: &Type,
        role: Role,
    ) -> Option<Judgement> {
        self.solver.cause = Some(term);
        let failure = self
            .solver
            .decide(actual, expected, Question::Subsumption)
            .err()?;
        let judgement = failure.at(0).clone();
        if !failure.has_seed && !matches!(failure.reason, Reason::Escapes { .. }) {
            self.narrow_either(term, (actual, expected), role);
        }
        if self.report.errors <= MAX_PROBLEMS
            && self
                .lacks_type_arguments(term, actual, Some(expected))
                .is_none()
        {
            with_stack(|| self.report_mismatch(term, expected, *failure, role));
        }
        Some(judgement)
    }

    /// Reports the failure at the smallest part of `whole` that it is due to.
    fn report_mismatch(&mut self, whole: TermId, expected: &Type, failure: Failure, role: Role) {
        // The join of several branches is nothing that the author wrote; name the branch that
        // doesn't fit.
        for branch in self.branches(self.result_of(whole)) {
            let actual = self.facts.terms[branch].clone();
            if self.require(branch, &actual, expected, role).is_some() {
                return;
            }
        }
        let (mut part, mut depth, mut later_fields) = (self.result_of(whole), 0, Vec::new());
        // A step that only unfolds or reduces the types leaves the term as it is.
        let next_inward = |from: usize| {
            (from..)
                .zip(&failure.steps[from..])
                .find(|(_, step)| !step.part.is_whole())
        };
        while let Some((at, step)) = next_inward(depth)
            && let Some(inner) = self.part_of(part, &step.part)
        {
            later_fields.extend(self.fields_after(part, inner, at, expected, &failure));
            (part, depth) = (self.result_of(inner), at + 1);
        }
        if part != whole
            && let Some(actual) = self.facts.terms.get(part).cloned()
            && !failure.at(depth).sup.has_variables()
            && self
                .lacks_type_arguments(part, &actual, Some(&failure.at(depth).sup))
                .is_some()
        {
            return;
        }
        let next = next_inward(depth).map(|(_, step)| step);
        let site = match (&self.body.terms[part], next) {
            (Term::TypeLambda(binder, _), Some(step)) if step.part == Part::Bound => {
                binder.bound.map_or(Site::Ident(binder.name), Site::Type)
            }
            (Term::Lambda(binder, _), Some(step)) if step.part == Part::Parameter => {
                binder.annotation.map_or(Site::Term(part), Site::Type)
            }
            (Term::PatternLambda(annotation, arm), Some(step)) if step.part == Part::Parameter => {
                annotation.map_or(Site::Pattern(arm.pattern), Site::Type)
            }
            _ => Site::Term(part),
        };
        let mismatch = Mismatch {
            failure,
            role,
            whole,
            part,
            depth,
        };
        self.report(site, ProblemKind::Mismatch(mismatch.into()));
        for (label, term, expected) in later_fields {
            let actual = self.facts.terms[term].clone();
            self.require(term, &actual, &expected, Role::Field(label));
        }
    }

    /// The innermost term that has the type of `term`.
    pub(super) fn result_of(&self, mut term: TermId) -> TermId {
        loop {
            term = match self.body.terms[term] {
                Term::Let(binding) if binding.handler.is_none() => binding.body,
                Term::Unpack(_, body) | Term::Mu(_, body) => body,
                Term::PatternLet(_, ref arm) => arm.body,
                Term::LetRec(ref group) if let Some(body) = group.body => body,
                Term::Sequence(ref parts) => parts[parts.len() - 1],
                _ => return term,
            }
        }
    }

    /// The terms whose types `term` joins. It is a handler's result that is joined, not the handler.
    pub(super) fn branches(&self, term: TermId) -> Vec<TermId> {
        let mut branches = match self.body.terms[term] {
            Term::If(_, then, otherwise) => vec![then, otherwise],
            Term::Case(_, ref arms) => arms.iter().map(|arm| arm.body).collect(),
            Term::Try { body, handler } => vec![body, handler],
            Term::Let(binding) if let Some(handler) = binding.handler => {
                vec![binding.body, handler]
            }
            _ => Vec::new(),
        };
        branches.retain(|&branch| !self.facts.handlers.contains_idx(branch));
        branches
    }

    /// The subterm that gave this part of the term's type.
    fn part_of(&self, term: TermId, part: &Part) -> Option<TermId> {
        match (&self.body.terms[term], part) {
            (&Term::Lambda(_, body), Part::Result) | (&Term::TypeLambda(_, body), Part::Body) => {
                Some(body)
            }
            (Term::PatternLambda(_, arm), Part::Result) => Some(arm.body),
            (Term::List(elements), Part::Element) => elements.first().copied(),
            (&Term::Cons(head, _), Part::Element) => Some(head),
            (&Term::Variant(_, payload), Part::Case(_)) => Some(payload),
            (Term::Record { fields, .. }, Part::Field(_, origin)) => fields
                .iter()
                .find(|&&(label, _)| *origin == Origin::from(Site::Ident(label)))
                .map(|&(_, term)| term),
            (&Term::Apply(function, argument), _) => match (self.facts.builtin(function)?, part) {
                (Builtin::Ref, Part::Read) => Some(argument),
                (injection, Part::Case(label))
                    if injection.name() == label && self.body.injected(argument).0 == argument =>
                {
                    Some(argument)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Subtyping stops at the first field that fails. If `record` is the term being checked, these
    /// are its fields that were never reached, each with the type wanted of it.
    fn fields_after(
        &mut self,
        record: TermId,
        failed: TermId,
        depth: usize,
        expected: &Type,
        failure: &Failure,
    ) -> Vec<(IdentId, TermId, Type)> {
        // Further in, the failure's types may hold variables that were undone with it.
        let wanted = if depth == 0 {
            expected
        } else {
            &failure.at(depth).sup
        };
        let Term::Record { fields, .. } = &self.body.terms[record] else {
            return Vec::new();
        };
        // Under a `λX`, they have another variable for `X` than the term's own types do.
        if depth > 0
            && (wanted.has_variables()
                || failure.steps[..depth]
                    .iter()
                    .any(|step| step.part == Part::Body))
        {
            return Vec::new();
        }
        let wanted = self.solver.row(wanted).fields;
        let mut by_label = rustc_hash::FxHashMap::default();
        for field in wanted.iter().rev() {
            by_label.insert(&field.label, &field.ty);
        }
        (fields.iter().filter(|&&(_, term)| term != failed))
            .filter_map(|&(label, term)| {
                Some((label, term, (*by_label.get(self.body.name(label))?).clone()))
            })
            .collect()
    }

    /// If `ty` is an unknown that has been solved, how that came about.
    pub(super) fn fixed(&mut self, ty: &Type) -> Option<Fixed> {
        let fixed = self.solver.fixed(ty)?;
        Some(Fixed {
            solution: self.solver.solved(&fixed.solution),
            ..fixed
        })
    }
}
