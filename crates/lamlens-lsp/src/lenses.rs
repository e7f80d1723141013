//! Evaluation in the background, and the code lenses that show it. A run belongs to one revision of one document,
//! starts when its results are first wanted, and stops at the next edit.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use lamlens_ide::{Plan, RunOptions};
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tokio::time::timeout;
use tower_lsp::lsp_types::{CodeLens, Command, Range, Url};

use crate::settings::Settings;

/// Values and types in a title are elided past about this many bytes.
const TITLE_WIDTH: usize = 160;
/// Most files finish within this, and then need no second request.
const BRIEF_WAIT: Duration = Duration::from_millis(8);

/// What a lens without a title carries, to be resolved by.
#[derive(Serialize, Deserialize)]
pub(crate) struct Ticket {
    pub(crate) uri: Url,
    pub(crate) revision: u64,
    pub(crate) item: usize,
}

pub(crate) struct Run {
    /// Each lens's item, and where it is shown.
    places: Vec<(usize, Range)>,
    /// One for each item that has finished. The sender is dropped when the run ends.
    titles: watch::Receiver<Vec<String>>,
    /// A client was told that a result is still to come.
    is_followed: AtomicBool,
}

impl Run {
    pub(crate) fn start(
        plan: Plan,
        places: Vec<(usize, Range)>,
        settings: Settings,
        cancelled: Arc<AtomicBool>,
    ) -> Run {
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

    /// Every lens, with a ticket in place of a title where the result isn't in yet.
    pub(crate) async fn lenses(&self, uri: &Url, revision: u64) -> Vec<CodeLens> {
        if let Some(&(last, _)) = self.places.last() {
            _ = timeout(BRIEF_WAIT, self.title(last)).await;
        }
        let titles = self.titles.borrow();
        let lens = |&(item, range): &(usize, Range)| match titles.get(item) {
            Some(title) => titled(range, title.clone()),
            None => CodeLens {
                range,
                command: None,
                data: serde_json::to_value(Ticket { uri: uri.clone(), revision, item }).ok(),
            },
        };
        self.places.iter().map(lens).collect()
    }

    /// Waits for an item's result. `None` if the run ends without it.
    pub(crate) async fn title(&self, item: usize) -> Option<String> {
        self.titles.clone().wait_for(|titles| item < titles.len()).await.ok().map(|titles| titles[item].clone())
    }

    /// The run's progress, for the first caller only.
    pub(crate) fn follow(&self) -> Option<watch::Receiver<Vec<String>>> {
        (!self.is_followed.swap(true, Ordering::Relaxed)).then(|| self.titles.clone())
    }
}

/// With no command to run, a lens is only a label.
pub(crate) fn titled(range: Range, title: String) -> CodeLens {
    CodeLens { range, command: Some(Command { title, command: String::new(), arguments: None }), data: None }
}
