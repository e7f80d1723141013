//! What there is to do for each item, taken from a snapshot so that it can be done outside it.

use std::sync::Arc;

use lamlens_db::{Database, File};
use lamlens_syntax::TextRange;
use lamlens_types::check::{Answer, Summary};
use lamlens_types::elaborate::elaborate_with_cell_types;
use lamlens_types::expr::Expr;
use lamlens_types::settings::Strategy;
use lamlens_types::term::{Item, ItemKind};
use lamlens_types::{ItemId, Name};

use super::type_names::TypeHistory;

pub struct Plan {
    /// In the order that they run, those of imported files too.
    pub(super) steps: Vec<Step>,
    /// The step of each of the file's own items.
    pub(super) own: Vec<usize>,
    pub(super) type_names: TypeHistory,
    pub(super) is_untyped: bool,
    /// The machine is for well-typed terms by value. Anything else, and any trace, is the reducer's.
    pub(super) is_for_machine: bool,
}

pub(super) struct Step {
    pub(super) id: ItemId,
    pub(super) range: TextRange,
    /// Of the item, or of the import that runs it.
    pub(super) position: usize,
    pub(super) is_own: bool,
    pub(super) summary: Arc<Summary>,
    pub(super) strategy: Strategy,
    /// It, or a definition that it uses, may make, read or write a cell.
    pub(super) uses_store: bool,
    /// It is to be run. Of any other step, all that is wanted is known already.
    pub(super) is_needed: bool,
    pub(super) task: Task,
}

pub(super) enum Task {
    Nothing,
    Fail,
    /// It uses this item, which has an error or uses one that has.
    Skip(Name),
    Evaluate(Expr),
    Reduce(Expr),
    Translate(Expr),
    Typing(Expr),
    Truth(bool),
    Store,
}

/// Which results are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Nothing,
    Everything,
    /// A function's definition shows only its type, so it is run only if something uses it.
    Shown,
    /// That of the item at this position.
    Item(usize),
    /// As `Item`, with the type that each cell is made at.
    Trace(usize),
}

/// What a click on an item's lens should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    Derivation,
    Steps,
}

/// What an item passes on to those that use it.
#[derive(Clone, Copy, Default)]
struct Taint {
    /// The step of the first faulty item that it depends on.
    culprit: Option<u32>,
    uses_store: bool,
    is_needed: bool,
}

pub(crate) fn plan(db: &Database, root: File, goal: Goal) -> Plan {
    let mut plan = outline(db, root, goal);
    for step in plan.steps.iter_mut().filter(|step| step.is_needed) {
        step.task = task(db, step, || match goal {
            Goal::Trace(_) if step.summary.signature.allocates => {
                elaborate_with_cell_types(db.body(step.id), &db.inspect(step.id))
            }
            _ => db.elaborated(step.id).cloned(),
        });
    }
    plan
}

