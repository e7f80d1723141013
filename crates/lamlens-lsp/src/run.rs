//! Evaluation in the background. A run belongs to one revision of one document, starts when its results are first wanted,
//! and stops at the next edit.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use lamlens_ide::{Plan, RunOptions};
use tokio::sync::watch;
use tower_lsp::lsp_types::{Position, Range};

use crate::settings::Settings;

/// Values and types in a title are elided past about this many bytes.
const TITLE_WIDTH: usize = 160;

/// Where an item's result is shown.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) item: usize,
    pub(crate) first_line: Range,
    pub(crate) end: Position,
}

pub(crate) struct Run {
    /// In order.
    pub(crate) places: Vec<Place>,
    /// One for each item that has finished. The sender is dropped when the run ends.
    titles: watch::Receiver<Vec<String>>,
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
                    let title = result.title(notation);
                    sender.send_modify(|titles| titles.push(title));
                    ControlFlow::Continue(())
                },
            );
        };
        if let Err(error) = thread::Builder::new().name("evaluation".into()).spawn(evaluate) {
            tracing::error!(%error, "can't start evaluation");
        }
        Run { places, titles, is_followed: AtomicBool::new(false) }
    }

    /// An item's result, if it is in.
    pub(crate) fn title(&self, item: usize) -> Option<String> {
        self.titles.borrow().get(item).cloned()
    }

    /// Waits until an item's result is in, or the run has ended without it.
    pub(crate) async fn reach(&self, item: usize) {
        _ = self.titles.clone().wait_for(|titles| item < titles.len()).await;
    }

    /// The run's progress, for the first caller only.
    pub(crate) fn follow(&self) -> Option<watch::Receiver<Vec<String>>> {
        (!self.is_followed.swap(true, Ordering::Relaxed)).then(|| self.titles.clone())
    }
}
