//! Runs the steps of a plan in order.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::expr::{Expr, bytes_made};
use lamlens_eval::machine::Session;
use lamlens_eval::reducer::World;
use lamlens_eval::translate::translate;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Meter, Reduction, krivine};
use lamlens_hir::{ItemId, ItemKind, Strategy};
use lamlens_print::print_expr;

use crate::history::NamesAt;
use crate::lists::{CellTypes, Lists, SEARCHED_NODES};
use crate::plan::{Plan, Step, Task};
use crate::recorder::Recorder;
use crate::reserve::Reserve;
use crate::result::{ItemResult, RunOptions, Status};

/// The items above a traced one get at least this many steps each, however few that one gets.
const STEPS_ABOVE: u64 = 1_000_000;
/// The memory that the checks which are cut short may leave in the store, all together.
const MAX_LEFT_BEHIND: usize = 64 << 20;

pub(crate) enum Core {
    Machine(Box<Session>),
    Reducer(World),
}

/// The definitions and the store.
pub(crate) struct Engine {
    pub(crate) core: Core,
    /// An item that uses the store was cut short.
    pub(crate) store_is_unfinished: bool,
    /// What the reducer's definitions and store hold on to.
    bytes_in_terms: isize,
    /// What the checks that were cut short hold on to. It is not taken from any other.
    bytes_left_behind: usize,
    cell_types: CellTypes,
}

impl Engine {
    pub(crate) fn new(plan: &Plan) -> Engine {
        Engine {
            core: if plan.is_for_machine {
                Core::Machine(Box::default())
            } else if plan.is_blackboard {
                Core::Reducer(World::blackboard())
            } else {
                Core::Reducer(World::default())
            },
            store_is_unfinished: false,
            bytes_in_terms: 0,
            bytes_left_behind: 0,
            cell_types: CellTypes::default(),
        }
    }

    pub(crate) fn forget(&mut self, item: ItemId) {
        match &mut self.core {
            Core::Machine(session) => session.forget(item),
            Core::Reducer(world) => {
                let before = bytes_made();
                world.forget(item);
                self.bytes_in_terms += bytes_made() - before;
            }
        }
    }

    pub(crate) fn cell_count(&self) -> usize {
        match &self.core {
            Core::Machine(session) => session.store().len(),
            Core::Reducer(world) => world.store().len(),
        }
    }

    pub(crate) fn save_store(&mut self) {
        match &mut self.core {
            Core::Machine(session) => session.save_store(),
            Core::Reducer(world) => world.save_store(),
        }
    }

    fn drop_saved_store(&mut self) {
        match &mut self.core {
            Core::Machine(session) => session.drop_saved_store(),
            Core::Reducer(world) => world.drop_saved_store(),
        }
    }

    pub(crate) fn restore_store(&mut self, index: usize) {
        match &mut self.core {
            Core::Machine(session) => session.restore_store(index),
            Core::Reducer(world) => world.restore_store(index),
        }
        self.cell_types.keep_first(self.cell_count());
    }
}

pub(crate) struct Run<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) engine: &'a mut Engine,
    pub(crate) options: RunOptions,
    pub(crate) reserve: &'a Reserve,
    pub(crate) cancelled: &'a AtomicBool,
}

impl<'a> Run<'a> {
    fn bytes_held(&mut self) -> usize {
        match &mut self.engine.core {
            Core::Machine(session) => session.bytes_held(&self.reserve.running),
            Core::Reducer(_) => self.engine.bytes_in_terms.max(0) as usize,
        }
    }

    /// The item's own, with no more memory than the items above have left.
    pub(crate) fn budget(&mut self) -> Budget {
        let held = (self.bytes_held()).saturating_sub(self.engine.bytes_left_behind);
        Budget {
            memory: self.reserve.memory(self.options.budget.memory, held),
            ..self.options.budget
        }
    }

