//! Requires a term to have a shape: to be a function, a cell, a record, and so on. Its type is
//! unfolded and promoted until the shape shows. If it is still unknown, that solves it.

use std::borrow::Cow;

use lamlens_hir::{Builtin, Cell, IdentId, Quantifier, Site, Sort, Switch, Term, TermId};

use super::Checker;
use crate::problem::{ProblemKind, Shape};
use crate::solver::{Lookup, Subject};
use crate::ty::{Field, Type, TypeKind};

/// What became of a term that is used as a function, record, cell or variant.
pub(super) enum Shaped<'t> {
    /// Its type's head, which has the shape.
    Fits(Cow<'t, Type>),
    /// `Bot` or the error type, which is also the type of the use.
    Absorbs(Type),
}

impl Shaped<'_> {
    pub(super) fn into_type(self) -> Type {
        match self {
            Shaped::Fits(head) => head.into_owned(),
            Shaped::Absorbs(ty) => ty,
        }
    }
}

impl Checker<'_> {
    /// Sees that `term`, of type `ty`, can be used in a certain way by `user`. An unknown becomes
    /// what `make` gives.
    pub(super) fn shaped<'t>(
        &mut self,
        (user, term, ty): (TermId, TermId, &'t Type),
        wanted: Shape,
        make: impl FnOnce(&mut Self, Subject) -> Type,
    ) -> Shaped<'t> {
        let head = self.solver.exposed(ty);
        if let Some(unknown) = self
            .solver
            .as_unknown(&head)
            .filter(|unknown| unknown.sort == Sort::Type)
        {
            let subject = self.solver.subject(unknown);
            // The parts may start at seeds, which must be in the scope of the whole.
            let scope = self.solver.newest_local_for(unknown);
            let current = std::mem::replace(&mut self.solver.newest_local, scope);
            let made = make(self, subject);
            self.solver.newest_local = current;
            self.solver.cause = Some(user);
            self.solver.solve_fresh(unknown, &made);
            self.note_exposure(term, ty, &made);
            return Shaped::Fits(Cow::Owned(made));
        }
        self.fitting((term, ty), head, wanted)
    }

    /// As [`shaped`](Self::shaped), but an unknown doesn't fit.
    pub(super) fn shaped_already<'t>(
        &mut self,
        (term, ty): (TermId, &'t Type),
        wanted: Shape,
    ) -> Shaped<'t> {
        let head = self.solver.exposed(ty);
        self.fitting((term, ty), head, wanted)
    }

    fn fitting<'t>(
        &mut self,
        (term, ty): (TermId, &'t Type),
        head: Cow<'t, Type>,
        wanted: Shape,
    ) -> Shaped<'t> {
        let fits = match (head.kind(), wanted) {
            (TypeKind::Bot, _) if self.settings.without.has(Switch::Sub) => false,
            (TypeKind::Bot, _) => {
                self.note_exposure(term, ty, &head);
                return Shaped::Absorbs(head.into_owned());
            }
            (TypeKind::Error, _) => return Shaped::Absorbs(head.into_owned()),
            (TypeKind::Arrow(..), Shape::Function)
            | (TypeKind::Variant(..), Shape::Variant)
            | (TypeKind::Quantified(Quantifier::All, ..), Shape::Polymorphic)
            | (TypeKind::Quantified(Quantifier::Some, ..), Shape::Package) => true,
            (TypeKind::Cell(cell, _), Shape::Readable) => *cell != Cell::Sink,
            (TypeKind::Cell(cell, _), Shape::Writable) => *cell != Cell::Source,
            (_, Shape::Record | Shape::Environment) => head.is_record(),
            _ => false,
        };
        if fits {
            self.note_exposure(term, ty, &head);
            return Shaped::Fits(head);
        }
        if let TypeKind::Top | TypeKind::Cell(..) = head.kind()
            && let Some(kind) = outline(wanted)
        {
            self.narrow(term, Type::new(kind, Site::Term(term)));
        }
        if wanted == Shape::Function
            && let Some(instance) = self.lacks_type_arguments(term, ty, None)
        {
            return Shaped::Fits(Cow::Owned(instance));
        }
        // `f g x` for `f (g x)` is one slip, which was reported at `g`.
        if let (Shape::Function, &Term::Apply(function, argument)) =
            (wanted, &self.body.terms[term])
            && !self.facts.used_at.contains_idx(argument)
            && !matches!(
                self.as_builtin(function),
                Some(Builtin::Ref | Builtin::Inl | Builtin::Inr)
            )
        {
            return Shaped::Absorbs(Type::error());
        }
        let problem = ProblemKind::WrongShape {
            wanted,
            ty: self.solver.solved(ty),
            fixed: self.fixed(ty),
        };
        Shaped::Absorbs(self.fail(Site::Term(term), problem))
    }

    /// Unfolding and promotion are uses of T-Sub, which a derivation shows. An inferred type may
    /// yet turn out to be a `μ`.
    fn note_exposure(&mut self, term: TermId, ty: &Type, exposed: &Type) {
        if self.solver.reduced(ty).is_opaque() || self.solver.infers_recursion() {
            self.facts.used_at.insert(term, exposed.clone());
        }
    }

    /// A function's parameter and result, or else the type of applying it.
    pub(super) fn function(
        &mut self,
        user: TermId,
        term: TermId,
        ty: &Type,
    ) -> Result<(Type, Type), Type> {
        let at = Site::Term(user);
        let make = |this: &mut Self, subject| {
            Type::arrow(
                this.solver.unknown_at(subject, at),
                this.solver.unknown_at(subject, at),
                at,
            )
        };
        match self.shaped((user, term, ty), Shape::Function, make) {
            Shaped::Fits(ref head) if let TypeKind::Arrow(parameter, result) = head.kind() => {
                Ok((parameter.clone(), result.clone()))
            }
            shaped => Err(shaped.into_type()),
        }
    }

    /// What a cell holds, or else the type of using it.
    pub(super) fn content(
        &mut self,
        user: TermId,
        cell: TermId,
        wanted: Shape,
    ) -> Result<Type, Type> {
        let (ty, at) = (self.infer(cell), Site::Term(user));
        let make = |this: &mut Self, subject| {
            Type::new(
                TypeKind::Cell(Cell::Ref, this.solver.unknown_at(subject, at)),
                at,
            )
        };
        match self.shaped((user, cell, &ty), wanted, make) {
            Shaped::Fits(ref head) if let TypeKind::Cell(_, content) = head.kind() => {
                Ok(content.clone())
            }
            shaped => Err(shaped.into_type()),
        }
    }

    fn as_record<'t>(
        &mut self,
        user: TermId,
        term: TermId,
        ty: &'t Type,
        wanted: Shape,
    ) -> Shaped<'t> {
        self.shaped((user, term, ty), wanted, |this, subject| {
            this.solver.unknown_record(subject, Site::Term(user))
        })
    }

    /// The type of a term that is extended, or stands to the right of `∘`. There T-Sub takes `Bot`
    /// to an unknown record.
    pub(super) fn record_operand(&mut self, term: TermId, wanted: Shape) -> Type {
        let ty = self.infer(term);
        match self.as_record(term, term, &ty, wanted) {
            Shaped::Fits(head) if !self.solver.follow(&ty).expanded().is_record() => {
                head.into_owned()
            }
            Shaped::Fits(_) => ty,
            Shaped::Absorbs(ty) if matches!(ty.kind(), TypeKind::Bot) => {
                let record = self.solver.unknown_record(Subject::Other, Site::Term(term));
                self.facts.used_at.insert(term, record.clone());
                record
            }
            Shaped::Absorbs(error) => error,
        }
    }

    /// Fields in front of a record. They make a new type, so an abbreviation for the old one no
    /// longer applies.
    pub(super) fn extended(&mut self, fields: Vec<Field>, tail: Option<Type>, site: Site) -> Type {
        let tail = tail.map(|tail| {
            if fields.is_empty() {
                tail
            } else {
                tail.expanded().clone()
            }
        });
        Type::record(fields, tail, site)
    }

    /// A record's type and its newest field of a label, or else the type of selecting that.
    pub(super) fn select(
        &mut self,
        user: TermId,
        record: TermId,
        ident: IdentId,
    ) -> Result<(Type, Field), Type> {
        let (ty, label, site) = (
            self.infer(record),
            self.body.name(ident),
            Site::Ident(ident),
        );
        let head = match self.as_record(user, record, &ty, Shape::Record) {
            Shaped::Fits(head) => head.into_owned(),
            Shaped::Absorbs(ty) => return Err(ty),
        };
        self.solver.cause = Some(user);
        match self.solver.field(&head, label, site) {
            Lookup::Found(field) => {
                self.facts.idents.insert(ident, field.ty.clone());
                self.facts.selected.insert(ident, field.origin);
                let grown = self.solver.follow(&head).into_owned();
                self.note_exposure(record, &ty, &grown);
                Ok((head, field))
            }
            Lookup::Unknowable => Err(Type::error()),
            Lookup::Missing => {
                let field = Field {
                    label: label.clone(),
                    ty: Type::error(),
                    origin: site.into(),
                };
                self.narrow(record, Type::record(vec![field], None, site));
                let (fixed, ty) = (self.fixed(&ty), self.solver.solved(&ty));
                Err(self.fail(
                    site,
                    ProblemKind::MissingField {
                        label: label.clone(),
                        record,
                        ty,
                        fixed,
                    },
                ))
            }
        }
    }
}

/// A type of this shape, with gaps for its parts. A cell that is used in both ways is a `Ref`.
fn outline(shape: Shape) -> Option<TypeKind> {
    match shape {
        Shape::Function => Some(TypeKind::Arrow(Type::error(), Type::error())),
        Shape::Readable | Shape::Writable => Some(TypeKind::Cell(Cell::Ref, Type::error())),
        Shape::Record | Shape::Environment => Some(TypeKind::Record(Vec::new(), None)),
        _ => None,
    }
}
