//! Work that may take seconds gets a thread of its own, and not one of the workers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

struct StopOnDrop(Arc<AtomicBool>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The flag goes up once nobody waits for the answer.
pub(crate) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
) -> Result<T> {
    let (stop, (reply, answer)) = (StopOnDrop(Arc::default()), oneshot::channel());
    let cancelled = stop.0.clone();
    thread::Builder::new()
        .name("background".into())
        .spawn(move || reply.send(work(&cancelled)).is_ok())
        .map_err(|_| Error::internal_error())?;
    answer.await.map_err(|_| Error::internal_error())
}
