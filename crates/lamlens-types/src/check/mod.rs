//! The type checker. It sees one item, and the signatures of the items that it names.
//!
//! The typing rules are in `terms`, which sends the longer ones to `cases`, `names` and
//! `polymorphism`. The kinding rules are in `annotations`. `blame` turns a failed subtyping into a
//! problem at the narrowest place, and `items` has what is particular to each kind of item.
//! `generalisation` decides which bindings are polymorphic. `passes` checks an item again when
//! widening an unknown may help.

mod annotations;
mod blame;
mod by_parts;
mod cases;
mod constructs;
mod generalisation;
mod items;
mod missing_arguments;
mod names;
mod naming;
mod narrowing;
mod operands;
mod passes;
mod polymorphism;
mod scope;
mod shadowing;
mod suspicions;
mod terms;
mod type_names;
mod unsound;
mod untyped;

use std::collections::BTreeSet;
use std::sync::Arc;

use la_arena::ArenaMap;
pub use naming::Naming;
use rustc_hash::FxHashMap;
use scope::Scope;
pub use unsound::{Liberty, TermPlace, UnsoundUse};

use crate::MAX_TYPE_SIZE;
use crate::problem::{ExceptionConflict, Hole, ImportFault, Limit, Problem, ProblemKind};
use crate::signature::Signature;
use crate::solver::subtype::{Failure, Judgement};
use crate::solver::{Event, Match, Memo, Solver};
use crate::ty::{Origin, Scheme, Type, Variable, VariableId};
use crate::work::{COST_OF_PART, MAX_BORROWED, allowance};
use lamlens_hir::{
    Body, Builtin, Fidelity, IdentId, ItemId, ItemKind, Kind, Name, Settings, Site, TermId, TypeId,
};
use lamlens_syntax::MAX_TYPE_DEPTH;

/// The most errors, and the most warnings, reported in one item.
pub const MAX_PROBLEMS: usize = 200;

/// What an item can see of the file above it.
pub trait Context {
    fn item(&self) -> ItemId;
    /// The nearest item above that defines `name`.
    fn lookup(&self, name: &str) -> Option<(ItemId, &Signature)>;
    /// The `#exception` in force, whose signature has the type of payloads.
    fn exception(&self) -> Option<(ItemId, &Signature)>;
    /// Why this item, if it is an `#exception`, comes too late.
    fn exception_conflict(&self) -> Option<ExceptionConflict>;
    fn settings(&self) -> Settings;
    /// If this item is a setting that comes too late, the item that it should precede, and whether
    /// that is its like.
    fn setting_conflict(&self) -> Option<(ItemId, bool)>;
    /// Why this item, if it is an import, fails.
    fn import_fault(&self) -> Option<ImportFault>;
    /// An import above that failed, and so might have defined any name.
    fn failed_import(&self) -> Option<ItemId>;
    /// The [work](crate::work) that this item may do beyond its own allowance.
    fn work_reserve(&self) -> u64;
    /// Called now and then during long work. It may unwind.
    fn interrupt(&self);
}

/// What the rest of the file needs to know about a checked item.
#[derive(Debug)]
pub struct Summary {
    pub signature: Signature,
    /// What each [`Origin::Exported`] of this item stands for.
    pub origins: Vec<Origin>,
    /// The variables of its own that those of the signature stand for.
    pub quantified: Box<[VariableId]>,
    pub naming: Option<Box<Naming>>,
    /// The work that it did beyond its own allowance.
    pub work_borrowed: u64,
    pub problems: Vec<Problem>,
    /// The items that it uses, each once.
    pub uses: Vec<ItemId>,
    pub uses_exceptions: bool,
    pub uses_store: bool,
    pub kind: ItemKind,
    pub name: Option<Name>,
    pub defines_function: bool,
    pub answer: Option<Box<Answer>>,
}

