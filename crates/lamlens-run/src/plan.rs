//! Decides which items must run, and copies their terms out of the database so that they can run
//! without it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lamlens_core::elaborate::elaborate_with_cell_types;
use lamlens_core::expr::Expr;
use lamlens_db::{Database, File};
use lamlens_hand::Verdict;
use lamlens_hir::{Item, ItemId, ItemKind, Name, Settings, Strategy};
use lamlens_syntax::{TextRange, tokenize};
use lamlens_types::check::{Answer, Summary};
use lamlens_types::ty::Type;

use crate::history::History;
use crate::lists::Lists;
use crate::normal_forms::{Abbreviation, Form, NormalForms};
use crate::unsound::{self, PlacedUse};

const MAX_NAMES_TRIED: usize = 20;
const MAX_NAMES_OF_RESULT: usize = 4;
pub(crate) const WAITS_FOR_TYPE: &str = "a `?` for a type is still to be filled in";

pub struct Plan {
    /// In the order that they run, those of imported files too.
    pub(crate) steps: Vec<Step>,
    /// The index of the step of each of the file's own items.
    pub(crate) own: Vec<usize>,
    pub(crate) history: History,
    pub(crate) is_untyped: bool,
    pub(crate) is_blackboard: bool,
    normal_forms: NormalForms,
    pub(crate) lists: Lists,
    /// The machine is for well-typed terms by value. Anything else, and any trace, is the
    /// reducer's.
    pub(crate) is_for_machine: bool,
    /// A trace knows a definition's value by its identity, which only the reducer keeps.
    pub(crate) is_for_krivine: bool,
    pub(crate) is_unsound: bool,
    /// Those in the steps that are needed.
    pub(crate) unsound_uses: Vec<PlacedUse>,
    /// The bytes of the file and of its imports.
    pub(crate) size: u64,
    pub(crate) has_reserve: bool,
    /// Its results are verdicts, so an item that is cut short must leave the others their memory.
    pub(crate) is_for_checks: bool,
}

pub(crate) struct Step {
    pub(crate) id: ItemId,
    pub(crate) range: TextRange,
    /// Of the item, or of the import that runs it.
    pub(crate) position: usize,
    pub(crate) is_own: bool,
    /// Its result is compared with an expectation, and so is wanted whole.
    pub(crate) is_examined: bool,
    pub(crate) summary: Arc<Summary>,
    pub(crate) settings: Settings,
    /// It, or a definition that it uses, may make, read or write a cell.
    pub(crate) uses_store: bool,
    /// The first step with an error that it is, or depends on.
    pub(crate) culprit: Option<u32>,
    /// It is to be run. Of any other step, all that is wanted is known already.
    pub(crate) is_needed: bool,
    pub(crate) task: Task,
}

pub(crate) enum Task {
    Nothing,
    Fail,
    /// It uses this item, which has an error or uses one that has.
    Skip(Name),
    /// It has a `?` for a type, or uses an item that has.
    Wait,
    Evaluate(Expr),
    Reduce(Expr),
    Translate(Expr),
    Typing(Expr),
    Truth(bool),
    Verdict(Arc<Verdict>),
    Store,
}

/// Which results are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Everything,
    /// A function's definition shows only its type, so it is run only if something uses it.
    Shown,
    /// Only those of the items that are examined.
    Examined,
    /// That of the item at this position.
    Item(usize),
    /// As `Item`, with the type that each cell is made at.
    Trace(usize),
    /// The steps of the items that are examined.
    Rules,
}

impl Goal {
    fn is_trace(self) -> bool {
        matches!(self, Goal::Trace(_) | Goal::Rules)
    }
}

/// What a click on an item's lens should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    Derivation,
    Steps,
}

pub fn plan(db: &Database, root: File, goal: Goal) -> Plan {
    plan_examining(db, root, goal, &[])
}

/// As [`plan`], and the items at the positions `examined`, which are in order, give their results
/// whole.
pub fn plan_examining(db: &Database, root: File, goal: Goal, examined: &[usize]) -> Plan {
    plan_serving(db, root, goal, examined, &[])
}

