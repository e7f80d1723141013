//! Evaluation in the background. A run belongs to one revision of one document, starts when its
//! results are first wanted, and stops at the next edit. The document's evaluator keeps what the
//! next run can use again.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_expect::{Checks, Outcome, Strictness, Verdict, has_checks};
use lamlens_ide::{Analysis, Cancelled, File, Notation};
use lamlens_run::{Evaluator, Goal, ItemResult, Plan, Reasoning, RunOptions, Status};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::watch;

use crate::platform::threads;
use crate::settings::Settings;

/// Values and types in a title are elided past about this many bytes.
pub(crate) const TITLE_WIDTH: usize = 160;
/// Expectations are judged anew after every edit, and so not in a document of more bytes than this.
const MAX_JUDGED: usize = 1 << 20;

pub(crate) fn is_judged(text: &str) -> bool {
    text.len() <= MAX_JUDGED && has_checks(text)
}

/// What a document's run needs.
pub(crate) fn plan(
    analysis: &Analysis,
    file: File,
    notation: Notation,
) -> Result<(Plan, Checks), Cancelled> {
    let checks = if is_judged(analysis.source(file).text()) {
        Checks::new(analysis, file, notation, Strictness::Lenient)?
    } else {
        Checks::default()
    };
    Ok((checks.plan(analysis, file, Goal::Shown)?, checks))
}

#[derive(Clone)]
pub(crate) struct ResultTitle {
    pub(crate) title: String,
    pub(crate) is_out_of_budget: bool,
    pub(crate) reasoning: Option<Reasoning>,
    /// The item's expectations that deserve a warning.
    failures: Vec<Verdict>,
}

impl ResultTitle {
    fn new(
        mut title: String,
        result: &ItemResult,
        mut verdicts: Vec<Verdict>,
        notation: Notation,
    ) -> ResultTitle {
        verdicts.retain(|verdict| match verdict.outcome {
            Outcome::Passed | Outcome::NotDone(_) => false,
            Outcome::Wrong | Outcome::Malformed(_) => true,
            // An error has a squiggle of its own, and a larger budget may yet give the answer.
            Outcome::Unanswered(_) => !matches!(
                result.status,
                Status::Error | Status::Skipped | Status::Limit
            ),
        });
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
            failures: verdicts,
        }
    }
}

/// Gives each result its title, and judges it if its item has expectations.
struct Presenter {
    checks: Checks,
    options: RunOptions,
    cancelled: Arc<AtomicBool>,
}

impl Presenter {
    fn title(&self, position: usize, result: &ItemResult) -> ResultTitle {
        let verdicts = match self.checks.at(position) {
            Some(check) => check.judge(result, self.options, &self.cancelled),
            None => Vec::new(),
        };
        let notation = self.options.notation;
        let title = self.checks.title(position, &verdicts, result, notation);
        let mut shown = ResultTitle::new(title, result, verdicts, notation);
        // A click would show the derivation or the steps.
        shown.reasoning.take_if(|_| self.checks.is_secret(position));
        shown
    }
}

/// The results so far, each with its item's position, in order.
type Results = Vec<(usize, ResultTitle)>;

fn has_reached(results: &Results, position: usize) -> bool {
    results.last().is_some_and(|&(last, _)| last >= position)
}

pub(crate) struct Run {
    plan: Arc<Plan>,
    presenter: Arc<Presenter>,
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
        checks: Checks,
        evaluator: Arc<Mutex<Evaluator>>,
        settings: Settings,
        cancelled: Arc<AtomicBool>,
    ) -> Run {
        let (sender, results) = watch::channel(Vec::new());
        let options = settings.run_options(TITLE_WIDTH);
        let run = Run {
            plan: Arc::new(plan),
            presenter: Arc::new(Presenter {
                checks,
                options,
                cancelled,
            }),
            results,
            replaced: Mutex::default(),
            is_followed: AtomicBool::new(false),
        };
        let (plan, presenter) = (run.plan.clone(), run.presenter.clone());
        let evaluate = move |should_pause: &dyn Fn() -> bool| {
            let mut is_done = true;
            let each = |position: usize, result: &ItemResult| {
                if plan.is_known(position) || has_reached(&sender.borrow(), position) {
                    return ControlFlow::Continue(());
                }
                let title = presenter.title(position, result);
                sender.send_modify(|results| results.push((position, title)));
                is_done = !should_pause();
                if is_done {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            };
            let evaluated = evaluator
                .lock()
                .run(&plan, options, &presenter.cancelled, each);
            tracing::debug!(evaluated, "a run has ended");
            is_done
        };
        if let Err(error) = threads::spawn_in_turns("evaluation", evaluate) {
            tracing::error!(%error, "can't start evaluation");
        }
        run
    }

    pub(crate) fn is_known(&self, position: usize) -> bool {
        self.plan.is_known(position)
    }

    /// An item's result, if it is in.
    pub(crate) fn result(&self, position: usize) -> Option<ResultTitle> {
        if let Some(title) = self.replaced.lock().get(&position) {
            return Some(title.clone());
        }
        if let Some(result) = self.plan.known_result(position, self.presenter.options) {
            return Some(self.presenter.title(position, &result));
        }
        let results = self.results.borrow();
        let index = results.binary_search_by_key(&position, |&(position, _)| position);
        Some(results[index.ok()?].1.clone())
    }

    pub(crate) fn replace(&self, position: usize, result: &ItemResult) {
        let title = self.presenter.title(position, result);
        self.replaced.lock().insert(position, title);
    }

    /// The expectations that deserve a warning, once all have been judged.
    pub(crate) async fn failures(&self) -> Vec<Verdict> {
        let mut failures = self.presenter.checks.misplaced.clone();
        for check in &self.presenter.checks.items {
            self.wait_for(check.position).await;
            if let Some(title) = self.result(check.position) {
                failures.extend(title.failures);
            }
        }
        failures
    }

    /// Waits until an item's result is in, or the run has ended without it.
    pub(crate) async fn wait_for(&self, position: usize) {
        if self.plan.is_known(position) {
            return;
        }
        let is_in = |results: &Results| has_reached(results, position);
        if self.results.clone().wait_for(is_in).await.is_err() {
            tracing::debug!(position, "the run ended before this item");
        }
    }

    /// The run's progress, for the first caller only.
    pub(crate) fn follow(&self) -> Option<watch::Receiver<Results>> {
        (!self.is_followed.swap(true, Ordering::Relaxed)).then(|| self.results.clone())
    }
}
