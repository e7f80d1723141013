//! The result of each item, for `lamlens run` and for code lenses. A [`Plan`] is taken from a snapshot and run outside it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_db::{Db, File, Outline, body, elaborated, items_with_problems, outline, summary};
use lamlens_eval::{Budget, Halt, Limit, MAX_BITS, Session, Stuck, Value};
use lamlens_syntax::TextRange;
use lamlens_types::check::Answer;
use lamlens_types::expr::{Expr, ExprKind};
use lamlens_types::print::{Notation, Style, TypeNames, TypePrinter, print_expr};
use lamlens_types::term::{Builtin, Item};
use lamlens_types::ty::Type;
use lamlens_types::{ItemId, Name};
use rustc_hash::FxHashMap;

use crate::view::times_hidden;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    Error,
    Skipped,
    Raised,
    Stuck,
    Limit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Term,
    Definition,
    Declaration,
    TypeDefinition,
    /// A directive that has an answer.
    Question,
    Exception,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemResult {
    pub range: TextRange,
    pub kind: ItemKind,
    pub status: Status,
    pub name: Option<String>,
    pub ty: Option<String>,
    /// The value, the exception, or the directive's answer.
    pub value: Option<String>,
    pub environment: Option<String>,
    /// Why it was skipped, is stuck, or hit a limit.
    pub reason: Option<String>,
    pub is_function: bool,
    /// It uses the store, and an item above that might have changed the store was cut short.
    pub follows_unfinished: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct RunOptions {
    pub budget: Budget,
    pub notation: Notation,
    /// Values and types are elided past about this many bytes.
    pub width: usize,
    /// Whether a term whose value had to be elided has hit a limit.
    pub elision_is_limit: bool,
}

pub struct Plan {
    steps: Vec<Step>,
    outline: Arc<Outline>,
}

struct Step {
    id: ItemId,
    range: TextRange,
    kind: ItemKind,
    name: Option<Name>,
    ty: Option<Type>,
    task: Task,
}

enum Task {
    Nothing,
    Fail,
    /// It uses this item, which has an error or uses one that has.
    Skip(Name),
    Evaluate(Expr),
    Typing {
        environment: Type,
        term: Option<Expr>,
    },
    Truth(bool),
    Store,
}

pub(crate) fn plan(db: &dyn Db, file: File) -> Plan {
    items_with_problems(db, file);
    // For each item that can't be used, the position and name of the first faulty item that it depends on.
    let mut culprits: FxHashMap<ItemId, (usize, Name)> = FxHashMap::default();
    let steps = file.items(db).iter().zip(file.ranges(db)).enumerate().map(|(position, (&item, &range))| {
        let (id, summary, body) = (item.id(db), summary(db, item), body(db, item));
        let kind = match body.item {
            Item::Term(_) => ItemKind::Term,
            Item::Definition { term: Some(_), .. } => ItemKind::Definition,
            Item::Definition { term: None, .. } => ItemKind::Declaration,
            Item::TypeDefinition { .. } => ItemKind::TypeDefinition,
            Item::Infer(_) | Item::Subtype(..) | Item::Store => ItemKind::Question,
            Item::Exception(_) => ItemKind::Exception,
            _ => ItemKind::Other,
        };
        let mut ty = (!matches!(kind, ItemKind::TypeDefinition | ItemKind::Question))
            .then(|| summary.signature.scheme.ty.clone());
        let culprit = summary.uses.iter().filter_map(|used| culprits.get(used)).min().cloned();
        let task = match (&culprit, summary.answer.as_deref(), kind) {
            _ if summary.signature.has_error => Task::Fail,
            (Some((_, culprit)), ..) => Task::Skip(culprit.clone()),
            (_, Some(Answer::Typing { environment, ty: answer }), _) => {
                ty = Some(answer.clone());
                Task::Typing { environment: environment.clone(), term: elaborated(db, item).cloned() }
            }
            (_, Some(Answer::Subtype(result)), _) => Task::Truth(result.is_ok()),
            (_, _, ItemKind::Question) => Task::Store,
            (_, _, ItemKind::Term | ItemKind::Definition) => {
                elaborated(db, item).cloned().map_or(Task::Fail, Task::Evaluate)
            }
            _ => Task::Nothing,
        };
        match (&task, item.head(db)) {
            (Task::Fail, Some(head)) => _ = culprits.insert(id, (position, head.clone())),
            (Task::Skip(_), Some(_)) => culprits.extend(culprit.map(|culprit| (id, culprit))),
            _ => {}
        }
        let name = match body.item {
            Item::Definition { binder, .. } => Some(body.name(binder.name).clone()),
            Item::TypeDefinition { name, .. } => Some(body.name(name).clone()),
            _ => None,
        };
        Step { id, range, kind, name, ty: ty.filter(|ty| !ty.has_error() && !matches!(task, Task::Fail)), task }
    });
    Plan { steps: steps.collect(), outline: outline(db, file).clone() }
}

impl Plan {
    /// The index and range of each item that will have something to show beside it.
    pub fn lenses(&self) -> impl Iterator<Item = (usize, TextRange)> {
        let has_lens = |step: &Step| {
            matches!(step.kind, ItemKind::Term | ItemKind::Definition | ItemKind::Question)
                && !matches!(step.task, Task::Fail)
        };
        self.steps.iter().enumerate().filter(move |(_, step)| has_lens(step)).map(|(index, step)| (index, step.range))
    }

    /// Runs the items in order with one store, giving each result as it comes, until done, told to stop or cancelled.
    pub fn run(
        &self,
        options: RunOptions,
        cancelled: &AtomicBool,
        mut each: impl FnMut(ItemResult) -> ControlFlow<()>,
    ) {
        let mut run = Run { session: Session::default(), options, cancelled, store_is_unfinished: false };
        for (position, step) in self.steps.iter().enumerate() {
            let names = NamesAt { outline: &self.outline, position };
            let result = run.step(step, Style { notation: options.notation, names: &names, width: options.width });
            if cancelled.load(Ordering::Relaxed) || each(result).is_break() {
                return;
            }
        }
    }
}

struct NamesAt<'a> {
    outline: &'a Outline,
    position: usize,
}

