//! A text with an index of its lines, to convert between byte offsets and lines and columns. A line
//! ends at LF, CRLF or a lone CR, as in the protocol.

use std::sync::OnceLock;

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

/// In a line longer than this many bytes, columns are counted from the nearest multiple of it.
const CHUNK: usize = 1024;

#[derive(Clone)]
pub struct LineIndex {
    text: String,
    starts: Vec<u32>,
    /// The scalar values, and the UTF-16 units, that begin before each chunk.
    chunks: OnceLock<Vec<[u32; 2]>>,
}

impl Default for LineIndex {
    fn default() -> LineIndex {
        LineIndex::new(String::new())
    }
}

/// The starts of the lines that follow a line ending within these bytes.
fn starts_after(text: &str, within: std::ops::Range<usize>) -> impl Iterator<Item = u32> {
    let (bytes, first) = (text.as_bytes(), within.start);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[within]).map(move |at| first + at);
    ends.filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .map(|end| end as u32 + 1)
}

fn count(bytes: &[u8]) -> [u32; 2] {
    if bytes.is_ascii() {
        return [bytes.len() as u32; 2];
    }
    let scalars = bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
    [
        scalars,
        scalars + bytes.iter().filter(|&&byte| byte >= 0xF0).count() as u32,
    ]
}

impl LineIndex {
    pub fn new(text: String) -> LineIndex {
        LineIndex {
            starts: [0]
                .into_iter()
                .chain(starts_after(&text, 0..text.len()))
                .collect(),
            text,
            chunks: OnceLock::new(),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn replace(&mut self, range: TextRange, new: &str) {
        let (start, end) = (usize::from(range.start()), usize::from(range.end()));
        self.text.replace_range(start..end, new);
        // The byte before may be a CR that gains or loses its LF.
        let from = start.saturating_sub(1);
        let [first, last] =
            [from, end].map(|at| self.starts.partition_point(|&line| line as usize <= at));
        let growth = (new.len() as u32).wrapping_sub(range.len().into());
        for line in &mut self.starts[last..] {
            *line = line.wrapping_add(growth);
        }
        self.starts.splice(
            first..last,
            starts_after(&self.text, from..start + new.len()),
        );
        self.chunks.take();
    }

    /// A line without its ending. Past the last line it is the empty range at the end.
    pub fn line(&self, line: u32) -> TextRange {
        let start = |line: usize| {
            self.starts
                .get(line)
                .map_or(self.text.len(), |&start| start as usize)
        };
        let (start, next) = (start(line as usize), start(line as usize + 1));
        TextRange::at(
            TextSize::new(start as u32),
            TextSize::of(self.text[start..next].trim_end_matches(['\n', '\r'])),
        )
    }

    fn units(&self, start: usize, end: usize, unit: Unit) -> u32 {
        let (bytes, which) = (self.text.as_bytes(), usize::from(unit == Unit::Utf16));
        match end - start {
            length if unit == Unit::Utf8 => length as u32,
            ..=CHUNK => count(&bytes[start..end])[which],
            _ => {
                let chunks = self.chunks.get_or_init(|| {
                    let sums = bytes.chunks(CHUNK).map(count).scan([0, 0], |sum, within| {
                        *sum = [sum[0] + within[0], sum[1] + within[1]];
                        Some(*sum)
                    });
                    [[0, 0]].into_iter().chain(sums).collect()
                });
                let before = |at: usize| {
                    chunks[at / CHUNK][which] + count(&bytes[at / CHUNK * CHUNK..at])[which]
                };
                before(end) - before(start)
            }
        }
    }

    pub fn position(&self, offset: TextSize, unit: Unit) -> Position {
        let offset = usize::from(offset).min(self.text.len());
        let line = self
            .starts
            .partition_point(|&start| start as usize <= offset)
            - 1;
        Position {
            line: line as u32,
            column: self.units(self.starts[line] as usize, offset, unit),
        }
    }

    /// `position`, for many offsets in order: one that is later in the last one's line is counted
    /// from there.
    pub fn positions(&self, unit: Unit) -> impl FnMut(TextSize) -> Position {
        let (mut last, mut position) = (0, Position { line: 0, column: 0 });
        move |offset| {
            let line_end = self
                .starts
                .get(position.line as usize + 1)
                .map_or(self.text.len(), |&next| next as usize);
            if (last..line_end).contains(&offset.into()) {
                position.column += self.units(last, offset.into(), unit);
            } else {
                position = self.position(offset, unit);
            }
            last = offset.into();
            position
        }
    }

    /// A position past the end of its line, or of the text, is clamped; one inside a character goes
    /// to its start.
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
        passed.map_or(line.end(), |(at, _)| {
            line.start() + TextSize::new(at as u32)
        })
    }
}
