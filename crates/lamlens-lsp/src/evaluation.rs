//! Evaluation in the background. A run belongs to one revision of one document, starts when its
//! results are first wanted, and stops at the next edit. The document's evaluator keeps what the
//! next run can use again.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_expect::{
    Check, Checks, Outcome, Question, Secrets, Strictness, Verdict, has_checks, open_places,
};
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

/// Those of a document whose expectations are judged.
pub(crate) fn secrets(analysis: &Analysis, file: File) -> Result<Secrets, Cancelled> {
    if is_judged(analysis.source(file).text()) {
        analysis.ask(|db| Secrets::new(db, file))
    } else {
        Ok(Secrets::default())
    }
}

/// What a document's run needs.
pub(crate) struct Prepared {
    plan: Plan,
    checks: Checks,
    /// The positions of the items that have an open blank, in their code or in their comments.
    open: Vec<usize>,
}

pub(crate) fn prepare(
    analysis: &Analysis,
    file: File,
    notation: Notation,
) -> Result<Prepared, Cancelled> {
    let source = analysis.source(file);
    let checks = if is_judged(source.text()) {
        Checks::new(analysis, file, notation, Strictness::Lenient)?
    } else {
        Checks::default()
    };
    let places = if checks.questions.is_empty() {
        Vec::new()
    } else {
        analysis.ask(|db| open_places(db, file))?
    };
    let open = places.into_iter().filter_map(|place| {
        let next = source
            .ranges()
            .partition_point(|it| it.start() <= place.start());
        next.checked_sub(1)
    });
    Ok(Prepared {
        plan: checks.plan(analysis, file, Goal::Shown)?,
        open: open.collect(),
        checks,
    })
}

/// What a click on a lens does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Click {
    RunFurther,
    Show(Reasoning),
    GoToBlank,
}

/// An expectation that deserves a warning.
#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) verdict: Verdict,
    /// It says what a blank's answer must do, so it is the answer that has to change.
    pub(crate) is_given: bool,
}

#[derive(Clone)]
pub(crate) struct ResultTitle {
    pub(crate) title: String,
    pub(crate) click: Option<Click>,
    passes: bool,
    /// Its check may yet pass with a larger budget.
    is_undecided: bool,
    failures: Vec<Failure>,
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
        let mut title = self.checks.title(position, &verdicts, result, notation);
        if title.len() > 3 * TITLE_WIDTH {
            title.replace_range(
                title.floor_char_boundary(3 * TITLE_WIDTH)..,
                notation.symbol("…"),
            );
        }
        let is_undecided = verdicts.iter().any(|it| it.is_undecided(result));
        let click = match result.status {
            _ if is_undecided => Some(Click::RunFurther),
            // The derivation or the steps would have the answer.
            _ if self.checks.is_secret(position) => None,
            Status::Limit => Some(Click::RunFurther),
            _ => result.reasoning.map(Click::Show),
        };
        let passes = verdicts.iter().all(|it| it.outcome == Outcome::Passed);
        let failures = verdicts
            .into_iter()
            .filter(|it| deserves_warning(it, result));
        let failures = failures.map(|verdict| Failure {
            is_given: verdict.outcome == Outcome::Wrong && self.checks.rests_on_blank(position),
            verdict,
        });
        ResultTitle {
            title,
            click,
            passes,
            is_undecided,
            failures: failures.collect(),
        }
    }
}

fn deserves_warning(verdict: &Verdict, result: &ItemResult) -> bool {
    match verdict.outcome {
        _ if verdict.is_undecided(result) => false,
        Outcome::Passed | Outcome::NotDone(_) => false,
        Outcome::Wrong | Outcome::Malformed(_) => true,
        // An error has a squiggle of its own.
        Outcome::Unanswered(_) => !matches!(result.status, Status::Error | Status::Skipped),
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
    open: Vec<usize>,
    /// The sender is dropped when the run ends.
    results: watch::Receiver<Results>,
    /// Results from a run with a larger budget.
    replaced: Mutex<FxHashMap<usize, ResultTitle>>,
    /// A client was told that a result is still to come.
    is_followed: AtomicBool,
}

impl Run {
    pub(crate) fn start(
        Prepared { plan, checks, open }: Prepared,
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
            open,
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

    fn question_at(&self, position: usize) -> Option<&Question> {
        let questions = &self.presenter.checks.questions;
        let index = questions.binary_search_by_key(&position, |it| it.items.start);
        Some(&questions[index.ok()?])
    }

    /// The last item that must have run for this one to have its title.
    pub(crate) fn last_needed(&self, position: usize) -> Option<usize> {
        let must_run = |&position: &usize| !self.plan.is_known(position);
        match self.question_at(position) {
            Some(question) => {
                let checks = self.presenter.checks.within(&question.items).iter();
                checks.map(|check| check.position).rfind(must_run)
            }
            None => Some(position).filter(must_run),
        }
    }

    /// An item's result, if it is in.
    pub(crate) fn result(&self, position: usize) -> Option<ResultTitle> {
        match self.question_at(position) {
            Some(question) => self.progress(question),
            None => self.own_result(position),
        }
    }

    /// `None` until all its checks have been judged.
    fn progress(&self, question: &Question) -> Option<ResultTitle> {
        let Presenter {
            checks, cancelled, ..
        } = &*self.presenter;
        let mut results = FxHashMap::default();
        for check in checks
            .within(&question.items)
            .iter()
            .filter(|it| !it.is_comparison)
        {
            results.insert(check.position, self.own_result(check.position)?);
        }
        // Judging stops short at an edit, and a check with no verdicts would seem to pass.
        if cancelled.load(Ordering::Relaxed) {
            return None;
        }
        let passes = |check: &Check| results[&check.position].passes;
        let mut title = checks.progress(question, passes);
        match results.values().filter(|it| it.is_undecided).count() {
            0 => {}
            count => title += &format!("; {count} ran out of budget"),
        }
        let next_open = self.open.partition_point(|&it| it < question.items.start);
        let has_open = self
            .open
            .get(next_open)
            .is_some_and(|it| question.items.contains(it));
        Some(ResultTitle {
            title,
            click: has_open.then_some(Click::GoToBlank),
            passes: results.values().all(|it| it.passes),
            is_undecided: false,
            failures: Vec::new(),
        })
    }

    fn own_result(&self, position: usize) -> Option<ResultTitle> {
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

    /// For an item that a blank asks about, all that may be said of a result.
    pub(crate) fn secret_title(&self, position: usize, result: &ItemResult) -> Option<String> {
        let is_secret = self.presenter.checks.is_secret(position);
        is_secret.then(|| self.presenter.title(position, result).title)
    }

    /// The expectations that deserve a warning, once all have been judged.
    pub(crate) async fn failures(&self) -> Vec<Failure> {
        let misplaced = self.presenter.checks.misplaced.iter().cloned();
        let mut failures = Vec::from_iter(misplaced.map(|verdict| Failure {
            verdict,
            is_given: false,
        }));
        for check in &self.presenter.checks.items {
            self.wait_for(check.position).await;
            if let Some(title) = self.own_result(check.position) {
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
