//! Arithmetic on naturals of any size. Those that fit a word are not boxed.

use dashu_int::{UBig, Word};
use lamlens_hir::{Literal, Operator};

use super::heap::{Heap, Kind};
use super::value::Value;
use super::{Halt, NO_RULE};
use crate::arithmetic::calculate;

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
pub(super) fn is_positive(heap: &Heap, number: Value) -> bool {
    match number.as_small() {
        Some(small) => small > 0,
        None => heap.tag(number, Kind::Big).is_some(),
    }
}

/// `None` unless the operands and the result are all small.
#[inline(always)]
pub(super) fn small(operator: Operator, left: Value, right: Value) -> Option<Value> {
    let right = right.as_small()?;
    match operator {
        Operator::Add => left.plus(right),
        Operator::Subtract => left.minus(right),
        Operator::Multiply => Value::nat(left.as_small()?.checked_mul(right)?),
        Operator::Equal => Some(Value::from(left.as_small()? == right)),
        Operator::AtMost => Some(Value::from(left.as_small()? <= right)),
    }
}

/// The result, and how many steps it is worth.
pub(super) fn large(
    heap: &mut Heap,
    operator: Operator,
    left: Value,
    right: Value,
    work_left: u64,
) -> Result<(Value, u64), Halt> {
    let (left, right) = widen(heap, left).zip(widen(heap, right)).ok_or(NO_RULE)?;
    let (result, effort) = calculate(operator, &left, &right, work_left).map_err(Halt::Limit)?;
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
