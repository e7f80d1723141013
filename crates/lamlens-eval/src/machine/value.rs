//! Run-time values. Each is one word: the address of an object in the heap, such an address with a
//! variant's label, a constant, a location, or a small number.

/// Opaque outside this crate: see [`Readback`](super::Readback). It is good until the session's
/// next evaluation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Value(pub(super) u64);

/// An index into the program's names.
pub(super) type Label = u32;

// Where the words of each sort start. Addresses come first, so a value is an object exactly if it
// is an index into the heap.
const LABELLED: u64 = 1 << 32;
const CONSTANTS: u64 = 1 << 61;
const LOCATIONS: u64 = 1 << 62;
const NUMBERS: u64 = 1 << 63;

impl Value {
    pub(super) const UNIT: Value = Value(CONSTANTS);
    pub(super) const FALSE: Value = Value(CONSTANTS + 1);
    pub(super) const TRUE: Value = Value(CONSTANTS + 2);

    /// `number` must be below 2⁶³.
    pub(super) fn small(number: u64) -> Value {
        Value(NUMBERS | number)
    }

    pub(super) fn nat(number: u64) -> Option<Value> {
        (number < NUMBERS).then(|| Value::small(number))
    }

    pub(super) fn object(address: usize) -> Value {
        Value(address as u64)
    }

    pub(super) fn location(cell: usize) -> Value {
        Value(LOCATIONS + cell as u64)
    }

    /// The way back from a call: where the caller goes on, and where its registers start.
    pub(super) fn link(pc: usize, base: usize) -> Value {
        Value::small((base as u64) << 32 | pc as u64)
    }

    pub(super) fn as_link(self) -> (usize, usize) {
        (self.0 as u32 as usize, ((self.0 - NUMBERS) >> 32) as usize)
    }

    /// A variant whose payload is an object needs no object of its own.
    pub(super) fn labelled(label: u32, object: Value) -> Value {
        Value((u64::from(label) + 1) * LABELLED + object.0)
    }

    pub(super) fn as_labelled(self) -> Option<(u32, Value)> {
        (LABELLED..CONSTANTS)
            .contains(&self.0)
            .then(|| ((self.0 / LABELLED - 1) as u32, Value(self.0 % LABELLED)))
    }

    /// `None` unless this and the sum are small numbers.
    pub(super) fn plus(self, number: u64) -> Option<Value> {
        if !self.is_small() {
            return None;
        }
        self.0.checked_add(number).map(Value)
    }

    /// Stops at 0. `None` unless this is a small number.
    pub(super) fn minus(self, number: u64) -> Option<Value> {
        if !self.is_small() {
            return None;
        }
        Some(Value((self.0 - number).max(NUMBERS)))
    }

    pub(super) fn is_at_most(self, number: u32) -> bool {
        self.0.wrapping_sub(NUMBERS) <= number.into()
    }

    fn is_small(self) -> bool {
        self.0 >= NUMBERS
    }

    pub(super) fn as_small(self) -> Option<u64> {
        self.0.checked_sub(NUMBERS)
    }

    pub(super) fn as_location(self) -> Option<usize> {
        (LOCATIONS..NUMBERS)
            .contains(&self.0)
            .then(|| (self.0 - LOCATIONS) as usize)
    }

    pub(super) fn is_object(self) -> bool {
        self.0 < LABELLED
    }

    /// Whether a cell may be reached through this.
    pub(super) fn is_pointer(self) -> bool {
        self.0 < CONSTANTS || self.as_location().is_some()
    }

    /// For a value that is no object, this is past the end of any heap.
    pub(super) fn address(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Value {
        if value { Value::TRUE } else { Value::FALSE }
    }
}
