//! The machine's inner loop, for the instructions that programs spend their time in.
//!
//! It calls no function and grows no vector, so that its state stays in the processor's registers.
//! For anything else it pauses.

use std::cell::Cell;
use std::hint::cold_path;

use lamlens_hir::Operator;

use super::code::{
    ARGUMENT, CLOSURE, Callee, Entry, LINK, Op, Program, RESULT, Register, SECOND_ARGUMENT, Slot,
    THIRD_ARGUMENT, Version,
};
use super::heap::{Header, Heap, Kind};
use super::numbers;
use super::records::Offset;
use super::state::{Machine, Pause, Store};
use super::value::{Label, Value};
use crate::arithmetic::Operation::{self, Infix};

/// What the inner loop works on.
struct Running<'a> {
    program: &'a Program,
    heap: &'a mut Heap,
    store: &'a mut Store,
    stack: &'a [Cell<Value>],
    /// The stack from the running call's first register on.
    registers: &'a [Cell<Value>],
    pc: usize,
    /// This stays in memory, since the processor has no register to spare.
    fuel: &'a Cell<i64>,
}

impl Machine {
    #[inline(never)]
    pub(super) fn execute(
        &mut self,
        program: &Program,
        heap: &mut Heap,
        store: &mut Store,
    ) -> Pause {
        let stack = Cell::from_mut(&mut self.stack[..]).as_slice_of_cells();
        let mut running = Running {
            program,
            heap,
            store,
            stack,
            registers: &stack[self.base..],
            pc: self.pc,
            fuel: Cell::from_mut(&mut self.fuel),
        };
        let pause = loop {
            if let Err(pause) = running.step() {
                break pause;
            }
        };
        (self.pc, self.base) = (running.pc, running.base());
        pause
    }
}

