//! Recursion over programs, which may be nested far deeper than a thread's stack allows.
//!
//! Natively the stack grows. In WebAssembly it can't, and an overflow ruins the whole instance. So
//! there, text and types are held to a small depth, and any other recursion asks [`is_stack_low`].
//! Browsers differ in their stacks, so those depths are scaled to the one at hand.

#[cfg(target_family = "wasm")]
pub use fixed::*;
#[cfg(not(target_family = "wasm"))]
pub use growing::*;

#[cfg(not(target_family = "wasm"))]
mod growing {
    /// The deepest syntax tree that is built. One level of nesting in the text takes at most four
    /// levels of tree.
    pub const fn max_depth() -> u32 {
        25_000
    }

    /// The deepest type that an item may have. Natively, the other limits come first.
    pub const fn max_type_depth() -> u32 {
        1 << 30
    }

    /// Runs one level of a recursion, moving to a new stack segment when this one is nearly full.
    pub fn with_stack<R>(recurse: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, recurse)
    }

    /// Whether a recursion must go no deeper.
    pub const fn is_stack_low() -> bool {
        false
    }

    /// Drops what one node of a deep structure holds.
    pub fn drop_deep<T: 'static>(parts: T) {
        with_stack(|| drop(parts));
    }

    /// Drops a structure of this depth, whose nodes don't call [`drop_deep`].
    pub(crate) fn drop_tree<T>(tree: T, depth: u32) {
        let needed = depth as usize * 1024;
        stacker::maybe_grow(needed, 2 * needed, || drop(tree));
    }
}

#[cfg(target_family = "wasm")]
mod fixed {
    use std::any::Any;
    use std::cell::{Cell, RefCell};

    const MAX_DEPTH: u32 = 400;
    /// It leaves room for a recursion over a type below the deepest term.
    const LOW: u32 = 600;
    const MAX_DROP_DEPTH: u32 = 50;

    thread_local! {
        static PERCENT: Cell<u32> = const { Cell::new(100) };
        static LEVELS: Cell<u32> = const { Cell::new(0) };
        static DROP_LEVELS: Cell<u32> = const { Cell::new(0) };
        /// What was too far down to drop there, and is left to the outermost drop.
        static DEFERRED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
    }

    /// Lowers the limits, for a stack that has only this percentage of the room that they need. It
    /// must come before anything is parsed.
    pub fn scale_depths(percent: u32) {
        PERCENT.set(percent.clamp(1, 100));
    }

    fn scaled(levels: u32) -> u32 {
        levels * PERCENT.get() / 100
    }

    pub fn max_depth() -> u32 {
        scaled(MAX_DEPTH)
    }

    pub fn max_type_depth() -> u32 {
        scaled(MAX_DEPTH)
    }

    pub fn with_stack<R>(recurse: impl FnOnce() -> R) -> R {
        LEVELS.set(LEVELS.get() + 1);
        let result = recurse();
        LEVELS.set(LEVELS.get() - 1);
        result
    }

    pub fn is_stack_low() -> bool {
        LEVELS.get() >= scaled(LOW)
    }

    pub fn drop_deep<T: 'static>(parts: T) {
        let level = DROP_LEVELS.get();
        if level == MAX_DROP_DEPTH {
            return DEFERRED.with_borrow_mut(|deferred| deferred.push(Box::new(parts)));
        }
        DROP_LEVELS.set(level + 1);
        drop(parts);
        while level == 0
            && let Some(deferred) = DEFERRED.with_borrow_mut(Vec::pop)
        {
            drop(deferred);
        }
        DROP_LEVELS.set(level);
    }

    pub(crate) fn drop_tree<T>(tree: T, _depth: u32) {
        drop(tree);
    }
}
