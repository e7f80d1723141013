//! Runs one file again and again, as it is edited, and evaluates only what an edit can have
//! affected.
//!
//! A result stands while its item has not been checked again, and all that the item uses is older
//! than the result. The items with effects form a chain through the store, which is saved before
//! each so that a run can go back to it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_hir::ItemId;
use lamlens_types::check::Summary;
use rustc_hash::FxHashMap;

use crate::history::Answers;
use crate::lists::Lists;
use crate::plan::{Plan, Step};
use crate::reserve::Reserve;
use crate::result::{ItemResult, RunOptions, Status};
use crate::runner::{Engine, Run};

/// With more cells than this in the saved stores, the next run starts afresh.
const MAX_SAVED_CELLS: usize = 4_000_000;
/// The machine's code only grows. It starts afresh once it has evaluated this many bytes of source,
/// and three times the file.
const GARBAGE_ALLOWANCE: usize = 256 * 1024;

#[derive(Default)]
pub struct Evaluator {
    memory: Option<Memory>,
}

struct Memory {
    options: RunOptions,
    is_for_machine: bool,
    is_blackboard: bool,
    lists: Lists,
    engine: Engine,
    done: FxHashMap<ItemId, Done>,
    effects: Vec<Effect>,
    /// Counts evaluations, and the starts of runs.
    clock: u64,
    bytes_evaluated: usize,
}

struct Done {
    summary: Arc<Summary>,
    /// The result of an imported item is not printed.
    is_own: bool,
    is_examined: bool,
    evaluated_at: u64,
    wanted_at: u64,
    answers: Answers,
    result: ItemResult,
}

/// The state before an item with effects was run.
struct Effect {
    evaluated_at: u64,
    store_was_unfinished: bool,
    saved_cells: usize,
}

impl Evaluator {
    /// Gives the results that need running, in order, each with its position. Returns how many
    /// items it had to evaluate. If `each` breaks off, the next run finds those so far done already.
    pub fn run(
        &mut self,
        plan: &Plan,
        options: RunOptions,
        cancelled: &AtomicBool,
        mut each: impl FnMut(usize, &ItemResult) -> ControlFlow<()>,
    ) -> usize {
        let mut memory = self
            .memory
            .take()
            .filter(|memory| memory.suits(plan, options))
            .unwrap_or_else(|| Memory {
                options,
                is_for_machine: plan.is_for_machine,
                is_blackboard: plan.is_blackboard,
                lists: plan.lists,
                engine: Engine::new(plan),
                done: FxHashMap::default(),
                effects: Vec::new(),
                clock: 0,
                bytes_evaluated: 0,
            });
        memory.clock += 1;
        let (started_at, mut effects, mut is_paused) = (memory.clock, 0, false);
        for step in plan.steps.iter().filter(|step| step.is_needed) {
            let effect = step.has_effects().then_some(effects);
            effects += usize::from(effect.is_some());
            if !memory.stands(plan, step, effect) {
                memory.evaluate(plan, step, effect, cancelled);
            }
            let Some(done) = memory
                .done
                .get_mut(&step.id)
                .filter(|_| !cancelled.load(Ordering::Relaxed))
            else {
                break;
            };
            (done.wanted_at, done.result.range) = (started_at, step.range);
            done.result.called = plan.names_of(done.result.form.as_ref(), step.position, cancelled);
            is_paused = step.is_own && each(step.position, &done.result).is_break();
            if is_paused {
                break;
            }
        }
        if !is_paused && !cancelled.load(Ordering::Relaxed) {
            for (item, _) in memory
                .done
                .extract_if(|_, done| done.wanted_at < started_at)
            {
                memory.engine.forget(item);
            }
        }
        (self.memory.insert(memory).clock - started_at) as usize
    }
}

impl Memory {
    fn suits(&self, plan: &Plan, options: RunOptions) -> bool {
        let size: usize = plan
            .steps
            .iter()
            .map(|step| usize::from(step.range.len()))
            .sum();
        (self.options, self.is_for_machine, self.lists)
            == (options, plan.is_for_machine, plan.lists)
            && self.is_blackboard == plan.is_blackboard
            && self.bytes_evaluated <= GARBAGE_ALLOWANCE + 3 * size
            && self.saved_cells() <= MAX_SAVED_CELLS
    }

    fn saved_cells(&self) -> usize {
        self.effects.last().map_or(0, |effect| effect.saved_cells)
    }

    fn stands(&self, plan: &Plan, step: &Step, effect: Option<usize>) -> bool {
        self.done.get(&step.id).is_some_and(|done| {
            let is_older = |used: &ItemId| {
                self.done
                    .get(used)
                    .is_some_and(|used| used.evaluated_at < done.evaluated_at)
            };
            Arc::ptr_eq(&done.summary, &step.summary)
                && (done.is_own, done.is_examined) == (step.is_own, step.is_examined)
                // Its reason names a line, which may have moved.
                && !(plan.is_unsound && done.result.status == Status::Stuck)
                && step.summary.uses.iter().all(is_older)
                && effect.is_none_or(|index| {
                    self.effects
                        .get(index)
                        .is_some_and(|effect| effect.evaluated_at == done.evaluated_at)
                })
                && plan.history.at(step.position).agrees_with(&done.answers)
        })
    }

    fn evaluate(
        &mut self,
        plan: &Plan,
        step: &Step,
        effect: Option<usize>,
        cancelled: &AtomicBool,
    ) {
        self.clock += 1;
        self.bytes_evaluated += usize::from(step.range.len());
        self.done.remove(&step.id);
        self.engine.forget(step.id);
        if let Some(index) = effect {
            if let Some(undone) = self.effects.drain(index..).next() {
                self.engine.restore_store(index);
                self.engine.store_is_unfinished = undone.store_was_unfinished;
            }
            let saved_cells = self.saved_cells() + self.engine.cell_count();
            self.effects.push(Effect {
                evaluated_at: self.clock,
                store_was_unfinished: self.engine.store_is_unfinished,
                saved_cells,
            });
            if saved_cells <= MAX_SAVED_CELLS {
                self.engine.save_store();
            }
        }
        let names = plan.history.at(step.position);
        let result = Run {
            plan,
            engine: &mut self.engine,
            options: self.options,
            reserve: &Reserve::unbounded(),
            cancelled,
        }
        .step(step, &names);
        if !cancelled.load(Ordering::Relaxed) {
            self.done.insert(
                step.id,
                Done {
                    summary: step.summary.clone(),
                    is_own: step.is_own,
                    is_examined: step.is_examined,
                    evaluated_at: self.clock,
                    wanted_at: self.clock,
                    answers: names.answers.into_inner(),
                    result,
                },
            );
        }
    }
}
