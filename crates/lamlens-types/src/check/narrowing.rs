//! What a failed use of a term says about the unknowns that its type came from. In
//! `λv. {v as Source Top, (!v).a}`, the type of `!v` is no unknown, but it is a part of one.

use lamlens_hir::{Cell, Site, Term, TermId};

use super::{Checker, Meaning};
use crate::problem::Role;
use crate::ty::{Field, Type, TypeKind};

impl Checker<'_> {
    /// Notes that `term` would have to be below `wanted`, in which the error type leaves gaps. Gives
    /// whether an unknown can be narrowed to that end.
    pub(super) fn narrow(&mut self, mut term: TermId, mut wanted: Type) -> bool {
        while let Some(ty) = self.facts.terms.get(term) {
            if self.solver.seed_below(ty, &wanted) {
                return true;
            }
            let site = Site::Term(term);
            (term, wanted) = match self.body.terms[term] {
                Term::Deref(cell) => (cell, Type::new(TypeKind::Cell(Cell::Source, wanted), site)),
                Term::Apply(function, _) => (function, Type::arrow(Type::error(), wanted, site)),
                Term::Project(record, label) => {
                    let field = Field::new(self.body.name(label), wanted, site);
                    (record, Type::record(vec![field], None, site))
                }
                Term::Var(_) if let Some(bound) = self.term_of_let(term) => (bound, wanted),
                _ => break,
            };
        }
        false
    }

    /// The term of the `let` that binds a name.
    fn term_of_let(&self, name: TermId) -> Option<TermId> {
        let &Meaning::Local(binder) = self.facts.meanings.get(name)? else {
            return None;
        };
        self.body.terms.values().find_map(|term| match term {
            Term::Let(binding) if binding.binder.name == binder => Some(binding.bound),
            _ => None,
        })
    }

    /// After `actual <: expected` has failed with no unknown in either to widen: narrows what gave
    /// the term, or else what takes it.
    pub(super) fn narrow_either(
        &mut self,
        term: TermId,
        (actual, expected): (&Type, &Type),
        role: Role,
    ) {
        if self.narrow(term, expected.clone()) {
            return;
        }
        let (taker, wanted) = match role {
            Role::Argument { function } => {
                (function, TypeKind::Arrow(actual.clone(), Type::error()))
            }
            Role::Stored { cell } => (cell, TypeKind::Cell(Cell::Sink, actual.clone())),
            _ => return,
        };
        self.narrow(taker, Type::new(wanted, Site::Term(term)));
    }
}
