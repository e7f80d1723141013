//! Runs jobs on every core.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// The results are in the order of the jobs. Whenever one ends, `progress` is told how many have,
/// on the caller's thread.
pub(crate) fn map<Job: Sync, Output: Send>(
    jobs: &[Job],
    run: impl Fn(&Job) -> Output + Sync,
    mut progress: impl FnMut(usize),
) -> Vec<Output> {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let (next, run) = (&AtomicUsize::new(0), &run);
    let (sender, receiver) = mpsc::channel();
    let mut ended = Vec::with_capacity(jobs.len());
    thread::scope(|scope| {
        for sender in vec![sender; cores.min(jobs.len())] {
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(job) = jobs.get(index) else { break };
                    if sender.send((index, run(job))).is_err() {
                        break;
                    }
                }
            });
        }
        for result in receiver {
            ended.push(result);
            progress(ended.len());
        }
    });
    ended.sort_by_key(|&(index, _)| index);
    ended.into_iter().map(|(_, output)| output).collect()
}
