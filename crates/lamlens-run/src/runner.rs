//! Runs the steps of a plan in order, and prints the result of each.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::expr::{Expr, ExprKind, bytes_made};
use lamlens_eval::machine::Session;
use lamlens_eval::reducer::World;
use lamlens_eval::translate::translate;
use lamlens_eval::weak::WeakReducer;
use lamlens_eval::{Budget, Halt, Limit, MAX_BITS, Meter, Reduction, Stuck, krivine};
use lamlens_hir::{Builtin, ItemId, ItemKind, Name, Strategy};
use lamlens_print::typing::typing;
use lamlens_print::{Style, TypePrinter, print_expr, print_kind};
use lamlens_types::check::Answer;

use crate::history::NamesAt;
use crate::plan::{Plan, Step, Task};
use crate::reserve::{Reserve, WORK_OF_PRINTED_BYTE, printed_size};
use crate::result::{ItemResult, RunOptions, Status};
use crate::unsound;
use crate::value::{Printed, ValuePrinter};

/// The most nodes of a value that are read back to be printed, which bounds the depth of that
/// recursion too.
const MAX_PRINTED_NODES: usize = 500_000;
/// Under a lazy strategy, a definition that takes more steps than this stands for its term as
/// written.
const STEPS_FOR_LAZY_DEFINITION: u64 = 10_000;
/// The longest value that is compared with an expectation, in bytes.
const EXAMINED_WIDTH: usize = 100_000;
/// The items above a traced one get at least this many steps each, however few that one gets.
const STEPS_ABOVE: u64 = 1_000_000;
/// The value of a definition takes at most one part in this many of what may still be printed,
/// since it may not even be shown.
const PART_FOR_DEFINITION: usize = 3;
const PAST_SHARED_WIDTH: &str = "it passes the limit on what the items of a file print together";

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
            bytes_in_terms: 0,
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
    pub(crate) reserve: &'a Reserve,
    pub(crate) cancelled: &'a AtomicBool,
}