#[derive(Debug)]
pub enum Answer {
    /// The principal typing that `#infer` asks for.
    Typing {
        environment: Type,
        ty: Type,
    },
    Subtype(Result<Judgement, Box<Failure>>),
}

/// What a name was found to mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Local(IdentId),
    /// A label of the environment of the enclosing `∘` or `#infer`, and where that label came from.
    Label(Origin),
    Global(ItemId),
    Builtin(Builtin),
}

/// What checking decided about each part of an item.
#[derive(Debug, Default)]
pub struct Facts {
    pub terms: ArenaMap<TermId, Type>,
    pub types: ArenaMap<TypeId, Type>,
    /// The kind of each written type that has one. Only [`inspect`] keeps them.
    pub kinds: ArenaMap<TypeId, Kind>,
    /// For each type argument and hidden type, that it is below its bound, if it has one.
    pub bounds: ArenaMap<TypeId, Judgement>,
    /// The type of each binder and label. For the binder of a type, it is the variable itself.
    pub idents: ArenaMap<IdentId, Type>,
    pub meanings: ArenaMap<TermId, Meaning>,
    /// The scheme behind each use of a polymorphic name.
    pub schemes: ArenaMap<TermId, Scheme>,
    /// The item that each type name means.
    pub type_names: ArenaMap<TypeId, ItemId>,
    /// For a label that selects a field or a case, where that was introduced.
    pub selected: ArenaMap<IdentId, Origin>,
    /// The type that each term was used at, where subsumption was allowed.
    pub used_at: ArenaMap<TermId, Type>,
    /// The terms after `with` that are handlers. The others are fallback values.
    pub handlers: ArenaMap<TermId, ()>,
    pub matched_fields: Vec<Match>,
    pub holes: Vec<(TermId, Hole)>,
    /// The environment of an `#infer`.
    pub ambient: Option<Type>,
    /// Whether `fold` and `unfold` are those of iso-recursive types.
    pub is_iso_recursive: bool,
    /// The type that the left of each `∘` is checked in.
    pub environments: ArenaMap<TermId, Type>,
    /// The subsumptions that failed, with the types as they stood.
    pub rejected: ArenaMap<TermId, Judgement>,
    /// The types that entered the join of each `if`, `case` and `try`. Only [`inspect`] keeps them.
    pub joins: ArenaMap<TermId, Vec<Type>>,
    /// The variants, and the ascriptions after an `inl` or `inr`, that T-Variant took together with
    /// their type.
    pub tagged: ArenaMap<TermId, ()>,
    /// The variables of each `let` that is polymorphic.
    pub quantified: ArenaMap<IdentId, Arc<[Variable]>>,
    /// For each use of a polymorphic name whose variables may end up in the type of a cell, their
    /// types. Under `id`, the binder tells which.
    pub instances: FxHashMap<(TermId, Option<IdentId>), Vec<Type>>,
    /// Without types, the names that are looked for in the environment first.
    pub searched: ArenaMap<TermId, ()>,
    /// Without shadowing, the labels that each record variable may not have.
    pub prohibited: FxHashMap<VariableId, BTreeSet<Name>>,
    /// What inference assumed and solved, in order. The types are as they stood.
    pub events: Vec<Event>,
    /// Only [`inspect`] gives these two.
    pub naming: Naming,
    pub unsound_uses: Vec<UnsoundUse>,
}

/// Checks an item.
pub fn summarise(body: &Body, context: &dyn Context) -> Summary {
    passes::best(body, context, &|| context.interrupt(), false).summary
}

