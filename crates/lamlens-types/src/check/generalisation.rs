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

use std::cell::OnceCell;

use lamlens_hir::{Binder, Builtin, IdentId, Quantifier, Rule, Site, Switch, Term, TermId};
use lamlens_syntax::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::operands::Quantified;
use super::scope::Local;
use super::{Checker, Meaning};
use crate::MAX_TYPE_SIZE;
use crate::problem::{Limit, Role};
use crate::signature::OpenArguments;
use crate::solver::Subject;
use crate::ty::{Origin, Position, Type, TypeKind};
use crate::work::{COST_OF_LOOKUP, COST_OF_RULE};

/// What may have made a cell, in the terms that have been checked so far.
#[derive(Default)]
pub(super) struct Cells {
    /// Counts the uses of names that may allocate.
    pub(super) allocations: u32,
    /// The type arguments and hidden types that have variables, in the order that they were checked.
    open: Vec<(Type, OpenArguments)>,
    /// The application of each term that is applied, to a term or to a type.
    applications: OnceCell<FxHashMap<TermId, TermId>>,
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

/// Where the values of a part of a function's type come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Flow {
    /// From the arguments of the call itself.
    Given,
    /// From the function.
    Returned,
    /// From whoever has what the function returned.
    Taken,
}

impl Flow {
    fn at(self, position: Position) -> Vec<Flow> {
        match (position, self) {
            (Position::Produced, _) => vec![self],
            (Position::Consumed, Flow::Returned) => vec![Flow::Taken],
            (Position::Consumed, _) => vec![Flow::Returned],
            (Position::Both, _) => vec![Flow::Returned, Flow::Taken],
        }
    }
}

/// The locals that some terms use.
#[derive(Default)]
struct Mentions {
    binders: FxHashSet<IdentId>,
    has_label: bool,
    has_id: bool,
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

    /// Notes the argument that `application` gives to `function`, of the type `polymorphic`.
    pub(super) fn note_type_argument(
        &mut self,
        application: TermId,
        function: TermId,
        polymorphic: &Quantified,
        argument: &Type,
    ) {
        if !argument.has_variables() || self.stays_in_known_code(function) {
            return;
        }
        let is_transient = self.starts_closed(function)
            && !self.takes_back(polymorphic, self.further_arguments(application));
        let fate = if is_transient {
            OpenArguments::Transient
        } else {
            OpenArguments::Retained
        };
        self.cells
            .note_arguments(std::slice::from_ref(argument), fate);
    }

    /// Whether `function` has no unknown polymorphic code, and can't be given any.
    fn stays_in_known_code(&mut self, function: TermId) -> bool {
        let ty = self
            .solver
            .exposed(&self.facts.terms[function])
            .into_owned();
        let mut parts = vec![(ty, Flow::Returned)];
        parts.extend(self.payload().map(|payload| (payload, Flow::Taken)));
        !self.may_carry_polymorphism(parts, Flow::Taken)
            && !self.reaches_unknown_polymorphism(function)
    }

    /// Whether a polymorphic function can flow this way through these types. An abstract type may
    /// hide one.
    fn may_carry_polymorphism(&mut self, types: Vec<(Type, Flow)>, way: Flow) -> bool {
        let is_abstract = |kind: &TypeKind| matches!(kind, TypeKind::Abstract(_));
        (types.iter()).any(|(ty, _)| self.solver.solved(ty).any(is_abstract))
            || self.has_part(types, |part, flow| {
                flow == way && matches!(part.kind(), TypeKind::Quantified(Quantifier::All, ..))
            })
    }

    /// Whether `function`, or a term that is applied to give it, has a type with no variables.
    fn starts_closed(&mut self, mut function: TermId) -> bool {
        while !(self.solver.free_variables(&self.facts.terms[function])).is_empty() {
            match self.body.terms[function] {
                Term::Apply(inner, _) | Term::TypeApply(inner, _) => function = inner,
                _ => return false,
            }
        }
        true
    }

