//! Requires a term to have a shape: to be a function, a cell, a record, and so on. Its type is
//! unfolded and promoted until the shape shows. If it is still unknown, that solves it.

use std::sync::Arc;

use lamlens_hir::{Cell, IdentId, Quantifier, Rule, Site, Sort, Switch, Term, TermId, TypeId};

use super::Checker;
use crate::problem::{ProblemKind, Shape};
use crate::solver::{Lookup, Solver, Subject};
use crate::ty::{Field, Parameter, Type, TypeKind, Variable};

/// A term that is taken apart has type `Bot`, or the error type. That is then the type of its use too.
#[derive(Clone)]
pub(super) struct Absorbed(pub(super) Type);

/// `∀X<:bound. body` or `{∃X<:bound, body}`
pub(super) struct Quantified {
    pub(super) x: Arc<Parameter>,
    pub(super) bound: Type,
    pub(super) body: Type,
}

impl Quantified {
    pub(super) fn of(head: &Type) -> Option<Quantified> {
        let TypeKind::Quantified(_, x, bound, body) = head.kind().clone() else {
            return None;
        };
        Some(Quantified { x, bound, body })
    }
}

impl Checker<'_> {
    /// The head of `ty`, which is the type of `term`, if it has a shape. An unknown becomes what `make`
    /// gives, for the sake of `user`.
    pub(super) fn shaped(
        &mut self,
        (user, term, ty): (TermId, TermId, &Type),
        wanted: Shape,
        make: impl FnOnce(&mut Solver<'_>, Subject) -> Type,
    ) -> Result<Type, Absorbed> {
        let head = self.solver.exposed(ty).into_owned();
        let unknown = self.solver.as_unknown(&head);
        let Some(unknown) = unknown.filter(|unknown| unknown.sort == Sort::Type) else {
            return self.fitting((term, ty), head, wanted);
        };
        let made = self.give_shape(user, unknown, make);
        self.note_exposure(term, ty, &made);
        Ok(made)
    }

    pub(super) fn give_shape(
        &mut self,
        user: TermId,
        unknown: &Variable,
        make: impl FnOnce(&mut Solver<'_>, Subject) -> Type,
    ) -> Type {
        let subject = self.solver.subject(unknown);
        let made = self
            .solver
            .in_scope_of(unknown, |solver| make(solver, subject));
        self.solver.cause = Some(user);
        self.solver.solve_fresh(unknown, &made);
        made
    }

    /// The variable, the bound and the body of a `∀` or an `∃`. No unknown is solved to one.
    pub(super) fn as_quantified(
        &mut self,
        term: TermId,
        ty: &Type,
        wanted: Shape,
    ) -> Result<Quantified, Absorbed> {
        let head = self.solver.exposed(ty).into_owned();
        let head = self.fitting((term, ty), head, wanted)?;
        Quantified::of(&head).ok_or(Absorbed(head))
    }

    fn fitting(
        &mut self,
        (term, ty): (TermId, &Type),
        head: Type,
        wanted: Shape,
    ) -> Result<Type, Absorbed> {
        let fits = match (head.kind(), wanted) {
            (TypeKind::Bot, _) if self.settings.without.has(Switch::Sub) => false,
            (TypeKind::Bot, _) => {
                self.note_exposure(term, ty, &head);
                self.refine_rule(Rule::on_bot);
                return Err(Absorbed(head));
            }
            (TypeKind::Error, _) => return Err(Absorbed(head)),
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
            return Ok(head);
        }
        if let TypeKind::Top | TypeKind::Cell(..) = head.kind()
            && let Some(kind) = outline(wanted)
        {
            self.narrow(term, Type::new(kind, Site::Term(term)));
        }
        if wanted == Shape::Function
            && let Some(instance) = self.lacks_type_arguments(term, ty, None)
        {
            return Ok(instance);
        }
        // `f g x` for `f (g x)` is one slip, which was reported at `g`.
        if let (Shape::Function, &Term::Apply(_, argument)) = (wanted, &self.body.terms[term])
            && !self.facts.used_at.contains_idx(argument)
            && !matches!(self.facts.rules[term], Rule::TRef | Rule::TInl | Rule::TInr)
        {
            return Err(Absorbed(Type::error()));
        }
        let (ty, fixed) = (self.solver.solved(ty), self.fixed(ty));
        let problem = ProblemKind::WrongShape { wanted, ty, fixed };
        Err(Absorbed(self.fail(Site::Term(term), problem)))
    }

    /// Unfolding and promotion are uses of T-Sub, which a derivation shows. An inferred type may
    /// yet turn out to be a `μ`.
    pub(super) fn note_exposure(&mut self, term: TermId, ty: &Type, exposed: &Type) {
        if self.solver.reduced(ty).is_opaque() || self.solver.infers_recursion() {
            self.facts.used_at.insert(term, exposed.clone());
        }
    }

    /// The parameter and the result of `ty`, which is the type of `term`.
    pub(super) fn as_arrow(
        &mut self,
        user: TermId,
        term: TermId,
        ty: &Type,
    ) -> Result<(Type, Type), Absorbed> {
        let at = Site::Term(user);
        let head = self.shaped((user, term, ty), Shape::Function, |solver, subject| {
            let [parameter, result] = [at, at].map(|at| solver.unknown_at(subject, at));
            Type::arrow(parameter, result, at)
        })?;
        match head.kind() {
            _ if self.may_be_empty_type_argument(user, ty) => Err(Absorbed(Type::error())),
            TypeKind::Arrow(parameter, result) => Ok((parameter.clone(), result.clone())),
            _ => Err(Absorbed(head)),
        }
    }

    /// In `f []` with a `∀` for the type of `f`, the brackets may be for a type that is not written yet.
    fn may_be_empty_type_argument(&mut self, user: TermId, function: &Type) -> bool {
        let terms = &self.body.terms;
        matches!(terms[user], Term::Apply(_, it) if matches!(&terms[it], Term::List(all) if all.is_empty()))
            && Quantified::of(&self.solver.exposed(function)).is_some()
    }

    /// What the term `cell` holds.
    pub(super) fn infer_content(
        &mut self,
        user: TermId,
        cell: TermId,
        wanted: Shape,
    ) -> Result<Type, Absorbed> {
        let (ty, at) = (self.infer(cell), Site::Term(user));
        let head = self.shaped((user, cell, &ty), wanted, |solver, subject| {
            Type::new(
                TypeKind::Cell(Cell::Ref, solver.unknown_at(subject, at)),
                at,
            )
        })?;
        match head.kind() {
            TypeKind::Cell(_, content) => Ok(content.clone()),
            _ => Err(Absorbed(head)),
        }
    }

    fn as_record(
        &mut self,
        user: TermId,
        term: TermId,
        ty: &Type,
        wanted: Shape,
    ) -> Result<Type, Absorbed> {
        self.shaped((user, term, ty), wanted, |solver, subject| {
            solver.unknown_record(subject, Site::Term(user))
        })
    }

    /// The type of a term that is extended, or stands to the right of `∘`. There T-Sub takes `Bot`
    /// to an unknown record.
    pub(super) fn infer_record(&mut self, term: TermId, wanted: Shape) -> Type {
        let ty = self.infer(term);
        match self.as_record(term, term, &ty, wanted) {
            Ok(_) if self.solver.follow(&ty).expanded().is_record() => ty,
            Ok(head) => head,
            Err(Absorbed(ty)) if matches!(ty.kind(), TypeKind::Bot) => {
                let record = self.solver.unknown_record(Subject::Other, Site::Term(term));
                self.facts.used_at.insert(term, record.clone());
                record
            }
            Err(Absorbed(error)) => error,
        }
    }

    /// The type of the term `record`, and of its newest field with a label.
    pub(super) fn infer_field(
        &mut self,
        user: TermId,
        record: TermId,
        ident: IdentId,
    ) -> Result<(Type, Type), Absorbed> {
        let ty = self.infer(record);
        let (label, site) = (self.body.name(ident), Site::Ident(ident));
        let head = self.as_record(user, record, &ty, Shape::Record)?;
        self.solver.cause = Some(user);
        match self.solver.field(&head, label, site) {
            Lookup::Found(field) => {
                self.facts.idents.insert(ident, field.ty.clone());
                self.facts.selected.insert(ident, field.origin);
                let grown = self.solver.follow(&head).into_owned();
                self.note_exposure(record, &ty, &grown);
                return Ok((head, field.ty));
            }
            Lookup::Unknowable => {}
            Lookup::Missing => {
                let field = Field::new(label, Type::error(), site);
                self.narrow(record, Type::record(vec![field], None, site));
                let (fixed, ty, label) = (self.fixed(&ty), self.solver.solved(&ty), label.clone());
                self.report(
                    site,
                    ProblemKind::MissingField {
                        label,
                        record,
                        ty,
                        fixed,
                    },
                );
            }
        }
        Err(Absorbed(Type::error()))
    }

    /// Reports that the type `ty`, which is written, has another shape than its place needs.
    pub(super) fn wrong_shape(&mut self, written: TypeId, ty: Type, wanted: Shape) -> Type {
        if ty.is_error() {
            return ty;
        }
        let fixed = None;
        self.fail(
            Site::Type(written),
            ProblemKind::WrongShape { wanted, ty, fixed },
        )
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
