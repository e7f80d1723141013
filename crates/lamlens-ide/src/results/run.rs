//! Does what a plan says, an item at a time, and words each result.

use std::sync::atomic::AtomicBool;

use lamlens_db::Outline;
use lamlens_eval::machine::Session;
use lamlens_eval::reducer::World;
use lamlens_eval::translate::translate;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Limit, MAX_BITS, Meter, Reduction, Stuck};
use lamlens_types::expr::{Expr, ExprKind};
use lamlens_types::print::{Style, TypeNames, TypePrinter, print_expr};
use lamlens_types::settings::{Settings, Strategy};
use lamlens_types::term::Builtin;
use lamlens_types::{ItemId, Name};

use super::plan::{Plan, Step, Task};
use super::{ItemKind, ItemResult, RunOptions, Status, typing};
use crate::view::times_hidden;

/// The most nodes of a value that are read back to be printed, which bounds the depth of that recursion too.
const MAX_PRINTED_NODES: usize = 500_000;
/// Under a lazy strategy, a definition that takes more steps than this stands for its term as written.
const STEPS_FOR_LAZY_DEFINITION: u64 = 10_000;

pub(super) enum Engine {
    Machine(Session),
    Reducer(World),
}

pub(super) struct Run<'a> {
    pub(super) engine: Engine,
    pub(super) options: RunOptions,
    pub(super) cancelled: &'a AtomicBool,
    pub(super) store_is_unfinished: bool,
    settings: Settings,
}

pub(super) struct NamesAt<'a> {
    pub(super) outline: &'a Outline,
    pub(super) position: usize,
}

impl TypeNames for NamesAt<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        times_hidden(self.outline, self.position, name, definition)
    }
}

impl<'a> Run<'a> {
    /// The machine is for well-typed terms by value. Anything else, and any trace, is the reducer's.
    pub(super) fn new(plan: &Plan, options: RunOptions, cancelled: &'a AtomicBool, is_traced: bool) -> Self {
        let settings = plan.settings;
        let is_for_machine = !is_traced && !settings.is_untyped && settings.strategy == Strategy::Value;
        let engine = if is_for_machine {
            Engine::Machine(Session::default())
        } else {
            Engine::Reducer(World::new(settings.strategy))
        };
        Run { engine, options, cancelled, store_is_unfinished: false, settings }
    }

