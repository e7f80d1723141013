//! The reduction of one item, a state at a time. Only the states that are asked for are printed.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::reducer::World;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Halt, Reduction};
use lamlens_hir::Rule;

use crate::plan::{Plan, Step, Task};
use crate::recorder::Recorder;
use crate::reserve::Reserve;
use crate::result::{ItemResult, RunOptions};
use crate::runner::{Core, Engine, Run};
use crate::state::{Extent, State, StatePrinter};
use crate::trace_text::MAX_TRACE_OUTPUT;
use crate::value::ValuePrinter;

const MAX_NAMED: usize = 200;
/// Showing states leaves one part in this many of the work for counting the other steps.
const PART_FOR_COUNTING: u64 = 3;

/// How a reduction ended, and after how many steps.
type Ending = (Result<(), Halt<Expr>>, u64);

/// The last state has work of its own to draw on, since the reduction may have used up the rest.
struct Printers<'a> {
    on_the_way: StatePrinter<'a>,
    at_the_end: StatePrinter<'a>,
}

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
        self.reduce(options, extent, cancelled, |reduction, printers| {
            follow(reduction, window, printers, each)
        })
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
        Ok(result.trace_length.unwrap_or(from))
    }

    /// Runs the items above, and lets `drive` reduce the last.
    fn reduce(
        &self,
        options: RunOptions,
        extent: Extent,
        cancelled: &AtomicBool,
        drive: impl FnOnce(&mut dyn Reduction, Printers<'_>) -> Ending,
    ) -> Result<ItemResult, String> {
        let &last = self.own.last().ok_or("there is no item here")?;
        let (above, last) = (&self.steps[..last], &self.steps[last]);
        last.has_reduction()?;
        let evaluated = above.iter().filter(|step| step.is_needed);
        let reserve = &Reserve::new(self, evaluated.clone().count() + 1);
        let mut run = Run {
            plan: self,
            engine: &mut Engine::new(self),
            options,
            reserve,
            cancelled,
        };
        for step in evaluated {
            run.step_above(step);
        }
        reserve.begin_trace();
        let names = self.history.at(last.position);
        let (style, meter) = (options.style(&names), run.meter());
        let [running, printing] = [&reserve.running, &reserve.printing]
            .map(|work| ValuePrinter::new(last, &names, style, work));
        let mut recorder = Recorder::new(self, options, printing);
        recorder.result.follows_unfinished = run.engine.store_is_unfinished && last.has_effects();
        let definitions = &match &run.engine.core {
            // An abbreviation is shown to unfold.
            _ if self.is_blackboard => Vec::new(),
            Core::Reducer(world) if matches!(last.task, Task::Evaluate(_)) => {
                definitions(above, world)
            }
            _ => Vec::new(),
        };
        let [on_the_way, at_the_end] = [&running, &printing].map(|values| StatePrinter {
            values,
            extent,
            definitions,
        });
        let states = Printers {
            on_the_way,
            at_the_end,
        };
        let (mut stuck_part, mut counted) = (None, None);
        let (outcome, steps) = match (&last.task, &mut run.engine.core) {
            (Task::Evaluate(expr), Core::Reducer(world)) => {
                let mut reducer = world.reduce(expr.clone(), last.settings.strategy, meter);
                let (ending, steps) = drive(&mut reducer, states);
                stuck_part = reducer.stuck_part().cloned();
                counted = Some(reducer.steps_counted());
                (ending.and_then(|()| reducer.into_term()), steps)
            }
            (Task::Reduce(expr), _) => {
                let mut reducer = WeakReducer::new(expr.clone(), meter);
                let (ending, steps) = drive(&mut reducer, states);
                (ending.map(|()| reducer.picture().term), steps)
            }
            _ => return Err("this plan is not for a trace".to_owned()),
        };
        recorder.result.steps = counted.or(Some(steps));
        recorder.result.trace_length = Some(steps);
        // Here even an abbreviation has been reduced.
        recorder.result.is_abbreviation = false;
        recorder.outcome(outcome, stuck_part.as_ref());
        let mut result = recorder.finish();
        result.called = self.names_of(result.form.as_ref(), last.position, cancelled);
        Ok(result)
    }
}

/// The latest values that are worth a name, each with its name.
fn definitions(above: &[Step], world: &World) -> Vec<(Expr, Expr)> {
    let names = above
        .iter()
        .flat_map(|step| step.summary.names().map(|name| (step.id, name)));
    let named = names.filter_map(|(item, name)| {
        let value = world
            .value_of(item, name)
            .filter(|value| !value.kind().parts().is_empty())?;
        Some((value.clone(), ExprKind::Global(item, name.clone()).into()))
    });
    let mut latest: Vec<_> = named.rev().take(MAX_NAMED).collect();
    latest.reverse();
    latest
}

fn finish_call(reduction: &mut dyn Reduction, from: u64) {
    let mut call: Vec<(Rule, usize)> = Vec::new();
    while let Ok(Some(_)) = reduction.find() {
        let index = reduction.steps_taken();
        if index == from {
            call = reduction.path().collect();
            // In `f a b`, the call is all of that.
            while call
                .pop_if(|(rule, _)| matches!(*rule, Rule::EApp1 | Rule::ETApp))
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
    printers: Printers<'_>,
    mut each: impl FnMut(State) -> ControlFlow<()>,
) -> Ending {
    let (mut bytes, work) = (0, printers.on_the_way.values.work);
    let for_counting = work.left() / PART_FOR_COUNTING;
    loop {
        let (found, index) = (reduction.find(), reduction.steps_taken());
        let rule = found.as_ref().ok().copied().flatten();
        let has_room = bytes < MAX_TRACE_OUTPUT && work.left() > for_counting;
        if rule.is_none() || window.contains(&index) && (has_room || index == window.start) {
            let printer = if rule.is_some() {
                &printers.on_the_way
            } else {
                &printers.at_the_end
            };
            let state = printer.state(reduction, rule, &window);
            bytes += state.size();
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
