//! Strings, whose bytes are packed into the words of an object.

use super::heap::{Heap, Kind};
use super::value::Value;
use super::{Halt, NO_RULE};
use crate::arithmetic::{allow_text, effort_of_text};

const BYTES_OF_WORD: usize = size_of::<Value>();

/// The last word is filled with zeros, so equal strings have equal words.
pub(super) fn make(heap: &mut Heap, bytes: &[u8]) -> Value {
    let word = |chunk: &[u8]| {
        let mut word = [0; BYTES_OF_WORD];
        word[..chunk.len()].copy_from_slice(chunk);
        Value(u64::from_le_bytes(word))
    };
    let words = bytes.chunks(BYTES_OF_WORD).map(word);
    heap.make(Kind::String, bytes.len() as u32, words)
}

pub(super) fn text(heap: &Heap, string: Value) -> String {
    let mut bytes = Vec::new();
    write(heap, string, &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// `left ++ right` in an item with this much memory, and the steps that it counts as.
pub(super) fn append(
    heap: &mut Heap,
    left: Value,
    right: Value,
    memory: usize,
) -> Result<(Value, u64), Halt> {
    let length = |string: Value| heap.tag(string, Kind::String).ok_or(NO_RULE);
    let length = length(left)? as usize + length(right)? as usize;
    allow_text(length, memory).map_err(Halt::Limit)?;
    let mut bytes = Vec::with_capacity(length + BYTES_OF_WORD);
    write(heap, left, &mut bytes);
    write(heap, right, &mut bytes);
    Ok((make(heap, &bytes), 4 * effort_of_text(length)))
}

fn write(heap: &Heap, string: Value, bytes: &mut Vec<u8>) {
    let end = bytes.len() + heap.tag(string, Kind::String).unwrap_or_default() as usize;
    bytes.extend(
        heap.words(string)
            .iter()
            .flat_map(|word| word.0.to_le_bytes()),
    );
    bytes.truncate(end);
}
