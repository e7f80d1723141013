//! What is built on [`threads`] in the same way on every platform.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::oneshot;

use super::threads;

/// For work that may take seconds, and has an answer. The flag that it is given is set if
/// the caller stops waiting.
pub(crate) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
) -> tower_lsp::jsonrpc::Result<T> {
    let stop = StopOnDrop(Arc::default());
    let cancelled = stop.0.clone();
    let (sender, answer) = oneshot::channel();
    if let Err(error) = threads::spawn("background", move || reply(sender, work(&cancelled))) {
        tracing::error!(%error, "can't start a thread");
    }
    answer
        .await
        .map_err(|_| tower_lsp::jsonrpc::Error::internal_error())
}

struct StopOnDrop(Arc<AtomicBool>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Sends an answer to another thread, which may have stopped waiting if its request was cancelled.
pub(crate) fn reply<T>(sender: oneshot::Sender<T>, answer: T) {
    if sender.send(answer).is_err() {
        tracing::debug!("an answer came after its request was cancelled");
    }
}
