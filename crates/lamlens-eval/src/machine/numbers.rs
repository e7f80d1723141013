//! Arithmetic on naturals of any size. Those that fit a word are not boxed.

use dashu_int::{UBig, Word};
use lamlens_hir::{Literal, Operator};

use super::heap::{Heap, Kind};
use super::value::Value;
use super::{Halt, NO_RULE};
use crate::arithmetic::{Operation, calculate};

#[allow(
    clippy::useless_conversion,
    reason = "a word has 32 bits on some targets"
)]
pub(super) fn nat(heap: &mut Heap, number: &UBig) -> Value {
    let small = u64::try_from(number).ok().and_then(Value::nat);
    small.unwrap_or_else(|| {
        heap.make(
            Kind::Big,
            0,
            number.as_words().iter().map(|&word| Value(word.into())),
        )
    })
}

pub(super) fn widen(heap: &Heap, value: Value) -> Option<UBig> {
    let words = |_| {
        UBig::from_words(
            &heap
                .words(value)
                .iter()
                .map(|word| word.0 as Word)
                .collect::<Vec<_>>(),
        )
    };
    value
        .as_small()
        .map(UBig::from)
        .or_else(|| heap.tag(value, Kind::Big).map(words))
}

#[inline(always)]
pub(super) fn is_above(heap: &Heap, value: Value, bound: u32) -> bool {
    match value.as_small() {
        Some(small) => small > bound.into(),
        None => heap.tag(value, Kind::Big).is_some(),
    }
}

/// `None` unless the operands and the result each fit a word.
#[inline(always)]
pub(super) fn small(heap: &Heap, operation: Operation, left: Value, right: Value) -> Option<Value> {
    use Operation::{Div, Infix, Mod};
    let both = || left.as_small().zip(right.as_small());
    match operation {
        Infix(Operator::Add) => left.plus(right.as_small()?),
        Infix(Operator::Subtract) => left.minus(right.as_small()?),
        Infix(Operator::Multiply) => Value::nat(left.as_small()?.checked_mul(right.as_small()?)?),
        Infix(Operator::Equal) => are_equal(heap, left, right).map(Value::from),
        Infix(Operator::Unequal) => are_equal(heap, left, right).map(|same| Value::from(!same)),
        Infix(Operator::Below) => both().map(|(left, right)| Value::from(left < right)),
        Infix(Operator::AtMost) => both().map(|(left, right)| Value::from(left <= right)),
        Infix(Operator::Above) => both().map(|(left, right)| Value::from(left > right)),
        Infix(Operator::AtLeast) => both().map(|(left, right)| Value::from(left >= right)),
        Div => both().map(|(left, right)| Value::small(left.checked_div(right).unwrap_or(0))),
        Mod => both().map(|(left, right)| Value::small(left.checked_rem(right).unwrap_or(left))),
        Infix(Operator::Append | Operator::And | Operator::Or) => None,
    }
}

/// `None` for two numbers or two strings of the same length, if that is more than a word. A pattern may
/// compare a number with a variant, which differs.
#[inline(always)]
fn are_equal(heap: &Heap, left: Value, right: Value) -> Option<bool> {
    let (Some(header), Some(other)) = (heap.header(left), heap.header(right)) else {
        return Some(left == right);
    };
    match header.length() {
        _ if header != other => Some(false),
        0 => Some(true),
        1 => Some(heap.word(left, 0) == heap.word(right, 0)),
        _ => None,
    }
}

/// The result, and how many steps it is worth.
pub(super) fn large(
    heap: &mut Heap,
    operation: Operation,
    left: Value,
    right: Value,
    work_left: u64,
) -> Result<(Value, u64), Halt> {
    let (left, right) = widen(heap, left).zip(widen(heap, right)).ok_or(NO_RULE)?;
    let outcome = calculate(operation, &left, &right, work_left).map_err(Halt::Limit)?;
    let (result, effort) = outcome.ok_or(NO_RULE)?;
    let steps = 4 * effort + (left.as_words().len() + right.as_words().len()) as u64 / 8;
    let value = match result {
        Literal::Nat(number) => nat(heap, &number),
        truth => Value::from(truth == Literal::Bool(true)),
    };
    Ok((value, steps))
}

pub(super) fn times_float(heap: &mut Heap, left: Value, right: Value) -> Option<Value> {
    let [left, right] = [left, right].map(|value| {
        heap.tag(value, Kind::Float)
            .map(|_| f64::from_bits(heap.word(value, 0).0))
    });
    Some(heap.make(
        Kind::Float,
        0,
        [Value((left? * right?).to_bits())].into_iter(),
    ))
}
