//! The reduction of one item, a state at a time. Only the states that are asked for are printed.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;

use lamlens_core::expr::Expr;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Picture, Reduction};
use lamlens_print::{TypePrinter, print_expr, print_with_types};
use lamlens_types::ty::Type;

use crate::plan::{Plan, Task};
use crate::result::{ItemResult, RunOptions};
use crate::runner::{Core, Engine, Run};
use crate::value::ValuePrinter;

/// No more states are shown once this much text has been.
const MAX_TRACE_BYTES: usize = 16 << 20;
/// The items above get at least this many steps each, however few the traced one gets.
const STEPS_ABOVE: u64 = 1_000_000;

/// The term and the store after `index` steps.
#[derive(Clone, Debug)]
pub struct State {
    pub index: u64,
    pub term: Line,
    pub cells: Vec<StoreCell>,
    /// How many earlier cells are left out.
    pub hidden_cells: usize,
    /// The step from here: its rule, and the congruence rules that lead to it. `None` in the last
    /// state.
    pub next: Option<(&'static str, Vec<&'static str>)>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    /// The bytes of the redex, if it is in this line.
    pub redex: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct StoreCell {
    pub name: String,
    pub content: Line,
    pub ty: Option<String>,
}

impl Plan {
    /// Reduces the plan's last item. `each` gets the states whose indices are in `window`, and then
    /// the last state. The error says why the item has no steps.
    pub fn trace(
        &self,
        options: RunOptions,
        window: Range<u64>,
        cancelled: &AtomicBool,
        each: impl FnMut(State) -> ControlFlow<()>,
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
        let (outcome, steps) = match (&last.task, &mut run.engine.core) {
            (Task::Evaluate(expr), Core::Reducer(world)) => {
                let mut reducer = world.reduce(expr.clone(), last.settings.strategy, meter);
                let (ending, steps) = follow(&mut reducer, window, printer, each);
                (ending.and_then(|()| reducer.into_term()), steps)
            }
            (Task::Reduce(expr), _) => {
                let mut reducer = WeakReducer::new(expr.clone(), meter);
                let (ending, steps) = follow(&mut reducer, window, printer, each);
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
        Ok(result)
    }
}

fn follow(
    reduction: &mut dyn Reduction,
    window: Range<u64>,
    printer: &ValuePrinter<'_>,
    mut each: impl FnMut(State) -> ControlFlow<()>,
) -> (Result<(), Halt<Expr>>, u64) {
    let mut bytes = 0;
    loop {
        let (found, index) = (reduction.find(), reduction.steps_taken());
        let rule = found.as_ref().ok().copied().flatten();
        if rule.is_none() || window.contains(&index) && bytes < MAX_TRACE_BYTES {
            let state = state(index, reduction.picture(), rule, printer);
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

fn state(
    index: u64,
    Picture {
        term,
        context,
        cells,
        hidden_cells,
    }: Picture,
    rule: Option<&'static str>,
    printer: &ValuePrinter<'_>,
) -> State {
    let types = &mut printer.types();
    let line = |expr: &Expr, ty: Option<&Type>, types: &mut TypePrinter<'_>| {
        let (text, redex) = print_with_types(&printer.instantiated(expr, ty, types), types);
        Line { text, redex }
    };
    let term = line(&term, printer.ty(), types);
    let cells = cells.iter().map(|cell| StoreCell {
        name: print_expr(&cell.name, printer.style),
        ty: cell.ty.as_ref().map(|ty| types.print(ty)),
        content: line(&cell.content, cell.ty.as_ref(), types),
    });
    State {
        index,
        term,
        cells: cells.collect(),
        hidden_cells,
        next: rule.map(|rule| (rule, context)),
    }
}
