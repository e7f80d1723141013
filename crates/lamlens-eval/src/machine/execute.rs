//! The machine's inner loop. It runs instructions until the stack, the heap or the budget needs
//! `supervise`.

use lamlens_hir::term::Operator;

use super::code::{
    ARGUMENT, CLOSURE, Entry, FunctionId, LINK, Op, Program, SECOND_ARGUMENT, Slot, Version,
};
use super::heap::Kind;
use super::value::Value;
use super::{Halt, numbers, records};
use crate::Stuck;

const NO_RULE: Halt = Halt::Stuck(Stuck::NoRule);

/// The state of one item's evaluation.
#[derive(Default)]
pub(super) struct Machine {
    pub(super) stack: Vec<Value>,
    /// Where the running function's registers start.
    pub(super) base: usize,
    pub(super) pc: usize,
    /// The steps until the next pause.
    pub(super) fuel: i64,
    pub(super) handlers: Vec<Handler>,
    pub(super) cells_at_start: usize,
    /// A cell from before this item was given a value that may point to a new one.
    pub(super) new_cells_escaped: bool,
}

pub(super) struct Handler {
    pc: usize,
    base: usize,
    payload: usize,
    catches_error: bool,
}

pub(super) enum Pause {
    Finished(Value),
    /// The fuel, the stack or the heap has run low.
    Low,
    Uncompiled(FunctionId, Version),
}