/// As [`plan_examining`], and it runs what some `further` terms need, which are not in the file.
pub(crate) fn plan_serving(
    db: &Database,
    root: File,
    goal: Goal,
    examined: &[usize],
    further: &[&Summary],
) -> Plan {
    let end = match goal {
        Goal::Everything | Goal::Shown | Goal::Examined | Goal::Rules => {
            db.source(root).items().len()
        }
        Goal::Item(position) | Goal::Trace(position) => position + 1,
    };
    let mut steps = steps(db, root, end);
    let (is_untyped, is_trace) = (db.source(root).settings().is_untyped, goal.is_trace());
    // A file that imports an unsound one is unsound itself.
    let is_unsound = !is_untyped && !db.source(root).settings().is_sound();
    let is_for_machine = !is_untyped
        && !is_trace
        && !is_unsound
        && steps
            .iter()
            .all(|step| step.settings.strategy == Strategy::Value);

    // From the last step upwards: a step is needed if it is wanted, or if one that is needed
    // depends on it.
    let mut needs_effects = matches!(goal, Goal::Everything | Goal::Shown);
    let mut is_used = vec![false; db.item_count()];
    for summary in further {
        needs_effects |= summary.uses_store;
        for used in &summary.uses {
            is_used[used.0 as usize] = true;
        }
    }
    needs_effects |= (steps.iter()).any(|step| step.uses_store && is_used[step.id.0 as usize]);
    for step in steps
        .iter_mut()
        .rev()
        .filter(|step| matches!(step.task, Task::Nothing))
    {
        db.stop_if_cancelled();
        let is_examined = step.is_own && examined.binary_search(&step.position).is_ok();
        step.is_examined = is_examined && goal != Goal::Rules;
        let is_wanted = step.is_examined
            || step.is_own
                && match goal {
                    Goal::Examined | Goal::Rules => false,
                    Goal::Everything => true,
                    Goal::Shown => !(step.summary.defines_function && is_for_machine),
                    Goal::Item(position) | Goal::Trace(position) => step.position == position,
                };
        // It is judged with a store of its own, so nothing has to run for it.
        if step.summary.kind == ItemKind::ByHand {
            if is_wanted || is_examined {
                step.task = task(db, step, goal);
            }
            continue;
        }
        needs_effects |= is_wanted && step.uses_store;
        step.is_needed =
            is_wanted || needs_effects && step.has_effects() || is_used[step.id.0 as usize];
        needs_effects |= is_examined && step.uses_store;
        if step.is_needed || is_examined {
            step.task = task(db, step, goal);
            for used in &step.summary.uses {
                is_used[used.0 as usize] = true;
            }
        }
    }
    let own = (0..steps.len())
        .filter(|&step| steps[step].is_own)
        .collect();
    let unsound_uses = steps
        .iter()
        .filter(|step| step.is_needed && !step.settings.is_sound())
        .flat_map(|step| unsound::uses(db, root, step.id))
        .collect();
    let shows_store = || steps.iter().any(|step| matches!(step.task, Task::Store));
    let settings = db.source(root).settings();
    Plan {
        is_blackboard: settings.is_blackboard(),
        normal_forms: NormalForms::new(abbreviations(db, &steps), settings.strategy),
        lists: Lists::of(db, root, || is_untyped || shows_store()),
        history: History::new(db, root, end),
        is_for_krivine: is_untyped && !is_trace,
        is_unsound,
        unsound_uses,
        steps,
        own,
        is_untyped,
        is_for_machine,
        size: (db.with_imported(root).iter())
            .map(|&file| db.source(file).text().len() as u64)
            .sum(),
        has_reserve: false,
        is_for_checks: matches!(goal, Goal::Examined | Goal::Rules),
    }
}

impl Plan {
    /// Besides their own budgets, its items share a reserve of work, for running and for printing.
    pub fn with_reserve(self) -> Plan {
        Plan {
            has_reserve: true,
            ..self
        }
    }

    /// The names that, at `position`, stand for a term with this normal form.
    pub(crate) fn names_of(
        &self,
        form: Option<&Form>,
        position: usize,
        cancelled: &AtomicBool,
    ) -> Vec<String> {
        let Some(form) = form else {
            return Vec::new();
        };
        let names = self.history.at(position);
        self.normal_forms
            .having(form, cancelled)
            .filter(|it| names.lookup(&it.name).map(|(item, _)| item) == Some(it.item))
            .take(MAX_NAMES_OF_RESULT)
            .map(|it| it.name.to_string())
            .collect()
    }
}

fn abbreviations(db: &Database, steps: &[Step]) -> Vec<Abbreviation> {
    let sound = |step: &&Step| step.is_abbreviation() && step.culprit.is_none();
    let abbreviation = |step: &Step| {
        Some(Abbreviation {
            item: step.id,
            name: step.summary.name.clone()?,
            term: db.elaborated(step.id)?.clone(),
        })
    };
    steps
        .iter()
        .filter(sound)
        .filter_map(abbreviation)
        .collect()
}

/// The items before `end`, with what each gets from those that it uses. None is needed yet.
fn steps(db: &Database, root: File, end: usize) -> Vec<Step> {
    let (mut steps, mut own_position) = (Vec::<Step>::new(), 0);
    // Each item's step, counted from 1.
    let mut numbers = vec![0_u32; db.item_count()];
    for (file, position) in db.run_order(root, end) {
        db.stop_if_cancelled();
        let source = db.source(file);
        let id = source.items()[position];
        let summary = db.summary(id);
        let used = || {
            summary
                .uses
                .iter()
                .filter_map(|used| Some(&steps[numbers[used.0 as usize].checked_sub(1)? as usize]))
        };
        let culprit = used().filter_map(|step| step.culprit).min();
        let uses_store = summary.uses_store || used().any(|step| step.uses_store);
        let task = match culprit.map(|step| steps[step as usize].id) {
            _ if summary.signature.has_error => Task::Fail,
            Some(culprit) => Task::Skip(name_of_culprit(db, culprit, id)),
            None if summary.has_type_hole || used().any(|it| matches!(it.task, Task::Wait)) => {
                Task::Wait
            }
            None => Task::Nothing,
        };
        own_position = if file == root { position } else { own_position };
        steps.push(Step {
            id,
            range: source.ranges()[position],
            position: own_position,
            is_own: file == root,
            is_examined: false,
            summary: summary.clone(),
            settings: source.settings(),
            uses_store,
            culprit: summary
                .signature
                .has_error
                .then_some(steps.len() as u32)
                .or(culprit),
            is_needed: false,
            task,
        });
        numbers[id.0 as usize] = steps.len() as u32;
    }
    steps
}