    pub(crate) fn meter(&mut self) -> Meter<'a> {
        Meter::new(self.budget(), self.cancelled).within(&self.reserve.running)
    }

    /// Runs a step for what it defines and does, where another is to be traced.
    pub(crate) fn step_above(&mut self, step: &Step) {
        if matches!(step.task, Task::Evaluate(_)) {
            let options = self.options;
            self.options.budget.steps = options.budget.steps.max(STEPS_ABOVE);
            self.options.width = 0;
            self.step(step, &self.plan.history.at(step.position));
            self.options = options;
        }
    }

    pub(crate) fn step(&mut self, step: &Step, names: &NamesAt<'_>) -> ItemResult {
        if self.plan.is_for_checks && step.is_needed && step.has_effects() {
            self.undoable_step(step, names)
        } else {
            self.plain_step(step, names)
        }
    }

    /// If it is cut short and has filled the store, its changes to the store are undone.
    fn undoable_step(&mut self, step: &Step, names: &NamesAt<'_>) -> ItemResult {
        let held = self.bytes_held();
        self.engine.save_store();
        let result = self.plain_step(step, names);
        let left_behind = match result.status {
            Status::Limit => self.engine.bytes_left_behind + self.bytes_held().saturating_sub(held),
            _ => self.engine.bytes_left_behind,
        };
        let before = bytes_made();
        if left_behind <= MAX_LEFT_BEHIND {
            self.engine.bytes_left_behind = left_behind;
            self.engine.drop_saved_store();
        } else {
            self.engine.restore_store(0);
            if let Core::Machine(session) = &mut self.engine.core {
                session.expect_garbage();
            }
        }
        self.engine.bytes_in_terms += bytes_made() - before;
        result
    }

    pub(crate) fn plain_step(&mut self, step: &Step, names: &NamesAt<'_>) -> ItemResult {
        let before = bytes_made();
        self.reserve.begin_item();
        let mut recorder = Recorder::within(self.reserve, self.plan, step, names, self.options);
        match &step.task {
            Task::Nothing
            | Task::Fail
            | Task::Skip(_)
            | Task::Wait
            | Task::Typing(_)
            | Task::Verdict(_) => {}
            Task::Truth(holds) => recorder.result.value = Some(holds.to_string()),
            Task::Store => self.show_store(&mut recorder),
            Task::Evaluate(expr) => self.evaluate(step, expr, &mut recorder),
            Task::Reduce(expr) => {
                let mut reducer = WeakReducer::new(expr.clone(), self.meter());
                let outcome = reducer.finish().map(|()| reducer.picture().term);
                recorder.result.steps = Some(reducer.steps_taken());
                recorder.outcome(outcome, None);
            }
            Task::Translate(expr) => recorder.outcome(translate(expr, self.meter()), None),
        }
        self.engine.bytes_in_terms += bytes_made() - before;
        recorder.finish()
    }

    fn evaluate(&mut self, step: &Step, expr: &Expr, recorder: &mut Recorder<'_>) {
        let (printer, result) = (recorder.printer, &mut recorder.result);
        let (mut budget, work) = (self.budget(), &self.reserve.running);
        let is_definition = step.summary.kind == ItemKind::Definition;
        let (mut stuck_part, cell_count) = (None, self.engine.cell_count());
        let ty = &step.summary.signature.scheme.ty;
        let shows_cell_types = self.plan.lists != Lists::Absent && !self.plan.is_untyped;
        let outcome = match &mut self.engine.core {
            Core::Machine(session) => {
                let evaluation = session.evaluate_within(expr, budget, work, self.cancelled);
                if let (&Ok(value), true) = (&evaluation, is_definition) {
                    if step.summary.signature.is_group {
                        session.define_group(step.id, value);
                    } else {
                        session.define(step.id, value);
                    }
                }
                if let Ok(value) = evaluation
                    && shows_cell_types
                    && session.store().len() > cell_count
                {
                    let start = session.readback(SEARCHED_NODES).value(value);
                    self.engine.cell_types.learn(&start, ty);
                }
                let mut readback = session.readback(printer.nodes());
                let outcome = printer.making(|| match evaluation {
                    Ok(value) => Ok(readback.value(value)),
                    Err(halt) => Err(halt.map(|payload| readback.value(payload))),
                });
                result.is_elided = readback.has_elided();
                outcome
            }
            Core::Reducer(world) if step.is_abbreviation() => {
                world.define(step.id, expr.clone(), Box::default());
                result.steps = Some(0);
                Ok(expr.clone())
            }
            Core::Reducer(world) => {
                // It may have no value and still be of use, as the fixed-point combinator is.
                let is_lazy = is_definition && !step.settings.strategy.is_by_value();
                if is_lazy {
                    budget = budget.for_lazy_definition();
                }
                let meter = || Meter::new(budget, self.cancelled).within(work);
                let reduced = reduce(self.plan, world, expr, step.settings.strategy, meter);
                (result.steps, stuck_part) = (Some(reduced.steps), reduced.stuck_part);
                let outcome = match (reduced.outcome, reduced.stuck_term) {
                    (Err(Halt::Stuck(_)), Some(term)) if is_lazy => Ok(term),
                    (Err(Halt::Stuck(_) | Halt::Limit(_)), _) if is_lazy => Ok(expr.clone()),
                    (outcome, Some(term)) if self.plan.is_untyped || stuck_part.is_some() => {
                        result.value = Some(printer.counted(print_expr(&term, printer.style)));
                        outcome
                    }
                    (outcome, _) => outcome,
                };
                if let (Ok(value), true) = (&outcome, is_definition) {
                    let quantified = step.summary.quantified.clone();
                    if step.summary.signature.is_group {
                        world.define_group(step.id, value, quantified);
                    } else {
                        world.define(step.id, value.clone(), quantified);
                    }
                }
                if let Ok(value) = &outcome
                    && shows_cell_types
                    && world.store().len() > cell_count
                {
                    self.engine.cell_types.learn(value, ty);
                }
                outcome
            }
        };
        result.follows_unfinished = step.has_effects() && self.engine.store_is_unfinished;
        self.engine.store_is_unfinished |=
            step.has_effects() && matches!(outcome, Err(Halt::Limit(_)));
        recorder.outcome(outcome, stuck_part.as_ref());
    }

    fn show_store(&self, recorder: &mut Recorder<'_>) {
        let (printer, known) = (recorder.printer, &self.engine.cell_types);
        recorder.result.follows_unfinished = self.engine.store_is_unfinished;
        match &self.engine.core {
            Core::Machine(session) => {
                let mut readback = session.readback(printer.nodes());
                let types = known.with_inner_cells(|cell| {
                    let &value = session.store().get(cell)?;
                    Some(printer.making(|| session.readback(SEARCHED_NODES).value(value)))
                });
                let cells = session.store().iter();
                recorder.store(
                    cells.map(|&value| printer.making(|| readback.value(value))),
                    &types,
                );
            }
            Core::Reducer(world) => {
                let types = known.with_inner_cells(|cell| world.store().nth(cell).cloned());
                recorder.store(world.store().cloned(), &types);
            }
        }
    }
}

