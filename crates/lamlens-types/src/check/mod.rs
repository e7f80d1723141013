//! The type checker. It sees one item, and the signatures of the items that it names.
//!
//! The typing rules are in `rules`, by the book's chapters. They lean on a few helpers, which also
//! recover from errors and keep the [`Facts`]: `subsumption`, `operands`, `joins`, `names`,
//! `patterns` and `generalisation`. `items` has what is particular to each kind of item. Warnings, and what a calculus
//! forbids, are `passes` over the facts. `rechecking` checks an item again where widening may help, or
//! handing types `inward`.

mod blackboard;
mod by_hand;
mod by_parts;
mod context;
mod directives;
mod facts;
mod generalisation;
mod inward;
mod items;
mod joins;
mod missing_arguments;
mod names;
mod naming;
mod narrowing;
mod operands;
mod passes;
mod patterns;
mod rechecking;
mod report;
mod rules;
mod scope;
mod subsumption;
mod summary;
mod type_names;
mod untyped;

pub use context::Context;
pub use facts::{Facts, Meaning, TermPlace, UnsoundStep, UnsoundUse};
pub use naming::Naming;
pub use report::MAX_PROBLEMS;
pub use summary::{Answer, Summary};

use lamlens_hir::{Body, Settings, TermId};

use crate::solver::{Memo, Solver};
use crate::work::{MAX_BORROWED, allowance};

struct Checker<'a> {
    body: &'a Body,
    context: &'a dyn Context,
    settings: Settings,
    solver: Solver<'a>,
    /// Γ: the local names, and the type variables.
    scope: scope::Scope,
    type_scope: type_names::TypeScope,
    /// What may have made a cell so far, which decides what is generalised.
    cells: generalisation::Cells,
    direction: inward::Direction,
    /// The term whose rule is being applied.
    current: Option<TermId>,
    facts: Facts,
    report: report::Report,
}

impl<'a> Checker<'a> {
    fn new(body: &'a Body, context: &'a dyn Context, interrupt: &'a dyn Fn()) -> Self {
        let settings = context.settings();
        let mut solver = Solver::new(context.item().0 + 1, settings.without, interrupt);
        solver.work_limit = allowance(body) + context.work_reserve();
        solver.newest_local = 0;
        Checker {
            body,
            context,
            settings,
            solver,
            scope: Default::default(),
            type_scope: Default::default(),
            cells: Default::default(),
            direction: inward::Direction::Outward,
            current: None,
            facts: Facts::new(body, settings),
            report: Default::default(),
        }
    }
}

/// Checks an item.
pub fn summarise(body: &Body, context: &dyn Context) -> Summary {
    let interrupt = || context.interrupt();
    rechecking::best(|| Checker::new(body, context, &interrupt)).summary
}

/// Checks an item, and gives facts that are ready to show.
pub fn inspect(body: &Body, context: &dyn Context) -> (Summary, Facts) {
    let interrupt = || context.interrupt();
    let best = rechecking::best(|| {
        let mut checker = Checker::new(body, context, &interrupt);
        checker.solver.events = Some(Vec::new());
        checker
    });
    let mut checker = best.checker;
    checker.facts.naming = checker.naming();
    checker.facts.is_handed_inward = checker.direction == inward::Direction::Both;
    let Checker { facts, solver, .. } = &mut checker;
    // Showing an item takes further work, which is not held against it.
    solver.work_limit = solver.work + MAX_BORROWED;
    let memo = &mut Memo::default();
    // The work may run out, and then the type of the whole matters most.
    if let Some(whole) = body.item.term().and_then(|term| facts.terms.get_mut(term)) {
        *whole = solver.solved_parts(whole, memo);
        memo.insert(whole.address(), (whole.clone(), whole.clone()));
    }
    let maps = [
        &mut facts.terms,
        &mut facts.used_at,
        &mut facts.environments,
    ];
    let types = maps.into_iter().flat_map(|map| map.values_mut());
    let lists = facts.joins.values_mut().chain(facts.instances.values_mut());
    for ty in types
        .chain(facts.idents.values_mut())
        .chain(facts.patterns.values_mut())
        .chain(lists.flatten())
    {
        *ty = solver.solved_parts(ty, memo);
    }

    // A top-level scheme is closed, and its variables are not this solver's.
    for (term, scheme) in facts.schemes.iter_mut() {
        if matches!(facts.meanings.get(term), Some(Meaning::Local(_))) {
            scheme.ty = solver.solved_with(&scheme.ty, memo);
        }
    }
    facts.matched_fields = std::mem::take(&mut solver.matched_fields);
    facts.events = solver.events.take().unwrap_or_default();
    if !checker.settings.is_sound() {
        checker.run(passes::unsound::find_uses);
    }
    (best.summary, checker.facts)
}
