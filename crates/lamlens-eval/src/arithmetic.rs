//! The arithmetic of the operators, on naturals of any size, which all evaluators share.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use lamlens_hir::{Builtin, Literal, Operator};

use crate::meter::WORK_OF_EFFORT;
use crate::{Limit, MAX_BITS};

/// The result, and the effort that it took.
pub(crate) fn calculate(
    operator: Operator,
    left: &UBig,
    right: &UBig,
    work_left: u64,
) -> Result<(Literal, u64), Limit> {
    let words = |number: &UBig| number.as_words().len() as u64;
    let (shorter, longer) = (words(left).min(words(right)), words(left).max(words(right)));
    let (number, work) = match operator {
        Operator::Equal => return Ok((Literal::Bool(left == right), 1 + shorter / 32)),
        Operator::AtMost => return Ok((Literal::Bool(left <= right), 1 + shorter / 32)),
        Operator::Add => (left + right, longer),
        Operator::Subtract if left > right => (left - right, longer),
        Operator::Subtract => (UBig::ZERO, longer),
        // Schoolbook for short factors, and better than that for long ones.
        Operator::Multiply => {
            let work = longer * shorter.min(8 * shorter.isqrt()).max(1);
            // It can't be stopped once it has begun.
            if work / 16 * WORK_OF_EFFORT > work_left {
                return Err(Limit::Work);
            }
            (left * right, work)
        }
    };
    if number.bit_len() > MAX_BITS {
        Err(Limit::NumberSize)
    } else {
        Ok((Literal::Nat(number), 2 + work / 16))
    }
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
