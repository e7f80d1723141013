//! What the operators give, on naturals of any size, booleans and strings. All evaluators share it.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use lamlens_hir::{Builtin, Literal, Operator};

use crate::meter::WORK_OF_EFFORT;
use crate::{Limit, MAX_BITS, Meter};

/// Joining strings takes room for the operands, the result and copies of it, so one string may have
/// only this part of an item's memory.
const MEMORY_PER_BYTE_OF_TEXT: usize = 8;
const BYTES_OF_TEXT_PER_EFFORT: usize = 64;

/// An operator, or a predefined function that works as one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Infix(Operator),
    Div,
    Mod,
}

/// E-Op, where both operands are needed. `None` if they are of the wrong sorts.
pub(crate) fn operate(
    operation: Operation,
    left: &Literal,
    right: &Literal,
    meter: &mut Meter<'_>,
) -> Result<Option<Literal>, Limit> {
    use Operation::Infix;
    let outcome = match (operation, left, right) {
        (_, Literal::Nat(left), Literal::Nat(right)) => {
            calculate(operation, left, right, meter.work_left())?
        }
        (Infix(Operator::Append), Literal::String(left), Literal::String(right)) => {
            let length = left.len() + right.len();
            allow_text(length, meter.memory())?;
            let joined = [left.as_str(), right].concat();
            Some((Literal::String(joined.into()), effort_of_text(length)))
        }
        (Infix(operator), Literal::String(left), Literal::String(right)) => {
            let effort = effort_of_text(left.len().min(right.len()));
            equality(operator, left == right).map(|holds| (Literal::Bool(holds), effort))
        }
        (Infix(operator), Literal::Bool(left), Literal::Bool(right)) => {
            equality(operator, left == right).map(|holds| (Literal::Bool(holds), 1))
        }
        _ => None,
    };
    Ok(outcome.map(|(result, effort)| {
        meter.spend(effort);
        result
    }))
}

/// The result, and the effort that it took. `None` if the operation is not one on numbers.
pub(crate) fn calculate(
    operation: Operation,
    left: &UBig,
    right: &UBig,
    work_left: u64,
) -> Result<Option<(Literal, u64)>, Limit> {
    use Operation::{Div, Infix, Mod};
    let words = |number: &UBig| number.as_words().len() as u64;
    let (shorter, longer) = (words(left).min(words(right)), words(left).max(words(right)));
    let truth = |holds: bool| Ok(Some((Literal::Bool(holds), 1 + shorter / 32)));
    // These can't be stopped once they have begun.
    let affordable = |work: u64| match work / 16 * WORK_OF_EFFORT > work_left {
        true => Err(Limit::Work),
        false => Ok(work),
    };
    let (number, work) = match operation {
        Infix(Operator::Equal) => return truth(left == right),
        Infix(Operator::Unequal) => return truth(left != right),
        Infix(Operator::Below) => return truth(left < right),
        Infix(Operator::AtMost) => return truth(left <= right),
        Infix(Operator::Above) => return truth(left > right),
        Infix(Operator::AtLeast) => return truth(left >= right),
        Infix(Operator::Append | Operator::And | Operator::Or) => return Ok(None),
        Infix(Operator::Add) => (left + right, longer),
        Infix(Operator::Subtract) if left > right => (left - right, longer),
        Infix(Operator::Subtract) => (UBig::ZERO, longer),
        Infix(Operator::Multiply) => {
            let work = affordable(work_of_product(shorter, longer))?;
            (left * right, work)
        }
        Div if right.is_zero() || left < right => (UBig::ZERO, shorter),
        Mod if right.is_zero() || left < right => (left.clone(), words(left)),
        Div | Mod => {
            let work = affordable(3 * work_of_product(shorter, longer - shorter + 1))?;
            (
                if operation == Div {
                    left / right
                } else {
                    left % right
                },
                work,
            )
        }
    };
    if number.bit_len() > MAX_BITS {
        Err(Limit::NumberSize)
    } else {
        Ok(Some((Literal::Nat(number), 2 + work / 16)))
    }
}

/// For factors of so many words: schoolbook for short ones, and better than that for long ones.
fn work_of_product(first: u64, second: u64) -> u64 {
    let (shorter, longer) = (first.min(second), first.max(second));
    longer * shorter.min(8 * shorter.isqrt()).max(1)
}

/// What `==` or `!=` gives. `None` for another operator.
#[inline(always)]
pub(crate) fn equality(operator: Operator, are_equal: bool) -> Option<bool> {
    match operator {
        Operator::Equal => Some(are_equal),
        Operator::Unequal => Some(!are_equal),
        _ => None,
    }
}

/// The left operand with which `&&` or `||` doesn't need its right one, and which is then the result.
pub(crate) fn decisive_operand(operator: Operator) -> Option<bool> {
    match operator {
        Operator::And => Some(false),
        Operator::Or => Some(true),
        _ => None,
    }
}

/// Whether an item with this much memory may make a string of this many bytes.
pub(crate) fn allow_text(length: usize, memory: usize) -> Result<(), Limit> {
    if length > (memory / MEMORY_PER_BYTE_OF_TEXT).min(i32::MAX as usize) {
        return Err(Limit::Memory);
    }
    Ok(())
}

/// The effort of copying or comparing this many bytes.
pub(crate) fn effort_of_text(length: usize) -> u64 {
    2 + (length / BYTES_OF_TEXT_PER_EFFORT) as u64
}

/// The operator and right operand that a predefined function amounts to: `succ n` is `n + 1`.
#[inline]
pub(crate) fn as_operator(function: Builtin) -> Option<(Operator, u32)> {
    match function {
        Builtin::Succ => Some((Operator::Add, 1)),
        Builtin::Pred => Some((Operator::Subtract, 1)),
        Builtin::IsZero => Some((Operator::Equal, 0)),
        _ => None,
    }
}

pub(crate) fn as_division(function: Builtin) -> Option<Operation> {
    match function {
        Builtin::Div => Some(Operation::Div),
        Builtin::Mod => Some(Operation::Mod),
        _ => None,
    }
}

/// Whether a predefined function waits for a second argument.
pub(crate) fn is_binary(function: Builtin) -> bool {
    matches!(function, Builtin::TimesFloat | Builtin::Div | Builtin::Mod)
}
