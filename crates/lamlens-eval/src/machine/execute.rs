//! Runs compiled code. Values, calls and handlers are on three heap stacks, so depth is bounded by memory alone.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamlens_types::term::Operator;
use smallvec::smallvec;

use super::code::{FunctionId, Label, Op, Program, Slot};
use super::value::{Object, Parts, Record, Value, live_bytes};
use super::{Halt, numbers};
use crate::{Budget, Limit, Stuck};

/// Memory and cancellation are looked at this often.
const STEPS_BETWEEN_CHECKS: u64 = 4096;
/// An item that is cut short gives back its cells if it made more than this many and no older cell can reach them.
const CELLS_WORTH_RECLAIMING: usize = 100_000;

const NO_RULE: Halt = Halt::Stuck(Stuck::NoRule);

/// A point of execution: the next instruction, and where the running function's frame starts.
#[derive(Clone, Copy)]
struct Control {
    pc: usize,
    base: usize,
}

struct Handler {
    resume: Control,
    stack_height: usize,
    call_depth: usize,
    catches_error: bool,
}

struct Machine<'a> {
    program: &'a Program,
    store: &'a mut Vec<Value>,
    stack: Vec<Value>,
    /// Where each unfinished call returns to.
    calls: Vec<Control>,
    handlers: Vec<Handler>,
    budget: Budget,
    steps: u64,
    next_check: u64,
    cancelled: &'a AtomicBool,
    bytes_at_start: usize,
    cells_at_start: usize,
    /// A cell from before this item was given a value that may point to a new one.
    new_cells_escaped: bool,
}

pub(crate) fn run(
    program: &Program,
    store: &mut Vec<Value>,
    entry: usize,
    budget: Budget,
    cancelled: &AtomicBool,
) -> Result<Value, Halt> {
    let cells_at_start = store.len();
    let mut machine = Machine {
        program,
        store,
        stack: Vec::new(),
        calls: Vec::new(),
        handlers: Vec::new(),
        budget,
        steps: 0,
        next_check: STEPS_BETWEEN_CHECKS.min(budget.steps),
        cancelled,
        bytes_at_start: live_bytes(),
        cells_at_start,
        new_cells_escaped: false,
    };
    let result = machine.execute(Control { pc: entry, base: 0 });
    if matches!(result, Err(Halt::Limit(_)))
        && !machine.new_cells_escaped
        && store.len() > cells_at_start + CELLS_WORTH_RECLAIMING
    {
        store.truncate(cells_at_start);
        store.shrink_to_fit();
    }
    result
}

