//! Runs the steps of a plan in order, and prints the result of each.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_eval::machine::Session;
use lamlens_eval::reducer::World;
use lamlens_eval::translate::translate;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Limit, MAX_BITS, Meter, Reduction, Stuck, krivine};
use lamlens_hir::settings::Strategy;
use lamlens_hir::term::{Builtin, ItemKind};
use lamlens_hir::{ItemId, Name};
use lamlens_print::typing::typing;
use lamlens_print::{Style, TypePrinter, print_expr, print_kind};
use lamlens_types::check::Answer;

use crate::history::NamesAt;
use crate::plan::{Plan, Step, Task};
use crate::result::{ItemResult, RunOptions, Status};
use crate::unsound;
use crate::value::ValuePrinter;

/// The most nodes of a value that are read back to be printed, which bounds the depth of that
/// recursion too.
const MAX_PRINTED_NODES: usize = 500_000;
/// Under a lazy strategy, a definition that takes more steps than this stands for its term as
/// written.
const STEPS_FOR_LAZY_DEFINITION: u64 = 10_000;
/// The longest value that is compared with an expectation, in bytes.
const EXAMINED_WIDTH: usize = 100_000;

pub(crate) enum Core {
    Machine(Box<Session>),
    Reducer(World),
}

/// The definitions and the store.
pub(crate) struct Engine {
    pub(crate) core: Core,
    /// An item that uses the store was cut short.
    pub(crate) store_is_unfinished: bool,
}

impl Engine {
    pub(crate) fn new(plan: &Plan) -> Engine {
        Engine {
            core: if plan.is_for_machine {
                Core::Machine(Box::default())
            } else {
                Core::Reducer(World::default())
            },
            store_is_unfinished: false,
        }
    }

    pub(crate) fn forget(&mut self, item: ItemId) {
        match &mut self.core {
            Core::Machine(session) => session.forget(item),
            Core::Reducer(world) => world.forget(item),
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

    pub(crate) fn restore_store(&mut self, index: usize, was_unfinished: bool) {
        self.store_is_unfinished = was_unfinished;
        match &mut self.core {
            Core::Machine(session) => session.restore_store(index),
            Core::Reducer(world) => world.restore_store(index),
        }
    }
}

/// The most characters of a function that a lens shows beside its type.
const SHORT_FUNCTION: usize = 40;

pub(crate) struct Run<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) engine: &'a mut Engine,
    pub(crate) options: RunOptions,
    pub(crate) cancelled: &'a AtomicBool,
}

