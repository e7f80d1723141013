//! The reduction of one item, a state at a time. Only the states that are asked for are printed.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::reducer::World;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Reduction};

use crate::plan::{Plan, Step, Task};
use crate::result::{ItemResult, RunOptions};
use crate::runner::{Core, Engine, Run};
use crate::state::{Extent, State, StatePrinter};
use crate::value::ValuePrinter;

/// No more states are shown once this much text has been.
const MAX_TRACE_BYTES: usize = 16 << 20;
/// The items above get at least this many steps each, however few the traced one gets.
const STEPS_ABOVE: u64 = 1_000_000;
const MAX_NAMED: usize = 200;
const MAX_LISTED: usize = 10_000;

/// How a reduction ended, and after how many steps.
type Ending = (Result<(), Halt<Expr>>, u64);

impl Plan {
    /// Reduces the plan's last item. `each` gets the states whose indices are in `window`, and then
    /// the last state. The error says why the item has no steps.
    pub fn trace(
        &self,
        options: RunOptions,
        (window, extent): (Range<u64>, Extent),
        cancelled: &AtomicBool,
        each: impl FnMut(State) -> ControlFlow<()>,
    ) -> Result<ItemResult, String> {
        self.reduce(options, extent, cancelled, |reduction, printer| {
            follow(reduction, window, printer, each)
        })
    }

    /// The rule of each step of the plan's last item.
    pub fn rules(
        &self,
        options: RunOptions,
        cancelled: &AtomicBool,
    ) -> Result<Vec<&'static str>, String> {
        let mut rules = Vec::new();
        self.reduce(options, Extent::Whole, cancelled, |reduction, _| {
            while rules.len() <= MAX_LISTED
                && let Ok(Some(rule)) = reduction.find()
            {
                rules.push(rule);
                reduction.take();
            }
            (Err(Halt::Cancelled), reduction.steps_taken())
        })?;
        if rules.len() > MAX_LISTED {
            return Err(format!("it takes over {MAX_LISTED} steps"));
        }
        Ok(rules)
    }

    /// The index of the state in which the call that starts at state `from` has its result.
    pub fn step_over(
        &self,
        options: RunOptions,
        from: u64,
        cancelled: &AtomicBool,
    ) -> Result<u64, String> {
        let result = self.reduce(options, Extent::Whole, cancelled, |reduction, _| {
            finish_call(reduction, from);
            (Err(Halt::Cancelled), reduction.steps_taken())
        })?;
        Ok(result.steps.unwrap_or(from))
    }

    /// Runs the items above, and lets `drive` reduce the last.
    fn reduce(
        &self,
        options: RunOptions,
        extent: Extent,
        cancelled: &AtomicBool,
        drive: impl FnOnce(&mut dyn Reduction, &StatePrinter<'_>) -> Ending,
    ) -> Result<ItemResult, String> {
        let &last = self.own.last().ok_or("there is no item here")?;
        let (above, last) = (&self.steps[..last], &self.steps[last]);
        let budget = Budget {
            steps: options.budget.steps.max(STEPS_ABOVE),
            ..options.budget
        };
        let mut run = Run {
            plan: self,
            engine: &mut Engine::new(self),
            options: RunOptions {
                budget,
                width: 0,
                ..options
            },
            cancelled,
        };
        for step in above
            .iter()
            .filter(|step| matches!(step.task, Task::Evaluate(_)))
        {
            run.step(step, &self.history.at(step.position));
        }
        run.options = options;
        let names = self.history.at(last.position);
        let (style, meter) = (options.style(&names), run.meter());
        let (mut result, printer) = (
            ItemResult::new(last, style),
            &ValuePrinter::new(last, &names, style),
        );
        result.follows_unfinished = run.engine.store_is_unfinished && last.has_effects();
        let mut states = StatePrinter {
            values: printer,
            extent,
            definitions: Vec::new(),
        };
        let mut stuck_part = None;
        let (outcome, steps) = match (&last.task, &mut run.engine.core) {
            (Task::Evaluate(expr), Core::Reducer(world)) => {
                states.definitions = definitions(above, world);
                let mut reducer = world.reduce(expr.clone(), last.settings.strategy, meter);
                let (ending, steps) = drive(&mut reducer, &states);
                stuck_part = reducer.stuck_part().cloned();
                (ending.and_then(|()| reducer.into_term()), steps)
            }
            (Task::Reduce(expr), _) => {
                let mut reducer = WeakReducer::new(expr.clone(), meter);
                let (ending, steps) = drive(&mut reducer, &states);
                (ending.map(|()| reducer.picture().term), steps)
            }
            (Task::Fail, _) => return Err("this item has an error, so it is not run".to_owned()),
            (Task::Skip(culprit), _) => {
                return Err(format!(
                    "this item is not run: it depends on `{culprit}`, which has an error"
                ));
            }
            _ => return Err("this item has no term to reduce".to_owned()),
        };
        result.steps = Some(steps);
        run.conclude(outcome, false, &mut result, printer);
        run.blame(stuck_part.as_ref(), &mut result, style);
        Ok(result)
    }
}

/// The latest values that are worth a name, each with its name.
fn definitions(above: &[Step], world: &World) -> Vec<(Expr, Expr)> {
    let named = above.iter().filter_map(|step| {
        let value = world
            .value_of(step.id)
            .filter(|value| !value.kind().parts().is_empty())?;
        Some((
            value.clone(),
            ExprKind::Global(step.id, step.summary.name.clone()?).into(),
        ))
    });
    let mut latest: Vec<_> = named.rev().take(MAX_NAMED).collect();
    latest.reverse();
    latest
}

fn finish_call(reduction: &mut dyn Reduction, from: u64) {
    let mut call: Vec<(&str, usize)> = Vec::new();
    while let Ok(Some(_)) = reduction.find() {
        let index = reduction.steps_taken();
        if index == from {
            call = reduction.path().collect();
            // In `f a b`, the call is all of that.
            while call
                .pop_if(|(rule, _)| matches!(*rule, "E-App1" | "E-TApp"))
                .is_some()
            {}
        } else if index > from && !reduction.path().take(call.len()).eq(call.iter().copied()) {
            return;
        }
        reduction.take();
    }
}

fn follow(
    reduction: &mut dyn Reduction,
    window: Range<u64>,
    printer: &StatePrinter<'_>,
    mut each: impl FnMut(State) -> ControlFlow<()>,
) -> Ending {
    let mut bytes = 0;
    loop {
        let (found, index) = (reduction.find(), reduction.steps_taken());
        let rule = found.as_ref().ok().copied().flatten();
        if rule.is_none() || window.contains(&index) && bytes < MAX_TRACE_BYTES {
            let state = printer.state(index, reduction.picture(), rule);
            let context = state
                .next
                .iter()
                .flat_map(|(_, context)| context)
                .map(|rule| rule.len());
            bytes += state.term.text.len()
                + context
                    .chain(state.cells.iter().map(|cell| cell.content.text.len()))
                    .sum::<usize>();
            if each(state).is_break() {
                return (Err(Halt::Cancelled), index);
            }
        }
        if rule.is_none() {
            return (found.map(drop), index);
        }
        reduction.take();
    }
}