/// Checks an item, and gives facts that are ready to show.
pub fn inspect(body: &Body, context: &dyn Context) -> (Summary, Facts) {
    let interrupt = || context.interrupt();
    let passes::Pass {
        mut checker,
        summary,
    } = passes::best(body, context, &interrupt, true);
    checker.facts.naming = checker.naming();
    let Checker { facts, solver, .. } = &mut checker;
    // Showing an item takes further work, which is not held against it.
    solver.work_limit = solver.work + MAX_BORROWED;
    let memo = &mut Memo::default();
    // The work may run out, and then the type of the whole matters most.
    if let Some(whole) = body.item.term().and_then(|term| facts.terms.get_mut(term)) {
        *whole = solver.solved_parts(whole, memo);
        memo.insert(whole.address(), (whole.clone(), whole.clone()));
    }
    let types = facts
        .terms
        .values_mut()
        .chain(facts.idents.values_mut())
        .chain(facts.used_at.values_mut());
    let lists = facts
        .joins
        .values_mut()
        .chain(facts.instances.values_mut())
        .flatten();
    for ty in types.chain(facts.environments.values_mut()).chain(lists) {
        *ty = solver.solved_parts(ty, memo);
    }
    // A top-level scheme is closed, and its variables are not this solver's.
    for (term, scheme) in facts.schemes.iter_mut() {
        if matches!(facts.meanings.get(term), Some(Meaning::Local(_))) {
            scheme.ty = solver.solved_with(&scheme.ty, memo);
        }
    }
    if !checker.settings.is_sound() {
        checker.facts.unsound_uses = checker.unsound_uses();
    }
    let Checker { facts, solver, .. } = checker;
    (
        summary,
        Facts {
            matched_fields: solver.matched_fields,
            events: solver.events.unwrap_or_default(),
            ..facts
        },
    )
}

struct Checker<'a> {
    body: &'a Body,
    context: &'a dyn Context,
    solver: Solver<'a>,
    settings: Settings,
    scope: Scope,
    /// The term whose rule is being applied.
    current: Option<TermId>,
    /// Without shadowing, every binder so far.
    extensions: Vec<shadowing::Extension>,
    /// The rigid variable for each of the body's written ones, once it has been met.
    rigid: Vec<Option<Type>>,
    /// How many type variables of each name are in scope.
    type_ranks: FxHashMap<Name, u32>,
    /// Without base types, the unknown that each undefined type name stands for.
    undefined_types: FxHashMap<Name, Type>,
    /// The names being defined, which their own terms can't see, and whether that has been
    /// reported.
    defining: Vec<(IdentId, bool)>,
    /// Counts the uses of names that may allocate.
    allocations: u32,
    type_arguments: generalisation::TypeArguments,
    /// The bindings that the value restriction would not let be generalised, each with its term.
    unrestricted: Vec<(IdentId, TermId)>,
    has_effects: bool,
    uses: Vec<ItemId>,
    uses_exceptions: bool,
    /// The abstract type that this item declares.
    declared: Option<Type>,
    /// Something that this item uses has a type that is not fully known, because of an error above.
    is_poisoned: bool,
    /// It used a definition at the type that first uses give, and that has a better one.
    uses_lesser_types: bool,
    /// How many terms were checked before the first error.
    progress: u32,
    /// The item's solved type, once it has been checked.
    ty: Type,
    facts: Facts,
    problems: Vec<Problem>,
    errors: usize,
    limit: Option<Limit>,
}

impl<'a> Checker<'a> {
    fn new(body: &'a Body, context: &'a dyn Context, interrupt: &'a dyn Fn()) -> Self {
        let settings = context.settings();
        let mut solver = Solver::new(context.item().0 + 1, settings.without, interrupt);
        solver.work_limit = allowance(body) + context.work_reserve();
        solver.newest_local = 0;
        Checker {
            settings,
            current: None,
            extensions: Vec::new(),
            body,
            context,
            solver,
            scope: Scope::default(),
            rigid: vec![None; body.type_variables.len()],
            type_ranks: FxHashMap::default(),
            undefined_types: FxHashMap::default(),
            defining: Vec::new(),
            allocations: 0,
            type_arguments: Default::default(),
            unrestricted: Vec::new(),
            has_effects: false,
            uses: Vec::new(),
            uses_exceptions: false,
            declared: None,
            is_poisoned: false,
            uses_lesser_types: false,
            progress: 0,
            ty: Type::error(),
            facts: Facts {
                terms: ArenaMap::with_capacity(body.terms.len()),
                meanings: ArenaMap::with_capacity(body.terms.len()),
                used_at: ArenaMap::with_capacity(body.terms.len()),
                idents: ArenaMap::with_capacity(body.idents.len()),
                selected: ArenaMap::with_capacity(body.idents.len()),
                is_iso_recursive: settings.without.has(lamlens_hir::Switch::EquiRecursion),
                ..Facts::default()
            },
            problems: Vec::new(),
            errors: 0,
            limit: None,
        }
    }

