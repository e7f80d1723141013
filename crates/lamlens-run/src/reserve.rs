//! What the items of one run share, so that a small file is cheap however many items it has.
//!
//! A part of the work is kept back and handed out evenly, item by item. So an item that loops can't
//! starve those below it, and what an item doesn't use is left for them.

use lamlens_eval::Work;
use lamlens_types::work::SMALL_FILE;

use crate::plan::Plan;

/// These amounts are for a program of up to [`SMALL_FILE`] bytes. A larger one gets more in
/// proportion.
const RUNNING: u64 = 3_000_000_000;
const PRINTING: u64 = 900_000_000;
/// One part in this many is kept back.
const KEPT_BACK: u64 = 6;
const MEMORY: u64 = 528 << 20;
const MAX_MEMORY: u64 = 1 << 30;
/// What an item gets even when all memory is taken.
const MIN_MEMORY: usize = 64 << 10;

/// Of one unit of the checker's work.
pub(crate) const WORK_OF_CHECKING: u64 = 25;
/// It keeps what a small program prints under 8 MB.
pub(crate) const WORK_OF_PRINTED_BYTE: u64 = 120;
/// A value or a type of this many bytes is printed whatever is left.
const MIN_WIDTH: usize = 400;

pub(crate) struct Reserve {
    pub(crate) running: Work,
    pub(crate) printing: Work,
    /// What is added to those two for each item.
    shares: [u64; 2],
    memory: usize,
}

impl Reserve {
    /// For a run of so many items. Unless the plan asks for more, it bounds only memory.
    pub(crate) fn new(plan: &Plan, items: usize) -> Reserve {
        let small = SMALL_FILE as u64;
        let scaled = |amount: u64| amount / small * plan.size.max(small);
        let memory = scaled(MEMORY).min(MAX_MEMORY) as usize;
        if !plan.has_reserve {
            return Reserve {
                memory,
                ..Reserve::unbounded()
            };
        }
        let checking: u64 = plan
            .steps
            .iter()
            .map(|step| step.summary.work_borrowed)
            .sum();
        let running = scaled(RUNNING) - (WORK_OF_CHECKING * checking).min(RUNNING / 2);
        let totals = [running, scaled(PRINTING)];
        let [running, printing] = totals.map(|total| Work::new(total - total / KEPT_BACK));
        Reserve {
            running,
            printing,
            shares: totals.map(|total| total / KEPT_BACK / items.max(1) as u64),
            memory,
        }
    }

    /// For an editor, where an item's result must not depend on items that it doesn't use.
    pub(crate) fn unbounded() -> Reserve {
        Reserve {
            running: Work::unbounded(),
            printing: Work::unbounded(),
            shares: [0; 2],
            memory: MAX_MEMORY as usize,
        }
    }

    pub(crate) fn begin_item(&self) {
        self.running.clear_debt();
        self.running.add(self.shares[0]);
        self.printing.add(self.shares[1]);
    }

    /// A trace prints as it runs, so a third of the work for printing goes to running.
    pub(crate) fn begin_trace(&self) {
        self.begin_item();
        let moved = self.printing.left().min(PRINTING) / 3;
        self.printing.spend(moved);
        self.running.add(moved);
    }

    /// The memory for an item that may have `own`, when the items above hold on to `held`.
    pub(crate) fn memory(&self, own: usize, held: usize) -> usize {
        own.min(self.memory.max(own).saturating_sub(held).max(MIN_MEMORY))
    }

    /// How many bytes may still be printed.
    pub(crate) fn width(&self) -> usize {
        let bytes = self.printing.left() / WORK_OF_PRINTED_BYTE;
        bytes.clamp(MIN_WIDTH as u64, u32::MAX.into()) as usize
    }
}

/// The bytes of a text in JSON, where it is longest.
pub fn printed_size(text: &str) -> usize {
    let size = |byte: u8| match byte {
        ..b' ' => 6,
        b'"' | b'\\' => 2,
        _ => 1,
    };
    text.bytes().map(size).sum()
}
