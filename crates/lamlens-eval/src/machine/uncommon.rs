//! The work that the inner loop pauses for.

use lamlens_hir::Operator;

use super::code::{LINK, Op, RESULT, Register, Uncommon, Version};
use super::heap::Kind;
use super::state::{Handler, Machine};
use super::value::Value;
use super::{Halt, NO_RULE, Session, compile, numbers, strings};
use crate::arithmetic::{Operation, equality};
use crate::{Budget, Limit, Work};

impl Session {
    /// Compiles the version of a function that the call at `pc` needs.
    pub(super) fn compile_callee(&mut self, machine: &Machine) -> Result<(), Halt> {
        let (slot, version) = match &self.program.code[machine.pc] {
            Op::CallBinary { callee, .. } | Op::TailCallBinary { callee, .. } => {
                (callee.slot, Version::Binary)
            }
            Op::CallTernary { callee, .. } => (callee.slot, Version::Ternary),
            Op::TailCallTernary { callee, .. } => (callee.slot, Version::Ternary),
            Op::Fix { callee, .. } => (callee.slot, Version::UnderFix),
            _ => return Err(NO_RULE),
        };
        let closure = slot.read(&self.heap, |register| machine.get(register));
        let function = self.heap.tag(closure, Kind::Closure).ok_or(NO_RULE)?;
        compile::version(&mut self.program, &mut self.heap, function, version)
            .ok_or(Halt::Limit(Limit::Memory))
    }

    /// Runs the operator at `pc` on numbers or strings of any size.
    pub(super) fn calculate(
        &mut self,
        machine: &mut Machine,
        budget: Budget,
        work: &Work,
    ) -> Result<(), Halt> {
        use Operation::Infix;
        let small = |number: u32| Value::small(number.into());
        let (operation, to, left, right) = match self.program.code[machine.pc] {
            Op::Add { to, left, right } => (Infix(Operator::Add), to, left, machine.get(right)),
            Op::AddSmall { to, left, right } => (Infix(Operator::Add), to, left, small(right)),
            Op::SubtractSmall { to, left, right } => {
                (Infix(Operator::Subtract), to, left, small(right))
            }
            Op::Operate {
                operation,
                to,
                left,
                right,
            } => (operation, to, left, machine.get(right)),
            _ => return Err(NO_RULE),
        };
        machine.pc += 1;
        let (heap, left) = (&mut self.heap, machine.get(left));
        let result = match operation {
            Infix(Operator::Append) => strings::append(heap, left, right, budget.memory)?,
            Infix(operator) if heap.tag(left, Kind::String).is_some() => {
                let (left, right) = (heap.words(left), heap.words(right));
                let holds = equality(operator, left == right).ok_or(NO_RULE)?;
                (holds.into(), 1 + left.len() as u64 / 8)
            }
            _ => numbers::large(heap, operation, left, right, work.left())?,
        };
        machine.produce(to, result);
        Ok(())
    }

    /// Gives the item's value, if this instruction ends it.
    pub(super) fn execute_uncommon(
        &mut self,
        machine: &mut Machine,
    ) -> Result<Option<Value>, Halt> {
        let Op::Uncommon(op) = self.program.code[machine.pc] else {
            return Err(NO_RULE);
        };
        machine.pc += 1;
        let (heap, shapes) = (&mut self.heap, &self.program.shapes);
        match op {
            Uncommon::Finish { from } => return Ok(Some(machine.get(from))),
            Uncommon::Ref { to, content } => {
                let location = Value::location(self.store.cells.len());
                self.store.cells.push(machine.get(content));
                machine.produce(to, (location, 1));
            }
            Uncommon::TimesFloat { to, left, right } => {
                let product = numbers::times_float(heap, machine.get(left), machine.get(right));
                machine.produce(to, (product.ok_or(NO_RULE)?, 0));
            }
            Uncommon::Extend { to, newer, older } => {
                let record = shapes.concatenate(heap, machine.get(newer), machine.get(older));
                machine.produce(to, record.ok_or(NO_RULE)?);
            }
            Uncommon::Restrict { to, record, label } => {
                let rest = shapes.restrict(heap, machine.get(record), label);
                machine.produce(to, rest.ok_or(NO_RULE)?);
            }
            Uncommon::Tie {
                closure,
                index,
                later,
            } => {
                heap.set_word(machine.get(closure), index as usize, machine.get(later));
            }
            Uncommon::Try {
                payload,
                by,
                catches_error,
            } => machine.handlers.push(Handler {
                pc: machine.pc + by as usize,
                base: machine.base,
                payload,
                catches_error,
            }),
            Uncommon::EndTry => {
                machine.handlers.pop();
            }
            Uncommon::Raise { payload } => machine.raise(Some(machine.get(payload)))?,
            Uncommon::Error => machine.raise(None)?,
            Uncommon::Stuck { index } => {
                return Err(Halt::Stuck(self.program.stuck[index as usize].clone()));
            }
        }
        Ok(None)
    }
}

impl Machine {
    fn get(&self, register: Register) -> Value {
        self.stack[self.base + register as usize]
    }

    fn set(&mut self, register: Register, value: Value) {
        self.stack[self.base + register as usize] = value;
    }

    /// Ends an instruction that counts as some steps with its result, which may end the call too.
    fn produce(&mut self, to: Register, (value, steps): (Value, u64)) {
        self.set(to, value);
        self.fuel -= steps as i64;
        if to == RESULT {
            (self.pc, self.base) = self.get(LINK).as_link();
        }
    }

    /// Jumps to the nearest handler that catches `raise` with this payload, or `error`.
    fn raise(&mut self, payload: Option<Value>) -> Result<(), Halt> {
        while let Some(handler) = self.handlers.pop() {
            if handler.catches_error || payload.is_some() {
                (self.pc, self.base) = (handler.pc, handler.base);
                self.set(handler.payload, payload.unwrap_or(Value::UNIT));
                return Ok(());
            }
        }
        Err(Halt::Raised(payload))
    }
}
