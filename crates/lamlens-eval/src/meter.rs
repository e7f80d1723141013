//! Counts the steps, work and memory of a reduction, and stops it at its budget.

use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_core::expr::{Expr, bytes_made};
use lamlens_syntax::is_stack_low;

use crate::{Budget, Deadline, Halt, Limit, Work};

/// The effort of visiting or rebuilding one node.
const COST_OF_NODE: u64 = 3;
/// About the least that a step of the reducer takes.
const EFFORT_OF_REDUCTION_STEP: u64 = 10;
/// Within one step, memory and work are looked at after this much effort.
const EFFORT_BETWEEN_CHECKS: u64 = 1024;
/// The clock is looked at after this much work.
const WORK_BETWEEN_CLOCKS: u64 = 1_000_000;

pub(crate) const WORK_OF_EFFORT: u64 = 32;
/// Besides its effort. Rebuilding a node takes longer than the moves of Krivine's machine.
const WORK_OF_VISIT: u64 = 200;
const WORK_OF_STEP: u64 = 25;
/// Fresh memory must be cleared, and what fills it must be dropped.
const WORK_OF_BYTE: u64 = 2;

pub struct Meter<'a> {
    budget: Budget,
    cancelled: &'a AtomicBool,
    work: Option<&'a Work>,
    pub(crate) steps: u64,
    /// Uses of a rule that are no [step](crate::reducer::World::is_step). Only effort bounds them.
    pub(crate) uncounted: u64,
    effort: u64,
    visits: u64,
    next_check: u64,
    deadline: Deadline,
    next_clock: u64,
    /// The work that these counts and the memory have been charged with so far.
    charged: u64,
    bytes_at_start: isize,
    /// What the caller holds besides terms.
    other_bytes: usize,
    most_bytes: usize,
    reached: Option<Limit>,
}

impl<'a> Meter<'a> {
    pub fn new(budget: Budget, cancelled: &'a AtomicBool) -> Self {
        Meter {
            budget,
            cancelled,
            work: None,
            steps: 0,
            uncounted: 0,
            effort: 0,
            visits: 0,
            next_check: EFFORT_BETWEEN_CHECKS,
            deadline: Deadline::after(budget.time),
            next_clock: WORK_BETWEEN_CLOCKS,
            charged: 0,
            bytes_at_start: bytes_made(),
            other_bytes: 0,
            most_bytes: 0,
            reached: None,
        }
    }

    /// It also draws on `work`, and stops when that is used up.
    pub fn within(self, work: &'a Work) -> Self {
        Meter {
            work: Some(work),
            ..self
        }
    }

    pub(crate) fn spend(&mut self, effort: u64) {
        self.effort += effort;
    }

    /// For work that is no part of the item's own budget.
    pub(crate) fn spend_work(&self, units: u64) {
        if let Some(work) = self.work {
            work.spend(units);
        }
    }

    /// The caller holds this much more, until its next [`check`](Self::check).
    pub(crate) fn hold(&mut self, bytes: usize) {
        self.other_bytes += bytes;
    }

    /// Whether the budget would let the reducer take more steps than have been counted here.
    pub(crate) fn could_reduce_further(&self) -> bool {
        self.steps < self.budget.effort / EFFORT_OF_REDUCTION_STEP
    }

    pub(crate) fn memory(&self) -> usize {
        self.budget.memory
    }

    pub(crate) fn work_left(&self) -> u64 {
        self.work.map_or(u64::MAX, Work::left)
    }

    /// Counts work on one node, and says whether there [may be more](Self::may_go_on).
    pub(crate) fn visit(&mut self, expr: &Expr) -> bool {
        self.spend(COST_OF_NODE + expr.kind().parts().len() as u64 / 2);
        self.visits += 1;
        self.may_go_on()
    }

    /// Whoever is told no may give a wrong term, since [`check`](Self::check) will fail from then on.
    pub(crate) fn may_go_on(&mut self) -> bool {
        if is_stack_low() {
            self.reached = Some(Limit::Depth);
        } else if self.effort > self.next_check {
            self.check_limits();
        }
        self.reached.is_none() && !self.cancelled.load(Ordering::Relaxed)
    }

    /// `stack` is the memory that the caller holds besides terms.
    pub(crate) fn check(&mut self, stack: usize) -> Result<(), Halt<Expr>> {
        self.other_bytes = stack;
        self.check_limits();
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Halt::Cancelled);
        }
        self.reached.map_or(Ok(()), |limit| Err(Halt::Limit(limit)))
    }

    fn check_limits(&mut self) {
        let bytes = (bytes_made() - self.bytes_at_start).max(0) as usize + self.other_bytes;
        self.most_bytes = self.most_bytes.max(bytes);
        let done = WORK_OF_EFFORT * self.effort
            + WORK_OF_VISIT * self.visits
            + WORK_OF_STEP * self.steps
            + WORK_OF_BYTE * self.most_bytes as u64;
        self.spend_work(done - self.charged);
        (self.charged, self.next_check) = (done, self.effort + EFFORT_BETWEEN_CHECKS);
        if self.effort > self.budget.effort {
            self.reached.get_or_insert(Limit::Effort);
        } else if bytes > self.budget.memory {
            self.reached.get_or_insert(Limit::Memory);
        } else if self.work_left() == 0 {
            self.reached.get_or_insert(Limit::Work);
        } else if done >= self.next_clock {
            self.next_clock = done + WORK_BETWEEN_CLOCKS;
            if self.deadline.has_passed() {
                self.reached.get_or_insert(Limit::Time);
            }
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