impl Machine {
    /// What changes at every instruction is in local variables, so that it can stay in the
    /// processor's registers.
    #[inline(never)]
    pub(super) fn execute(
        &mut self,
        program: &mut Program,
        store: &mut Vec<Value>,
    ) -> Result<Pause, Halt> {
        let Program {
            code,
            functions,
            entries,
            registers,
            heap,
            constants,
            offsets,
            stuck,
            ..
        } = program;
        let (code, entries, stack) = (&code[..], &entries[..], &mut self.stack[..]);
        let (mut pc, mut base, mut fuel, highest_base) =
            (self.pc, self.base, self.fuel, stack.len() - *registers);

        macro_rules! at {
            ($register:expr) => {
                stack[base + $register as usize]
            };
        }
        macro_rules! or_stuck {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => return Err(NO_RULE),
                }
            };
        }
        /// Writes the result of an instruction that allocates, or takes this many steps.
        macro_rules! made {
            ($to:expr, $value_and_steps:expr) => {{
                let (value, steps): (Value, u64) = $value_and_steps;
                (at!($to), fuel) = (value, fuel - steps as i64);
                if fuel < 0 || heap.is_due() {
                    break Pause::Low;
                }
            }};
        }
        /// With `$frame`, a new call starts at that register. Without, it takes the running one's
        /// place.
        macro_rules! enter {
            ($entry:expr, $closure:expr, [$argument:expr $(, $second:expr)?] $(, $frame:expr)?) => {{
                let (closure, arguments) = ($closure, [$argument $(, $second)?]);
                let Entry { pc: start, cost } = $entry;
                $(
                    base += $frame as usize;
                    at!(LINK) = Value::small((pc as u64) << 32 | u64::from($frame));
                )?
                for (register, argument) in [ARGUMENT, SECOND_ARGUMENT].into_iter().zip(arguments) {
                    at!(register) = argument;
                }
                at!(CLOSURE) = closure;
                (pc, fuel) = (start as usize, fuel - i64::from(cost));
                if fuel < 0 || base > highest_base {
                    break Pause::Low;
                }
            }};
        }
        macro_rules! call {
            ($closure:expr, $argument:expr $(, $frame:expr)?) => {{
                let closure = $closure;
                let entry = entries[or_stuck!(heap.tag(closure, Kind::Closure)) as usize];
                enter!(entry, closure, [$argument] $(, $frame)?)
            }};
        }
        /// The entry of another version of a closure's function. If that has to be compiled, this
        /// instruction is run again afterwards.
        macro_rules! version {
            ($closure:expr, $field:ident, $version:expr) => {{
                let function = or_stuck!(heap.tag($closure, Kind::Closure));
                let Some(entry) = functions[function as usize].$field else {
                    pc -= 1;
                    break Pause::Uncompiled(function, $version);
                };
                entry
            }};
        }
        macro_rules! operate {
            ($operator:expr, $to:expr, $left:expr, $right:expr) => {{
                let (left, right) = ($left, $right);
                match numbers::small($operator, left, right) {
                    Some(result) => at!($to) = result,
                    None => made!($to, numbers::large(heap, $operator, left, right)?),
                }
            }};
        }

        let pause = loop {
            let op = &code[pc];
            pc += 1;
            let mut jump_unless = |holds: bool, by: u32| {
                if !holds {
                    pc += by as usize
                }
            };
            match *op {
                Op::Move { to, from } => at!(to) = at!(from),
                Op::Immediate { to, value } => at!(to) = value,
                Op::Constant { to, index } => at!(to) = constants[index as usize],
                Op::Captured { to, index } => at!(to) = heap.word(at!(CLOSURE), index as usize),
                Op::Closure { to, function } => {
                    let captures = &functions[function as usize].captures;
                    let closure = heap.begin(Kind::Closure, function, captures.len());
                    for capture in captures {
                        heap.push(match capture.slot {
                            Slot::Register(register) => at!(register),
                            Slot::Captured(index) => heap.word(at!(CLOSURE), index as usize),
                        });
                    }
                    made!(to, (closure, 0));
                }
                Op::Call {
                    to,
                    function,
                    argument,
                } => call!(at!(function), at!(argument), to),
                Op::CallCaptured {
                    to,
                    index,
                    argument,
                } => {
                    call!(heap.word(at!(CLOSURE), index as usize), at!(argument), to)
                }
                Op::TailCall { function, argument } => call!(at!(function), at!(argument)),
                Op::CallBinary {
                    to,
                    function,
                    arguments: [first, second],
                } => {
                    let entry = version!(at!(function), binary, Version::Binary);
                    enter!(entry, at!(function), [at!(first), at!(second)], to)
                }
                Op::TailCallBinary {
                    function,
                    arguments: [first, second],
                } => {
                    let entry = version!(at!(function), binary, Version::Binary);
                    enter!(entry, at!(function), [at!(first), at!(second)])
                }
                Op::Fix {
                    to,
                    function,
                    is_tail,
                } => {
                    let closure = at!(function);
                    let entry = version!(closure, under_fix, Version::UnderFix);
                    if is_tail {
                        enter!(entry, closure, [closure])
                    } else {
                        enter!(entry, closure, [closure], to)
                    }
                }
                Op::Return { from } => {
                    let link = at!(LINK).0 >> 1;
                    at!(CLOSURE) = at!(from);
                    (pc, base) = ((link >> 32) as usize, base - link as u32 as usize);
                }
                Op::Finish { from } => break Pause::Finished(at!(from)),
                Op::Jump { by } => jump_unless(false, by),
                Op::JumpUnless { condition, by } => jump_unless(at!(condition) == Value::TRUE, by),
                Op::JumpUnlessEqual { left, right, by } => {
                    jump_unless(at!(left) == Value::small(right.into()), by)
                }
                Op::JumpUnlessAtMost { left, right, by } => jump_unless(
                    at!(left)
                        .as_small()
                        .is_some_and(|left| left <= right.into()),
                    by,
                ),
                Op::JumpUnlessPositive { number, by } => {
                    let number = at!(number);
                    jump_unless(
                        number.as_small().map_or_else(
                            || heap.tag(number, Kind::Big).is_some(),
                            |small| small > 0,
                        ),
                        by,
                    );
                }
                Op::JumpUnlessLabel {
                    variant,
                    label,
                    to,
                    by,
                } => {
                    let variant = at!(variant);
                    jump_unless(or_stuck!(heap.tag(variant, Kind::Variant)) == label, by);
                    at!(to) = heap.word(variant, 0);
                }
                Op::Add { to, left, right } => operate!(Operator::Add, to, at!(left), at!(right)),
                Op::AddSmall { to, left, right } => {
                    operate!(Operator::Add, to, at!(left), Value::small(right.into()))
                }
                Op::SubtractSmall { to, left, right } => {
                    operate!(
                        Operator::Subtract,
                        to,
                        at!(left),
                        Value::small(right.into())
                    )
                }
                Op::Operate {
                    operator,
                    to,
                    left,
                    right,
                } => operate!(operator, to, at!(left), at!(right)),
                Op::TimesFloat { to, left, right } => {
                    made!(
                        to,
                        (
                            or_stuck!(numbers::times_float(heap, at!(left), at!(right))),
                            0
                        )
                    )
                }
                Op::Ref { to, content } => {
                    store.push(at!(content));
                    made!(to, (Value::location(store.len() - 1), 1));
                }
                Op::Deref { to, cell } => at!(to) = store[or_stuck!(at!(cell).as_location())],
                Op::Assign { to, cell, content } => {
                    let (cell, content) = (or_stuck!(at!(cell).as_location()), at!(content));
                    if cell < self.cells_at_start
                        && content.as_object().or(content.as_location()).is_some()
                    {
                        self.new_cells_escaped = true;
                    }
                    (store[cell], at!(to)) = (content, Value::UNIT);
                }
                Op::Record { to, first, labels } => {
                    let values = &stack[base + first as usize..];
                    let record = records::make(heap, labels, constants[labels as usize], values);
                    made!(to, (record, 0));
                }
                Op::Extend { to, first, labels } => made!(
                    to,
                    or_stuck!(records::extend(
                        heap,
                        constants[labels as usize],
                        &stack[base + first as usize..]
                    ))
                ),
                Op::Project { to, record, label } => {
                    let (record, offset) = (at!(record), &mut offsets[label as usize]);
                    if Some(or_stuck!(heap.tag(record, Kind::Record))) == offset.shape {
                        at!(to) = heap.word(record, 1 + offset.index as usize);
                    } else {
                        made!(to, or_stuck!(records::project(heap, record, label, offset)));
                    }
                }
                Op::Restrict { to, record, label } => {
                    made!(to, or_stuck!(records::restrict(heap, at!(record), label)))
                }
                Op::Variant { to, label, payload } => {
                    made!(
                        to,
                        (
                            heap.make(Kind::Variant, label, [at!(payload)].into_iter()),
                            0
                        )
                    )
                }

                Op::Try {
                    payload,
                    by,
                    catches_error,
                } => self.handlers.push(Handler {
                    pc: pc + by as usize,
                    base,
                    payload: payload as usize,
                    catches_error,
                }),
                Op::EndTry => {
                    self.handlers.pop();
                }
                Op::Raise { .. } | Op::Error => {
                    let payload = if let Op::Raise { payload } = *op {
                        Some(at!(payload))
                    } else {
                        None
                    };
                    let handler = std::iter::from_fn(|| self.handlers.pop())
                        .find(|handler| handler.catches_error || payload.is_some());
                    let handler = handler.ok_or(Halt::Raised(payload))?;
                    (pc, base) = (handler.pc, handler.base);
                    at!(handler.payload) = payload.unwrap_or(Value::UNIT);
                }
                Op::Stuck { index } => return Err(Halt::Stuck(stuck[index as usize].clone())),
            }
        };
        (self.pc, self.base, self.fuel) = (pc, base, fuel);
        Ok(pause)
    }
}
