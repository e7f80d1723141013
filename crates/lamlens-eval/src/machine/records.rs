//! The operations on records. Each gives its result and the steps that it counts as, or `None` if
//! no rule applies.

use super::code::{Label, Offset};
use super::heap::{Heap, Kind};
use super::value::Value;

/// The shape of a record that extension or restriction has made.
pub(super) const COMPUTED_SHAPE: u32 = u32::MAX;

/// `values` starts with one for each label.
#[inline(always)]
pub(super) fn make(heap: &mut Heap, shape: u32, labels: Value, values: &[Value]) -> Value {
    let count = heap.words(labels).len();
    let record = heap.begin(Kind::Record, shape, 1 + count);
    heap.push(labels);
    for &value in &values[..count] {
        heap.push(value);
    }
    record
}

/// `values` starts with one for each label, and then the record to extend.
pub(super) fn extend(heap: &mut Heap, labels: Value, values: &[Value]) -> Option<(Value, u64)> {
    let newer = heap.words(labels).len();
    let (tail, older) = (values[newer], heap.labels(values[newer])?.len());
    let all = heap.begin(Kind::Labels, 0, newer + older);
    heap.push_from(labels, 0..newer);
    heap.push_from(heap.word(tail, 0), 0..older);
    let record = heap.begin(Kind::Record, COMPUTED_SHAPE, 1 + newer + older);
    heap.push(all);
    for &value in &values[..newer] {
        heap.push(value);
    }
    heap.push_from(tail, 1..1 + older);
    Some((record, steps_to_copy(older)))
}

/// Searches for the label, and notes where it was for the next record of this shape.
pub(super) fn project(
    heap: &Heap,
    record: Value,
    label: Label,
    offset: &mut Offset,
) -> Option<(Value, u64)> {
    let index = newest(heap, record, label)?;
    *offset = Offset {
        shape: heap
            .tag(record, Kind::Record)
            .filter(|&shape| shape != COMPUTED_SHAPE),
        index: index as u32,
    };
    Some((heap.word(record, 1 + index), index as u64 / 8))
}

pub(super) fn restrict(heap: &mut Heap, record: Value, label: Label) -> Option<(Value, u64)> {
    let (index, count) = (newest(heap, record, label)?, heap.labels(record)?.len());
    let labels = heap.begin(Kind::Labels, 0, count - 1);
    for part in [0..index, index + 1..count] {
        heap.push_from(heap.word(record, 0), part);
    }
    let rest = heap.begin(Kind::Record, COMPUTED_SHAPE, count);
    heap.push(labels);
    for part in [1..1 + index, 2 + index..1 + count] {
        heap.push_from(record, part);
    }
    Some((rest, steps_to_copy(count)))
}

#[inline(always)]
fn newest(heap: &Heap, record: Value, label: Label) -> Option<usize> {
    heap.labels(record)?
        .iter()
        .position(|&other| other == Value(label.into()))
}

fn steps_to_copy(fields: usize) -> u64 {
    2 + fields as u64 / 8
}
