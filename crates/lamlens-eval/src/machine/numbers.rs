//! Arithmetic on naturals of any size. Those that fit a word are not boxed.

use std::borrow::Cow;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use lamlens_types::term::{Literal, Operator};

use super::Halt;
use super::value::{Big, Value};
use crate::{Limit, MAX_BITS, Stuck};

pub(crate) fn nat(number: UBig) -> Value {
    u64::try_from(&number).map_or_else(|_| Value::Big(Big::new(number)), Value::Nat)
}

/// `None` on overflow.
#[inline(always)]
pub(crate) fn small(operator: Operator, left: u64, right: u64) -> Option<Value> {
    Some(match operator {
        Operator::Add => Value::Nat(left.checked_add(right)?),
        Operator::Subtract => Value::Nat(left.saturating_sub(right)),
        Operator::Multiply => Value::Nat(left.checked_mul(right)?),
        Operator::Equal => Value::from(left == right),
        Operator::AtMost => Value::from(left <= right),
    })
}

/// The result, and how many steps it is worth.
#[cold]
pub(crate) fn large(operator: Operator, left: &Value, right: Value) -> Result<(Value, u64), Halt> {
    let (result, steps) = calculate(operator, &*widen(left)?, &*widen(&right)?).map_err(Halt::Limit)?;
    Ok((
        if let Literal::Nat(number) = result { nat(number) } else { Value::from(result == Literal::Bool(true)) },
        steps,
    ))
}

pub(crate) fn calculate(operator: Operator, left: &UBig, right: &UBig) -> Result<(Literal, u64), Limit> {
    let words = |number: &UBig| number.as_words().len() as u64;
    let (shorter, longer) = (words(left).min(words(right)), words(left).max(words(right)));
    let (number, work) = match operator {
        Operator::Equal => return Ok((Literal::Bool(left == right), 1 + shorter / 32)),
        Operator::AtMost => return Ok((Literal::Bool(left <= right), 1 + shorter / 32)),
        Operator::Add => (left + right, longer),
        Operator::Subtract => (if left > right { left - right } else { UBig::ZERO }, longer),
        // Schoolbook for short factors, and better than that for long ones.
        Operator::Multiply => (left * right, longer * shorter.min(8 * shorter.isqrt()).max(1)),
    };
    if number.bit_len() > MAX_BITS { Err(Limit::NumberSize) } else { Ok((Literal::Nat(number), 2 + work / 16)) }
}

fn widen(value: &Value) -> Result<Cow<'_, UBig>, Halt> {
    match value {
        Value::Nat(number) => Ok(Cow::Owned(UBig::from(*number))),
        Value::Big(big) => Ok(Cow::Borrowed(&big.0)),
        _ => Err(Halt::Stuck(Stuck::NoRule)),
    }
}