impl<'a> Run<'a> {
    /// The item's own, with no more memory than the items above have left.
    pub(crate) fn budget(&mut self) -> Budget {
        let held = match &mut self.engine.core {
            Core::Machine(session) => session.bytes_held(&self.reserve.running),
            Core::Reducer(_) => self.engine.bytes_in_terms.max(0) as usize,
        };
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

    /// Past this many bytes a step's type or value is elided, even if the reserve has more.
    fn own_width(&self, step: &Step) -> usize {
        if step.is_examined {
            self.options.width.max(EXAMINED_WIDTH)
        } else if step.is_own {
            self.options.width
        } else {
            // The results of imported files are not shown.
            0
        }
    }

    pub(crate) fn step(&mut self, step: &Step, names: &NamesAt<'_>) -> ItemResult {
        let (reserve, own_width, before) = (self.reserve, self.own_width(step), bytes_made());
        reserve.begin_item();
        // A typing has its type and its environment twice.
        let copies = if matches!(step.task, Task::Typing(_)) {
            5
        } else {
            1
        };
        let width = own_width.min(reserve.width() / copies);
        let style = Style {
            width,
            ..self.options.style(names)
        };
        let mut result = ItemResult::new(step, style);
        let mut longest = result.ty.as_ref().map_or(0, String::len);
        let parts = if step.summary.kind == ItemKind::Definition {
            PART_FOR_DEFINITION
        } else {
            1
        };
        reserve
            .printing
            .spend(WORK_OF_PRINTED_BYTE * longest as u64);
        let printer = &ValuePrinter::new(step, names, style, &reserve.printing)
            .within(own_width.min(reserve.width() / parts));
        match (&step.task, step.summary.answer.as_deref()) {
            (Task::Truth(holds), _) => result.value = Some(holds.to_string()),
            (Task::Typing(term), Some(Answer::Typing { environment, ty })) => {
                let typing = typing(
                    environment,
                    Some(term),
                    ty,
                    &mut TypePrinter::for_summary(style, &step.summary),
                );
                longest = typing.answer.len();
                reserve
                    .printing
                    .spend(2 * WORK_OF_PRINTED_BYTE * longest as u64);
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
                let outcome = translate(expr, self.meter());
                self.conclude(outcome, false, &mut result, printer);
            }
        }
        if longest > width && width < own_width {
            if result.status == Status::Ok {
                result.end(Status::Limit, PAST_SHARED_WIDTH.to_owned());
            }
            (result.value, result.environment) = (None, None);
            result.ty = Some(style.notation.spell("…"));
        }
        self.engine.bytes_in_terms += bytes_made() - before;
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
        let (mut budget, work, mut has_elided) = (self.budget(), &self.reserve.running, false);
        let is_definition = step.summary.kind == ItemKind::Definition;
        let mut stuck_part = None;
        let outcome = match &mut self.engine.core {
            Core::Machine(session) => {
                let evaluation = session.evaluate_within(expr, budget, work, self.cancelled);
                if let (&Ok(value), true) = (&evaluation, is_definition) {
                    session.define(step.id, value);
                }
                let mut readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                let outcome = printer.making(|| match evaluation {
                    Ok(value) => Ok(readback.value(value)),
                    Err(halt) => Err(halt.map(|payload| readback.value(payload))),
                });
                has_elided = readback.has_elided();
                outcome
            }
            Core::Reducer(world) => {
                // It may have no value and still be of use, as the fixed-point combinator is.
                let is_lazy = is_definition && !step.settings.strategy.is_by_value();
                if is_lazy {
                    budget.steps = budget.steps.min(STEPS_FOR_LAZY_DEFINITION);
                }
                let meter = || Meter::new(budget, self.cancelled).within(work);
                let reduced = reduce(self.plan, world, expr, step.settings.strategy, meter);
                (result.steps, stuck_part) = (Some(reduced.steps), reduced.stuck_part);
                let outcome = match (reduced.outcome, reduced.stuck_term) {
                    (Err(Halt::Stuck(_)), Some(term)) if is_lazy => Ok(term),
                    (Err(Halt::Stuck(_) | Halt::Limit(_)), _) if is_lazy => Ok(expr.clone()),
                    (outcome, Some(term)) if self.plan.is_untyped || stuck_part.is_some() => {
                        result.value = Some(printer.counted(print_expr(&term, style)));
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
        let Printed { text, is_cut } = printer.print(&shown);
        // A function that was worked out is worth seeing while it is short, and always as a normal form.
        let is_short_function = result.is_function
            && result.kind == ItemKind::Term
            && (text.chars().count() <= SHORT_FUNCTION || result.steps.is_some());
        result.is_value_telling =
            !printer.is_source_value() && (is_short_function || !printer.has_closures(&shown));
        self.record(text, has_elided || is_cut, printer, result);
    }

    fn show_store(&self, result: &mut ItemResult, printer: &ValuePrinter<'_>) {
        let style = printer.style;
        let mut readback;
        let cells: &mut dyn Iterator<Item = Expr> = match &self.engine.core {
            Core::Machine(session) => {
                readback = session.readback(style.width.min(MAX_PRINTED_NODES));
                &mut session
                    .store()
                    .iter()
                    .map(|&value| printer.making(|| readback.value(value)))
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
            let Printed {
                text: content,
                is_cut,
            } = printer.within(style.width - text.len()).print(&content);
            let cell = print_expr(&ExprKind::Location(index).into(), style);
            let start = printer.counted(format!("{cell} {} ", style.notation.symbol("↦")));
            text.extend([start, content]);
            if is_cut {
                has_elided = true;
                break;
            }
        }
        result.follows_unfinished = self.engine.store_is_unfinished;
        self.record(
            if text.is_empty() {
                style.notation.spell("∅")
            } else {
                text
            },
            has_elided,
            printer,
            result,
        );
    }

    fn record(
        &self,
        text: String,
        has_elided: bool,
        printer: &ValuePrinter<'_>,
        result: &mut ItemResult,
    ) {
        let (width, own_width) = (printer.style.width, self.options.width);
        let is_overspent = self.reserve.printing.is_used_up();
        // A few escapes are no reason to refuse a text that fits.
        let is_too_long = text.len() > width || is_overspent && printed_size(&text) > 2 * width;
        result.is_elided = has_elided || is_too_long;
        if !(result.is_elided && self.options.elision_is_limit) {
            result.value = Some(text);
            return;
        }
        let is_shared_limit = width < own_width || is_overspent;
        let reason = if is_shared_limit {
            PAST_SHARED_WIDTH.to_owned()
        } else {
            format!(
                "the value passes the limit on printing: {MAX_PRINTED_NODES} nodes or {width} bytes"
            )
        };
        // A definition succeeded whether or not its value can be shown.
        if result.kind != ItemKind::Definition {
            result.end(Status::Limit, reason);
        } else if is_shared_limit {
            (result.value, result.reason) = (Some(printer.style.notation.spell("…")), Some(reason));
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
        Limit::Work => {
            "it reached the limit on the work of a file's items together, which `--fuel` lifts"
                .to_owned()
        }
        Limit::Memory => format!(
            "it reached the limit of {} MiB of memory, or what the items above have left",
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
        let steps = || {
            self.steps
                .iter()
                .filter(|step| step.is_own || step.is_needed)
        };
        let mut run = Run {
            plan: self,
            engine: &mut Engine::new(self),
            options,
            reserve: &Reserve::new(self, steps().count()),
            cancelled,
        };
        for step in steps() {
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
