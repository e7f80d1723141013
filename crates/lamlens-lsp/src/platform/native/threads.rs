//! Every way in which the server does two things at once.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::{io, thread};

use tokio::runtime::{Builder, Handle};
use tokio::sync::oneshot;

const WORKERS: usize = 8;

/// Runs the server's tasks on this thread until `main` ends, and abandons whatever else is still
/// running.
pub(crate) fn block_on<T>(main: impl Future<Output = T>) -> io::Result<T> {
    let runtime = Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(WORKERS)
        .build()?;
    let output = runtime.block_on(main);
    runtime.shutdown_background();
    Ok(output)
}

/// For work that only waits.
pub(crate) fn spawn_task(task: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn(task);
}

/// For short work, on one of a pool of threads.
pub(crate) fn spawn_worker(work: impl FnOnce() + Send + 'static) {
    tokio::task::spawn_blocking(work);
}

/// For work that may take seconds, on a thread of its own.
pub(crate) fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let runtime = Handle::current();
    thread::Builder::new()
        .name(name.to_owned())
        .spawn(move || {
            let _runtime = runtime.enter();
            work();
        })?;
    Ok(())
}

/// As [`spawn`], for work that has an answer. Its flag goes up once nobody waits for that.
pub(crate) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
) -> tower_lsp::jsonrpc::Result<T> {
    let stop = StopOnDrop(Arc::default());
    let cancelled = stop.0.clone();
    let (sender, answer) = oneshot::channel();
    if let Err(error) = spawn("background", move || reply(sender, work(&cancelled))) {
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

/// State that has a thread to itself. It takes jobs in order, and gets on with its own work between
/// them.
pub(crate) trait Actor: Send + 'static {
    fn has_work(&self) -> bool;

    /// Does some of its own work, and stops early if `should_pause` says that a job is waiting.
    fn work(&mut self, should_pause: &dyn Fn() -> bool);
}

type Job<A> = Box<dyn FnOnce(&mut A) + Send>;

/// Where an [`Actor`] gets its jobs. The actor ends when this is dropped.
pub(crate) struct Mailbox<A> {
    jobs: mpsc::Sender<Job<A>>,
    queued: Arc<AtomicUsize>,
}

impl<A: Actor> Mailbox<A> {
    pub(crate) fn spawn(name: &str, mut actor: A) -> io::Result<Mailbox<A>> {
        let (jobs, queue) = mpsc::channel::<Job<A>>();
        let mailbox = Mailbox {
            jobs,
            queued: Arc::default(),
        };
        let queued = mailbox.queued.clone();
        spawn(name, move || {
            let has_job = || queued.load(Ordering::Relaxed) > 0;
            for job in queue {
                queued.fetch_sub(1, Ordering::Relaxed);
                survive_panic(|| job(&mut actor));
                while actor.has_work() && !has_job() {
                    survive_panic(|| actor.work(&has_job));
                }
            }
        })?;
        Ok(mailbox)
    }

    pub(crate) fn send(&self, job: impl FnOnce(&mut A) + Send + 'static) {
        self.queued.fetch_add(1, Ordering::Relaxed);
        if self.jobs.send(Box::new(job)).is_err() {
            tracing::error!("an actor's thread has ended");
        }
    }
}

fn survive_panic(work: impl FnOnce()) {
    if catch_unwind(AssertUnwindSafe(work)).is_err() {
        tracing::error!("an actor panicked");
    }
}
