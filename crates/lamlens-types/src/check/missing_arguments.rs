//! A `∀` is never instantiated silently. Where a type argument is missing, this reports it, and goes
//! on with an unknown in its place, which shows in the end what should have been written.

use lamlens_hir::{Quantifier, Site, TermId};

use super::Checker;
use crate::problem::{MissingTypeArguments, ProblemKind};
use crate::solver::Subject;
use crate::ty::{Type, TypeKind};

impl Checker<'_> {
    /// If `term` would fit `expected` once it had type arguments, or with no `expected` would be a
    /// function, reports that and gives the instance.
    pub(super) fn lacks_type_arguments(
        &mut self,
        term: TermId,
        ty: &Type,
        expected: Option<&Type>,
    ) -> Option<Type> {
        let (mut instance, mut arguments) = (self.solver.exposed(ty).into_owned(), Vec::new());
        while let TypeKind::Quantified(Quantifier::All, parameter, bound, body) = instance.kind() {
            // No unknown stands for an operator.
            if !parameter.kind.is_star() {
                return None;
            }
            let unknown = self.solver.unknown(Subject::Other, Site::Term(term));
            let opened = self.solver.open(body, &unknown);
            arguments.push((parameter.name.clone(), bound.clone(), Some(unknown)));
            instance = self.solver.exposed(&opened).into_owned();
        }
        let fits = !arguments.is_empty()
            && match expected {
                Some(expected) => {
                    !matches!(
                        self.solver.head(expected).kind(),
                        TypeKind::Quantified(Quantifier::All, ..)
                    ) && self.solver.try_subtype(&instance, expected)
                }
                None => matches!(instance.kind(), TypeKind::Arrow(..)),
            };
        if !fits {
            return None;
        }
        let missing = MissingTypeArguments {
            ty: self.solver.solved(ty),
            expected: expected.map(|expected| self.solver.solved(expected)),
            arguments,
        };
        self.report(
            Site::Term(term),
            ProblemKind::MissingTypeArguments(missing.into()),
        );
        Some(instance)
    }

    /// Puts into the problems what inference has found since they were reported.
    pub(super) fn complete_suggestions(&mut self) {
        for problem in &mut self.report.problems {
            match &mut problem.kind {
                ProblemKind::MissingAnnotation { ty, .. } => *ty = self.solver.solved(ty),
                ProblemKind::MissingTypeArguments(missing) => {
                    for (_, bound, argument) in &mut missing.arguments {
                        let solved = argument.take().map(|unknown| self.solver.solved(&unknown));
                        *argument = solved.filter(|ty| {
                            !matches!(ty.kind(), TypeKind::Variable(variable) if variable.written.is_none())
                                && !ty.has_error()
                                && (bound.is_top() || self.solver.try_subtype(ty, bound))
                        });
                    }
                }
                _ => {}
            }
        }
    }
}
