//! The machine's heap: one vector of objects, with a copying garbage collector (Cheney's).
//!
//! An object is a header and then its words. Making one moves the top, and nothing is done to drop
//! one.

use std::mem;

use super::value::{Label, Value};
use crate::buffer::{Buffer, buffer};

/// The heap grows by at least this many words between collections.
const MINIMUM_GROWTH: usize = 64 * 1024;

/// Room for objects is made this many words at a time, which fit the processor's cache.
const ROOM: usize = 2 * 1024;

/// A larger space is given back after a collection.
const MAX_SPARE: usize = 4 * MINIMUM_GROWTH;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its tag is a function, and its words are what it captured.
    Closure,
    /// Its tag is its shape: see [`records`](super::records).
    Record,
    /// Its tag is a label, and its word is the payload. Most variants are [`Value::labelled`] instead.
    Variant,
    // The words of the rest are not values.
    /// A number too large to be small, least significant word first.
    Big,
    Float,
    /// Its tag is its length in bytes: see [`strings`](super::strings).
    String,
    /// While collecting: its tag is its new address.
    Moved,
}

/// From the low end: 3 bits of kind, 29 of length, and 32 of tag.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Header(u64);

impl Header {
    /// That of no object.
    pub(super) const NONE: Header = Header(u64::MAX);

    pub(super) fn new(kind: Kind, length: usize, tag: u32) -> Header {
        Header(kind as u64 | (length as u64) << 3 | u64::from(tag) << 32)
    }

    pub(super) fn kind(self) -> Kind {
        use Kind::*;
        [Closure, Record, Variant, Big, Float, String, Moved][self.0 as usize & 0b111]
    }

    fn is(self, kind: Kind) -> bool {
        self.0 & 0b111 == kind as u64
    }

    pub(super) fn length(self) -> usize {
        self.0 as u32 as usize >> 3
    }

    pub(super) fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

pub(super) struct Heap {
    words: Buffer<Value>,
    /// Where the objects end, and the room for new ones starts.
    top: usize,
    /// The next collection copies into this, so that it needs no fresh pages.
    spare: Buffer<Value>,
    /// Past this length it is time to collect.
    threshold: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        let mut words = buffer();
        // Growing to this by doubling would touch fresh pages at each size.
        words.reserve_exact(2 * MINIMUM_GROWTH);
        Heap {
            words,
            top: 0,
            spare: buffer(),
            threshold: MINIMUM_GROWTH,
        }
    }
}

impl Heap {
    /// Makes an object whose words must be set next. `None` if there is no room.
    #[inline(always)]
    pub(super) fn allocate(&mut self, header: Header) -> Option<Value> {
        let (start, end) = (self.top, self.top + 1 + header.length());
        if end > self.words.len() {
            return None;
        }
        self.words[start] = Value(header.0);
        self.top = end;
        Some(Value::object(start))
    }

    /// `None` if there is no room.
    #[inline(always)]
    pub(super) fn make_pair(
        &mut self,
        header: Header,
        [first, second]: [Value; 2],
    ) -> Option<Value> {
        let start = self.top;
        *self.words.get_mut(start..)?.first_chunk_mut()? = [Value(header.0), first, second];
        self.top = start + 3;
        Some(Value::object(start))
    }

    /// The two words of a value, if it is an object with this header.
    #[inline(always)]
    pub(super) fn pair(&self, value: Value, header: Header) -> Option<[Value; 2]> {
        let &[found, first, second] = self.words.get(value.address()..)?.first_chunk()?;
        (found.0 == header.0).then_some([first, second])
    }

    pub(super) fn make_room(&mut self) {
        self.words.resize(self.words.len() + ROOM, Value::UNIT);
    }

    pub(super) fn make(
        &mut self,
        kind: Kind,
        tag: u32,
        words: impl ExactSizeIterator<Item = Value>,
    ) -> Value {
        let header = Header::new(kind, words.len(), tag);
        let object = loop {
            match self.allocate(header) {
                Some(object) => break object,
                None => self.make_room(),
            }
        };
        for (index, word) in words.enumerate() {
            self.set_word(object, index, word);
        }
        object
    }