    fn report(&mut self, site: Site, kind: ProblemKind) {
        let is_error = !kind.code().is_warning();
        let count = if is_error {
            self.errors
        } else {
            self.problems.len() - self.errors
        };
        // Wording a problem may walk the whole of a type.
        let size = kind
            .types()
            .iter()
            .map(|ty| ty.size().min(MAX_TYPE_SIZE))
            .max()
            .unwrap_or(0);
        if !self.solver.spend(COST_OF_PART * u64::from(size)) {
            // Types are no longer to be trusted.
        } else if count < MAX_PROBLEMS {
            self.errors += usize::from(is_error);
            self.problems.push(Problem {
                site,
                owner: self.current,
                kind,
            });
        } else if is_error {
            self.hit_limit(site, Limit::Problems);
        }
    }

    /// Reports a problem, and gives the type of what it poisons.
    fn fail(&mut self, site: Site, kind: ProblemKind) -> Type {
        self.report(site, kind);
        Type::error()
    }

    /// Only an item's first limit is reported.
    fn hit_limit(&mut self, site: Site, limit: Limit) -> Type {
        if self.limit.is_none() {
            self.limit = Some(limit);
            self.errors += 1;
            self.problems.push(Problem {
                site,
                owner: self.current,
                kind: ProblemKind::Limit(limit),
            });
        }
        Type::error()
    }

    /// `ty`, unless it is too large, took too long, or led to a `μ` that means nothing.
    fn within_limits(&mut self, ty: Type, site: Site) -> Type {
        if !self.solver.spend(1) {
            self.hit_limit(site, Limit::Work)
        } else if let Some(endless) = self.solver.not_contractive.take() {
            self.not_contractive(site, endless)
        } else if ty.size() > MAX_TYPE_SIZE {
            self.hit_limit(site, Limit::TypeSize)
        } else if ty.depth() > MAX_TYPE_DEPTH {
            self.hit_limit(site, Limit::TypeDepth)
        } else {
            ty
        }
    }

    /// One such type is met wherever it is used, so only an item's first is reported.
    fn not_contractive(&mut self, site: Site, ty: Type) -> Type {
        if self
            .problems
            .iter()
            .all(|problem| !matches!(problem.kind, ProblemKind::NotContractive(_)))
        {
            self.report(site, ProblemKind::NotContractive(ty));
        }
        Type::error()
    }

    /// Notes the use of an item above.
    fn use_item(&mut self, item: ItemId, signature: &Signature) {
        self.uses.push(item);
        self.allocations += u32::from(signature.allocates);
        self.is_poisoned |= signature.scheme.ty.has_error();
    }

    /// If an import has failed, that is the one mistake, and a name that is not found depends on
    /// it.
    fn blames_import(&mut self) -> bool {
        let import = self.context.failed_import();
        if let Some(import) = import {
            self.uses.push(import);
        }
        self.is_poisoned |= import.is_some();
        import.is_some()
    }

    /// Whether the items below may be checked against what was found.
    fn is_reliable(&self) -> bool {
        self.errors == 0 && (!self.body.has_syntax_error || self.body.fidelity == Fidelity::AsMeant)
    }

    fn has_error(&self) -> bool {
        self.errors > 0 || self.body.has_syntax_error
    }
}
