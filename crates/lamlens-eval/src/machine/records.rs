//! The operations on records.
//!
//! A record's words are its values, newest first. One that is written in the program has a shape,
//! which stands for its labels. One that extension or restriction has made has its labels in itself,
//! after the values.

use rustc_hash::FxHashMap;

use super::heap::{Header, Heap, Kind};
use super::value::{Label, Value};

pub(super) type Shape = u32;

const COMPUTED: Shape = Shape::MAX;

/// A projection's inline cache: records with this header have its label at this index.
#[derive(Clone, Copy)]
pub(super) struct Offset {
    pub(super) header: Header,
    pub(super) index: u32,
}

impl Offset {
    pub(super) const UNKNOWN: Offset = Offset {
        header: Header::NONE,
        index: 0,
    };

    /// Whether this holds for other records than the one that it was found in.
    pub(super) fn is_reusable(self) -> bool {
        self.header.tag() != COMPUTED
    }
}

/// Each list of labels that a record is written with.
#[derive(Default)]
pub(super) struct Shapes {
    labels: Vec<Vec<Value>>,
    known: FxHashMap<Vec<Label>, Shape>,
}

impl Shapes {
    pub(super) fn intern(&mut self, labels: Vec<Label>) -> Shape {
        *self.known.entry(labels).or_insert_with_key(|labels| {
            self.labels.push(labels.iter().copied().map(word).collect());
            self.labels.len() as Shape - 1
        })
    }

    /// The labels of a value, if it is a record.
    pub(super) fn labels<'a>(
        &'a self,
        heap: &'a Heap,
        value: Value,
    ) -> Option<impl ExactSizeIterator<Item = Label> + use<'a>> {
        let words = self.label_words(heap, value)?.iter();
        Some(words.map(|word| word.0 as Label))
    }

    #[inline(always)]
    fn label_words<'a>(&'a self, heap: &'a Heap, value: Value) -> Option<&'a [Value]> {
        Some(match heap.tag(value, Kind::Record)? {
            COMPUTED => {
                let words = heap.words(value);
                &words[words.len() / 2..]
            }
            shape => &self.labels[shape as usize],
        })
    }

    /// The newest field with this label.
    #[inline(always)]
    pub(super) fn find(&self, heap: &Heap, record: Value, label: Label) -> Option<Offset> {
        let mut labels = self.label_words(heap, record)?.iter();
        Some(Offset {
            header: heap.header(record)?,
            index: labels.position(|&other| other == word(label))? as u32,
        })
    }

    /// The fields of `newer` in front of those of `older`, and the steps that this counts as.
    pub(super) fn concatenate(
        &self,
        heap: &mut Heap,
        newer: Value,
        older: Value,
    ) -> Option<(Value, u64)> {
        let (newer, older) = (self.fields(heap, newer)?, self.fields(heap, older)?);
        let parts = [newer.values, older.values, newer.labels, older.labels];
        let steps = steps_to_copy(older.values.len());
        Some((computed(&parts.concat(), heap), steps))
    }

    /// A record without its newest field of this label, and the steps that this counts as.
    pub(super) fn restrict(
        &self,
        heap: &mut Heap,
        record: Value,
        label: Label,
    ) -> Option<(Value, u64)> {
        let at = self.find(heap, record, label)?.index as usize;
        let Fields { values, labels } = self.fields(heap, record)?;
        let parts = [
            &values[..at],
            &values[at + 1..],
            &labels[..at],
            &labels[at + 1..],
        ];
        let steps = steps_to_copy(values.len());
        Some((computed(&parts.concat(), heap), steps))
    }

    fn fields<'a>(&'a self, heap: &'a Heap, record: Value) -> Option<Fields<'a>> {
        let labels = self.label_words(heap, record)?;
        let values = &heap.words(record)[..labels.len()];
        Some(Fields { values, labels })
    }
}

struct Fields<'a> {
    values: &'a [Value],
    labels: &'a [Value],
}

fn computed(words: &[Value], heap: &mut Heap) -> Value {
    heap.make(Kind::Record, COMPUTED, words.iter().copied())
}

/// A label is kept as a number, which the collector leaves alone.
fn word(label: Label) -> Value {
    Value::small(label.into())
}

fn steps_to_copy(fields: usize) -> u64 {
    2 + fields as u64 / 8
}
