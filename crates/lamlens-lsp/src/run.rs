//! Evaluation in the background. A run belongs to one revision of one document, starts when its results are first wanted,
//! and stops at the next edit.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use lamlens_ide::{ItemResult, Notation, Plan, Reasoning, RunOptions, Status};
use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::lsp_types::{Position, Range};

use crate::server::lock;
use crate::settings::Settings;

/// Values and types in a title are elided past about this many bytes.
pub(crate) const TITLE_WIDTH: usize = 160;

/// Where an item's result is shown.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) item: usize,
    pub(crate) first_line: Range,
    pub(crate) end: Position,
    pub(crate) reasoning: Option<Reasoning>,
}

#[derive(Clone)]
pub(crate) struct Shown {
    pub(crate) title: String,
    pub(crate) is_out_of_budget: bool,
}

impl Shown {
    pub(crate) fn new(result: &ItemResult, notation: Notation) -> Shown {
        let mut title = result.title(notation);
        if title.len() > 3 * TITLE_WIDTH {
            title.replace_range(title.floor_char_boundary(3 * TITLE_WIDTH).., notation.symbol("…"));
        }
        Shown { title, is_out_of_budget: result.status == Status::Limit }
    }
}

pub(crate) struct Run {
    /// In order.
    pub(crate) places: Vec<Place>,
    /// One for each item that has finished. The sender is dropped when the run ends.
    titles: watch::Receiver<Vec<Shown>>,
    /// Results from a run with a larger budget.
    replaced: Mutex<FxHashMap<usize, Shown>>,
    /// A client was told that a result is still to come.
    is_followed: AtomicBool,
}

impl Run {
    pub(crate) fn start(plan: Plan, places: Vec<Place>, settings: Settings, cancelled: Arc<AtomicBool>) -> Run {
        let (sender, titles) = watch::channel(Vec::new());
        let Settings { budget, notation, .. } = settings;
        let evaluate = move || {
            let _span = tracing::debug_span!("evaluation").entered();
            plan.run(
                RunOptions { budget, notation, width: TITLE_WIDTH, elision_is_limit: false },
                &cancelled,
                |result| {
                    let title = Shown::new(&result, notation);
                    sender.send_modify(|titles| titles.push(title));
                    ControlFlow::Continue(())
                },
            );
        };
        if let Err(error) = thread::Builder::new().name("evaluation".into()).spawn(evaluate) {
            tracing::error!(%error, "can't start evaluation");
        }
        Run { places, titles, replaced: Mutex::default(), is_followed: AtomicBool::new(false) }
    }

    pub(crate) fn place(&self, item: usize) -> Option<&Place> {
        self.places.binary_search_by_key(&item, |place| place.item).ok().map(|index| &self.places[index])
    }

    /// An item's result, if it is in.
    pub(crate) fn result(&self, item: usize) -> Option<Shown> {
        lock(&self.replaced).get(&item).cloned().or_else(|| self.titles.borrow().get(item).cloned())
    }

    pub(crate) fn replace(&self, item: usize, result: Shown) {
        lock(&self.replaced).insert(item, result);
    }

    /// Waits until an item's result is in, or the run has ended without it.
    pub(crate) async fn reach(&self, item: usize) {
        _ = self.titles.clone().wait_for(|titles| item < titles.len()).await;
    }

    /// The run's progress, for the first caller only.
    pub(crate) fn follow(&self) -> Option<watch::Receiver<Vec<Shown>>> {
        (!self.is_followed.swap(true, Ordering::Relaxed)).then(|| self.titles.clone())
    }
}