impl<'a> Run<'a> {
    pub(crate) fn meter(&self) -> Meter<'a> {
        Meter::new(self.options.budget, self.cancelled)
    }

    pub(crate) fn step(&mut self, step: &Step, names: &NamesAt<'_>) -> ItemResult {
        let width = if step.is_examined {
            self.options.width.max(EXAMINED_WIDTH)
        } else if step.is_own {
            self.options.width
        } else {
            // The results of imported files are not shown.
            0
        };
        let style = Style {
            width,
            ..self.options.style(names)
        };
        let (mut result, printer) = (
            ItemResult::new(step, style),
            &ValuePrinter::new(step, names, style),
        );
        match (&step.task, step.summary.answer.as_deref()) {
            (Task::Truth(holds), _) => result.value = Some(holds.to_string()),
            (Task::Typing(term), Some(Answer::Typing { environment, ty })) => {
                let typing = typing(
                    environment,
                    Some(term),
                    ty,
                    &mut TypePrinter::for_summary(style, &step.summary),
                );
                (result.environment, result.ty, result.value) = (
                    Some(typing.environment),
                    Some(typing.ty),
                    Some(typing.answer),
                );
            }
            (Task::Nothing | Task::Fail | Task::Skip(_) | Task::Typing(_), _) => {}
            (Task::Store, _) => self.show_store(&mut result, printer),
            (Task::Evaluate(expr), _) => self.evaluate(step, expr, &mut result, printer),
            (Task::Reduce(expr), _) => {
                let mut reducer = WeakReducer::new(expr.clone(), self.meter());
                let outcome = reducer.finish().map(|()| reducer.picture().term);
                result.steps = Some(reducer.steps_taken());
                self.conclude(outcome, false, &mut result, printer);
            }
            (Task::Translate(expr), _) => {
                self.conclude(translate(expr, self.meter()), false, &mut result, printer)
            }
        }
        result
    }

    fn evaluate(
        &mut self,
        step: &Step,
        expr: &Expr,
        result: &mut ItemResult,
        printer: &ValuePrinter<'_>,
    ) {
        let style = printer.style;
        let (RunOptions { mut budget, .. }, mut has_elided) = (self.options, false);
        let is_definition = step.summary.kind == ItemKind::Definition;
        let mut stuck_part = None;
        let outcome = match &mut self.engine.core {
            Core::Machine(session) => {
                let evaluation = session.evaluate(expr, budget, self.cancelled);
                if let (&Ok(value), true) = (&evaluation, is_definition) {
                    session.define(step.id, value);
                }
                let mut readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                let outcome = match evaluation {
                    Ok(value) => Ok(readback.value(value)),
                    Err(halt) => Err(halt.map(|payload| readback.value(payload))),
                };
                has_elided = readback.has_elided();
                outcome
            }
            Core::Reducer(world) => {
                // It may have no value and still be of use, as the fixed-point combinator is.
                let is_lazy = is_definition && !step.settings.strategy.is_by_value();
                if is_lazy {
                    budget.steps = budget.steps.min(STEPS_FOR_LAZY_DEFINITION);
                }
                let meter = || Meter::new(budget, self.cancelled);
                let reduced = reduce(self.plan, world, expr, step.settings.strategy, meter);
                (result.steps, stuck_part) = (Some(reduced.steps), reduced.stuck_part);
                let outcome = match (reduced.outcome, reduced.stuck_term) {
                    (Err(Halt::Stuck(_)), Some(term)) if is_lazy => Ok(term),
                    (Err(Halt::Stuck(_) | Halt::Limit(_)), _) if is_lazy => Ok(expr.clone()),
                    (outcome, Some(term)) if self.plan.is_untyped || stuck_part.is_some() => {
                        result.value = Some(print_expr(&term, style));
                        outcome
                    }
                    (outcome, _) => outcome,
                };
                if let (Ok(value), true) = (&outcome, is_definition) {
                    world.define(step.id, value.clone(), step.summary.quantified.clone());
                }
                outcome
            }
        };
        result.follows_unfinished = step.has_effects() && self.engine.store_is_unfinished;
        self.engine.store_is_unfinished |=
            step.has_effects() && matches!(outcome, Err(Halt::Limit(_)));
        self.conclude(outcome, has_elided, result, printer);
        self.blame(stuck_part.as_ref(), result, style);
    }

    /// Only an unsound rule can let a term that has a type get stuck.
    pub(crate) fn blame(
        &self,
        stuck_part: Option<&Expr>,
        result: &mut ItemResult,
        style: Style<'_>,
    ) {
        if let Some(part) = stuck_part
            && result.status == Status::Stuck
            && self.plan.is_unsound
        {
            result.reason = Some(unsound::why_stuck(part, &self.plan.unsound_uses, style));
        }
    }

    pub(crate) fn conclude(
        &self,
        outcome: Result<Expr, Halt<Expr>>,
        has_elided: bool,
        result: &mut ItemResult,
        printer: &ValuePrinter<'_>,
    ) {
        let shown: Expr = match outcome {
            Ok(value) => value,
            Err(Halt::Raised(payload)) => {
                result.status = Status::Raised;
                let raise =
                    |payload| ExprKind::Apply(ExprKind::Builtin(Builtin::Raise).into(), payload);
                payload
                    .map_or(ExprKind::Builtin(Builtin::Error), raise)
                    .into()
            }
            Err(Halt::Stuck(stuck)) => {
                return result.end(Status::Stuck, why_stuck(&stuck, self.plan.is_untyped));
            }
            Err(Halt::Limit(limit)) => {
                return result.end(Status::Limit, which_limit(limit, self.options.budget));
            }
            Err(Halt::Cancelled) => return,
        };
        result.is_function = matches!(shown.kind(), ExprKind::Lambda(..) | ExprKind::Builtin(_))
            && result.status == Status::Ok;
        let text = printer.print(&shown);
        // A function that was worked out is worth seeing while it is short, and always as a normal form.
        let is_short_function = result.is_function
            && result.kind == ItemKind::Term
            && (text.chars().count() <= SHORT_FUNCTION || result.steps.is_some());
        result.is_value_telling =
            !printer.is_source_value() && (is_short_function || !printer.has_closures(&shown));
        self.record(text, has_elided, printer.style.width, result);
    }

    fn show_store(&self, result: &mut ItemResult, printer: &ValuePrinter<'_>) {
        let style = printer.style;
        let mut readback;
        let cells: &mut dyn Iterator<Item = Expr> = match &self.engine.core {
            Core::Machine(session) => {
                readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                &mut session.store().iter().map(|&value| readback.value(value))
            }
            Core::Reducer(world) => &mut world.store().cloned(),
        };
        let (mut text, mut has_elided) = (String::new(), false);
        for (index, content) in cells.enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            has_elided = text.len() > style.width || matches!(content.kind(), ExprKind::Elided);
            if has_elided {
                text.push_str(style.notation.symbol("…"));
                break;
            }
            let content = printer.within(style.width - text.len()).print(&content);
            let cell = print_expr(&ExprKind::Location(index).into(), style);
            text.push_str(&format!("{cell} {} {content}", style.notation.symbol("↦")));
        }
        result.follows_unfinished = self.engine.store_is_unfinished;
        self.record(
            if text.is_empty() {
                style.notation.spell("∅")
            } else {
                text
            },
            has_elided,
            style.width,
            result,
        );
    }

    fn record(&self, text: String, has_elided: bool, width: usize, result: &mut ItemResult) {
        result.is_elided = has_elided || text.len() > width;
        // A definition succeeded whether or not its value can be shown.
        if result.is_elided && self.options.elision_is_limit && result.kind != ItemKind::Definition
        {
            result.end(
                Status::Limit,
                format!(
                    "the value passes the limit on printing: {MAX_PRINTED_NODES} nodes \
                    or {width} bytes"
                ),
            );
        } else {
            result.value = Some(text);
        }
    }
}

