//! What runs behind a `Mailbox`, natively and in a web worker.

/// State that has a thread to itself. It takes jobs in order, and gets on with its own work between
/// them.
pub(crate) trait Actor: Send + 'static {
    fn has_work(&self) -> bool;

    /// Does some of its own work, and stops early if `should_pause` says that a job is waiting.
    fn work(&mut self, should_pause: &dyn Fn() -> bool);
}

pub(super) type Job<A> = Box<dyn FnOnce(&mut A) + Send>;
