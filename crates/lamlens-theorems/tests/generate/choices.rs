//! Every decision is read from a list of bytes, and 0 is the simplest, so shrinking the list shrinks the
//! program.

use proptest::prelude::*;

/// Binders and labels share these few, so that shadowing and environments meet often.
pub(super) const NAMES: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone, Debug)]
pub(crate) struct Choices(Vec<u8>);

pub(crate) fn choices() -> impl Strategy<Value = Choices> {
    prop::collection::vec(any::<u8>(), 0..600).prop_map(Choices)
}

impl Choices {
    pub(crate) fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.pop().unwrap_or(0)) % count
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(crate) fn name(&mut self) -> String {
        self.pick(&NAMES).to_owned()
    }
}
