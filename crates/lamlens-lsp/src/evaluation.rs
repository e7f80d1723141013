//! Evaluation in the background. A run belongs to one revision of one document, starts when its
//! results are first wanted, and stops at the next edit. The document's evaluator keeps what the
//! next run can use again.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_ide::Notation;
use lamlens_run::{Evaluator, ItemResult, Plan, Reasoning, RunOptions, Status};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::watch;

use crate::platform::threads;
use crate::settings::Settings;

/// Values and types in a title are elided past about this many bytes.
pub(crate) const TITLE_WIDTH: usize = 160;

fn title_options(
    Settings {
        budget, notation, ..
    }: Settings,
) -> RunOptions {
    RunOptions {
        budget,
        notation,
        width: TITLE_WIDTH,
        elision_is_limit: false,
    }
}

#[derive(Clone)]
pub(crate) struct ResultTitle {
    pub(crate) title: String,
    pub(crate) is_out_of_budget: bool,
    pub(crate) reasoning: Option<Reasoning>,
}

impl ResultTitle {
    pub(crate) fn new(result: &ItemResult, notation: Notation) -> ResultTitle {
        let mut title = result.title(notation);
        if title.len() > 3 * TITLE_WIDTH {
            title.replace_range(
                title.floor_char_boundary(3 * TITLE_WIDTH)..,
                notation.symbol("…"),
            );
        }
        ResultTitle {
            title,
            is_out_of_budget: result.status == Status::Limit,
            reasoning: result.reasoning,
        }
    }
}

/// The results so far, each with its item's position, in order.
type Results = Vec<(usize, ResultTitle)>;

pub(crate) struct Run {
    plan: Arc<Plan>,
    options: RunOptions,
    /// The sender is dropped when the run ends.
    results: watch::Receiver<Results>,
    /// Results from a run with a larger budget.
    replaced: Mutex<FxHashMap<usize, ResultTitle>>,
    /// A client was told that a result is still to come.
    is_followed: AtomicBool,
}

impl Run {
    pub(crate) fn start(
        plan: Plan,
        evaluator: Arc<Mutex<Evaluator>>,
        settings: Settings,
        cancelled: Arc<AtomicBool>,
    ) -> Run {
        let (sender, results) = watch::channel(Vec::new());
        let options = title_options(settings);
        let run = Run {
            plan: Arc::new(plan),
            options,
            results,
            replaced: Mutex::default(),
            is_followed: AtomicBool::new(false),
        };
        let plan = run.plan.clone();
        let evaluate = move || {
            let evaluated = evaluator
                .lock()
                .run(&plan, options, &cancelled, |position, result| {
                    if !plan.is_known(position) {
                        sender.send_modify(|results| {
                            results.push((position, ResultTitle::new(result, options.notation)))
                        });
                    }
                });
            tracing::debug!(evaluated, "a run has ended");
        };
        if let Err(error) = threads::spawn("evaluation", evaluate) {
            tracing::error!(%error, "can't start evaluation");
        }
        run
    }

    pub(crate) fn is_known(&self, position: usize) -> bool {
        self.plan.is_known(position)
    }

    /// An item's result, if it is in.
    pub(crate) fn result(&self, position: usize) -> Option<ResultTitle> {
        let evaluated = || {
            let results = self.results.borrow();
            results
                .binary_search_by_key(&position, |&(position, _)| position)
                .ok()
                .map(|index| results[index].1.clone())
        };
        let known = || {
            self.plan
                .known_result(position, self.options)
                .map(|result| ResultTitle::new(&result, self.options.notation))
        };
        self.replaced
            .lock()
            .get(&position)
            .cloned()
            .or_else(known)
            .or_else(evaluated)
    }

    pub(crate) fn replace(&self, position: usize, result: ResultTitle) {
        self.replaced.lock().insert(position, result);
    }

    /// Waits until an item's result is in, or the run has ended without it.
    pub(crate) async fn wait_for(&self, position: usize) {
        if self.plan.is_known(position) {
            return;
        }
        let is_in = |results: &Results| results.last().is_some_and(|&(last, _)| last >= position);
        if self.results.clone().wait_for(is_in).await.is_err() {
            tracing::debug!(position, "the run ended before this item");
        }
    }

    /// The run's progress, for the first caller only.
    pub(crate) fn follow(&self) -> Option<watch::Receiver<Results>> {
        (!self.is_followed.swap(true, Ordering::Relaxed)).then(|| self.results.clone())
    }
}
