//! Run-time values. Each is one word: a small number, a constant, a location, or the address of an
//! object in the heap.

/// Opaque outside this crate: see [`Readback`](super::Readback). It is good until the session's
/// next evaluation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Value(pub(super) u64);

// A small number has its low bit set. Anything else has one of these in its low three bits.
const OBJECT: u64 = 0b010;
const LOCATION: u64 = 0b100;

impl Value {
    pub(super) const UNIT: Value = Value(0);
    pub(super) const FALSE: Value = Value(0b1000);
    pub(super) const TRUE: Value = Value(0b10000);

    /// `number` must be below 2⁶³.
    pub(super) fn small(number: u64) -> Value {
        Value(number << 1 | 1)
    }

    pub(super) fn nat(number: u64) -> Option<Value> {
        (number >> 63 == 0).then(|| Value::small(number))
    }

    pub(super) fn object(address: usize) -> Value {
        Value((address as u64) << 3 | OBJECT)
    }

    pub(super) fn location(cell: usize) -> Value {
        Value((cell as u64) << 3 | LOCATION)
    }

    pub(super) fn as_small(self) -> Option<u64> {
        (self.0 & 1 == 1).then_some(self.0 >> 1)
    }

    pub(super) fn as_object(self) -> Option<usize> {
        (self.0 & 0b111 == OBJECT).then_some(self.address())
    }

    pub(super) fn as_location(self) -> Option<usize> {
        (self.0 & 0b111 == LOCATION).then_some(self.address())
    }

    pub(super) fn address(self) -> usize {
        (self.0 >> 3) as usize
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Value {
        if value { Value::TRUE } else { Value::FALSE }
    }
}