    pub(super) fn meter(&self) -> Meter<'a> {
        Meter::new(self.options.budget, self.cancelled)
    }

    pub(super) fn style<'n>(&self, names: &'n NamesAt<'_>) -> Style<'n> {
        Style { notation: self.options.notation, names, width: self.options.width }
    }

    pub(super) fn step(&mut self, step: &Step, style: Style<'_>) -> ItemResult {
        let mut result = ItemResult::new(step, style);
        match (&step.task, &step.ty) {
            (Task::Nothing, _) => {}
            (Task::Fail, _) | (Task::Typing { .. }, None) => result.status = Status::Error,
            (Task::Skip(culprit), _) => {
                result.end(Status::Skipped, format!("it depends on `{culprit}`, which has an error"))
            }
            (Task::Truth(holds), _) => result.value = Some(holds.to_string()),
            (Task::Typing { environment, term }, Some(ty)) => {
                let typing = typing(environment, term.as_ref(), ty, &mut TypePrinter::new(style), style);
                (result.environment, result.ty, result.value) =
                    (Some(typing.environment), Some(typing.ty), Some(typing.answer));
            }
            (Task::Store, _) => self.show_store(&mut result, style),
            (Task::Evaluate(expr), _) => self.evaluate(step, expr, &mut result, style),
            (Task::Reduce(expr), _) => {
                let mut reducer = WeakReducer::new(expr.clone(), self.meter());
                let outcome = reducer.finish().map(|()| reducer.picture().term);
                result.steps = Some(reducer.steps_taken());
                self.conclude(outcome, false, &mut result, style);
            }
            (Task::Translate(expr), _) => self.conclude(translate(expr, self.meter()), false, &mut result, style),
        }
        result
    }

    fn evaluate(&mut self, step: &Step, expr: &Expr, result: &mut ItemResult, style: Style<'_>) {
        let (RunOptions { mut budget, .. }, mut has_elided) = (self.options, false);
        let (outcome, uses_store) = match &mut self.engine {
            Engine::Machine(session) => {
                let evaluation = session.evaluate(step.id, expr, budget, self.cancelled);
                let mut readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                let outcome = match evaluation.result {
                    Ok(value) => Ok(readback.value(&value)),
                    Err(halt) => Err(halt.map(|payload| readback.value(&payload))),
                };
                has_elided = readback.has_elided();
                (outcome, evaluation.uses_store)
            }
            Engine::Reducer(world) => {
                // It may have no value and still be of use, as the fixed-point combinator is.
                let is_lazy = step.kind == ItemKind::Definition
                    && !matches!(self.settings.strategy, Strategy::Value | Strategy::LazyRecords);
                budget.steps = if is_lazy { budget.steps.min(STEPS_FOR_LAZY_DEFINITION) } else { budget.steps };
                let mut reducer = world.reduce(expr.clone(), Meter::new(budget, self.cancelled));
                let ending = reducer.finish();
                result.steps = Some(reducer.steps_taken());
                let uses_store = reducer.has_used_store();
                let outcome = match ending {
                    Ok(()) => reducer.into_term(),
                    Err(Halt::Stuck(_)) if is_lazy => reducer.into_term(),
                    Err(Halt::Stuck(why)) if self.settings.is_untyped => {
                        result.value = reducer.into_term().ok().map(|term| print_expr(&term, style));
                        Err(Halt::Stuck(why))
                    }
                    Err(halt) => Err(halt),
                };
                let outcome = outcome.or_else(|halt| {
                    if is_lazy && matches!(halt, Halt::Limit(_)) { Ok(expr.clone()) } else { Err(halt) }
                });
                if let (Ok(value), ItemKind::Definition) = (&outcome, step.kind) {
                    world.define(step.id, value.clone(), step.quantified.clone());
                }
                (outcome, uses_store)
            }
        };
        result.follows_unfinished = uses_store && self.store_is_unfinished;
        self.store_is_unfinished |= uses_store && matches!(outcome, Err(Halt::Limit(_)));
        self.conclude(outcome, has_elided, result, style);
    }

    pub(super) fn conclude(
        &self,
        outcome: Result<Expr, Halt<Expr>>,
        has_elided: bool,
        result: &mut ItemResult,
        style: Style<'_>,
    ) {
        let shown: Expr = match outcome {
            Ok(value) => value,
            Err(Halt::Raised(payload)) => {
                result.status = Status::Raised;
                let raise = |payload| ExprKind::Apply(ExprKind::Builtin(Builtin::Raise).into(), payload);
                payload.map_or(ExprKind::Builtin(Builtin::Error), raise).into()
            }
            Err(Halt::Stuck(stuck)) => return result.end(Status::Stuck, why_stuck(&stuck, self.settings)),
            Err(Halt::Limit(limit)) => return result.end(Status::Limit, which_limit(limit, self.options.budget)),
            Err(Halt::Cancelled) => return,
        };
        result.is_function =
            matches!(shown.kind(), ExprKind::Lambda(..) | ExprKind::Builtin(_)) && result.status == Status::Ok;
        self.record(print_expr(&shown, style), has_elided, result);
    }

    fn show_store(&self, result: &mut ItemResult, style: Style<'_>) {
        let mut readback;
        let cells: &mut dyn Iterator<Item = Expr> = match &self.engine {
            Engine::Machine(session) => {
                readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                &mut session.store().iter().map(|value| readback.value(value))
            }
            Engine::Reducer(world) => &mut world.store().cloned(),
        };
        let (mut text, mut has_elided) = (String::new(), false);
        for (index, content) in cells.enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            has_elided = text.len() > style.width || matches!(content.kind(), ExprKind::Elided);
            if has_elided {
                text.push_str(style.notation.symbol("…"));
                break;
            }
            let content = print_expr(&content, Style { width: style.width - text.len(), ..style });
            text.push_str(&format!("l{} {} {content}", index + 1, style.notation.symbol("↦")));
        }
        result.follows_unfinished = self.store_is_unfinished;
        self.record(if text.is_empty() { style.notation.spell("∅") } else { text }, has_elided, result);
    }

    fn record(&self, text: String, has_elided: bool, result: &mut ItemResult) {
        let RunOptions { width, elision_is_limit, .. } = self.options;
        // A definition succeeded whether or not its value can be shown.
        if (has_elided || text.len() > width) && elision_is_limit && result.kind != ItemKind::Definition {
            result.end(
                Status::Limit,
                format!("the value passes the limit on printing: {MAX_PRINTED_NODES} nodes or {width} bytes"),
            );
        } else {
            result.value = Some(text);
        }
    }
}

impl ItemResult {
    pub(super) fn new(step: &Step, style: Style<'_>) -> ItemResult {
        ItemResult {
            range: step.range,
            kind: step.kind,
            status: Status::Ok,
            name: step.name.as_ref().map(Name::to_string),
            ty: step.ty.as_ref().map(|ty| TypePrinter::new(style).print(ty)),
            value: None,
            environment: None,
            reason: None,
            steps: None,
            is_function: false,
            follows_unfinished: false,
        }
    }

    fn end(&mut self, status: Status, reason: String) {
        (self.status, self.reason) = (status, Some(reason));
    }
}

fn why_stuck(stuck: &Stuck, settings: Settings) -> String {
    match stuck {
        Stuck::Hole(name) => format!("it reached the hole `{name}`"),
        Stuck::Inert => "it reached `inert`".to_owned(),
        Stuck::NoValue(name) => format!("`{name}` has no value"),
        Stuck::NoRule if settings.is_untyped => "no rule applies".to_owned(),
        Stuck::NoRule => "no rule applies, which is a fault in lamlens".to_owned(),
    }
}

fn which_limit(limit: Limit, budget: Budget) -> String {
    match limit {
        Limit::Steps => format!("it reached the limit of {} steps", budget.steps),
        Limit::Effort => format!("it reached the limit on rewriting, which is the work of {} steps", budget.effort),
        Limit::Memory => format!("it reached the limit of {} MiB of memory", budget.memory >> 20),
        Limit::NumberSize => format!("a number passed the limit of {MAX_BITS} bits"),
    }
}