impl ItemResult {
    /// What is known of a step without running it.
    pub(crate) fn new(step: &Step, style: Style<'_>) -> ItemResult {
        let (summary, ty) = (&step.summary, &step.summary.signature.scheme.ty);
        let (status, reason) = match &step.task {
            Task::Fail => (Status::Error, None),
            Task::Skip(culprit) => (
                Status::Skipped,
                Some(format!("it depends on `{culprit}`, which has an error")),
            ),
            _ => (Status::Ok, None),
        };
        let has_type =
            summary.kind != ItemKind::TypeDefinition && !ty.has_error() && status != Status::Error;
        ItemResult {
            range: step.range,
            kind: summary.kind,
            status,
            name: summary.name.as_ref().map(Name::to_string),
            ty: has_type.then(|| TypePrinter::for_summary(style, summary).print(ty)),
            defined_type: summary.signature.defined_type().and_then(|ty| {
                let name = ty
                    .as_abstract()
                    .filter(|_| summary.kind == ItemKind::Definition)
                    .map(|variable| &variable.parameter.name)
                    .or(summary.name.as_ref())?;
                Some((name.to_string(), print_kind(&ty.own_kind(), style.notation)))
            }),
            value: None,
            environment: None,
            reason,
            steps: None,
            is_value_telling: false,
            is_elided: false,
            is_function: summary.defines_function,
            follows_unfinished: false,
            reasoning: step.reasoning(),
        }
    }

    fn end(&mut self, status: Status, reason: String) {
        (self.status, self.reason) = (status, Some(reason));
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
    let (steps, stuck_part) = (reducer.steps_taken(), reducer.stuck_part().cloned());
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

fn why_stuck(stuck: &Stuck, is_untyped: bool) -> String {
    match stuck {
        Stuck::Hole(name) => format!("it reached the hole `{name}`"),
        Stuck::Inert => "it reached `inert`".to_owned(),
        Stuck::NoValue(name) => format!("`{name}` has no value"),
        Stuck::NoRule if is_untyped => "no rule applies".to_owned(),
        Stuck::NoRule => "no rule applies, which is a fault in lamlens".to_owned(),
    }
}

fn which_limit(limit: Limit, budget: Budget) -> String {
    match limit {
        Limit::Steps => format!("it reached the limit of {} steps", budget.steps),
        Limit::Effort => format!(
            "it reached the limit on rewriting, which is {} units of work",
            budget.effort
        ),
        Limit::Memory => format!(
            "it reached the limit of {} MiB of memory",
            budget.memory >> 20
        ),
        Limit::Depth => "a term passed the limit on nesting in a browser".to_owned(),
        Limit::NumberSize => format!("a number passed the limit of {MAX_BITS} bits"),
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
        let mut run = Run {
            plan: self,
            engine: &mut Engine::new(self),
            options,
            cancelled,
        };
        for step in self
            .steps
            .iter()
            .filter(|step| step.is_own || step.is_needed)
        {
            let result = run.step(step, &self.history.at(step.position));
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
        Some(ItemResult::new(
            self.known(position)?,
            options.style(&self.history.at(position)),
        ))
    }
}
