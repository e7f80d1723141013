//! Which bindings may be polymorphic, and in which variables.
//!
//! Generalising `α` is unsound only if running the bound term makes a cell whose type has `α` in it,
//! since every instance would share that cell. A value runs nothing. Any other term runs two sorts
//! of code:
//!
//! - *Known* code is the term, and the definitions, `let`s and scrutinees that its names come from.
//!   If `ref` is in none of it, it makes no cell. So is such code that is handed over on the spot,
//!   as `same` is in `(λs:∀X. X → X. …) same` and in `… ∘ {s=same}`.
//! - *Unknown* code comes from the parameters, and other such locals, around the binding. Their
//!   types can't have `α`, or it wouldn't be generalised. So this code can make a cell for `α` only
//!   where it is polymorphic itself, and is given `α` as a type argument or as a hidden type.
//!
//! So if the term can reach unknown code of a `∀` type, or of an abstract type that may hide one, the
//! variables of its type arguments are not generalised. There are two exceptions for `f [T] a b`, where
//! `X` is the parameter of `f`:
//!
//! - `f` is known code, and its type lets nobody hand it a polymorphic function. Then `T` never
//!   reaches unknown code.
//! - The type of `f` has no variables, and nothing that the call returns, or passes to `a` or `b`,
//!   can take an `X`. Then the call is typable with `∀α. T` for `X`, and any cell that it makes has
//!   that closed type. If the type of `f` had `α`, it could turn an `α` into an `X`.

mod flow;
mod type_arguments;
mod unknown_code;

use std::cell::OnceCell;

use lamlens_hir::{Binder, IdentId, Rule, Site, Switch, Term, TermId};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::Checker;
use super::scope::Local;
use crate::MAX_TYPE_SIZE;
use crate::problem::{Limit, Role};
use crate::signature::OpenArguments;
use crate::solver::Subject;
use crate::ty::Type;

/// What may have made a cell, in the terms that have been checked so far.
#[derive(Default)]
pub(super) struct Cells {
    /// Counts the uses of names that may allocate.
    pub(super) allocations: u32,
    /// The type arguments and hidden types that have variables, in the order that they were checked.
    open: Vec<(Type, OpenArguments)>,
    /// The application of each term that is applied, to a term or to a type.
    applications: OnceCell<FxHashMap<TermId, TermId>>,
    /// What each parameter is given, where its λ is applied on the spot.
    arguments: OnceCell<FxHashMap<IdentId, TermId>>,
}

impl Cells {
    pub(super) fn note_arguments(&mut self, types: &[Type], fate: OpenArguments) {
        if fate != OpenArguments::None {
            let open = types.iter().filter(|ty| ty.has_variables());
            self.open.extend(open.map(|ty| (ty.clone(), fate)));
        }
    }

    /// What is true of all that were noted after the first `count`.
    pub(super) fn open_since(&self, count: usize) -> OpenArguments {
        let fates = self.open[count..].iter().map(|&(_, fate)| fate);
        fates.max().unwrap_or_default()
    }
}

