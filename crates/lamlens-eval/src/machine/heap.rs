//! The machine's heap: one vector of objects, with a copying garbage collector (Cheney's).
//!
//! An object is a header and then its words. Making one is a push, and nothing is done to drop one.

use std::mem;

use super::value::Value;

/// The heap grows by at least this many words between collections.
const MINIMUM_GROWTH: usize = 128 * 1024;

/// A larger space is given back after a collection.
const MAX_SPARE: usize = 4 * MINIMUM_GROWTH;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its tag is a function, and its words are what it captured.
    Closure,
    /// Its words are a `Labels`, and then a value for each, newest first. Its tag is its shape: the
    /// constant that holds those labels, or [`COMPUTED_SHAPE`](super::records::COMPUTED_SHAPE).
    Record,
    /// Its tag is a label, and its word is the payload.
    Variant,
    // The words of the rest are not values.
    Labels,
    /// A number too large to be small, least significant word first.
    Big,
    Float,
    /// Its tag is one of the program's strings.
    String,
    /// While collecting: its tag is its new address.
    Moved,
}

/// From the low end: 3 bits of kind, 29 of length, and 32 of tag.
#[derive(Clone, Copy)]
pub(super) struct Header(u64);

impl Header {
    fn new(kind: Kind, length: usize, tag: u32) -> Header {
        Header(kind as u64 | (length as u64) << 3 | u64::from(tag) << 32)
    }

    pub(super) fn kind(self) -> Kind {
        use Kind::*;
        [Closure, Record, Variant, Labels, Big, Float, String, Moved][self.0 as usize & 0b111]
    }

    fn is(self, kind: Kind) -> bool {
        self.0 & 0b111 == kind as u64
    }

    fn length(self) -> usize {
        self.0 as u32 as usize >> 3
    }

    pub(super) fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

pub(super) struct Heap {
    words: Vec<Value>,
    /// The next collection copies into this, so that it needs no fresh pages.
    spare: Vec<Value>,
    /// Past this length it is time to collect.
    threshold: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            words: Vec::new(),
            spare: Vec::new(),
            threshold: MINIMUM_GROWTH,
        }
    }
}

impl Heap {
    #[inline(always)]
    pub(super) fn make(
        &mut self,
        kind: Kind,
        tag: u32,
        words: impl ExactSizeIterator<Item = Value>,
    ) -> Value {
        let object = self.begin(kind, tag, words.len());
        for word in words {
            self.push(word);
        }
        object
    }

    /// Starts an object. Its words must be pushed next.
    #[inline(always)]
    pub(super) fn begin(&mut self, kind: Kind, tag: u32, length: usize) -> Value {
        self.push(Value(Header::new(kind, length, tag).0));
        Value::object(self.words.len() - 1)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, word: Value) {
        self.words.push(word);
    }

    /// Pushes some of the words of another object.
    pub(super) fn push_from(&mut self, object: Value, words: std::ops::Range<usize>) {
        self.words.extend_from_within(
            object.address() + 1 + words.start..object.address() + 1 + words.end,
        );
    }

    #[inline(always)]
    pub(super) fn header(&self, value: Value) -> Option<Header> {
        Some(Header(self.words.get(value.as_object()?)?.0))
    }

    /// The tag of a value, if it is an object of this kind.
    #[inline(always)]
    pub(super) fn tag(&self, value: Value, kind: Kind) -> Option<u32> {
        self.header(value)
            .filter(|header| header.is(kind))
            .map(Header::tag)
    }

    #[inline(always)]
    pub(super) fn word(&self, object: Value, index: usize) -> Value {
        self.words[object.address() + 1 + index]
    }

    #[inline(always)]
    pub(super) fn words(&self, object: Value) -> &[Value] {
        &self.words[object.address() + 1..][..Header(self.words[object.address()].0).length()]
    }

    /// The labels of a value, if it is a record.
    #[inline(always)]
    pub(super) fn labels(&self, value: Value) -> Option<&[Value]> {
        self.tag(value, Kind::Record)
            .map(|_| self.words(self.word(value, 0)))
    }

    /// Twice what the objects take, since a collection needs room for a copy.
    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&self.words[..])
    }

    #[inline(always)]
    pub(super) fn is_due(&self) -> bool {
        self.words.len() > self.threshold
    }

    /// Keeps what the roots can reach, and updates them. The next collection comes at about
    /// `most_bytes` at the latest.
    pub(super) fn collect<'r>(
        &mut self,
        roots: impl Iterator<Item = &'r mut Value>,
        most_bytes: usize,
    ) {
        let (mut kept, mut visited) = (mem::take(&mut self.spare), 0);
        kept.reserve_exact(self.words.len().next_multiple_of(MINIMUM_GROWTH));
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
        let mut old = mem::replace(&mut self.words, kept);
        if old.capacity() <= MAX_SPARE {
            old.clear();
            self.spare = old;
        }
        // Left to itself, the vector would double.
        self.words.shrink_to(4 * self.threshold);
        let capacity = (self.threshold + MINIMUM_GROWTH / 2).next_multiple_of(MINIMUM_GROWTH);
        self.words.reserve_exact(capacity - self.words.len());
    }

    fn moved(&mut self, value: Value, kept: &mut Vec<Value>) -> Value {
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
