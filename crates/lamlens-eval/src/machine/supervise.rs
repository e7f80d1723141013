//! The outer loop: between stretches of execution it grows the stack, collects garbage, and keeps
//! to the budget.

use std::sync::atomic::{AtomicBool, Ordering};

use super::code::Entry;
use super::state::{Machine, Pause};
use super::value::Value;
use super::{Halt, NO_RULE, Session};
use crate::{Budget, Limit};

const STEPS_BETWEEN_PAUSES: u64 = 16 * 1024;

const SPARE_REGISTERS: usize = 64;
/// What all the items of a file may hold on to together.
const TOTAL_MEMORY: usize = 1 << 30;
/// What an item gets even when the total is used up.
const MINIMUM_MEMORY: usize = 1 << 20;
/// An item that is cut short gives back its cells if it made more than this many and no older cell
/// can reach them.
const CELLS_WORTH_RECLAIMING: usize = 100_000;

impl Session {
    pub(super) fn run(
        &mut self,
        entry: Entry,
        budget: Budget,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        (self.store.old_cells, self.store.new_cells_escaped) = (self.store.cells.len(), false);
        let mut machine = Machine {
            pc: entry.pc as usize,
            ..Machine::default()
        };
        let result = self.supervise(&mut machine, budget, cancelled);
        if matches!(result, Err(Halt::Limit(_) | Halt::Cancelled)) {
            let store = &mut self.store;
            if !store.new_cells_escaped
                && store.cells.len() > store.old_cells + CELLS_WORTH_RECLAIMING
            {
                store.cells.truncate(store.old_cells);
                store.cells.shrink_to_fit();
            }
            self.collect(&mut [], usize::MAX);
        }
        result
    }

    fn supervise(
        &mut self,
        machine: &mut Machine,
        budget: Budget,
        cancelled: &AtomicBool,
    ) -> Result<Value, Halt> {
        let held = self.bytes(machine) + self.heap.bytes();
        let most = held
            + budget.memory.min(
                TOTAL_MEMORY
                    .max(budget.memory)
                    .saturating_sub(held)
                    .max(MINIMUM_MEMORY),
            );
        // What the heap is known to keep alive. Garbage doesn't count.
        let (mut steps, mut live) = (0, 0);
        loop {
            let height = machine.base + self.program.registers;
            if machine.stack.len() < height {
                let length = height + height / 4 + SPARE_REGISTERS;
                machine.stack.reserve_exact(length - machine.stack.len());
                machine.stack.resize(length, Value::UNIT);
            }
            let granted = STEPS_BETWEEN_PAUSES.min(budget.steps - steps) as i64;
            machine.fuel = granted;
            if let Some(value) = self.run_stretch(machine)? {
                return Ok(value);
            }
            steps += (granted - machine.fuel) as u64;
            let other_bytes = self.bytes(machine);
            if self.heap.is_due() {
                // Registers above the running call hold old values, which would point nowhere after
                // this.
                machine
                    .stack
                    .truncate(machine.base + self.program.registers);
                self.collect(&mut machine.stack, most.saturating_sub(other_bytes));
                live = self.heap.bytes();
            }
            if cancelled.load(Ordering::Relaxed) {
                return Err(Halt::Cancelled);
            } else if steps > budget.steps {
                return Err(Halt::Limit(Limit::Steps));
            } else if other_bytes + live > most {
                return Err(Halt::Limit(Limit::Memory));
            }
        }
    }

    /// Runs until the item has its value, or the fuel, the stack or the heap runs low.
    fn run_stretch(&mut self, machine: &mut Machine) -> Result<Option<Value>, Halt> {
        loop {
            match machine.execute(&self.program, &mut self.heap, &mut self.store) {
                Pause::Low => return Ok(None),
                Pause::NoRoom => self.heap.make_room(),
                Pause::Uncompiled => {
                    self.compile_callee(machine)?;
                    // The new code may need a higher stack.
                    return Ok(None);
                }
                Pause::LargeNumbers => self.calculate(machine)?,
                Pause::Uncommon => {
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

    fn collect(&mut self, stack: &mut [Value], most_bytes: usize) {
        let stores = self
            .saved_stores
            .iter_mut()
            .flatten()
            .chain(&mut self.store.cells);
        self.heap.collect(
            stack
                .iter_mut()
                .chain(&mut self.program.constants)
                .chain(stores),
            most_bytes,
        );
    }
}