    #[inline(always)]
    pub(super) fn set_word(&mut self, object: Value, index: usize, word: Value) {
        self.words[object.address() + 1 + index] = word;
    }

    #[inline(always)]
    pub(super) fn header(&self, value: Value) -> Option<Header> {
        Some(Header(self.words.get(value.address())?.0))
    }

    /// The tag of a value, if it is an object of this kind.
    #[inline(always)]
    pub(super) fn tag(&self, value: Value, kind: Kind) -> Option<u32> {
        let header = self.header(value)?;
        header.is(kind).then(|| header.tag())
    }

    #[inline(always)]
    pub(super) fn word(&self, object: Value, index: usize) -> Value {
        self.words[object.address() + 1 + index]
    }

    #[inline(always)]
    pub(super) fn words(&self, object: Value) -> &[Value] {
        &self.words[object.address() + 1..][..Header(self.words[object.address()].0).length()]
    }

    /// The label and the payload of a value, if it is a variant.
    #[inline(always)]
    pub(super) fn variant(&self, value: Value) -> Option<(Label, Value)> {
        match value.as_labelled() {
            Some(variant) => Some(variant),
            None => Some((self.tag(value, Kind::Variant)?, self.word(value, 0))),
        }
    }

    /// Twice what the objects take, since a collection needs room for a copy.
    pub(super) fn bytes(&self) -> usize {
        2 * self.top * size_of::<Value>()
    }

    pub(super) fn is_due(&self) -> bool {
        self.top > self.threshold
    }

    /// Keeps what the roots can reach, and updates them. The next collection comes at about
    /// `most_bytes` at the latest.
    pub(super) fn collect<'r>(
        &mut self,
        roots: impl Iterator<Item = &'r mut Value>,
        most_bytes: usize,
    ) {
        let (mut kept, mut visited) = (mem::replace(&mut self.spare, buffer()), 0);
        kept.reserve_exact(self.top.next_multiple_of(MINIMUM_GROWTH));
        for root in roots {
            (*root, visited) = (self.moved(*root, &mut kept), visited + 1);
        }
        let mut at = 0;
        while let Some(&Value(header)) = kept.get(at) {
            let (header, start) = (Header(header), at + 1);
            at = start + header.length();
            if matches!(header.kind(), Kind::Closure | Kind::Record | Kind::Variant) {
                for index in start..at {
                    kept[index] = self.moved(kept[index], &mut kept);
                }
            }
        }
        visited += kept.len();
        let room = (most_bytes / (2 * size_of::<Value>())).saturating_sub(kept.len());
        self.threshold = kept.len() + visited.min(room).max(visited / 8).max(MINIMUM_GROWTH);
        self.top = kept.len();
        let mut old = mem::replace(&mut self.words, kept);
        if old.capacity() <= MAX_SPARE {
            old.clear();
            self.spare = old;
        } else {
            // Making room below may need a copy.
            drop(old);
        }
        // Left to itself, the vector would double.
        self.words.shrink_to(4 * self.threshold);
        let capacity = (self.threshold + MINIMUM_GROWTH / 2).next_multiple_of(MINIMUM_GROWTH);
        self.words.reserve_exact(capacity - self.words.len());
    }

    fn moved(&mut self, value: Value, kept: &mut Buffer<Value>) -> Value {
        if let Some((label, object)) = value.as_labelled() {
            return Value::labelled(label, self.moved(object, kept));
        }
        let Some(header) = self.header(value) else {
            return value;
        };
        if header.is(Kind::Moved) {
            return Value::object(header.tag() as usize);
        }
        let (old, new) = (value.address(), kept.len());
        kept.extend_from_slice(&self.words[old..=old + header.length()]);
        self.words[old] = Value(Header::new(Kind::Moved, 0, new as u32).0);
        Value::object(new)
    }
}
