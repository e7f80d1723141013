//! T-Sub inside a term. With S-Arrow or S-RcdDepth switched off, `λx:{}. x` has no type below
//! `{} → Top` that the algorithm would find, yet the declarative rules give it that very type, by
//! T-Sub on its body.

use lamlens_hir::{Arm, Body, Switch, Term, TermId};
use lamlens_syntax::with_stack;

use super::{Checker, Facts};
use crate::solver::Solver;
use crate::ty::{Field, Type, TypeKind};

/// A term, the type that it now has, and the type that it is used at.
type Retyped = (TermId, Type, Type);

impl Checker<'_> {
    /// Whether `term` can be used at `expected`, if its parts are used at the parts of that type. If
    /// so, the facts say how.
    pub(super) fn fits_by_parts(&mut self, term: TermId, expected: &Type) -> bool {
        let without = self.settings.without;
        if without.has(Switch::Sub)
            || !without.has(Switch::Arrow) && !without.has(Switch::RecordDepth)
        {
            return false;
        }
        self.solver.cause = Some(term);
        let outcome = self.solver.attempt(|solver| {
            let mut retyping = Retyping {
                body: self.body,
                facts: &self.facts,
                solver,
                retyped: Vec::new(),
            };
            retyping.fit(term, expected).ok_or(())?;
            Ok::<_, ()>(retyping.retyped)
        });
        let Ok(retyped) = outcome else {
            return false;
        };
        for (part, own, used_at) in retyped {
            if self.facts.terms.insert(part, own.clone()) != Some(own) {
                self.facts.joins.remove(part);
            }
            self.facts.used_at.insert(part, used_at);
        }
        true
    }
}

struct Retyping<'a, 's> {
    body: &'a Body,
    facts: &'a Facts,
    solver: &'a mut Solver<'s>,
    retyped: Vec<Retyped>,
}

impl Retyping<'_, '_> {
    fn fit(&mut self, term: TermId, expected: &Type) -> Option<()> {
        let mut own = self.facts.terms.get(term)?.clone();
        if !self.solver.try_subtype(&own, expected) {
            own = with_stack(|| self.by_parts(term, &own, expected))?;
            self.solver.try_subtype(&own, expected).then_some(())?;
        }
        self.retyped.push((term, own, expected.clone()));
        Some(())
    }

    /// The type that `term` has once its parts fit those of `expected`.
    fn by_parts(&mut self, term: TermId, own: &Type, expected: &Type) -> Option<Type> {
        let head = self.solver.head(expected).into_owned();
        let kind = match (&self.body.terms[term], own.kind(), head.kind()) {
            (
                &Term::Lambda(_, body) | &Term::PatternLambda(_, Arm { body, .. }),
                TypeKind::Arrow(parameter, _),
                TypeKind::Arrow(_, result),
            ) => {
                self.fit(body, result)?;
                TypeKind::Arrow(parameter.clone(), result.clone())
            }
            (Term::Record { fields, .. }, TypeKind::Record(own, tail), TypeKind::Record(..)) => {
                let wanted = self.solver.row(&head).fields;
                let terms = fields.iter().map(|&(_, term)| term);
                TypeKind::Record(self.fit_fields(terms, own, &wanted)?, tail.clone())
            }
            (&Term::Variant(_, payload), TypeKind::Variant(own, None), TypeKind::Variant(..)) => {
                let wanted = self.solver.cases(&head).fields;
                TypeKind::Variant(self.fit_fields([payload].into_iter(), own, &wanted)?, None)
            }
            (written, ..) => {
                for result in results(written)? {
                    self.fit(result, expected)?;
                }
                return Some(expected.clone());
            }
        };
        Some(Type::new(kind, own.origin()))
    }

    fn fit_fields(
        &mut self,
        terms: impl ExactSizeIterator<Item = TermId>,
        own: &[Field],
        wanted: &[Field],
    ) -> Option<Vec<Field>> {
        // A repeated label has left a term without a field.
        if terms.len() != own.len() || !self.solver.spend((own.len() * wanted.len()) as u64) {
            return None;
        }
        let mut fields = own.to_vec();
        for (term, field) in terms.zip(&mut fields) {
            if let Some(wanted) = wanted.iter().find(|wanted| wanted.label == field.label) {
                self.fit(term, &wanted.ty)?;
                field.ty = wanted.ty.clone();
            }
        }
        Some(fields)
    }
}

/// The parts of a term whose value becomes its own.
fn results(term: &Term) -> Option<Vec<TermId>> {
    match term {
        Term::Let(binding) if binding.handler.is_none() => Some(vec![binding.body]),
        Term::PatternLet(_, arm) => Some(vec![arm.body]),
        Term::LetRec(group) => Some(vec![group.body?]),
        Term::Sequence(parts) => Some(vec![*parts.last()?]),
        Term::If(_, then, otherwise) => Some(vec![*then, *otherwise]),
        Term::Case(_, arms) => Some(arms.iter().map(|arm| arm.body).collect()),
        _ => None,
    }
}
