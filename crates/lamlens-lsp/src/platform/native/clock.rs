//! The time, and waiting for it to pass.

use std::time::Duration;
pub(crate) use std::time::Instant;

pub(crate) async fn sleep(time: Duration) {
    tokio::time::sleep(time).await;
}

/// The future's output, or `None` if that takes longer than `limit`.
pub(crate) async fn timeout<T>(limit: Duration, future: impl Future<Output = T>) -> Option<T> {
    tokio::time::timeout(limit, future).await.ok()
}
