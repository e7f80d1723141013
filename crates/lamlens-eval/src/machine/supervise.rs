//! The outer loop: between stretches of execution it grows the stack, collects garbage, and keeps
//! to the budget.

use std::sync::atomic::{AtomicBool, Ordering};

use super::code::Entry;
use super::state::{Machine, Pause};
use super::value::Value;
use super::{Halt, NO_RULE, Session};
use crate::{Budget, Deadline, Limit, Work};

const STEPS_BETWEEN_PAUSES: u64 = 16 * 1024;

const SPARE_REGISTERS: usize = 64;
/// The most registers that are set aside before they are needed.
const MAX_SPARE_REGISTERS: usize = 1 << 20;
/// An item that is cut short gives back its cells if it made more than this many and no older cell
/// can reach them.
const CELLS_WORTH_RECLAIMING: usize = 100_000;
const BYTES_WORTH_COLLECTING: usize = 4 << 20;
/// A heap of this size is collected too seldom to hold an item to what little memory is left.
const FULL_HEAP: usize = 256 << 20;
/// About the most memory that one step takes.
const BYTES_OF_STEP: usize = 128;

/// A step takes this much for its call, and as much for each instruction.
const WORK_OF_INSTRUCTION: u64 = 3;
/// Leaving the inner loop for one instruction.
const WORK_OF_PAUSE: u64 = 30;
const WORK_OF_LARGE_OPERANDS: u64 = 100;
/// For this many bytes, as [`Heap::bytes`](super::heap::Heap::bytes) counts them, it takes one unit
/// to make objects, to keep them in a collection, and to get fresh memory.
const BYTES_MADE_PER_UNIT: usize = 5;
const BYTES_KEPT_PER_UNIT: usize = 1;
const FRESH_BYTES_PER_UNIT: usize = 1;

impl Session {
    /// The memory that the items so far hold on to.
    pub fn bytes_held(&mut self, work: &Work) -> usize {
        if std::mem::take(&mut self.has_grown) {
            self.collect(&mut [], usize::MAX, work);
        }
        self.bytes(&Machine::at(0)) + self.heap.bytes()
    }

    pub(super) fn run(
        &mut self,
        entry: Entry,
        budget: Budget,
        work: &Work,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        (self.store.old_cells, self.store.new_cells_escaped) = (self.store.cells.len(), false);
        let before = self.heap.bytes();
        let result = self.supervise(&mut Machine::at(entry.pc as usize), budget, work, cancelled);
        // A collection after every item would take time in proportion to the whole heap.
        self.has_grown = self.heap.bytes() > before + (before / 8).max(BYTES_WORTH_COLLECTING);
        if matches!(result, Err(Halt::Limit(_) | Halt::Cancelled)) {
            let store = &mut self.store;
            if !store.new_cells_escaped
                && store.cells.len() > store.old_cells + CELLS_WORTH_RECLAIMING
            {
                store.cells.truncate(store.old_cells);
                store.cells.shrink_to_fit();
                self.has_grown = true;
            }
            self.bytes_held(work);
        }
        result
    }