/// Of a `letrec`'s names, one that the skipped item has in it.
fn name_of_culprit(db: &Database, culprit: ItemId, skipped: ItemId) -> Name {
    let text = db.text(skipped);
    let is_mentioned = |name: &&Name| tokenize(text).any(|token| text[token.range] == **name);
    let mentioned = Some(db.summary(culprit))
        .filter(|summary| summary.signature.is_group)
        .and_then(|summary| summary.names().take(MAX_NAMES_TRIED).find(is_mentioned));
    let name = mentioned.or(db.import_path(culprit)).or(db.head(culprit));
    name.cloned().unwrap_or_default()
}

fn task(db: &Database, Step { id, summary, .. }: &Step, goal: Goal) -> Task {
    let with_term = |task: fn(Expr) -> Task| {
        let term = if goal.is_trace() && summary.signature.may_type_cells() {
            elaborate_with_cell_types(db.body(*id), &db.inspect(*id))
        } else {
            db.elaborated(*id).cloned()
        };
        term.map_or(Task::Nothing, task)
    };
    match summary.kind {
        ItemKind::Term | ItemKind::Definition => with_term(Task::Evaluate),
        ItemKind::Question => match (summary.answer.as_deref(), &db.body(*id).item) {
            (Some(Answer::Typing { .. }), _) => with_term(Task::Typing),
            (Some(Answer::Subtype(result)), _) => Task::Truth(result.is_ok()),
            (_, Item::Reduce(_)) => with_term(Task::Reduce),
            (_, Item::Translate(_)) => with_term(Task::Translate),
            (_, Item::Store) => Task::Store,
            _ => Task::Nothing,
        },
        ItemKind::ByHand => db.verdict(*id).map_or(Task::Nothing, Task::Verdict),
        ItemKind::Declaration
        | ItemKind::TypeDefinition
        | ItemKind::Exception
        | ItemKind::Other => Task::Nothing,
    }
}

impl Step {
    /// It defines a name for its term as that is written.
    pub(crate) fn is_abbreviation(&self) -> bool {
        self.settings.is_blackboard() && self.summary.kind == ItemKind::Definition
    }

    /// The type of each name of a `letrec` of several, and otherwise nothing.
    pub(crate) fn member_types(&self) -> impl Iterator<Item = (&Name, Option<&Type>)> {
        let signature = &self.summary.signature;
        let mut fields = signature.scheme.ty.fields();
        let names = self.summary.names().filter(|_| signature.is_group);
        names.map(move |name| (name, fields.next().map(|field| &field.ty)))
    }

    /// Whether running it may change the store, or depend on it.
    pub(crate) fn has_effects(&self) -> bool {
        self.uses_store && !self.summary.defines_function && self.summary.kind.has_result()
    }

    /// The error says why it has no steps to show.
    pub(crate) fn has_reduction(&self) -> Result<(), String> {
        match &self.task {
            Task::Evaluate(_) | Task::Reduce(_) => Ok(()),
            Task::Fail => Err("this item has an error, so it is not run".to_owned()),
            Task::Skip(culprit) => Err(format!(
                "this item is not run: it depends on `{culprit}`, which has an error"
            )),
            Task::Wait => Err(format!("this item is not run: {WAITS_FOR_TYPE}")),
            _ => Err("this item has no term to reduce".to_owned()),
        }
    }

    pub(crate) fn reasoning(&self) -> Option<Reasoning> {
        match &self.task {
            Task::Fail if self.summary.kind != ItemKind::Question && !self.settings.is_untyped => {
                Some(Reasoning::Derivation)
            }
            Task::Fail | Task::Store | Task::Translate(_) | Task::Skip(_) | Task::Wait => None,
            _ if self.summary.defines_function && !self.settings.is_untyped => {
                Some(Reasoning::Derivation)
            }
            Task::Evaluate(expr) if expr.is_value() && !self.settings.is_untyped => {
                Some(Reasoning::Derivation)
            }
            Task::Evaluate(_) | Task::Reduce(_) => Some(Reasoning::Steps),
            Task::Typing(_) | Task::Truth(_) | Task::Verdict(_) | Task::Nothing => {
                Some(Reasoning::Derivation)
            }
        }
    }
}