    fn payload(&self) -> Option<Type> {
        let (_, signature) = self.context.exception()?;
        Some(signature.scheme.ty.clone())
    }

    /// How many terms and types `function` is applied to.
    fn further_arguments(&self, function: TermId) -> usize {
        let applications = self.cells.applications.get_or_init(|| {
            let applied = self.body.terms.iter().filter_map(|(id, term)| match *term {
                Term::Apply(function, _) | Term::TypeApply(function, _) => Some((function, id)),
                _ => None,
            });
            applied.collect()
        });
        std::iter::successors(applications.get(&function), |id| applications.get(id)).count()
    }

    /// Whether a function of type `∀X. T` can be handed an `X` once it has had these many arguments.
    fn takes_back(&mut self, Quantified { x, bound, body }: &Quantified, arguments: usize) -> bool {
        let variable = self.solver.fresh(x, Some(bound), Origin::Unknown);
        let (mut parts, mut result) = (Vec::new(), self.solver.open(body, &variable));
        for _ in 0..arguments {
            let head = self.solver.head(&result).into_owned();
            result = match head.kind() {
                TypeKind::Arrow(parameter, result) => {
                    parts.push((parameter.clone(), Flow::Given));
                    result.clone()
                }
                TypeKind::Quantified(Quantifier::All, parameter, bound, body) => {
                    parts.push((bound.clone(), Flow::Given));
                    let other = self.solver.fresh(parameter, None, Origin::Unknown);
                    self.solver.open(body, &other)
                }
                _ => break,
            };
        }
        parts.push((result, Flow::Returned));
        self.has_part(parts, |part, flow| flow == Flow::Taken && *part == variable)
    }

    /// Whether `term` uses, itself or through `let`s, a local that may be any polymorphic function.
    fn reaches_unknown_polymorphism(&mut self, term: TermId) -> bool {
        let (mut mentions, mut unknown) = (Mentions::default(), Vec::new());
        self.add_mentions(term, &mut mentions);
        let locals: Vec<_> = (self.scope.locals())
            .map(|local| (local.binder, local.code, local.scheme.ty.clone()))
            .collect();
        self.solver.spend(COST_OF_LOOKUP * locals.len() as u64);
        for (binder, code, ty) in locals {
            match code {
                _ if !mentions.has_id && !mentions.binders.contains(&binder) => {}
                Some(term) => self.add_mentions(term, &mut mentions),
                None if self
                    .argument_for(binder)
                    .is_some_and(|given| self.is_known(vec![given])) => {}
                None => unknown.push(ty),
            }
        }
        if (mentions.has_id || mentions.has_label) && !self.is_known(Vec::new()) {
            unknown.extend(self.scope.environment().map(|outer| outer.ty.clone()));
        }
        // Unknown code of any type can also raise.
        if !unknown.is_empty() {
            unknown.extend(self.payload());
        }
        let parts = unknown.into_iter().map(|ty| (ty, Flow::Returned));
        self.may_carry_polymorphism(parts.collect(), Flow::Returned)
    }

    /// What a parameter is given, if its λ is applied on the spot.
    fn argument_for(&self, parameter: IdentId) -> Option<TermId> {
        let arguments = self.cells.arguments.get_or_init(|| {
            // For each application, the λ that it gives, if any. A term comes after its parts.
            let (mut results, mut arguments) = (FxHashMap::default(), FxHashMap::default());
            for (id, term) in self.body.terms.iter() {
                let (Term::Apply(function, _) | Term::TypeApply(function, _)) = *term else {
                    continue;
                };
                let function = *results.get(&function).unwrap_or(&function);
                match (&self.body.terms[function], term) {
                    (&Term::Lambda(binder, body), &Term::Apply(_, argument)) => {
                        arguments.insert(binder.name, argument);
                        results.insert(id, body);
                    }
                    (&Term::TypeLambda(_, body), _) => _ = results.insert(id, body),
                    _ => {}
                }
            }
            arguments
        });
        arguments.get(&parameter).copied()
    }

