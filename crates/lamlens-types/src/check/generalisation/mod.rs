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
use smallvec::SmallVec;

use super::Checker;
use super::scope::Local;
use crate::MAX_TYPE_SIZE;
use crate::problem::{Limit, Role};
use crate::signature::OpenArguments;
use crate::solver::Subject;
use crate::ty::{Field, Origin, Scheme, Type};

type Locals = SmallVec<[Local; 1]>;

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
    pub(super) fn let_bound(&mut self, binder: Binder, term: TermId) -> Locals {
        self.generalised(&[binder.name], &[term], term, |this| {
            let ty = this.bound_term(binder, term);
            this.facts.idents.insert(binder.name, ty);
        })
    }

    /// The locals for `names`, which get their values from `terms`. `check` types those, and records
    /// the type of each name. `code` has all the terms in it.
    pub(super) fn generalised(
        &mut self,
        names: &[IdentId],
        terms: &[TermId],
        code: TermId,
        check: impl FnOnce(&mut Self),
    ) -> Locals {
        let (allocations, earlier) = (self.cells.allocations, self.cells.open.len());
        self.solver.level += 1;
        check(self);
        self.solver.level -= 1;
        let Some(&first) = names.first() else {
            return Locals::new();
        };
        let generalises = self.may_generalise(allocations, names, terms);
        self.solver.cause = Some(code);
        let all = self.type_of_all(names);
        self.solver.close_produced_tails(&all);
        if generalises && self.retains_variables(names, terms, earlier) {
            self.withhold_variables(first, earlier);
        }
        let without = self.settings.without;
        let local = |&x: &IdentId| {
            let monomorphic = if !generalises {
                Some(Subject::Ungeneralised(x))
            } else if without.has(Switch::LetPoly) || without.has(Switch::Inference) {
                Some(Subject::Monomorphic(x))
            } else {
                None
            };
            let scheme = self.scheme_of(x, monomorphic);
            Local {
                code: Some(code),
                allocates: self.cells.allocations > allocations,
                open_arguments: self.cells.open_since(earlier),
                ..Local::new(self.body.name(x), x, scheme)
            }
        };
        names.iter().map(local).collect()
    }

    /// A type in which that of each name is produced.
    fn type_of_all(&self, names: &[IdentId]) -> Type {
        if let [only] = *names {
            return self.facts.idents[only].clone();
        }
        let field = |&x| {
            Field::new(
                self.body.name(x),
                self.facts.idents[x].clone(),
                Origin::Unknown,
            )
        };
        Type::record(names.iter().map(field).collect(), None, Origin::Unknown)
    }

    /// The scheme of `x`, which is polymorphic unless there is a reason.
    fn scheme_of(&mut self, x: IdentId, monomorphic: Option<Subject>) -> Scheme {
        let ty = self.facts.idents[x].clone();
        let scheme = match monomorphic {
            Some(why) => self.solver.keep_monomorphic(&ty, why),
            None => self.solver.generalise(&ty),
        };
        if !scheme.quantified.is_empty() {
            self.facts.quantified.insert(x, scheme.quantified.clone());
            self.refine_rule(|rule| match rule {
                Rule::TLet => Rule::TLetPoly,
                other => other,
            });
        }
        if scheme.ty.size() > MAX_TYPE_SIZE {
            return self.hit_limit(Site::Ident(x), Limit::TypeSize).into();
        }
        scheme
    }

    /// The type of what a `let` or a definition binds.
    pub(super) fn bound_term(&mut self, binder: Binder, term: TermId) -> Type {
        let annotation = binder.annotation.map(|written| self.annotation(written));
        let known = annotation.as_ref().and_then(|ty| self.hint(ty));
        self.scope.defining.push((binder.name, false));
        let actual = self.infer_toward(term, known.as_ref());
        self.scope.defining.pop();
        if let Some(annotation) = &annotation {
            self.subsume(term, &actual, annotation, Role::Annotated(binder.name));
        }
        annotation.unwrap_or(actual)
    }

    /// Whether the known code of these terms makes no cell, or else they are values. The count of
    /// allocations is from before they were checked.
    pub(super) fn may_generalise(
        &mut self,
        allocations: u32,
        names: &[IdentId],
        terms: &[TermId],
    ) -> bool {
        self.cells.allocations == allocations
            || terms.iter().all(|&term| self.is_value(term))
            || self.generalises_unsoundly(names, terms)
    }

    /// The type of a term that is taken apart, and the [code](Local::code) of its parts.
    pub(super) fn infer_source(&mut self, term: TermId) -> (Type, Option<TermId>) {
        let allocations = self.cells.allocations;
        let ty = self.infer(term);
        (ty, (self.cells.allocations == allocations).then_some(term))
    }

    /// Whether unknown code may make a cell for a variable in a type argument of these terms. `earlier`
    /// type arguments had been noted before they were checked.
    fn retains_variables(&mut self, names: &[IdentId], terms: &[TermId], earlier: usize) -> bool {
        self.cells.open_since(earlier) == OpenArguments::Retained
            && !terms.iter().all(|&term| self.is_value(term))
            && (terms.iter()).any(|&term| self.reaches_unknown_polymorphism(term))
            && !self.generalises_unsoundly(names, terms)
    }

    /// Keeps a `let` from being polymorphic in those variables.
    fn withhold_variables(&mut self, binder: IdentId, earlier: usize) {
        for (ty, fate) in &self.cells.open[earlier..] {
            if *fate == OpenArguments::Retained {
                (self.solver).keep_monomorphic(ty, Subject::TypeArgument(binder));
            }
        }
    }

    fn generalises_unsoundly(&mut self, names: &[IdentId], terms: &[TermId]) -> bool {
        if !self.settings.without.has(Switch::ValueRestriction) {
            return false;
        }
        // The names of a pattern share one term.
        for binding in names.iter().copied().zip(terms.iter().copied().cycle()) {
            if !self.facts.unrestricted.contains(&binding) {
                self.facts.unrestricted.push(binding);
            }
        }
        true
    }

    pub(super) fn is_value(&self, id: TermId) -> bool {
        let terms = &self.body.terms;
        let is_lambda = |term: TermId| terms[term].is_abstraction();
        with_stack(|| match terms[id] {
            Term::Var(_) | Term::Literal(_) => true,
            _ if is_lambda(id) => true,
            Term::List(ref elements) => elements.iter().all(|&element| self.is_value(element)),
            Term::Cons(head, tail) => self.is_value(head) && self.is_value(tail),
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
