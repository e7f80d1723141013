//! Between byte offsets and lines and columns. A line ends at LF, CRLF or a lone CR, as the protocol has it.

use std::sync::Arc;

use lamlens_syntax::{TextRange, TextSize};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Scalar,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Columns are counted from the nearest multiple of this many bytes, so that a very long line costs no more.
const CHUNK: usize = 1024;

pub struct LineIndex {
    text: Arc<str>,
    starts: Vec<u32>,
    /// The scalar values, and the UTF-16 units, that begin before each chunk.
    chunks: Vec<[u32; 2]>,
}

fn count(bytes: &[u8]) -> [u32; 2] {
    if bytes.is_ascii() {
        return [bytes.len() as u32; 2];
    }
    let scalars = bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
    [scalars, scalars + bytes.iter().filter(|&&byte| byte >= 0xF0).count() as u32]
}

impl LineIndex {
    pub fn new(text: Arc<str>) -> LineIndex {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = [0].into_iter().chain(ends.map(|end| end as u32 + 1)).collect();
        let mut chunks = vec![[0, 0]];
        for chunk in bytes.chunks(CHUNK) {
            let (before, within) = (chunks[chunks.len() - 1], count(chunk));
            chunks.push([before[0] + within[0], before[1] + within[1]]);
        }
        LineIndex { text, starts, chunks }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// A line without its ending. Past the last line it is the empty range at the end.
    pub fn line(&self, line: u32) -> TextRange {
        let start = |line: usize| self.starts.get(line).map_or(self.text.len(), |&start| start as usize);
        let (start, next) = (start(line as usize), start(line as usize + 1));
        TextRange::at(TextSize::new(start as u32), TextSize::of(self.text[start..next].trim_end_matches(['\n', '\r'])))
    }

    fn units_before(&self, offset: usize, unit: Unit) -> u32 {
        let which = match unit {
            Unit::Utf8 => return offset as u32,
            Unit::Scalar => 0,
            Unit::Utf16 => 1,
        };
        self.chunks[offset / CHUNK][which] + count(&self.text.as_bytes()[offset / CHUNK * CHUNK..offset])[which]
    }

    pub fn position(&self, offset: TextSize, unit: Unit) -> Position {
        let offset = usize::from(offset).min(self.text.len());
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        Position {
            line: line as u32,
            column: self.units_before(offset, unit) - self.units_before(self.starts[line] as usize, unit),
        }
    }

    /// A position past the end of its line, or of the text, is clamped; one inside a character goes to its start.
    pub fn offset(&self, position: Position, unit: Unit) -> TextSize {
        let line = self.line(position.line);
        let mut columns = 0;
        let passed = self.text[line].char_indices().find(|&(_, character)| {
            columns += match unit {
                Unit::Utf8 => character.len_utf8(),
                Unit::Utf16 => character.len_utf16(),
                Unit::Scalar => 1,
            };
            columns > position.column as usize
        });
        passed.map_or(line.end(), |(at, _)| line.start() + TextSize::new(at as u32))
    }
}