impl Checker<'_> {
    /// The local that a `let` binds, with its type generalised as far as is sound.
    pub(super) fn let_bound(&mut self, binder: Binder, term: TermId) -> Local {
        let (x, allocations, earlier) =
            (binder.name, self.cells.allocations, self.cells.open.len());
        self.solver.level += 1;
        let (ty, generalises) = self.bound_term(binder, term);
        self.solver.level -= 1;
        self.solver.cause = Some(term);
        self.solver.close_produced_tails(&ty);
        if generalises {
            self.withhold_variables(x, term, earlier);
        }
        let without = self.settings.without;
        let mut scheme = if !generalises {
            self.solver.keep_monomorphic(&ty, Subject::Ungeneralised(x))
        } else if without.has(Switch::LetPoly) || without.has(Switch::Inference) {
            self.solver.keep_monomorphic(&ty, Subject::Monomorphic(x))
        } else {
            self.solver.generalise(&ty)
        };
        if !scheme.quantified.is_empty() {
            self.facts.quantified.insert(x, scheme.quantified.clone());
            self.refine_rule(|rule| match rule {
                Rule::TLet => Rule::TLetPoly,
                with_handler => with_handler,
            });
        }
        if scheme.ty.size() > MAX_TYPE_SIZE {
            scheme = self.hit_limit(Site::Ident(x), Limit::TypeSize).into();
        }
        Local {
            code: Some(term),
            allocates: self.cells.allocations > allocations,
            open_arguments: self.cells.open_since(earlier),
            ..Local::new(self.body.name(x), x, scheme)
        }
    }

    /// The type of what a `let` or a definition binds, and whether it may be generalised: its known
    /// code makes no cell, or else it is a value.
    pub(super) fn bound_term(&mut self, binder: Binder, term: TermId) -> (Type, bool) {
        let allocations = self.cells.allocations;
        let annotation = binder.annotation.map(|written| self.annotation(written));
        self.scope.defining.push((binder.name, false));
        let actual = self.infer(term);
        self.scope.defining.pop();
        if let Some(annotation) = &annotation {
            self.subsume(term, &actual, annotation, Role::Annotated(binder.name));
        }
        let generalises = self.cells.allocations == allocations
            || self.is_value(term)
            || self.generalises_unsoundly(binder.name, term);
        (annotation.unwrap_or(actual), generalises)
    }

    /// The type of a term that is taken apart, and the [code](Local::code) of its parts.
    pub(super) fn infer_source(&mut self, term: TermId) -> (Type, Option<TermId>) {
        let allocations = self.cells.allocations;
        let ty = self.infer(term);
        (ty, (self.cells.allocations == allocations).then_some(term))
    }

    /// Keeps a `let` from being polymorphic in the variables that unknown code may make a cell for.
    /// `earlier` type arguments had been noted before its term was checked.
    fn withhold_variables(&mut self, binder: IdentId, term: TermId, earlier: usize) {
        let retained: Vec<Type> = (self.cells.open[earlier..].iter())
            .filter(|&&(_, fate)| fate == OpenArguments::Retained)
            .map(|(ty, _)| ty.clone())
            .collect();
        if retained.is_empty()
            || self.is_value(term)
            || !self.reaches_unknown_polymorphism(term)
            || self.generalises_unsoundly(binder, term)
        {
            return;
        }
        for ty in retained {
            self.solver
                .keep_monomorphic(&ty, Subject::TypeArgument(binder));
        }
    }

    fn generalises_unsoundly(&mut self, binder: IdentId, term: TermId) -> bool {
        let is_unsound = self.settings.without.has(Switch::ValueRestriction);
        if is_unsound && self.facts.unrestricted.last() != Some(&(binder, term)) {
            self.facts.unrestricted.push((binder, term));
        }
        is_unsound
    }

    pub(super) fn is_value(&self, id: TermId) -> bool {
        let terms = &self.body.terms;
        let is_lambda =
            |term: TermId| matches!(terms[term], Term::Lambda(..) | Term::TypeLambda(..));
        with_stack(|| match terms[id] {
            Term::Var(_) | Term::Literal(_) | Term::Lambda(..) | Term::TypeLambda(..) => true,
            Term::Mu(_, body) => is_lambda(body),
            Term::Record {
                ref fields, tail, ..
            } => fields
                .iter()
                .map(|field| field.1)
                .chain(tail)
                .all(|part| self.is_value(part)),
            Term::Variant(_, term) | Term::Ascribe { term, .. } | Term::Pack { term, .. } => {
                self.is_value(term)
            }
            Term::Apply(_, argument) => match self.facts.rules[id] {
                Rule::TInl | Rule::TInr | Rule::TFld => self.is_value(argument),
                Rule::TFix => matches!(terms[argument], Term::Lambda(_, body) if is_lambda(body)),
                _ => false,
            },
            _ => false,
        })
    }
}
