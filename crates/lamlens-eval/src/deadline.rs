//! A bound on the processor time of this thread. Unlike the time of day, that stands still while
//! other work has the processor.

use std::time::Duration;

/// It must stay on the thread that made it.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Duration>);

impl Deadline {
    /// Without a time, or without such a clock, it never passes.
    pub fn after(time: Option<Duration>) -> Deadline {
        Deadline(time.and_then(|time| processor_time()?.checked_add(time)))
    }

    /// This calls the system, so a tight loop should not ask on every turn.
    pub fn has_passed(self) -> bool {
        self.0
            .is_some_and(|end| processor_time().is_some_and(|now| now >= end))
    }
}

#[cfg(not(target_family = "wasm"))]
fn processor_time() -> Option<Duration> {
    Some(cpu_time::ThreadTime::try_now().ok()?.as_duration())
}

#[cfg(target_family = "wasm")]
fn processor_time() -> Option<Duration> {
    None
}
