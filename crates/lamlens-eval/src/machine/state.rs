//! The state of the machine, and the reasons for which its inner loop pauses.

use super::code::Register;
use super::value::Value;
use crate::buffer::{Buffer, buffer};

/// The state of one item's evaluation.
pub(super) struct Machine {
    pub(super) stack: Buffer<Value>,
    /// Where the running function's registers start.
    pub(super) base: usize,
    pub(super) pc: usize,
    /// The steps until the budget is next looked at.
    pub(super) fuel: i64,
    pub(super) handlers: Buffer<Handler>,
}

impl Machine {
    pub(super) fn at(pc: usize) -> Machine {
        Machine {
            stack: buffer(),
            base: 0,
            pc,
            fuel: 0,
            handlers: buffer(),
        }
    }
}

pub(super) struct Handler {
    pub(super) pc: usize,
    pub(super) base: usize,
    pub(super) payload: Register,
    pub(super) catches_error: bool,
}

/// Each but `Low` is about the instruction at `pc`, which has done nothing yet.
pub(super) enum Pause {
    /// The fuel or the stack has run low.
    Low,
    /// The heap has no room for a new object.
    NoRoom,
    /// The function has no code yet for this kind of call.
    Uncompiled,
    /// An operator has large numbers, or strings.
    LargeOperands,
    Uncommon,
    NoRule,
}

pub(super) struct Store {
    pub(super) cells: Buffer<Value>,
    /// How many cells are from before the running item.
    pub(super) old_cells: usize,
    /// An old cell was given a value that may point to a new one.
    pub(super) new_cells_escaped: bool,
}

impl Default for Store {
    fn default() -> Store {
        Store {
            cells: buffer(),
            old_cells: 0,
            new_cells_escaped: false,
        }
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn get(&self, location: Value) -> Option<Value> {
        Some(self.cells[location.as_location()?])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, location: Value, content: Value) -> Option<()> {
        let cell = location.as_location()?;
        if cell < self.old_cells && content.is_pointer() {
            self.new_cells_escaped = true;
        }
        self.cells[cell] = content;
        Some(())
    }
}
