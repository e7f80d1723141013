//! The typing rules for the terms that have types in them: type application, packages, and `fold`
//! and `unfold` (TAPL chapters 20, 23, 24 and 26).

use lamlens_hir::{Builtin, Kind, Quantifier, Site, Term, TermId, TypeId, Unpacking};

use super::operands::Shaped;
use super::scope::Local;
use super::{Checker, Meaning};
use crate::binders::Parameter;
use crate::problem::{ProblemKind, Role, Shape};
use crate::signature::OpenArguments;
use crate::solver::subtype::{Judgement, Question};
use crate::ty::{Type, TypeKind};

/// What unpacking a term gives.
pub(super) struct Contents {
    pub(super) kind: Kind,
    pub(super) bound: Type,
    /// The type of the term inside, as the body of the binder of the hidden type.
    pub(super) body: Type,
}

impl Checker<'_> {
    /// T-TApp
    pub(super) fn type_application(
        &mut self,
        id: TermId,
        function: TermId,
        argument: TypeId,
    ) -> Type {
        if let Some(coercion) = self.as_coercion(function) {
            return self.coercion(id, coercion, function, argument);
        }
        let ty = self.infer(function);
        match self.shaped_already((function, &ty), Shape::Polymorphic) {
            Shaped::Fits(ref head)
                if let TypeKind::Quantified(_, parameter, bound, body) = head.kind() =>
            {
                let ty = self.of_kind(argument, &parameter.kind);
                self.note_type_argument((id, function), head, &ty);
                self.instance_at((argument, &ty), parameter, bound, body)
            }
            shaped => {
                self.kinded(argument);
                shaped.into_type()
            }
        }
    }

    /// `[X ↦ argument] body`, for an argument of the kind of `X`. It must be below the bound.
    fn instance_at(
        &mut self,
        (argument, ty): (TypeId, &Type),
        parameter: &Parameter,
        bound: &Type,
        body: &Type,
    ) -> Type {
        if ty.is_error() {
            return ty.clone();
        }
        if !bound.is_top() {
            let mut judgement = Judgement::new(ty, bound);
            if let Err(failure) = self.solver.decide(ty, bound, Question::Subtyping) {
                judgement = failure.at(0).clone();
                self.report(
                    Site::Type(argument),
                    ProblemKind::OutsideBound {
                        variable: parameter.name.clone(),
                        failure,
                    },
                );
            }
            self.facts.bounds.insert(argument, judgement);
        }
        let instance = self.solver.open(body, ty);
        if !parameter.kind.is_star() {
            self.solver.check_contractive(&instance);
        }
        instance
    }

    /// T-Pack
    pub(super) fn pack(&mut self, hidden: TypeId, term: TermId, written: TypeId) -> Type {
        let (actual, ty) = (self.infer(term), self.annotation(written));
        match self.solver.head(&ty).kind() {
            TypeKind::Quantified(Quantifier::Some, parameter, bound, body) => {
                let witness = self.of_kind(hidden, &parameter.kind);
                self.type_arguments
                    .note(std::slice::from_ref(&witness), OpenArguments::Retained);
                let expected = self.instance_at((hidden, &witness), parameter, bound, body);
                self.expect(term, &actual, &expected, Role::Packed);
            }
            TypeKind::Error => {
                self.kinded(hidden);
            }
            _ => {
                self.kinded(hidden);
                let problem = ProblemKind::WrongShape {
                    wanted: Shape::Package,
                    ty: ty.clone(),
                    fixed: None,
                };
                return self.fail(Site::Type(written), problem);
            }
        }
        ty
    }

    /// A term of type `Bot` hides any type, and holds a `Bot`.
    pub(super) fn contents(&mut self, package: TermId) -> Contents {
        let ty = self.infer(package);
        match self.shaped_already((package, &ty), Shape::Package) {
            Shaped::Fits(ref head)
                if let TypeKind::Quantified(_, parameter, bound, body) = head.kind() =>
            {
                Contents {
                    kind: parameter.kind.clone(),
                    bound: bound.clone(),
                    body: body.clone(),
                }
            }
            shaped => {
                let body = shaped.into_type();
                let bound = if body.is_error() {
                    Type::error()
                } else {
                    Type::top(&Kind::STAR, body.origin())
                };
                Contents {
                    kind: Kind::STAR,
                    bound,
                    body,
                }
            }
        }
    }

    /// T-Unpack
    pub(super) fn unpack(&mut self, unpacking: Unpacking, body: TermId) -> Type {
        let allocations = self.allocations;
        let contents = self.contents(unpacking.package);
        let variable = self.new_type_variable(unpacking.type_name, contents.kind, contents.bound);
        let inside = self.solver.open(&contents.body, &variable);
        let local = Local {
            code: (self.allocations == allocations).then_some(unpacking.package),
            ..Local::new(
                self.body.name(unpacking.name),
                unpacking.name,
                inside.into(),
            )
        };
        let result = self.under_type_binder(unpacking.type_name, &variable, |this| {
            this.infer_with(local, body)
        });
        self.solver
            .without_variable(&result, &variable)
            .unwrap_or_else(|| {
                let ty = self.solver.solved(&result);
                self.fail(
                    Site::Term(self.result_of(body)),
                    ProblemKind::EscapingType {
                        binder: unpacking.type_name,
                        ty,
                    },
                )
            })
    }

    /// `fold` or `unfold`, if that is what `function` is and nothing hides the name.
    fn as_coercion(&mut self, function: TermId) -> Option<Builtin> {
        let Term::Var(name) = &self.body.terms[function] else {
            return None;
        };
        Builtin::coercion_named(name).filter(|_| !self.is_bound(name))
    }

    /// T-Fld and T-Unfld
    fn coercion(
        &mut self,
        id: TermId,
        coercion: Builtin,
        function: TermId,
        written: TypeId,
    ) -> Type {
        self.facts
            .meanings
            .insert(function, Meaning::Builtin(coercion));
        let ty = self.annotation(written);
        match self.solver.unfolding(&ty) {
            Some(unfolded) if coercion == Builtin::Fold => {
                Type::arrow(unfolded, ty, Site::Term(id))
            }
            Some(unfolded) => Type::arrow(ty, unfolded, Site::Term(id)),
            None if ty.is_error() => ty,
            None => self.fail(
                Site::Type(written),
                ProblemKind::WrongShape {
                    wanted: Shape::Recursive,
                    ty,
                    fixed: None,
                },
            ),
        }
    }
}