impl TypeNames for NamesAt<'_> {
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize {
        times_hidden(self.outline, self.position, name, definition)
    }
}

/// The most nodes of a value that are read back to be printed, which bounds the depth of that recursion too.
const MAX_PRINTED_NODES: usize = 500_000;

struct Run<'a> {
    session: Session,
    options: RunOptions,
    cancelled: &'a AtomicBool,
    store_is_unfinished: bool,
}

impl Run<'_> {
    fn step(&mut self, step: &Step, style: Style<'_>) -> ItemResult {
        let mut result = ItemResult {
            range: step.range,
            kind: step.kind,
            status: Status::Ok,
            name: step.name.as_ref().map(Name::to_string),
            ty: step.ty.as_ref().map(|ty| TypePrinter::new(style).print(ty)),
            value: None,
            environment: None,
            reason: None,
            is_function: false,
            follows_unfinished: false,
        };
        match (&step.task, &step.ty) {
            (Task::Nothing, _) => {}
            (Task::Fail, _) | (Task::Typing { .. }, None) => result.status = Status::Error,
            (Task::Skip(culprit), _) => {
                (result.status, result.reason) =
                    (Status::Skipped, Some(format!("it depends on `{culprit}`, which has an error")));
            }
            (Task::Truth(holds), _) => result.value = Some(holds.to_string()),
            (Task::Typing { environment, term }, Some(ty)) => {
                let typing = typing(environment, term.as_ref(), ty, &mut TypePrinter::new(style), style);
                (result.environment, result.ty, result.value) =
                    (Some(typing.environment), Some(typing.ty), Some(typing.answer));
            }
            (Task::Store, _) => self.show_store(&mut result, style),
            (Task::Evaluate(expr), _) => self.evaluate(step.id, expr, &mut result, style),
        }
        result
    }

    fn evaluate(&mut self, item: ItemId, expr: &Expr, result: &mut ItemResult, style: Style<'_>) {
        let evaluation = self.session.evaluate(item, expr, self.options.budget, self.cancelled);
        result.follows_unfinished = evaluation.uses_store && self.store_is_unfinished;
        match evaluation.result {
            Ok(value) => {
                result.is_function = value.is_function();
                self.show_value(&value, |expr| expr, result, style);
            }
            Err(Halt::Raised(None)) => {
                (result.status, result.value) = (Status::Raised, Some(Builtin::Error.name().to_owned()))
            }
            Err(Halt::Raised(Some(payload))) => {
                result.status = Status::Raised;
                self.show_value(
                    &payload,
                    |expr| ExprKind::Apply(ExprKind::Builtin(Builtin::Raise).into(), expr).into(),
                    result,
                    style,
                );
            }
            Err(Halt::Stuck(stuck)) => (result.status, result.reason) = (Status::Stuck, Some(why_stuck(&stuck))),
            Err(Halt::Limit(limit)) => {
                self.store_is_unfinished |= evaluation.uses_store;
                (result.status, result.reason) = (Status::Limit, Some(which_limit(limit, self.options.budget)));
            }
            Err(Halt::Cancelled) => {}
        }
    }

    fn show_value(&self, value: &Value, wrap: fn(Expr) -> Expr, result: &mut ItemResult, style: Style<'_>) {
        let mut readback = self.session.readback(style.width.min(MAX_PRINTED_NODES));
        let text = print_expr(&wrap(readback.value(value)), style, false);
        self.record(text, readback.has_elided(), result);
    }

    fn show_store(&self, result: &mut ItemResult, style: Style<'_>) {
        let (mut readback, mut text) = (self.session.readback(style.width.min(MAX_PRINTED_NODES)), String::new());
        for (index, value) in self.session.store().iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            if text.len() > style.width || readback.has_elided() {
                text.push_str(style.notation.symbol("…"));
                break;
            }
            let content = print_expr(&readback.value(value), Style { width: style.width - text.len(), ..style }, false);
            text.push_str(&format!("l{} {} {content}", index + 1, style.notation.symbol("↦")));
        }
        result.follows_unfinished = self.store_is_unfinished;
        self.record(if text.is_empty() { style.notation.spell("∅") } else { text }, readback.has_elided(), result);
    }

    fn record(&self, text: String, has_elided: bool, result: &mut ItemResult) {
        let RunOptions { width, elision_is_limit, .. } = self.options;
        // A definition succeeded whether or not its value can be shown.
        if (has_elided || text.len() > width) && elision_is_limit && result.kind != ItemKind::Definition {
            result.status = Status::Limit;
            result.reason =
                Some(format!("the value passes the limit on printing: {MAX_PRINTED_NODES} nodes or {width} bytes"));
        } else {
            result.value = Some(text);
        }
    }
}

