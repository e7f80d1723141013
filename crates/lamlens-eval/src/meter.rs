//! Counts the steps, work and memory of a reduction, and stops it at its budget.

use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::expr::{Expr, bytes_made};
use lamlens_syntax::is_stack_low;

use crate::{Budget, Halt, Limit};

/// What it costs to visit or to rebuild one node.
const COST_OF_NODE: u64 = 3;

pub struct Meter<'a> {
    budget: Budget,
    cancelled: &'a AtomicBool,
    pub(crate) steps: u64,
    effort: u64,
    bytes_at_start: isize,
    has_run_out_of_stack: bool,
}

impl<'a> Meter<'a> {
    pub fn new(budget: Budget, cancelled: &'a AtomicBool) -> Self {
        Meter {
            budget,
            cancelled,
            steps: 0,
            effort: 0,
            bytes_at_start: bytes_made(),
            has_run_out_of_stack: false,
        }
    }

    pub(crate) fn spend(&mut self, effort: u64) {
        self.effort += effort;
    }

    /// Counts work on one node, and says whether there may be more. Whoever is told no may give a
    /// wrong term, since [`check`](Self::check) will fail from then on.
    pub(crate) fn visit(&mut self, expr: &Expr) -> bool {
        self.spend(COST_OF_NODE + expr.kind().parts().len() as u64 / 2);
        self.has_run_out_of_stack |= is_stack_low();
        self.effort <= self.budget.effort
            && !self.has_run_out_of_stack
            && !self.cancelled.load(Ordering::Relaxed)
    }

    /// `stack` is the memory that the caller holds besides terms.
    pub(crate) fn check(&self, stack: usize) -> Result<(), Halt<Expr>> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Halt::Cancelled)
        } else if self.has_run_out_of_stack {
            Err(Halt::Limit(Limit::Depth))
        } else if self.effort > self.budget.effort {
            Err(Halt::Limit(Limit::Effort))
        } else if (bytes_made() - self.bytes_at_start).max(0) as usize + stack > self.budget.memory
        {
            Err(Halt::Limit(Limit::Memory))
        } else {
            Ok(())
        }
    }

    pub(crate) fn allow_step(&self) -> Result<(), Halt<Expr>> {
        if self.steps < self.budget.steps {
            Ok(())
        } else {
            Err(Halt::Limit(Limit::Steps))
        }
    }
}
