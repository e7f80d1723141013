//! Work that is counted so as to follow time. A step may take ten times as long in one program as
//! in another, so steps alone can't bound how long a file takes.
//!
//! A unit is about a nanosecond on a slow machine.

use std::cell::Cell;

/// How much work may still be done. It falls below zero by what could not be stopped half-way.
pub struct Work(Cell<i64>);

impl Work {
    pub fn new(units: u64) -> Work {
        Work(Cell::new(units.min(i64::MAX as u64 / 2) as i64))
    }

    pub fn unbounded() -> Work {
        Work::new(u64::MAX)
    }

    pub fn left(&self) -> u64 {
        self.0.get().max(0) as u64
    }

    pub fn is_used_up(&self) -> bool {
        self.0.get() <= 0
    }

    pub fn spend(&self, units: u64) {
        self.0.update(|left| left.saturating_sub_unsigned(units));
    }

    pub fn add(&self, units: u64) {
        self.0.update(|left| left.saturating_add_unsigned(units));
    }

    /// Forgets by how much it has been overspent.
    pub fn clear_debt(&self) {
        self.0.update(|left| left.max(0));
    }
}