struct Reduced {
    outcome: Result<Expr, Halt<Expr>>,
    steps: u64,
    /// If it is stuck, the whole term as it stands, and the part that no rule applies to.
    stuck_term: Option<Expr>,
    stuck_part: Option<Expr>,
}

fn reduce<'m>(
    plan: &Plan,
    world: &mut World,
    term: &Expr,
    strategy: Strategy,
    meter: impl Fn() -> Meter<'m>,
) -> Reduced {
    if plan.is_for_krivine
        && let Some((outcome, steps)) = krivine::evaluate(world, term, strategy, meter())
    {
        return Reduced {
            outcome,
            steps,
            stuck_term: None,
            stuck_part: None,
        };
    }
    let mut reducer = world.reduce(term.clone(), strategy, meter());
    let ending = reducer.finish();
    let (steps, stuck_part) = (reducer.steps_counted(), reducer.stuck_part().cloned());
    let (outcome, stuck_term) = match ending {
        Ok(()) => (reducer.into_term(), None),
        Err(stuck @ Halt::Stuck(_)) => (Err(stuck), reducer.into_term().ok()),
        Err(halt) => (Err(halt), None),
    };
    Reduced {
        outcome,
        steps,
        stuck_term,
        stuck_part,
    }
}

impl Plan {
    /// Runs the items in order with one store, giving each result as it comes, until done, told to
    /// stop or cancelled.
    pub fn run(
        &self,
        options: RunOptions,
        cancelled: &AtomicBool,
        mut each: impl FnMut(ItemResult) -> ControlFlow<()>,
    ) {
        let is_run = |step: &&Step| step.is_own || step.is_needed;
        let steps = || self.steps.iter().filter(is_run);
        let mut run = Run {
            plan: self,
            engine: &mut Engine::new(self),
            options,
            reserve: &Reserve::new(self, steps().count()),
            cancelled,
        };
        for step in steps() {
            let mut result = run.step(step, &self.history.at(step.position));
            result.called = self.names_of(result.form.as_ref(), step.position, cancelled);
            if cancelled.load(Ordering::Relaxed) || step.is_own && each(result).is_break() {
                return;
            }
        }
    }

    /// The step of the item at a position, if its result needs no running.
    fn known(&self, position: usize) -> Option<&Step> {
        let step = &self.steps[*self.own.get(position)?];
        let shows_only_type =
            step.summary.defines_function && self.is_for_machine && !step.is_examined;
        (!step.is_needed || shows_only_type).then_some(step)
    }

    pub fn is_known(&self, position: usize) -> bool {
        self.known(position).is_some()
    }

    pub fn known_result(&self, position: usize, options: RunOptions) -> Option<ItemResult> {
        let (step, names) = (self.known(position)?, self.history.at(position));
        Some(ItemResult::new(step, options.style(&names)))
    }
}