/// A plan in which the steps that are needed have no tasks yet.
pub(super) fn outline(db: &Database, root: File, goal: Goal) -> Plan {
    let end = match goal {
        Goal::Nothing => 0,
        Goal::Everything | Goal::Shown => db.source(root).items().len(),
        Goal::Item(position) | Goal::Trace(position) => position + 1,
    };
    let (mut steps, mut own) = (Vec::<Step>::with_capacity(end), Vec::with_capacity(end));
    let mut taints = vec![Taint::default(); db.item_count()];
    for (file, position) in db.run_order(root, end) {
        let source = db.source(file);
        let id = source.items()[position];
        let (summary, used) = (db.summary(id), || db.summary(id).uses.iter().map(|used| taints[used.0 as usize]));
        let (culprit, uses_store) =
            (used().filter_map(|it| it.culprit).min(), summary.uses_store || used().any(|it| it.uses_store));
        let task = match culprit.map(|step| steps[step as usize].id) {
            _ if summary.signature.has_error => Task::Fail,
            Some(culprit) => Task::Skip(db.import_path(culprit).or(db.head(culprit)).cloned().unwrap_or_default()),
            None => Task::Nothing,
        };
        taints[id.0 as usize] = Taint {
            culprit: summary.signature.has_error.then_some(steps.len() as u32).or(culprit),
            uses_store,
            is_needed: false,
        };
        own.extend((file == root).then_some(steps.len()));
        steps.push(Step {
            id,
            range: source.ranges()[position],
            position: own.len() - 1,
            is_own: file == root,
            summary: summary.clone(),
            strategy: source.settings().strategy,
            uses_store,
            is_needed: false,
            task,
        });
    }
    let is_untyped = db.source(root).settings().is_untyped;
    let is_for_machine =
        !is_untyped && !matches!(goal, Goal::Trace(_)) && steps.iter().all(|step| step.strategy == Strategy::Value);
    let mut needs_effects = matches!(goal, Goal::Everything | Goal::Shown);
    for step in steps.iter_mut().rev().filter(|step| matches!(step.task, Task::Nothing)) {
        let is_wanted = step.is_own
            && match goal {
                Goal::Nothing => false,
                Goal::Everything => true,
                Goal::Shown => !(step.summary.defines_function && is_for_machine),
                Goal::Item(position) | Goal::Trace(position) => step.position == position,
            };
        needs_effects |= is_wanted && step.uses_store;
        step.is_needed = is_wanted || needs_effects && step.has_effects() || taints[step.id.0 as usize].is_needed;
        if step.is_needed {
            step.summary.uses.iter().for_each(|used| taints[used.0 as usize].is_needed = true);
        }
    }
    Plan { type_names: TypeHistory::new(db, root, &steps), steps, own, is_untyped, is_for_machine }
}

pub(super) fn task(db: &Database, Step { id, summary, .. }: &Step, term: impl Fn() -> Option<Expr>) -> Task {
    let with_term = |task: fn(Expr) -> Task| term().map_or(Task::Nothing, task);
    match summary.kind {
        ItemKind::Term | ItemKind::Definition => with_term(Task::Evaluate),
        ItemKind::Question => match (summary.answer.as_deref(), &db.body(*id).item) {
            (Some(Answer::Typing { .. }), _) => with_term(Task::Typing),
            (Some(Answer::Subtype(result)), _) => Task::Truth(result.is_ok()),
            (_, Item::Reduce(_)) => with_term(Task::Reduce),
            (_, Item::Translate(_)) => with_term(Task::Translate),
            _ => Task::Store,
        },
        _ => Task::Nothing,
    }
}

impl Step {
    /// Whether running it may change the store, or depend on it.
    pub(super) fn has_effects(&self) -> bool {
        self.uses_store
            && !self.summary.defines_function
            && matches!(self.summary.kind, ItemKind::Term | ItemKind::Definition | ItemKind::Question)
    }
}

/// An item that has something to show beside it.
#[derive(Clone, Copy)]
pub struct Lens {
    pub position: usize,
    pub range: TextRange,
    pub reasoning: Option<Reasoning>,
    pub defines_function: bool,
}

impl Plan {
    pub fn lens(&self, position: usize) -> Option<Lens> {
        let step = &self.steps[*self.own.get(position)?];
        let reasoning = match &step.task {
            Task::Fail => return None,
            _ if !matches!(step.summary.kind, ItemKind::Term | ItemKind::Definition | ItemKind::Question) => {
                return None;
            }
            Task::Store | Task::Translate(_) | Task::Skip(_) => None,
            _ if step.summary.defines_function && !self.is_untyped => Some(Reasoning::Derivation),
            Task::Evaluate(expr) if expr.is_value() && !self.is_untyped => Some(Reasoning::Derivation),
            Task::Evaluate(_) | Task::Reduce(_) => Some(Reasoning::Steps),
            Task::Typing(_) | Task::Truth(_) | Task::Nothing => Some(Reasoning::Derivation),
        };

        Some(Lens { position, range: step.range, reasoning, defines_function: step.summary.defines_function })
    }

    /// Those of the items that end within a range.
    pub fn lenses(&self, range: TextRange) -> impl DoubleEndedIterator<Item = Lens> {
        let ended = |by: &dyn Fn(TextRange) -> bool| self.own.partition_point(|&step| by(self.steps[step].range));
        (ended(&|it| it.end() < range.start())..ended(&|it| it.end() <= range.end()))
            .filter_map(|position| self.lens(position))
    }
}
