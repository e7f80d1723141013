//! Run-time values, and the count of the memory that they hold.

use std::cell::Cell;
use std::rc::Rc;

use dashu_int::UBig;
use lamlens_types::Name;
use smallvec::SmallVec;

use super::code::{FunctionId, Label};

thread_local! {
    /// Values never leave the thread that made them.
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

pub(crate) fn live_bytes() -> usize {
    LIVE_BYTES.get()
}

/// Opaque outside this crate: see [`Readback`](super::Readback).
///
/// Every payload is one integer or pointer, so that a value travels in two registers and not through memory.
#[derive(Clone)]
#[expect(private_interfaces, reason = "other crates only pass values back")]
pub enum Value {
    Unit,
    False,
    True,
    Nat(u64),
    /// The bits of an `f64`.
    Float(u64),
    Location(usize),
    /// A number past `u64::MAX`.
    Big(Rc<Big>),
    String(Rc<Name>),
    /// Its parts are the locals that it captured.
    Closure(Rc<Object<FunctionId>>),
    /// `fix` of a closure, bound to that closure's parameter. Every use of the variable runs it again.
    Fix(Rc<Object<FunctionId>>),
    /// Fields newest first.
    Record(Rc<Record>),
    Variant(Rc<Object<Label>>),
}

pub(crate) type Parts = SmallVec<[Value; 2]>;

pub(crate) type Record = Object<Rc<[Label]>>;

pub(crate) struct Object<Head> {
    pub(crate) head: Head,
    pub(crate) parts: Parts,
}

pub(crate) struct Big(pub(crate) UBig);

impl From<bool> for Value {
    #[inline(always)]
    fn from(value: bool) -> Value {
        if value { Value::True } else { Value::False }
    }
}

impl Value {
    /// Drops a value, without a call in the common case that it owns nothing.
    #[inline(always)]
    pub(crate) fn discard(self) {
        match self {
            Value::Unit | Value::False | Value::True | Value::Nat(_) | Value::Float(_) | Value::Location(_) => {
                std::mem::forget(self)
            }
            Value::Closure(closure) => drop(closure),
            _ => drop(self),
        }
    }

    /// How many references there are to the object, if it is one that has parts.
    fn references(&self) -> Option<usize> {
        match self {
            Value::Closure(object) | Value::Fix(object) => Some(Rc::strong_count(object)),
            Value::Record(object) => Some(Rc::strong_count(object)),
            Value::Variant(object) => Some(Rc::strong_count(object)),
            _ => None,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Value::Closure(_))
    }

    /// Whether it could hold a location.
    pub(crate) fn may_point(&self) -> bool {
        matches!(self, Value::Location(_) | Value::Closure(_) | Value::Fix(_) | Value::Record(_) | Value::Variant(_))
    }

    /// The parts of an object that nothing else refers to.
    fn sole_parts(&mut self) -> Option<&mut Parts> {
        match self {
            Value::Closure(object) | Value::Fix(object) => Rc::get_mut(object).map(|object| &mut object.parts),
            Value::Record(object) => Rc::get_mut(object).map(|object| &mut object.parts),
            Value::Variant(object) => Rc::get_mut(object).map(|object| &mut object.parts),
            _ => None,
        }
    }
}

impl<Head> Object<Head> {
    pub(crate) fn new(head: Head, parts: Parts) -> Rc<Self> {
        let object = Object { head, parts };
        LIVE_BYTES.set(live_bytes() + object.bytes());
        Rc::new(object)
    }

    /// Goes by the capacity, which stays the same when the parts are taken out.
    fn bytes(&self) -> usize {
        const REFERENCE_COUNTS: usize = 2 * size_of::<usize>();
        let spilled = if self.parts.spilled() { self.parts.capacity() } else { 0 };
        REFERENCE_COUNTS + size_of::<Self>() + spilled * (size_of::<Value>() + size_of::<Label>())
    }
}

/// A loop can build a chain of any length, so this must not recurse along one.
impl<Head> Drop for Object<Head> {
    fn drop(&mut self) {
        LIVE_BYTES.set(live_bytes() - self.bytes());
        if self.parts.iter().filter_map(Value::references).all(|references| references > self.parts.len()) {
            return;
        }
        let mut pending = Parts::new();
        while let Some(mut value) = pending.pop().or_else(|| self.parts.pop()) {
            if let Some(parts) = value.sole_parts() {
                pending.extend(parts.drain(..));
            }
        }
    }
}

impl Big {
    pub(crate) fn new(number: UBig) -> Rc<Big> {
        let big = Big(number);
        LIVE_BYTES.set(live_bytes() + big.bytes());
        Rc::new(big)
    }

    fn bytes(&self) -> usize {
        size_of::<Big>() + size_of_val(self.0.as_words())
    }
}

impl Drop for Big {
    fn drop(&mut self) {
        LIVE_BYTES.set(live_bytes() - self.bytes());
    }
}