impl Running<'_> {
    #[inline(always)]
    fn step(&mut self) -> Result<(), Pause> {
        match self.program.code[self.pc] {
            Op::Move { to, from } => self.produce(to, self.get(from)),
            Op::Immediate { to, value } => self.produce(to, value),
            Op::Constant { to, index } => self.produce(to, self.program.constants[index as usize]),
            Op::Captured { to, index } => self.produce(to, self.read(Slot::Captured(index))),
            Op::Object {
                to,
                first_slot,
                header,
            } => {
                let object = self.object(header, first_slot)?;
                self.produce(to, object);
            }
            Op::Pair { to, header, words } => {
                let pair = self.pair(header, words)?;
                self.produce(to, pair);
            }
            Op::LabelledPair {
                to,
                header,
                words,
                label,
            } => {
                let pair = self.pair(header, words)?;
                self.produce(to, Value::labelled(label, pair));
            }
            Op::Variant { to, label, payload } => {
                let variant = self.variant(label, self.get(payload))?;
                self.produce(to, variant);
            }
            Op::Project {
                to,
                record,
                label,
                ref last,
            } => {
                let field = self.project(self.get(record), label, last)?;
                self.produce(to, field);
            }
            Op::Unpair { to, record, header } => match self.heap.pair(self.get(record), header) {
                Some([first, second]) => {
                    self.set(to[0], first);
                    self.set(to[1], second);
                    self.pc += 3;
                }
                None => self.jump_unless(false, 0),
            },

            Op::Call {
                to,
                ref callee,
                argument,
            } => self.call(Some(to), callee, Version::Unary, [self.get(argument)])?,
            Op::TailCall {
                ref callee,
                argument,
            } => self.call(None, callee, Version::Unary, [self.get(argument)])?,
            Op::CallBinary {
                to,
                ref callee,
                arguments,
            } => self.call(Some(to), callee, Version::Binary, self.get_all(arguments))?,
            Op::TailCallBinary {
                ref callee,
                arguments,
            } => self.call(None, callee, Version::Binary, self.get_all(arguments))?,
            Op::CallTernary {
                to,
                ref callee,
                arguments,
            } => self.call(Some(to), callee, Version::Ternary, self.get_all(arguments))?,
            Op::TailCallTernary {
                ref callee,
                arguments,
            } => self.call(None, callee, Version::Ternary, self.get_all(arguments))?,
            Op::Recur {
                to,
                entry,
                argument,
            } => self.enter(Some(to), entry, self.get(CLOSURE), [self.get(argument)])?,
            Op::RecurBinary {
                to,
                entry,
                arguments,
            } => self.enter(Some(to), entry, self.get(CLOSURE), self.get_all(arguments))?,
            Op::TailRecur { entry, arguments } => {
                self.enter(None, entry, self.get(CLOSURE), self.get_all(arguments))?
            }
            Op::Fix { to, ref callee } => {
                self.call(to, callee, Version::UnderFix, [self.read(callee.slot)])?
            }

            Op::Jump { by } => self.jump_unless(false, by),
            Op::JumpUnless { condition, by } => {
                self.jump_unless(self.get(condition) == Value::TRUE, by)
            }
            Op::JumpUnlessEqual { left, right, by } => {
                self.jump_unless(self.get(left) == Value::small(right.into()), by)
            }
            Op::JumpUnlessAtMost { left, right, by } => {
                self.jump_unless(self.get(left).is_at_most(right), by)
            }
            Op::JumpUnlessAbove { left, right, by } => {
                self.jump_unless(numbers::is_above(self.heap, self.get(left), right), by)
            }
            Op::JumpUnlessLabel {
                variant,
                label,
                to,
                by,
            } => match self.heap.variant(self.get(variant)) {
                Some((found, payload)) => {
                    self.set(to, payload);
                    self.jump_unless(found == label, by);
                }
                // An arm for a variant may stand among those for numbers.
                None => self.jump_unless(false, by),
            },

            Op::Add { to, left, right } => {
                self.operate(Infix(Operator::Add), to, self.get(left), self.get(right))?
            }
            Op::AddSmall { to, left, right } => self.operate(
                Infix(Operator::Add),
                to,
                self.get(left),
                Value::small(right.into()),
            )?,
            Op::SubtractSmall { to, left, right } => self.operate(
                Infix(Operator::Subtract),
                to,
                self.get(left),
                Value::small(right.into()),
            )?,
            Op::Operate {
                operation,
                to,
                left,
                right,
            } => self.operate(operation, to, self.get(left), self.get(right))?,

            Op::Deref { to, cell } => {
                let content = self.store.get(self.get(cell)).ok_or(Pause::NoRule)?;
                self.produce(to, content);
            }
            Op::Assign { to, cell, content } => {
                let (cell, content) = (self.get(cell), self.get(content));
                self.store.set(cell, content).ok_or(Pause::NoRule)?;
                self.produce(to, Value::UNIT);
            }
            Op::Uncommon(_) => return Err(Pause::Uncommon),
        }
        Ok(())
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Value {
        self.registers[register as usize].get()
    }

    #[inline(always)]
    fn get_all<const COUNT: usize>(&self, registers: [Register; COUNT]) -> [Value; COUNT] {
        let mut values = [Value::UNIT; COUNT];
        for (value, register) in values.iter_mut().zip(registers) {
            *value = self.get(register);
        }
        values
    }

    #[inline(always)]
    fn set(&self, register: Register, value: Value) {
        self.registers[register as usize].set(value);
    }

    #[inline(always)]
    fn read(&self, slot: Slot) -> Value {
        slot.read(self.heap, |register| self.get(register))
    }

    /// Ends an instruction with its result, which may end the call too.
    #[inline(always)]
    fn produce(&mut self, to: Register, value: Value) {
        self.set(to, value);
        if to == RESULT {
            let (pc, base) = self.get(LINK).as_link();
            (self.pc, self.registers) = (pc, &self.stack[base..]);
        } else {
            self.pc += 1;
        }
    }

    #[inline(always)]
    fn jump_unless(&mut self, holds: bool, by: u32) {
        self.pc += 1;
        if !holds {
            // This keeps it a branch, which the processor can guess, and not a sum that it must wait for.
            cold_path();
            self.pc += by as usize;
        }
    }

    #[inline(always)]
    fn base(&self) -> usize {
        self.stack.len() - self.registers.len()
    }

    #[inline(always)]
    fn tag(&self, value: Value, kind: Kind) -> Result<u32, Pause> {
        self.heap.tag(value, kind).ok_or(Pause::NoRule)
    }

    #[inline(always)]
    fn allocate(&mut self, header: Header) -> Result<Value, Pause> {
        self.heap.allocate(header).ok_or(Pause::NoRoom)
    }

    #[inline(always)]
    fn object(&mut self, header: Header, first_slot: u32) -> Result<Value, Pause> {
        let slots = &self.program.slots[first_slot as usize..][..header.length()];
        let object = self.allocate(header)?;
        for (index, &slot) in slots.iter().enumerate() {
            self.heap.set_word(object, index, self.read(slot));
        }
        Ok(object)
    }

    #[inline(always)]
    fn pair(&mut self, header: Header, words: [Register; 2]) -> Result<Value, Pause> {
        let words = self.get_all(words);
        self.heap.make_pair(header, words).ok_or(Pause::NoRoom)
    }

    #[inline(always)]
    fn variant(&mut self, label: Label, payload: Value) -> Result<Value, Pause> {
        if payload.is_object() {
            return Ok(Value::labelled(label, payload));
        }
        let variant = self.allocate(Header::new(Kind::Variant, 1, label))?;
        self.heap.set_word(variant, 0, payload);
        Ok(variant)
    }

    #[inline(always)]
    fn project(
        &mut self,
        record: Value,
        label: Label,
        last: &Cell<Offset>,
    ) -> Result<Value, Pause> {
        let mut offset = last.get();
        if self.heap.header(record) != Some(offset.header) {
            cold_path();
            let found = self.program.shapes.find(self.heap, record, label);
            offset = found.ok_or(Pause::NoRule)?;
            self.fuel.update(|fuel| fuel - i64::from(offset.index / 8));
            if offset.is_reusable() {
                last.set(offset);
            }
        }
        Ok(self.heap.word(record, offset.index as usize))
    }

    #[inline(always)]
    fn call<const ARITY: usize>(
        &mut self,
        frame: Option<Register>,
        callee: &Callee,
        version: Version,
        arguments: [Value; ARITY],
    ) -> Result<(), Pause> {
        let closure = self.read(callee.slot);
        let header = self.heap.header(closure).ok_or(Pause::NoRule)?;
        let (last, mut entry) = callee.last.get();
        if header != last {
            cold_path();
            let function = self.tag(closure, Kind::Closure)?;
            entry = self
                .program
                .entry(function, version)
                .ok_or(Pause::Uncompiled)?;
            callee.last.set((header, entry));
        }
        self.enter(frame, entry, closure, arguments)
    }

    /// With a `frame`, a new call starts at that register. Without, it takes the running one's
    /// place.
    #[inline(always)]
    fn enter<const ARITY: usize>(
        &mut self,
        frame: Option<Register>,
        Entry { pc, cost }: Entry,
        closure: Value,
        arguments: [Value; ARITY],
    ) -> Result<(), Pause> {
        if let Some(frame) = frame {
            let link = Value::link(self.pc + 1, self.base());
            self.registers = &self.registers[frame as usize..];
            self.set(LINK, link);
        }
        self.set(CLOSURE, closure);
        for (register, argument) in [ARGUMENT, SECOND_ARGUMENT, THIRD_ARGUMENT]
            .into_iter()
            .zip(arguments)
        {
            self.set(register, argument);
        }
        self.pc = pc as usize;
        self.fuel.update(|fuel| fuel - i64::from(cost.get()));
        if self.fuel.get() < 0 || frame.is_some() && self.registers.len() < self.program.registers {
            return Err(Pause::Low);
        }
        Ok(())
    }

    #[inline(always)]
    fn operate(
        &mut self,
        operation: Operation,
        to: Register,
        left: Value,
        right: Value,
    ) -> Result<(), Pause> {
        let result =
            numbers::small(self.heap, operation, left, right).ok_or(Pause::LargeOperands)?;
        self.produce(to, result);
        Ok(())
    }
}
