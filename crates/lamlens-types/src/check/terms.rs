//! The algorithmic typing rules, one arm each, under TAPL's names. Subsumption happens in [`Checker::expect`].

use super::names::sum;
use super::scope::Local;
use super::{Checker, Meaning};
use crate::problem::{Limit, ProblemKind, Role, Shape};
use crate::solver::subtype::is_record;
use crate::solver::{Lookup, Subject};
use crate::term::{Binder, Builtin, Cell, IdentId, Let, Literal, Operator, Site, Term, TermId, TypeId};
use crate::ty::{Field, Kind, Type};
use crate::{MAX_TYPE_SIZE, with_stack};

/// What became of a term that is used as a function, record, cell or variant.
pub(super) enum Shaped {
    /// Its type's head, which has the shape.
    Fits(Type),
    /// `Bot` or the error type, which is also the type of the use.
    Absorbs(Type),
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, id: TermId) -> Type {
        let ty = with_stack(|| self.rule(id));
        self.conclude(id, ty)
    }

    fn conclude(&mut self, id: TermId, ty: Type) -> Type {
        let ty = self.within_limits(ty, Site::Term(id));
        self.facts.terms.insert(id, ty.clone());
        ty
    }

    fn rule(&mut self, id: TermId) -> Type {
        let here = Site::Term(id);
        let required = |kind: Kind| Type::new(kind, Site::Head(id));
        match self.body.terms[id] {
            // T-Var, T-Id
            Term::Var(ref name) => self.variable(id, name),
            // T-Unit, T-True, T-False, T-Nat, T-Float, T-String
            Term::Literal(ref literal) => Type::new(literal_type(literal), here),
            // T-Abs
            Term::Lambda(binder, body) => {
                let parameter = self.parameter(binder);
                Type::arrow(parameter.clone(), self.infer_under(binder.name, parameter, body), here)
            }
            // T-App
            Term::Apply(function, argument) => self.application(id, function, argument),
            // T-If
            Term::If(condition, then, otherwise) => {
                self.check(condition, &required(Kind::Bool), Role::Condition);
                let branches = [then, otherwise].map(|branch| (branch, self.infer(branch)));
                self.join_branches(id, &branches)
            }
            // T-Op
            Term::Operator(operator, left, right) => {
                for operand in [left, right] {
                    self.check(operand, &required(Kind::Nat), Role::Operand { operation: id });
                }
                Type::new(
                    if matches!(operator, Operator::Equal | Operator::AtMost) { Kind::Bool } else { Kind::Nat },
                    here,
                )
            }
            // T-Seq
            Term::Sequence(ref parts) => {
                let Some((&last, earlier)) = parts.split_last() else { return Type::error() };
                earlier.iter().for_each(|&part| self.check(part, &required(Kind::Unit), Role::Discarded));
                self.infer(last)
            }
            // T-Ascribe
            Term::Ascribe { term, ty, .. } => {
                let actual = self.infer(term);
                self.ascription(term, &actual, ty)
            }
            // T-Let, T-LetPoly
            Term::Let(binding) => self.let_in(id, binding),
            // T-Rcd, T-Extn
            Term::Record { ref fields, tail, .. } => {
                let fields = self.fields(fields, Self::infer);
                let tail = tail.map(|tail| self.record_operand(tail, Shape::Record));
                self.extended(fields, tail, here)
            }
            // T-Proj
            Term::Project(record, label) => self.select(id, record, label).map_or_else(|ty| ty, |(_, field)| field.ty),
            // T-Restrict
            Term::Restrict(record, label) => match self.select(id, record, label) {
                Ok((record, field)) => self.solver.restricted(&record, &field.label, here.into()),
                Err(ty) => ty,
            },
            // T-Variant
            Term::Variant(label, payload) => {
                Type::new(Kind::Variant(self.fields(&[(label, payload)], Self::infer)), here)
            }
            // T-Case
            Term::Case(scrutinee, ref arms) => self.case(id, scrutinee, arms),
            // T-Fix, for `fix (λx. t)`
            Term::Mu(binder, body) => {
                let assumed = self.parameter(binder);
                let actual = self.infer_under(binder.name, assumed.clone(), body);
                self.expect(body, &actual, &assumed, Role::Recursive(Some(binder.name)));
                actual
            }
            // T-Deref
            Term::Deref(cell) => self.content(id, cell, Shape::Readable).unwrap_or_else(|ty| ty),
            // T-Assign
            Term::Assign(cell, value) => match self.content(id, cell, Shape::Writable) {
                Ok(content) => {
                    self.check(value, &content, Role::Stored { cell });
                    Type::new(Kind::Unit, here)
                }
                Err(ty) => {
                    self.infer(value);
                    ty
                }
            },
            // T-Try
            Term::Try { body, handler } => {
                let branches = [(body, self.infer(body)), (handler, self.handler(id, handler))];
                self.join_branches(id, &branches)
            }
            // T-Comp
            Term::Compose { term, environment } => self.composition(id, term, environment),
            Term::Hole(_) => self.hole(id),
            Term::Inert(ty) => self.annotation(ty),
            Term::OversizedNumber => self.hit_limit(here, Limit::Number),
            Term::Broken(ref parts) => {
                parts.iter().for_each(|&part| _ = self.infer(part));
                Type::error()
            }
        }
    }

    fn check(&mut self, term: TermId, expected: &Type, role: Role) {
        let actual = self.infer(term);
        self.expect(term, &actual, expected, role);
    }

    fn parameter(&mut self, binder: Binder) -> Type {
        match binder.annotation {
            Some(annotation) => self.annotation(annotation),
            None => self.solver.unknown(Subject::Parameter(binder.name), Site::Ident(binder.name)),
        }
    }

    pub(super) fn infer_under(&mut self, binder: IdentId, ty: Type, body: TermId) -> Type {
        self.facts.idents.insert(binder, ty.clone());
        self.scope.bind(Local::new(self.body.name(binder), binder, ty.into()));
        let result = self.infer(body);
        self.scope.unbind();
        result
    }

    fn application(&mut self, id: TermId, function: TermId, argument: TermId) -> Type {
        let function_type = self.infer(function);
        let builtin = self.as_builtin(function);
        if let Some(injection @ (Builtin::Inl | Builtin::Inr)) = builtin {
            return self.injection(id, injection, function, argument);
        }
        let argument_type = self.infer(argument);
        let result = match builtin {
            // T-Ref. As a function, `ref` would learn nothing from an argument of type `Bot`.
            Some(Builtin::Ref) => Type::new(Kind::Cell(Cell::Ref, argument_type.clone()), Site::Term(id)),
            // T-Fix
            Some(Builtin::Fix) => match self.function(id, argument, &argument_type) {
                Ok((parameter, result)) => {
                    let expected = Type::arrow(parameter.clone(), parameter, Site::Term(function));
                    self.expect(argument, &argument_type, &expected, Role::Recursive(None));
                    result
                }
                Err(ty) => ty,
            },
            _ => {
                return match self.function(id, function, &function_type) {
                    Ok((parameter, result)) => {
                        self.expect(argument, &argument_type, &parameter, Role::Argument { function });
                        result
                    }
                    Err(ty) => ty,
                };
            }
        };
        self.facts.terms.insert(function, Type::arrow(argument_type, result.clone(), Site::Term(function)));
        result
    }

    /// T-Inl and T-Inr. In `inl t as T` the ascription belongs to the injection, as TAPL writes it.
    fn injection(&mut self, id: TermId, injection: Builtin, function: TermId, argument: TermId) -> Type {
        let (payload, ascriptions) = self.body.injected(argument);
        let (payload_type, other) = (self.infer(payload), self.solver.unknown(Subject::Other, Site::Term(id)));
        let mut ty = sum(injection, payload_type.clone(), other, Site::Term(id).into());
        self.facts.terms.insert(function, Type::arrow(payload_type.clone(), ty.clone(), Site::Term(function)));
        for (index, &(ascription, written)) in ascriptions.iter().enumerate() {
            let ascribed = self.annotation(written);
            match ascribed.fields().find(|case| case.label == injection.name()) {
                Some(case) if index == 0 && matches!(ascribed.unfolded().kind(), Kind::Variant(_)) => {
                    self.expect(payload, &payload_type, &case.ty, Role::Ascribed);
                    self.facts
                        .terms
                        .insert(function, Type::arrow(case.ty.clone(), ascribed.clone(), Site::Term(function)));
                }
                _ => self.expect(id, &ty, &ascribed, Role::Ascribed),
            }
            ty = self.conclude(ascription, ascribed);
        }
        ty
    }

    /// T-Ascribe, or T-Variant when the term is a variant with one of the type's labels.
    fn ascription(&mut self, term: TermId, actual: &Type, written: TypeId) -> Type {
        let ascribed = self.annotation(written);
        let tagged = match self.body.terms[term] {
            Term::Variant(label, payload) => Some((self.body.name(label).as_str(), Some(label), payload)),
            Term::Apply(function, payload) if self.body.injected(payload).1.is_empty() => (self.as_builtin(function))
                .filter(|builtin| matches!(builtin, Builtin::Inl | Builtin::Inr))
                .map(|injection| (injection.name(), None, payload)),
            _ => None,
        };
        if let (Some((name, label, payload)), Kind::Variant(cases)) = (tagged, ascribed.unfolded().kind())
            && let Some(case) = cases.iter().find(|case| case.label == name)
        {
            self.expect(payload, &self.facts.terms[payload].clone(), &case.ty, Role::Ascribed);
            self.facts.selected.extend(label.map(|label| (label, case.origin)));
            self.facts.terms.insert(term, ascribed.clone());
        } else {
            self.expect(term, actual, &ascribed, Role::Ascribed);
        }
        ascribed
    }

    fn let_in(&mut self, id: TermId, Let { binder, bound, handler, body, before_semicolon }: Let) -> Type {
        let allocations = self.allocations;
        self.solver.level += 1;
        let (ty, generalises) = self.bound_term(binder, bound);
        self.solver.level -= 1;
        let mut scheme =
            if generalises { self.solver.generalise(&ty) } else { self.solver.keep_monomorphic(&ty, binder.name) };
        if scheme.ty.size() > MAX_TYPE_SIZE {
            scheme = self.hit_limit(Site::Ident(binder.name), Limit::TypeSize).into();
        }
        self.facts.idents.insert(binder.name, scheme.ty.clone());
        let (name, allocates) = (self.body.name(binder.name), self.allocations > allocations);
        let handled = handler.map(|handler| (handler, self.handler(id, handler)));
        self.scope.bind(Local { allocates, before_semicolon, ..Local::new(name, binder.name, scheme) });
        let errors = self.errors;
        let result = self.infer(body);
        // After an error, the use may be the very thing that is misspelt or missing.
        if !self.scope.unbind().is_used
            && !name.starts_with('_')
            && self.errors == errors
            && !self.body.has_syntax_error
        {
            self.report(Site::Ident(binder.name), ProblemKind::UnusedBinding(binder.name));
        }
        match handled {
            Some(handled) => self.join_branches(id, &[handled, (body, result)]),
            None => result,
        }
    }

    /// The type of what a `let` or a definition binds, and whether it may be generalised.
    pub(super) fn bound_term(&mut self, binder: Binder, term: TermId) -> (Type, bool) {
        let allocations = self.allocations;
        let annotation = binder.annotation.map(|annotation| self.annotation(annotation));
        self.defining.push((binder.name, false));
        let actual = self.infer(term);
        self.defining.pop();
        if let Some(annotation) = &annotation {
            self.expect(term, &actual, annotation, Role::Annotated(binder.name));
        }
        (annotation.unwrap_or(actual), self.allocations == allocations || self.is_value(term))
    }

    fn is_value(&self, id: TermId) -> bool {
        let terms = &self.body.terms;
        let is_lambda = |term: TermId| matches!(terms[term], Term::Lambda(..));
        with_stack(|| match terms[id] {
            Term::Var(_) | Term::Literal(_) | Term::Lambda(..) => true,
            Term::Mu(_, body) => is_lambda(body),
            Term::Record { ref fields, tail, .. } => {
                fields.iter().map(|field| field.1).chain(tail).all(|it| self.is_value(it))
            }
            Term::Variant(_, term) | Term::Ascribe { term, .. } => self.is_value(term),
            Term::Apply(function, argument) => match self.as_builtin(function) {
                Some(Builtin::Inl | Builtin::Inr) => self.is_value(argument),
                Some(Builtin::Fix) => matches!(terms[argument], Term::Lambda(_, body) if is_lambda(body)),
                _ => false,
            },
            _ => false,
        })
    }

    pub(super) fn as_builtin(&self, term: TermId) -> Option<Builtin> {
        if let Some(&Meaning::Builtin(builtin)) = self.facts.meanings.get(term) { Some(builtin) } else { None }
    }

    /// The type that the term after `with` gives. It is a handler if it is a function or still unknown.
    fn handler(&mut self, id: TermId, handler: TermId) -> Type {
        let (ty, payload) = (self.infer(handler), self.exception_type(Site::Head(id).into()));
        let head = self.solver.head(&ty);
        let is_handler =
            matches!(head.kind(), Kind::Arrow(..)) || self.solver.as_unknown(&head).is_some_and(|it| !it.is_record);
        let Some(Ok((_, result))) = is_handler.then(|| self.function(id, handler, &ty)) else { return ty };
        self.facts.handlers.insert(handler, ());
        self.expect(handler, &ty, &Type::arrow(payload, result.clone(), Site::Head(id)), Role::Handler);
        result
    }

    /// Sees that `term`, of type `ty`, can be used in a certain way by `user`. An unknown becomes what `make` gives.
    pub(super) fn shaped(
        &mut self,
        (user, term, ty): (TermId, TermId, &Type),
        wanted: Shape,
        make: impl FnOnce(&mut Self, Subject) -> Type,
    ) -> Shaped {
        let head = self.solver.head(ty);
        let wants_record = matches!(wanted, Shape::Record | Shape::Environment);
        let fits = match (head.kind(), wanted) {
            (Kind::Bot | Kind::Error, _) => return Shaped::Absorbs(head),
            (Kind::Arrow(..), Shape::Function) | (Kind::Variant(_), Shape::Variant) => true,
            (Kind::Cell(cell, _), Shape::Readable) => *cell != Cell::Sink,
            (Kind::Cell(cell, _), Shape::Writable) => *cell != Cell::Source,
            _ => wants_record && is_record(&head),
        };
        if fits {
            return Shaped::Fits(head);
        }
        if let Some(unknown) = self.solver.as_unknown(&head).filter(|unknown| !unknown.is_record) {
            let subject = self.solver.subject(unknown);
            let made = make(self, subject);
            self.solver.cause = Some(user);
            // `made` is all fresh, so the unknown can't occur in it.
            _ = self.solver.solve(unknown, &made);
            return Shaped::Fits(made);
        }
        // `f g x` for `f (g x)` is one slip, which was reported at `g`.
        if let (Shape::Function, &Term::Apply(function, argument)) = (wanted, &self.body.terms[term])
            && !self.facts.used_at.contains_idx(argument)
            && !matches!(self.as_builtin(function), Some(Builtin::Ref | Builtin::Inl | Builtin::Inr))
        {
            return Shaped::Absorbs(Type::error());
        }
        let problem = ProblemKind::WrongShape { wanted, ty: self.solver.solved(ty), fixed: self.fixed(ty) };
        Shaped::Absorbs(self.fail(Site::Term(term), problem))
    }

    /// A function's parameter and result, or else the type of applying it.
    fn function(&mut self, user: TermId, term: TermId, ty: &Type) -> Result<(Type, Type), Type> {
        let at = Site::Term(user);
        let make = |this: &mut Self, subject| {
            Type::arrow(this.solver.unknown(subject, at), this.solver.unknown(subject, at), at)
        };
        match self.shaped((user, term, ty), Shape::Function, make) {
            Shaped::Fits(ref head) if let Kind::Arrow(parameter, result) = head.kind() => {
                Ok((parameter.clone(), result.clone()))
            }
            Shaped::Fits(ty) | Shaped::Absorbs(ty) => Err(ty),
        }
    }

    /// What a cell holds, or else the type of using it.
    fn content(&mut self, user: TermId, cell: TermId, wanted: Shape) -> Result<Type, Type> {
        let (ty, at) = (self.infer(cell), Site::Term(user));
        let make = |this: &mut Self, subject| Type::new(Kind::Cell(Cell::Ref, this.solver.unknown(subject, at)), at);
        match self.shaped((user, cell, &ty), wanted, make) {
            Shaped::Fits(ref head) if let Kind::Cell(_, content) = head.kind() => Ok(content.clone()),
            Shaped::Fits(ty) | Shaped::Absorbs(ty) => Err(ty),
        }
    }

    fn as_record(&mut self, user: TermId, term: TermId, ty: &Type, wanted: Shape) -> Shaped {
        self.shaped((user, term, ty), wanted, |this, subject| this.solver.unknown_record(subject, Site::Term(user)))
    }

    /// The type of a term that is extended, or stands to the right of `∘`. There `Bot` is an unknown record.
    pub(super) fn record_operand(&mut self, term: TermId, wanted: Shape) -> Type {
        let ty = self.infer(term);
        match self.as_record(term, term, &ty, wanted) {
            Shaped::Fits(_) => ty,
            Shaped::Absorbs(ty) if matches!(ty.kind(), Kind::Bot) => {
                self.solver.unknown_record(Subject::Other, Site::Term(term))
            }
            Shaped::Absorbs(error) => error,
        }
    }

    /// Fields in front of a record. They make a new type, so an abbreviation for the old one no longer applies.
    pub(super) fn extended(&mut self, fields: Vec<Field>, tail: Option<Type>, site: Site) -> Type {
        let tail = tail.map(|tail| if fields.is_empty() { tail } else { tail.unfolded().clone() });
        Type::record(fields, tail, site)
    }

    /// A record's type and its newest field of a label, or else the type of selecting that.
    fn select(&mut self, user: TermId, record: TermId, ident: IdentId) -> Result<(Type, Field), Type> {
        let (ty, label, site) = (self.infer(record), self.body.name(ident), Site::Ident(ident));
        if let Shaped::Absorbs(ty) = self.as_record(user, record, &ty, Shape::Record) {
            return Err(ty);
        }
        self.solver.cause = Some(user);
        match self.solver.field(&ty, label, site.into()) {
            Lookup::Found(field) => {
                self.facts.idents.insert(ident, field.ty.clone());
                self.facts.selected.insert(ident, field.origin);
                Ok((ty, field))
            }
            Lookup::Unknowable => Err(Type::error()),
            Lookup::Missing => {
                let (fixed, ty) = (self.fixed(&ty), self.solver.solved(&ty));
                Err(self.fail(site, ProblemKind::MissingField { label: label.clone(), record, ty, fixed }))
            }
        }
    }
}

fn literal_type(literal: &Literal) -> Kind {
    match literal {
        Literal::Unit => Kind::Unit,
        Literal::Bool(_) => Kind::Bool,
        Literal::Nat(_) => Kind::Nat,
        Literal::Float(_) => Kind::Float,
        Literal::String(_) => Kind::String,
    }
}
