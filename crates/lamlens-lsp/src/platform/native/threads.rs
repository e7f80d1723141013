//! Every way in which the server does two things at once.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::{io, thread};

use tokio::runtime::{Builder, Handle};

use crate::platform::actor::{Actor, Job};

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

/// As [`spawn`], for work that can pause when it is asked to, and says whether it is done. With a
/// thread of its own, it never has to.
pub(crate) fn spawn_in_turns(
    name: &str,
    mut work: impl FnMut(&dyn Fn() -> bool) -> bool + Send + 'static,
) -> io::Result<()> {
    spawn(name, move || while !work(&|| false) {})
}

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