fn why_stuck(stuck: &Stuck) -> String {
    match stuck {
        Stuck::Hole(name) => format!("it reached the hole `{name}`"),
        Stuck::Inert => "it reached `inert`".to_owned(),
        Stuck::NoValue(name) => format!("`{name}` has no value"),
        Stuck::IllTyped => "no rule applies, which is a fault in lamlens".to_owned(),
    }
}

fn which_limit(limit: Limit, budget: Budget) -> String {
    match limit {
        Limit::Steps => format!("it reached the limit of {} steps", budget.steps),
        Limit::Memory => format!("it reached the limit of {} MiB of memory", budget.memory >> 20),
        Limit::NumberSize => format!("a number passed the limit of {MAX_BITS} bits"),
    }
}

pub(crate) struct Typing {
    environment: String,
    ty: String,
    /// `E ⊢ t : A`
    pub(crate) answer: String,
}

pub(crate) fn typing(
    environment: &Type,
    term: Option<&Expr>,
    ty: &Type,
    types: &mut TypePrinter<'_>,
    style: Style<'_>,
) -> Typing {
    let (environment, ty) = (types.print(environment), types.print(ty));
    let term = term.map_or_else(|| style.notation.spell("…"), |term| print_expr(term, style, true));
    Typing { answer: format!("{environment} {} {term} : {ty}", style.notation.symbol("⊢")), environment, ty }
}

impl ItemResult {
    /// The result in one line, as a code lens shows it.
    pub fn title(&self, notation: Notation) -> String {
        let text = |part: &Option<String>| part.clone().unwrap_or_default();
        let (arrow, reason) = (notation.symbol("⇒"), text(&self.reason).replace('`', ""));
        let title = match self.status {
            Status::Ok if self.kind == ItemKind::Definition && self.is_function => {
                format!("{} : {}", text(&self.name), text(&self.ty))
            }
            Status::Ok => format!("{arrow} {}", text(&self.value)),
            Status::Raised => format!("{arrow} {} (raised, and not caught)", text(&self.value)),
            Status::Stuck => format!("stuck: {reason}"),
            Status::Limit => format!("out of budget: {reason}"),
            Status::Skipped => format!("skipped: {reason}"),
            Status::Error => "not run: it has an error".to_owned(),
        };
        if self.follows_unfinished { title + " (an item above that uses the store was cut short)" } else { title }
    }
}
