//! What there is to do for each item, taken from a snapshot so that it can be done outside it.

use std::sync::Arc;

use lamlens_db::{Db, File, Item, Outline, body, check_through, elaborated, inspect, outline, settings, summary};
use lamlens_syntax::TextRange;
use lamlens_types::check::Answer;
use lamlens_types::elaborate::elaborate_with_cell_types;
use lamlens_types::expr::{Expr, ExprKind};
use lamlens_types::settings::Settings;
use lamlens_types::term::{self, Builtin};
use lamlens_types::ty::{Type, VariableId};
use lamlens_types::{ItemId, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ItemKind;

pub struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) outline: Arc<Outline>,
    pub(super) settings: Settings,
}

pub(super) struct Step {
    pub(super) id: ItemId,
    pub(super) range: TextRange,
    pub(super) kind: ItemKind,
    pub(super) name: Option<Name>,
    pub(super) ty: Option<Type>,
    pub(super) quantified: Box<[VariableId]>,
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
    Typing {
        environment: Type,
        term: Option<Expr>,
    },
    Truth(bool),
    Store,
}

/// What a click on an item's lens should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    Derivation,
    Steps,
}

/// The plan of the items up to and including `last`.
pub(crate) fn plan(db: &dyn Db, file: File, last: usize) -> Plan {
    check_through(db, file, last);
    // For each item that can't be used, the position and name of the first faulty item that it depends on.
    let mut culprits: FxHashMap<ItemId, (usize, Name)> = FxHashMap::default();
    let items = file.items(db).iter().zip(file.ranges(db)).take(last.saturating_add(1));
    let steps = items.enumerate().map(|(position, (&item, &range))| {
        let culprit = summary(db, item).uses.iter().filter_map(|used| culprits.get(used)).min().cloned();
        let step = step(db, item, range, culprit.as_ref().map(|(_, name)| name));
        match (&step.task, item.head(db)) {
            (Task::Fail, Some(head)) => _ = culprits.insert(step.id, (position, head.clone())),
            (Task::Skip(_), Some(_)) => culprits.extend(culprit.map(|culprit| (step.id, culprit))),
            _ => {}
        }
        step
    });
    Plan { steps: steps.collect(), outline: outline(db, file).clone(), settings: settings(db, file) }
}

fn step(db: &dyn Db, item: Item, range: TextRange, culprit: Option<&Name>) -> Step {
    let (summary, body) = (summary(db, item), body(db, item));
    let (kind, name) = match body.item {
        term::Item::Term(_) => (ItemKind::Term, None),
        term::Item::Definition { binder, term: Some(_) } => (ItemKind::Definition, Some(binder.name)),
        term::Item::Definition { binder, term: None } => (ItemKind::Declaration, Some(binder.name)),
        term::Item::FreeVariable(name) => (ItemKind::Declaration, Some(name)),
        term::Item::TypeDefinition { name, .. } => (ItemKind::TypeDefinition, Some(name)),
        term::Item::Infer(_)
        | term::Item::Subtype(..)
        | term::Item::Store
        | term::Item::Reduce(_)
        | term::Item::Translate(_) => (ItemKind::Question, None),
        term::Item::Exception(_) => (ItemKind::Exception, None),
        _ => (ItemKind::Other, None),
    };
    let mut ty = (kind != ItemKind::TypeDefinition).then(|| summary.signature.scheme.ty.clone());
    let with_term = |task: fn(Expr) -> Task| elaborated(db, item).cloned().map_or(Task::Nothing, task);
    let task = match (culprit, summary.answer.as_deref(), &body.item) {
        _ if summary.signature.has_error => Task::Fail,
        (Some(culprit), ..) => Task::Skip(culprit.clone()),
        (_, Some(Answer::Typing { environment, ty: answer }), _) => {
            ty = Some(answer.clone());
            Task::Typing { environment: environment.clone(), term: elaborated(db, item).cloned() }
        }
        (_, Some(Answer::Subtype(result)), _) => Task::Truth(result.is_ok()),
        (_, _, term::Item::Store) => Task::Store,
        (_, _, term::Item::Reduce(_)) => with_term(Task::Reduce),
        (_, _, term::Item::Translate(_)) => with_term(Task::Translate),
        _ => with_term(Task::Evaluate),
    };
    let ty = ty.filter(|ty| !ty.has_error() && !matches!(task, Task::Fail));
    Step {
        id: item.id(db),
        range,
        kind,
        name: name.map(|name| body.name(name).clone()),
        ty,
        quantified: summary.quantified.clone(),
        task,
    }
}

/// A plan that ends with one item, and evaluates only what can affect it. With `types_cells`, each `ref` has its type.
pub(crate) fn plan_for(db: &dyn Db, file: File, position: usize, types_cells: bool) -> Plan {
    let (mut plan, items) = (plan(db, file, position), file.items(db));
    let mut use_store = FxHashSet::default();
    for (step, &item) in plan.steps.iter().zip(items) {
        let mut uses_store =
            matches!(step.task, Task::Store) || summary(db, item).uses.iter().any(|used| use_store.contains(used));
        if let Task::Evaluate(expr) = &step.task {
            expr.walk(|part| {
                uses_store |=
                    matches!(part.kind(), ExprKind::Builtin(Builtin::Ref) | ExprKind::Deref(_) | ExprKind::Assign(..))
            });
        }
        use_store.extend(uses_store.then_some(step.id));
    }
    let target = items[position].id(db);
    let mut needed = if use_store.contains(&target) { use_store } else { FxHashSet::from_iter([target]) };
    for (step, &item) in plan.steps.iter_mut().zip(items).rev() {
        if !needed.contains(&step.id) {
            step.task = Task::Nothing;
            continue;
        }
        needed.extend(&summary(db, item).uses);
        if let Task::Evaluate(expr) = &mut step.task
            && types_cells
            && summary(db, item).signature.allocates
            && let Some(typed) = elaborate_with_cell_types(body(db, item), &inspect(db, item))
        {
            *expr = typed;
        }
    }
    plan
}

impl Plan {
    /// The index and range of each item that will have something to show beside it, and what more there is to see.
    pub fn lenses(&self) -> impl Iterator<Item = (usize, TextRange, Option<Reasoning>)> {
        self.steps.iter().enumerate().filter_map(|(index, step)| {
            let reasoning = match &step.task {
                Task::Evaluate(expr) if expr.is_value() && !self.settings.is_untyped => Some(Reasoning::Derivation),
                Task::Evaluate(_) | Task::Reduce(_) => Some(Reasoning::Steps),
                Task::Typing { .. } | Task::Truth(_) => Some(Reasoning::Derivation),
                Task::Store | Task::Translate(_) => None,
                Task::Skip(_) if matches!(step.kind, ItemKind::Term | ItemKind::Definition | ItemKind::Question) => {
                    None
                }
                Task::Skip(_) | Task::Nothing | Task::Fail => return None,
            };
            Some((index, step.range, reasoning))
        })
    }
}
