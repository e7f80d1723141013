//! Hands a type that is known for a term down to its parts. So a parameter needs no annotation, a hole
//! learns what is wanted of it, and a branch that doesn't fit gets the one error.
//!
//! What is handed down is only a hint: the rule that knows the type still compares it with the term's own.
//! So no hint can make an unsound program check. But one can change the meaning of a name under `∘`, or
//! the type of a cell, which is why an item that checks without hints gets none.

use lamlens_hir::{Ascription, Binder, Name, Quantifier, Site, Term, TermId, TypeId};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::Checker;
use crate::solver::Subject;
use crate::ty::{Type, TypeKind};

/// Which way types go in one check of an item.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    /// From the parts of a term to the whole, as in the book.
    Outward,
    Both,
}

/// The type that is known for a term from outside, if any.
pub(super) type Known<'t> = Option<&'t Type>;

impl Checker<'_> {
    /// `ty`, if it is to be handed down and says anything.
    pub(super) fn hint(&mut self, ty: &Type) -> Option<Type> {
        if self.direction == Direction::Outward {
            return None;
        }
        let followed = self.solver.follow(ty);
        (self.solver.as_unknown(&followed).is_none() && !followed.is_error()).then(|| ty.clone())
    }

    pub(super) fn written_hint(&mut self, written: TypeId) -> Option<Type> {
        if self.direction == Direction::Outward {
            return None;
        }
        let ty = self.annotation(written);
        self.hint(&ty)
    }

    /// For the parameter and the body of a λ.
    pub(super) fn arrow_hints(&mut self, known: Known) -> (Option<Type>, Option<Type>) {
        let head = known.map(|ty| self.solver.head(ty).into_owned());
        match head.as_ref().map(Type::kind) {
            Some(TypeKind::Arrow(parameter, result)) => (self.hint(parameter), self.hint(result)),
            _ => (None, None),
        }
    }

    /// For the body of `λX`, whose variable is `x`.
    pub(super) fn body_hint(&mut self, known: Known, x: &Type) -> Option<Type> {
        let head = self.solver.head(known?).into_owned();
        match head.kind() {
            TypeKind::Quantified(Quantifier::All, parameter, _, body)
                if parameter.kind == x.as_abstract()?.parameter.kind =>
            {
                let body = self.solver.open(body, x);
                self.hint(&body)
            }
            _ => None,
        }
    }

    /// For the fields of a record, or the payload of a variant.
    pub(super) fn label_hints(&mut self, known: Known) -> FxHashMap<Name, Type> {
        let fields = match known {
            None => return FxHashMap::default(),
            Some(ty) if let Some(cases) = self.solver.follow(ty).list_cases() => cases,
            Some(ty) if self.solver.head(ty).is_record() => self.solver.row(ty).fields,
            Some(ty) => self.solver.cases(ty).fields,
        };
        // Of two fields with one label, the newer is first.
        let oldest_first = fields.into_iter().rev();
        (oldest_first.filter_map(|field| Some((field.label, self.hint(&field.ty)?)))).collect()
    }

    /// The type that a recursive name has inside its own term. If that is a function, its parameters
    /// show in it, so a faulty call is blamed and not the whole.
    pub(super) fn assumption(&mut self, x: Binder, term: TermId, known: Known) -> Type {
        let outline = match known {
            _ if self.direction == Direction::Outward || x.annotation.is_some() => None,
            Some(ty) => Some(ty.clone()),
            None => self.body.terms[term]
                .is_abstraction()
                .then(|| self.outline(term)),
        };
        self.parameter(x, outline.as_ref())
    }

    /// The type of a function, as far as its parameters and its annotations say.
    fn outline(&mut self, term: TermId) -> Type {
        let site = Site::Term(term);
        let (parameter, body) = match self.body.terms[term] {
            Term::Lambda(x, body) => (self.parameter(x, None), body),
            Term::PatternLambda(annotation, ref arm) => (
                self.pattern_parameter(annotation, arm.pattern, None),
                arm.body,
            ),
            Term::Ascribe {
                ty,
                form: Ascription::Result(_),
                ..
            } => return self.annotation(ty),
            _ => return self.solver.unknown_at(Subject::Other, site),
        };
        Type::arrow(parameter, with_stack(|| self.outline(body)), site)
    }
}
