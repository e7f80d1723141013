//! A web worker has one thread, so what has a thread of its own elsewhere takes turns here. Messages
//! that have arrived get in between the turns.

use std::io;
use std::time::Duration;

use tokio::sync::mpsc;
use wasm_bindgen_futures::spawn_local;

use super::clock::{Instant, sleep};
use crate::platform::actor::{Actor, Job};

/// Work that can pause does so after this long.
const TURN: Duration = Duration::from_millis(20);

pub(crate) fn spawn_task(task: impl Future<Output = ()> + 'static) {
    spawn_local(task);
}

/// It runs at once: an edit that waited for its snapshot would wait for ever.
pub(crate) fn spawn_worker(work: impl FnOnce()) {
    work();
}

pub(crate) fn spawn(_name: &str, work: impl FnOnce() + 'static) -> io::Result<()> {
    spawn_local(async {
        sleep(Duration::ZERO).await;
        work();
    });
    Ok(())
}

pub(crate) fn spawn_in_turns(
    _name: &str,
    mut work: impl FnMut(&dyn Fn() -> bool) -> bool + 'static,
) -> io::Result<()> {
    spawn_local(async move { while !take_turn(&mut work).await {} });
    Ok(())
}

async fn take_turn<T>(work: impl FnOnce(&dyn Fn() -> bool) -> T) -> T {
    sleep(Duration::ZERO).await;
    let start = Instant::now();
    work(&|| start.elapsed() > TURN)
}

pub(crate) struct Mailbox<A> {
    jobs: mpsc::UnboundedSender<Job<A>>,
}

impl<A: Actor> Mailbox<A> {
    pub(crate) fn spawn(_name: &str, mut actor: A) -> io::Result<Mailbox<A>> {
        let (jobs, mut queue) = mpsc::unbounded_channel::<Job<A>>();
        spawn_local(async move {
            while let Some(job) = queue.recv().await {
                job(&mut actor);
                while actor.has_work() && queue.is_empty() {
                    take_turn(|should_pause| actor.work(should_pause)).await;
                }
            }
        });
        Ok(Mailbox { jobs })
    }

    pub(crate) fn send(&self, job: impl FnOnce(&mut A) + Send + 'static) {
        if self.jobs.send(Box::new(job)).is_err() {
            tracing::error!("an actor has ended");
        }
    }
}
