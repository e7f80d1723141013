//! Terms that are not in a file, each run as if it followed one of the file's items, on a copy of the store.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use lamlens_core::elaborate::elaborate;
use lamlens_db::{Database, File, ItemPlace};
use lamlens_hir::ItemKind;
use lamlens_syntax::TextRange;
use rustc_hash::FxHashSet;

use crate::plan::{Goal, Plan, Step, Task, plan_serving};
use crate::reserve::Reserve;
use crate::result::{ItemResult, RunOptions};
use crate::runner::{Engine, Run};

pub struct Probe {
    /// It sees the names that the item at this position sees, and the store that the item leaves.
    pub position: usize,
    pub term: String,
}

pub struct Probes {
    plan: Plan,
    /// `None` for one that is no term, has an error, or uses an item that has.
    steps: Vec<Option<Step>>,
    /// The state before the plan's step with this index.
    progress: Mutex<(Engine, usize)>,
}

impl Probes {
    pub fn new(db: &Database, root: File, probes: &[Probe]) -> Probes {
        let mut steps = Vec::from_iter(probes.iter().map(|probe| step(db, root, probe)));
        let summaries = Vec::from_iter(steps.iter().flatten().map(|step| &*step.summary));
        let plan = plan_serving(db, root, Goal::Examined, &[], &summaries);
        let is_faulty = |step: &&Step| matches!(step.task, Task::Fail | Task::Skip(_) | Task::Wait);
        let faulty = FxHashSet::from_iter(plan.steps.iter().filter(is_faulty).map(|step| step.id));
        for step in &mut steps {
            step.take_if(|step| step.summary.uses.iter().any(|used| faulty.contains(used)));
        }
        Probes {
            progress: Mutex::new((Engine::new(&plan), 0)),
            plan,
            steps,
        }
    }

    /// It is quickest to ask in the order of their positions. The file's items get the budget of `options`, and
    /// the probe one part in `parts` of it.
    pub fn result(
        &self,
        index: usize,
        parts: u64,
        options: RunOptions,
        cancelled: &AtomicBool,
    ) -> Option<ItemResult> {
        let (plan, probe) = (&self.plan, self.steps[index].as_ref()?);
        let (engine, next) = &mut *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let end = plan.own[probe.position] + 1;
        if *next > end {
            (*engine, *next) = (Engine::new(plan), 0);
        }
        let mut run = Run {
            plan,
            engine,
            options,
            reserve: &Reserve::new(plan, 1),
            cancelled,
        };
        for step in plan.steps[*next..end].iter().filter(|step| step.is_needed) {
            run.step_above(step);
        }
        *next = end;
        run.options.budget.steps /= parts;
        run.options.budget.effort /= parts;
        run.engine.save_store();
        let result = run.plain_step(probe, &plan.history.at(probe.position));
        run.engine.restore_store(0);
        Some(result)
    }
}

fn step(db: &Database, file: File, &Probe { position, ref term }: &Probe) -> Option<Step> {
    let id = ItemPlace::NEW_ITEM;
    let place = ItemPlace {
        file,
        position,
        item: id,
    };
    let trial = db.check_if_it_parses(place, &format!("({term});"), &[])?;
    let summary = trial.summary;
    if summary.signature.has_error || summary.has_type_hole || summary.kind != ItemKind::Term {
        return None;
    }
    Some(Step {
        id,
        range: TextRange::default(),
        position,
        is_own: true,
        is_examined: true,
        settings: db.source(file).settings(),
        uses_store: summary.uses_store,
        summary: Arc::new(summary),
        culprit: None,
        is_needed: true,
        task: Task::Evaluate(elaborate(&trial.body, &trial.facts)?),
    })
}