    /// Whether these terms, and the environments around, are known code that makes no cell. An
    /// argument is checked after its function, so a name counts as all that it could mean here.
    fn is_known(&mut self, mut pending: Vec<TermId>) -> bool {
        for environment in self.scope.environments() {
            match environment.composition.map(|id| &self.body.terms[id]) {
                Some(&Term::Compose { environment, .. }) => pending.push(environment),
                _ => return false,
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop().filter(|_| self.solver.spend(COST_OF_LOOKUP)) {
            let term = &self.body.terms[id];
            pending.extend(term.parts().into_iter().map(|(_, part)| part));
            let Term::Var(name) = term else { continue };
            let global = self.context.lookup(name);
            if name == Builtin::Ref.name() || global.is_some_and(|(_, global)| global.allocates) {
                return false;
            }
            if !seen.insert(name) {
                continue;
            }
            for local in self.scope.all_locals() {
                self.solver.spend(1);
                if local.name == *name || name == Builtin::Id.name() {
                    match local.code.or_else(|| self.argument_for(local.binder)) {
                        Some(code) => pending.push(code),
                        None => return false,
                    }
                }
            }
        }
        true
    }

    fn add_mentions(&mut self, term: TermId, mentions: &mut Mentions) {
        let mut pending = vec![term];
        while let Some(id) = pending.pop().filter(|_| self.solver.spend(COST_OF_LOOKUP)) {
            match self.facts.meanings.get(id) {
                Some(&Meaning::Local(binder)) => _ = mentions.binders.insert(binder),
                Some(Meaning::Label(_)) => mentions.has_label = true,
                Some(Meaning::Builtin(Builtin::Id)) => mentions.has_id = true,
                _ => {}
            }
            let parts = self.body.terms[id].parts();
            pending.extend(parts.into_iter().map(|(_, part)| part));
        }
    }

    /// Whether a part of these types passes a test, looking under binders and at bounds too.
    fn has_part(
        &mut self,
        mut pending: Vec<(Type, Flow)>,
        test: impl Fn(&Type, Flow) -> bool,
    ) -> bool {
        // Holding each part keeps its address its own.
        let mut seen = FxHashMap::default();
        while let Some((ty, flow)) = pending.pop().filter(|_| self.solver.spend(COST_OF_RULE)) {
            let head = self.solver.reduced(&ty).into_owned();
            if seen.insert((head.address(), flow), head.clone()).is_some() {
                continue;
            }
            if test(&head, flow) {
                return true;
            }
            for (part, position) in self.parts_in_position(&head) {
                let flows = flow.at(position).into_iter();
                pending.extend(flows.map(|flow| (part.clone(), flow)));
            }
        }
        false
    }

    /// The types directly inside a reduced type, with its binder opened or unfolded.
    fn parts_in_position(&mut self, head: &Type) -> Vec<(Type, Position)> {
        let mut opened = |parameter, body| {
            let variable = self.solver.fresh(parameter, None, Origin::Unknown);
            (self.solver.open(body, &variable), Position::Produced)
        };
        match head.kind() {
            TypeKind::Quantified(_, parameter, bound, body) => {
                vec![(bound.clone(), Position::Both), opened(parameter, body)]
            }
            TypeKind::Operator(parameter, body) => vec![opened(parameter, body)],
            TypeKind::Recursive(..) => {
                Vec::from_iter((self.solver.unfolding(head)).map(|ty| (ty, Position::Produced)))
            }
            TypeKind::Abstract(variable) => vec![(variable.bound.clone(), Position::Produced)],
            kind => (kind.parts().enumerate())
                .map(|(index, part)| (part.clone(), Position::Produced.of_part(kind, index)))
                .collect(),
        }
    }
}