    fn supervise(
        &mut self,
        machine: &mut Machine,
        budget: Budget,
        work: &Work,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        let held = self.bytes(machine) + self.heap.bytes();
        let (most, mut peak) = (held.saturating_add(budget.memory), held);
        let counts_garbage = self.heap.bytes() > FULL_HEAP.max(budget.memory.saturating_mul(8));
        let between_pauses = STEPS_BETWEEN_PAUSES.min(1 + (budget.memory / BYTES_OF_STEP) as u64);
        let deadline = Deadline::after(budget.time);
        // What the heap is known to keep alive.
        let (mut steps, mut live) = (0, 0);
        loop {
            let height = machine.base + self.program.registers;
            if machine.stack.len() < height {
                let length = height + (height / 4).min(MAX_SPARE_REGISTERS) + SPARE_REGISTERS;
                machine.stack.reserve(length - machine.stack.len());
                machine.stack.resize(length, Value::UNIT);
            }
            let granted = between_pauses.min(budget.steps - steps) as i64;
            machine.fuel = granted;
            let ending = self.run_stretch(machine, budget, work);
            let taken = (granted - machine.fuel) as u64;
            work.spend(WORK_OF_INSTRUCTION * (1 + self.program.weight_of_step as u64) * taken);
            if let Some(value) = ending? {
                return Ok(value);
            }
            steps += taken;
            let other_bytes = self.bytes(machine);
            if self.heap.is_due() {
                // Registers above the running call hold old values, which would point nowhere after
                // this.
                machine
                    .stack
                    .truncate(machine.base + self.program.registers);
                self.collect(&mut machine.stack, most.saturating_sub(other_bytes), work);
                live = self.heap.bytes();
            } else if counts_garbage {
                live = self.heap.bytes();
            }
            work.spend(((other_bytes + live).saturating_sub(peak) / FRESH_BYTES_PER_UNIT) as u64);
            peak = peak.max(other_bytes + live);
            if cancelled.load(Ordering::Relaxed) {
                return Err(Halt::Cancelled);
            } else if steps > budget.steps {
                return Err(Halt::Limit(Limit::Steps));
            } else if other_bytes + live > most {
                return Err(Halt::Limit(Limit::Memory));
            } else if work.is_used_up() {
                return Err(Halt::Limit(Limit::Work));
            } else if deadline.has_passed() {
                return Err(Halt::Limit(Limit::Time));
            }
        }
    }

    /// Runs until the item has its value, or the fuel, the stack or the heap runs low.
    fn run_stretch(
        &mut self,
        machine: &mut Machine,
        budget: Budget,
        work: &Work,
    ) -> Result<Option<Value>, Halt> {
        loop {
            match machine.execute(&self.program, &mut self.heap, &mut self.store) {
                Pause::Low => return Ok(None),
                Pause::NoRoom => self.heap.make_room(),
                Pause::Uncompiled => {
                    self.compile_callee(machine)?;
                    // The new code may need a higher stack.
                    return Ok(None);
                }
                Pause::LargeOperands => {
                    work.spend(WORK_OF_LARGE_OPERANDS);
                    let before = self.heap.bytes();
                    self.calculate(machine, budget, work)?;
                    // Its steps have counted the making of the result already.
                    work.add(((self.heap.bytes() - before) / BYTES_MADE_PER_UNIT) as u64);
                }
                Pause::Uncommon => {
                    work.spend(WORK_OF_PAUSE);
                    if let Some(value) = self.execute_uncommon(machine)? {
                        return Ok(Some(value));
                    }
                }
                Pause::NoRule => return Err(NO_RULE),
            }
            if machine.fuel < 0 || self.heap.is_due() {
                return Ok(None);
            }
        }
    }

    /// The memory in use outside the heap. The store counts twice, for the room that it takes to
    /// grow.
    fn bytes(&self, machine: &Machine) -> usize {
        (machine.base + 2 * self.store.cells.len()) * size_of::<Value>()
            + 2 * size_of_val(&machine.handlers[..])
            + self.program.bytes()
    }

    fn collect(&mut self, stack: &mut [Value], most_bytes: usize, work: &Work) {
        let made = self.heap.bytes();
        let roots = size_of_val(stack) + size_of_val(&self.store.cells[..]);
        let stores = self
            .saved_stores
            .iter_mut()
            .flatten()
            .chain(&mut self.store.cells[..]);
        self.heap.collect(
            stack
                .iter_mut()
                .chain(&mut self.program.constants)
                .chain(stores),
            most_bytes,
        );
        let kept = self.heap.bytes() + roots / 2;
        work.spend((made / BYTES_MADE_PER_UNIT + kept / BYTES_KEPT_PER_UNIT) as u64);
    }
}
