//! The algorithmic typing rules, one arm each, under TAPL's names. Subsumption happens in
//! [`Checker::expect`].

use lamlens_hir::{
    Binder, Builtin, Calculus, Cell, IdentId, Let, Operator, Quantifier, Site, Sort, Switch, Term,
    TermId, TypeId,
};
use lamlens_syntax::with_stack;

use super::scope::{Found, Local};
use super::shadowing::Extension;
use super::{Checker, Meaning};
use crate::MAX_TYPE_SIZE;
use crate::problem::{Limit, ProblemKind, Role, Shape};
use crate::solver::builtins::sum;
use crate::solver::{Event, Subject};
use crate::ty::{Field, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn infer(&mut self, id: TermId) -> Type {
        let outer = self.current.replace(id);
        self.require_call_by_value(id);
        let ty = with_stack(|| self.rule(id));
        let ty = self.conclude(id, ty);
        self.current = outer;
        ty
    }

    fn conclude(&mut self, id: TermId, ty: Type) -> Type {
        self.progress += u32::from(self.errors == 0);
        let ty = self.within_limits(ty, Site::Term(id));
        self.facts.terms.insert(id, ty.clone());
        ty
    }

    fn rule(&mut self, id: TermId) -> Type {
        let here = Site::Term(id);
        let required = |kind: TypeKind| Type::new(kind, Site::Head(id));
        match self.body.terms[id] {
            // T-Var, T-Id
            Term::Var(ref name) => self.variable(id, name),
            // T-Unit, T-True, T-False, T-Nat, T-Float, T-String
            Term::Literal(ref literal) => Type::new(TypeKind::of_literal(literal), here),
            // T-Abs
            Term::Lambda(binder, body) => {
                let parameter = self.parameter(binder);
                Type::arrow(
                    parameter.clone(),
                    self.infer_under(binder.name, parameter, body),
                    here,
                )
            }
            // T-App
            Term::Apply(function, argument) => self.application(id, function, argument),
            // T-If
            Term::If(condition, then, otherwise) => {
                self.check(condition, &required(TypeKind::Bool), Role::Condition);
                let branches = [then, otherwise].map(|branch| (branch, self.infer(branch)));
                self.join_branches(id, &branches)
            }
            // T-Op
            Term::Operator(operator, left, right) => {
                for operand in [left, right] {
                    self.check(
                        operand,
                        &required(TypeKind::Nat),
                        Role::Operand { operation: id },
                    );
                }
                Type::new(
                    if matches!(operator, Operator::Equal | Operator::AtMost) {
                        TypeKind::Bool
                    } else {
                        TypeKind::Nat
                    },
                    here,
                )
            }
            // T-Seq
            Term::Sequence(ref parts) => {
                let Some((&last, earlier)) = parts.split_last() else {
                    return Type::error();
                };
                for &part in earlier {
                    self.check(part, &required(TypeKind::Unit), Role::Discarded);
                }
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
            Term::Record {
                ref fields, tail, ..
            } => {
                let fields = self.fields(fields, Self::infer);
                let tail = tail.map(|tail| self.record_operand(tail, Shape::Record));
                self.extended(fields, tail, here)
            }
            // T-Proj
            Term::Project(record, label) => self
                .select(id, record, label)
                .map_or_else(|ty| ty, |(_, field)| field.ty),
            // T-Restrict
            Term::Restrict(record, label) => match self.select(id, record, label) {
                Ok((record, field)) => self.solver.restricted(&record, &field.label, here.into()),
                Err(ty) => ty,
            },
            // T-Variant
            Term::Variant(label, payload) => {
                Type::variant(self.fields(&[(label, payload)], Self::infer), None, here)
            }
            // T-Case
            Term::Case(scrutinee, ref arms) => self.case(id, scrutinee, arms),
            // T-Fix, for `fix (λx. t)`
            Term::Mu(binder, body) => {
                let assumed = self.parameter(binder);
                let actual = self.infer_under(binder.name, assumed.clone(), body);
                self.expect(body, &actual, &assumed, Role::Recursive(Some(binder.name)));
                self.unless_rejected(body, actual)
            }
            // T-Deref
            Term::Deref(cell) => self
                .content(id, cell, Shape::Readable)
                .unwrap_or_else(|ty| ty),
            // T-Assign
            Term::Assign(cell, value) => match self.content(id, cell, Shape::Writable) {
                Ok(content) => {
                    self.check(value, &content, Role::Stored { cell });
                    Type::new(TypeKind::Unit, here)
                }
                Err(ty) => {
                    self.infer(value);
                    ty
                }
            },
            // T-Try
            Term::Try { body, handler } => {
                let branches = [
                    (body, self.infer(body)),
                    (handler, self.handler(id, handler)),
                ];
                self.join_branches(id, &branches)
            }
            // T-Comp
            Term::Compose { term, environment } => self.composition(id, term, environment),
            // T-TAbs
            Term::TypeLambda(ref binder, body) => {
                let variable = self.type_variable(binder);
                let result =
                    self.under_type_binder(binder.name, &variable, |this| this.infer(body));
                self.solver
                    .quantified(Quantifier::All, &variable, &result, here.into())
            }
            // T-TApp, T-Fld, T-Unfld
            Term::TypeApply(function, argument) => self.type_application(id, function, argument),
            // T-Pack
            Term::Pack { hidden, term, ty } => self.pack(hidden, term, ty),
            // T-Unpack
            Term::Unpack(unpacking, body) => self.unpack(unpacking, body),
            Term::Hole(_) => self.hole(id),
            Term::Inert(ty) => self.annotation(ty),
            Term::OversizedNumber => self.hit_limit(here, Limit::Number),
            Term::Broken(ref parts) => {
                for &part in parts {
                    self.infer(part);
                }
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
            None => {
                let unknown = self
                    .solver
                    .unknown(Subject::Parameter(binder.name), Site::Ident(binder.name));
                self.solver
                    .record(|_| Event::Assumed(Site::Ident(binder.name), unknown.clone()));
                self.solver
                    .allow_widening(Site::Ident(binder.name), &unknown);
                if self.settings.without.has(Switch::Inference)
                    && self.body.idents[binder.name].is_written
                {
                    self.report(
                        Site::Ident(binder.name),
                        ProblemKind::MissingAnnotation {
                            binder: binder.name,
                            ty: unknown.clone(),
                        },
                    );
                }
                unknown
            }
        }
    }

    pub(super) fn infer_under(&mut self, binder: IdentId, ty: Type, body: TermId) -> Type {
        self.infer_with(Local::new(self.body.name(binder), binder, ty.into()), body)
    }

    pub(super) fn infer_with(&mut self, local: Local, body: TermId) -> Type {
        self.facts
            .idents
            .insert(local.binder, local.scheme.ty.clone());
        self.bind(local);
        let result = self.infer(body);
        self.scope.unbind();
        result
    }

    fn bind(&mut self, local: Local) {
        if self.settings.without.has(Switch::Shadowing) && local.name != "_" {
            let shadowed = if let Found::Visible { local, .. } = self.scope.find(&local.name) {
                Some(local.binder)
            } else {
                None
            };
            let environment = self
                .scope
                .environment()
                .map(|environment| environment.ty.clone());
            self.extensions.push(Extension {
                binder: local.binder,
                shadowed,
                environment,
            });
        }
        self.scope.bind(local);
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
            Some(Builtin::Ref) => Type::new(
                TypeKind::Cell(Cell::Ref, argument_type.clone()),
                Site::Term(id),
            ),
            // T-Fix
            Some(Builtin::Fix) => match self.function(id, argument, &argument_type) {
                Ok((parameter, result)) => {
                    let expected = Type::arrow(parameter.clone(), parameter, Site::Term(function));
                    self.expect(argument, &argument_type, &expected, Role::Recursive(None));
                    // What `T <: S` shows is that the function can be used at `T → T`.
                    if let Some(used_at) = self.facts.used_at.get_mut(argument) {
                        *used_at =
                            Type::arrow(result.clone(), result.clone(), Site::Term(function));
                    }
                    self.unless_rejected(argument, result)
                }
                Err(ty) => ty,
            },
            _ => {
                return match self.function(id, function, &function_type) {
                    Ok((parameter, result)) => {
                        self.expect(
                            argument,
                            &argument_type,
                            &parameter,
                            Role::Argument { function },
                        );
                        result
                    }
                    Err(ty) => ty,
                };
            }
        };
        self.facts.terms.insert(
            function,
            Type::arrow(argument_type, result.clone(), Site::Term(function)),
        );
        result
    }

    /// T-Inl and T-Inr. In `inl t as T` the ascription belongs to the injection, as TAPL writes it.
    fn injection(
        &mut self,
        id: TermId,
        injection: Builtin,
        function: TermId,
        argument: TermId,
    ) -> Type {
        let (payload, ascriptions) = self.body.injected(argument);
        let (payload_type, other) = (
            self.infer(payload),
            self.solver.unknown_at(Subject::Other, Site::Term(id)),
        );
        let mut ty = sum(
            injection,
            payload_type.clone(),
            other,
            Site::Term(id).into(),
        );
        self.facts.terms.insert(
            function,
            Type::arrow(payload_type.clone(), ty.clone(), Site::Term(function)),
        );
        for (index, &(ascription, written)) in ascriptions.iter().enumerate() {
            let ascribed = self.annotation(written);
            match self.case_of(&ascribed, injection.name()) {
                Some(case) if index == 0 => {
                    self.expect(payload, &payload_type, &case.ty, Role::Ascribed);
                    self.facts.tagged.insert(ascription, ());
                    self.facts.terms.insert(
                        function,
                        Type::arrow(case.ty.clone(), ascribed.clone(), Site::Term(function)),
                    );
                }
                _ => {
                    self.require(id, &ty, &ascribed, Role::Ascribed);
                }
            }
            ty = self.conclude(ascription, ascribed);
        }
        ty
    }

    /// T-Ascribe, or T-Variant when the term is a variant with one of the type's labels.
    fn ascription(&mut self, term: TermId, actual: &Type, written: TypeId) -> Type {
        let ascribed = self.annotation(written);
        let tagged = match self.body.terms[term] {
            Term::Variant(label, payload) => {
                Some((self.body.name(label).as_str(), Some(label), payload))
            }
            Term::Apply(function, payload) if self.body.injected(payload).1.is_empty() => (self
                .as_builtin(function))
            .filter(|builtin| matches!(builtin, Builtin::Inl | Builtin::Inr))
            .map(|injection| (injection.name(), None, payload)),
            _ => None,
        };
        if let Some((name, label, payload)) = tagged
            && let Some(case) = self.case_of(&ascribed, name)
        {
            self.expect(
                payload,
                &self.facts.terms[payload].clone(),
                &case.ty,
                Role::Ascribed,
            );
            if let Some(label) = label {
                self.facts.selected.insert(label, case.origin);
            }
            self.facts.terms.insert(term, ascribed.clone());
            self.facts.tagged.insert(term, ());
        } else {
            self.expect(term, actual, &ascribed, Role::Ascribed);
        }
        ascribed
    }

    /// The case with this label, if `ty` is a variant that has one.
    fn case_of(&mut self, ty: &Type, label: &str) -> Option<Field> {
        match self.solver.head(ty).kind() {
            TypeKind::Variant(cases, _) => cases.iter().find(|case| case.label == label).cloned(),
            _ => None,
        }
    }

    fn let_in(
        &mut self,
        id: TermId,
        Let {
            binder,
            bound,
            handler,
            body,
            before_semicolon,
        }: Let,
    ) -> Type {
        let (allocations, type_arguments) = (self.allocations, self.type_arguments.count());
        self.solver.level += 1;
        let (ty, generalises) = self.bound_term(binder, bound);
        self.solver.level -= 1;
        self.solver.cause = Some(bound);
        self.solver.close_produced_tails(&ty);
        if generalises {
            self.withhold_variables(binder.name, bound, type_arguments);
        }
        let open_arguments = self.type_arguments.since(type_arguments);
        let without = self.settings.without;
        let mut scheme = match (
            generalises,
            without.has(Switch::LetPoly) || without.has(Switch::Inference),
        ) {
            (true, false) => self.solver.generalise(&ty),
            (true, true) => self
                .solver
                .keep_monomorphic(&ty, Subject::Monomorphic(binder.name)),
            (false, _) => self
                .solver
                .keep_monomorphic(&ty, Subject::Ungeneralised(binder.name)),
        };
        if !scheme.quantified.is_empty() {
            self.facts
                .quantified
                .insert(binder.name, scheme.quantified.clone());
        }
        if scheme.ty.size() > MAX_TYPE_SIZE {
            scheme = self
                .hit_limit(Site::Ident(binder.name), Limit::TypeSize)
                .into();
        }
        self.facts.idents.insert(binder.name, scheme.ty.clone());
        let (name, allocates) = (self.body.name(binder.name), self.allocations > allocations);
        let handled = handler.map(|handler| (handler, self.handler(id, handler)));
        self.bind(Local {
            code: Some(bound),
            allocates,
            open_arguments,
            before_semicolon,
            ..Local::new(name, binder.name, scheme)
        });
        let errors = self.errors;
        let result = self.infer(body);
        // After an error, the use may be the very thing that is misspelt or missing.
        if !self.scope.unbind().is_used
            && !name.starts_with('_')
            && self.errors == errors
            && !self.body.has_syntax_error
        {
            self.report(
                Site::Ident(binder.name),
                ProblemKind::UnusedBinding(binder.name),
            );
        }
        match handled {
            Some(handled) => self.join_branches(id, &[handled, (body, result)]),
            None => result,
        }
    }

    /// The type of what a `let` or a definition binds, and whether it may be generalised.
    pub(super) fn bound_term(&mut self, binder: Binder, term: TermId) -> (Type, bool) {
        let allocations = self.allocations;
        let annotation = binder
            .annotation
            .map(|annotation| self.annotation(annotation));
        self.defining.push((binder.name, false));
        let actual = self.infer(term);
        self.defining.pop();
        if let Some(annotation) = &annotation {
            self.expect(term, &actual, annotation, Role::Annotated(binder.name));
        }
        (
            annotation.unwrap_or(actual),
            self.may_generalise(binder, term, self.allocations > allocations),
        )
    }

    pub(super) fn as_builtin(&self, term: TermId) -> Option<Builtin> {
        if let Some(&Meaning::Builtin(builtin)) = self.facts.meanings.get(term) {
            Some(builtin)
        } else {
            None
        }
    }

    /// The type that the term after `with` gives. It is a handler if it is a function or still
    /// unknown.
    fn handler(&mut self, id: TermId, handler: TermId) -> Type {
        let (ty, payload) = (
            self.infer(handler),
            self.exception_type(Site::Head(id).into()),
        );
        if self
            .settings
            .calculus
            .is_some_and(Calculus::has_only_fallbacks)
        {
            return ty;
        }
        let head = self.solver.exposed(&ty);
        let is_handler = matches!(head.kind(), TypeKind::Arrow(..))
            || self
                .solver
                .as_unknown(&head)
                .is_some_and(|unknown| unknown.sort == Sort::Type);
        let Some(Ok((_, result))) = is_handler.then(|| self.function(id, handler, &ty)) else {
            return ty;
        };
        self.facts.handlers.insert(handler, ());
        self.expect(
            handler,
            &ty,
            &Type::arrow(payload, result.clone(), Site::Head(id)),
            Role::Handler,
        );
        result
    }
}
