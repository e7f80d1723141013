//! The time, and waiting for it to pass, by a browser's timers.

use std::time::Duration;

use futures::FutureExt;
use gloo_timers::callback::Timeout;
use tokio::sync::oneshot;
pub(crate) use web_time::Instant;

/// The future holds no JavaScript object, since the server's futures must be `Send`.
pub(crate) fn sleep(time: Duration) -> impl Future<Output = ()> + Send {
    let (ring, rung) = oneshot::channel::<()>();
    Timeout::new(time.as_millis() as u32, || drop(ring)).forget();
    rung.map(drop)
}

/// The future's output, or `None` if that takes longer than `limit`.
pub(crate) async fn timeout<T>(limit: Duration, future: impl Future<Output = T>) -> Option<T> {
    if limit == Duration::MAX {
        return Some(future.await);
    }
    tokio::select! {
        biased;
        output = future => Some(output),
        () = sleep(limit) => None,
    }
}