impl Machine<'_> {
    fn execute(&mut self, mut at: Control) -> Result<Value, Halt> {
        let program = self.program;
        loop {
            let op = program.code[at.pc];
            at.pc += 1;
            match op {
                Op::Constant(index) => self.stack.push(program.constants[index as usize].clone()),
                Op::Nat(number) => self.stack.push(Value::Nat(number.into())),
                Op::Local(index) => at = self.load(Slot::Frame(index), at)?,
                Op::Captured(index) => at = self.load(Slot::Captured(index), at)?,
                Op::Closure(function) => self.close(function, at)?,
                Op::Call => at = self.call(at)?,
                Op::TailCall => at = self.tail_call(at)?,
                Op::Return => {
                    let result = self.pop()?;
                    self.unwind_to(at.base + 1);
                    self.replace_top(result)?;
                    let Some(caller) = self.calls.pop() else { return Err(NO_RULE) };
                    at = caller;
                }
                Op::Finish => return self.pop(),
                Op::Fix => {
                    let Value::Closure(closure) = self.pop()? else { return Err(NO_RULE) };
                    at = self.unroll(closure, at)?;
                }
                Op::Jump(by) => at.pc += by as usize,
                Op::JumpIfFalse(by) => {
                    let condition = self.pop()?;
                    at.pc += if matches!(condition, Value::False) { by as usize } else { 0 };
                    condition.discard();
                }
                Op::MatchLabel(label, by) => match self.top()? {
                    Value::Variant(variant) if variant.head == label => *self.top()? = variant.parts[0].clone(),
                    _ => at.pc += by as usize,
                },
                Op::MatchZero(by) => match self.top()? {
                    Value::Nat(0) => {}
                    _ => at.pc += by as usize,
                },
                Op::MatchSucc(by) => match self.top()? {
                    Value::Nat(1..) | Value::Big(_) => self.operate(Operator::Subtract, Value::Nat(1))?,
                    _ => at.pc += by as usize,
                },
                Op::Pop => self.pop()?.discard(),
                Op::Unbind => self.pop().and_then(|result| self.replace_top(result))?,
                Op::Operator(operator) => {
                    let right = self.pop()?;
                    self.operate(operator, right)?;
                }
                Op::OperatorWith(operator, right) => self.operate(operator, Value::Nat(right.into()))?,
                Op::TimesFloat => match (self.pop()?, self.top()?) {
                    (Value::Float(right), Value::Float(left)) => {
                        *left = (f64::from_bits(*left) * f64::from_bits(right)).to_bits()
                    }
                    _ => return Err(NO_RULE),
                },
                Op::Ref => {
                    let location = Value::Location(self.store.len());
                    let content = std::mem::replace(self.top()?, location);
                    self.store.push(content);
                }
                Op::Deref => {
                    let Value::Location(cell) = *self.top()? else { return Err(NO_RULE) };
                    self.replace_top(self.store[cell].clone())?;
                }
                Op::Assign => {
                    let (content, &mut Value::Location(cell)) = (self.pop()?, self.top()?) else {
                        return Err(NO_RULE);
                    };
                    self.new_cells_escaped |= cell < self.cells_at_start && content.may_point();
                    std::mem::replace(&mut self.store[cell], content).discard();
                    self.replace_top(Value::Unit)?;
                }
                Op::Record(shape) => {
                    let labels = program.shapes[shape as usize].clone();
                    let values = self.take(labels.len());
                    self.stack.push(Value::Record(Object::new(labels, values)));
                }
                Op::Extend(shape) => self.extend(&program.shapes[shape as usize])?,
                Op::Project(label) => {
                    let (record, index) = self.field(label)?;
                    self.stack.push(record.parts[index].clone());
                }
                Op::Restrict(label) => self.restrict(label)?,
                Op::Variant(label) => {
                    let payload = self.pop()?;
                    self.stack.push(Value::Variant(Object::new(label, smallvec![payload])));
                }
                Op::Try { handler, catches_error } => self.handlers.push(Handler {
                    resume: Control { pc: at.pc + handler as usize, ..at },
                    stack_height: self.stack.len(),
                    call_depth: self.calls.len(),
                    catches_error,
                }),
                Op::EndTry => _ = self.handlers.pop(),
                Op::Raise => at = self.pop().and_then(|payload| self.raise(Some(payload)))?,
                Op::Error => at = self.raise(None)?,
                Op::Stuck(index) => return Err(Halt::Stuck(program.stuck[index as usize].clone())),
            }
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<Value, Halt> {
        match self.stack.pop() {
            Some(value) => Ok(value),
            None => Err(NO_RULE),
        }
    }

    #[inline(always)]
    fn top(&mut self) -> Result<&mut Value, Halt> {
        match self.stack.last_mut() {
            Some(value) => Ok(value),
            None => Err(NO_RULE),
        }
    }

    #[inline(always)]
    fn replace_top(&mut self, value: Value) -> Result<(), Halt> {
        std::mem::replace(self.top()?, value).discard();
        Ok(())
    }

    #[inline(always)]
    fn unwind_to(&mut self, height: usize) {
        while self.stack.len() > height
            && let Some(value) = self.stack.pop()
        {
            value.discard();
        }
    }

    fn take(&mut self, count: usize) -> Parts {
        self.stack.drain(self.stack.len() - count..).collect()
    }

    #[inline(always)]
    fn slot(&self, slot: Slot, at: Control) -> Result<&Value, Halt> {
        match slot {
            Slot::Frame(index) => Ok(&self.stack[at.base + index as usize]),
            Slot::Captured(index) => match &self.stack[at.base] {
                Value::Closure(running) => Ok(&running.parts[index as usize]),
                _ => Err(NO_RULE),
            },
        }
    }

    #[inline(always)]
    fn load(&mut self, slot: Slot, at: Control) -> Result<Control, Halt> {
        match self.slot(slot, at)? {
            Value::Fix(closure) => self.unroll(closure.clone(), at),
            value => {
                self.stack.push(value.clone());
                Ok(at)
            }
        }
    }

    fn close(&mut self, function: FunctionId, at: Control) -> Result<(), Halt> {
        let captures = &self.program.function(function).captures;
        let mut captured = Parts::with_capacity(captures.len());
        for capture in captures {
            captured.push(self.slot(capture.slot, at)?.clone());
        }
        self.stack.push(Value::Closure(Object::new(function, captured)));
        Ok(())
    }

    /// E-FixBeta: runs the closure's body with `fix` of the closure for its parameter.
    fn unroll(&mut self, closure: Rc<Object<FunctionId>>, at: Control) -> Result<Control, Halt> {
        self.stack.push(Value::Closure(closure.clone()));
        self.stack.push(Value::Fix(closure));
        if matches!(self.program.code[at.pc], Op::Return) { self.tail_call(at) } else { self.call(at) }
    }

    #[inline(always)]
    fn call(&mut self, at: Control) -> Result<Control, Halt> {
        self.calls.push(at);
        self.enter(self.stack.len() - 2)
    }

    /// The new frame takes the place of the old.
    #[inline(always)]
    fn tail_call(&mut self, at: Control) -> Result<Control, Halt> {
        let (argument, function) = (self.pop()?, self.pop()?);
        self.unwind_to(at.base);
        self.stack.push(function);
        self.stack.push(argument);
        self.enter(at.base)
    }

    #[inline(always)]
    fn enter(&mut self, base: usize) -> Result<Control, Halt> {
        let Value::Closure(closure) = &self.stack[base] else { return Err(NO_RULE) };
        let function = self.program.function(closure.head);
        self.spend(function.cost)?;
        Ok(Control { pc: function.entry, base })
    }

    /// Applies an operator to the value on top and `right`.
    #[inline(always)]
    fn operate(&mut self, operator: Operator, right: Value) -> Result<(), Halt> {
        if let (&mut Value::Nat(a), &Value::Nat(b)) = (self.top()?, &right)
            && let Some(result) = numbers::small(operator, a, b)
        {
            right.discard();
            return self.replace_top(result);
        }
        let (result, steps) = numbers::large(operator, self.top()?, right)?;
        self.replace_top(result)?;
        self.spend(steps)
    }

    /// Takes the record on top, and finds its newest field of a label.
    #[inline(always)]
    fn field(&mut self, label: Label) -> Result<(Rc<Record>, usize), Halt> {
        let Value::Record(record) = self.pop()? else { return Err(NO_RULE) };
        let Some(index) = record.head.iter().position(|&other| other == label) else { return Err(NO_RULE) };
        self.spend(index as u64 / 32)?;
        Ok((record, index))
    }

    fn extend(&mut self, labels: &[Label]) -> Result<(), Halt> {
        let Value::Record(tail) = self.pop()? else { return Err(NO_RULE) };
        let mut values = Parts::with_capacity(labels.len() + tail.parts.len());
        values.extend(self.take(labels.len()).into_iter().chain(tail.parts.iter().cloned()));
        self.push_copied_record(labels.iter().chain(tail.head.iter()).copied().collect(), values)
    }

    fn restrict(&mut self, label: Label) -> Result<(), Halt> {
        let (record, index) = self.field(label)?;
        let (mut labels, mut values) = (record.head.to_vec(), record.parts.clone());
        labels.remove(index);
        values.remove(index);
        self.push_copied_record(labels.into(), values)
    }

    fn push_copied_record(&mut self, labels: Rc<[Label]>, values: Parts) -> Result<(), Halt> {
        let steps = 2 + labels.len() as u64 / 2;
        self.stack.push(Value::Record(Object::new(labels, values)));
        self.spend(steps)
    }

    /// Unwinds to the nearest handler that takes this exception. `None` is `error`.
    fn raise(&mut self, payload: Option<Value>) -> Result<Control, Halt> {
        while let Some(handler) = self.handlers.pop() {
            if payload.is_some() || handler.catches_error {
                self.stack.truncate(handler.stack_height);
                self.calls.truncate(handler.call_depth);
                self.stack.push(payload.unwrap_or(Value::Unit));
                return Ok(handler.resume);
            }
        }
        Err(Halt::Raised(payload))
    }

    #[inline(always)]
    fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.steps += steps;
        if self.steps > self.next_check { self.check_budget() } else { Ok(()) }
    }

    #[cold]
    fn check_budget(&mut self) -> Result<(), Halt> {
        let stacks = size_of_val(&self.stack[..]) + size_of_val(&self.calls[..]) + size_of_val(&self.handlers[..]);
        let cells = size_of_val(&self.store[self.cells_at_start..]);
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Halt::Cancelled)
        } else if self.steps > self.budget.steps {
            Err(Halt::Limit(Limit::Steps))
        } else if stacks + cells + live_bytes().saturating_sub(self.bytes_at_start) > self.budget.memory {
            Err(Halt::Limit(Limit::Memory))
        } else {
            self.next_check = (self.steps + STEPS_BETWEEN_CHECKS).min(self.budget.steps);
            Ok(())
        }
    }
}
