//! Finds and reads source files. This is the one place where bytes become text.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use lamlens_ide::{LineIndex, MAX_FILE_SIZE, TextSize, Unit};
use walkdir::WalkDir;

pub(crate) struct Source {
    /// As the user gave it.
    pub(crate) name: String,
    pub(crate) lines: LineIndex,
}

impl Source {
    /// The line and column, from 1, in Unicode scalar values.
    pub(crate) fn position(&self, offset: TextSize) -> (u32, u32) {
        let position = self.lines.position(offset, Unit::Scalar);
        (position.line + 1, position.column + 1)
    }

    pub(crate) fn line_of(&self, offset: TextSize) -> u32 {
        self.position(offset).0
    }
}

/// The file at `path`, or the `.lam` files under it, in order of name. Hidden files and folders are passed over.
pub(crate) fn under(path: &Path) -> Box<dyn Iterator<Item = Result<Source, String>>> {
    if !path.is_dir() {
        return Box::new([read(path)].into_iter());
    }
    let is_visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible);
    Box::new(entries.filter_map(|entry| match entry {
        Ok(entry) => (entry.path().extension()? == "lam" && entry.path().is_file()).then(|| read(entry.path())),
        Err(error) => Some(Err(error.to_string())),
    }))
}

/// `-` is standard input.
pub(crate) fn read(path: &Path) -> Result<Source, String> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    let bytes = match () {
        () if is_stdin => read_bounded(io::stdin()),
        () if path.is_dir() => Err(io::Error::other("it is a folder")),
        () => fs::File::open(path).and_then(read_bounded),
    };
    let text = bytes.map_err(|error| error.to_string()).and_then(|bytes| decode(&bytes));
    text.map_err(|why| format!("can't read {name}: {why}"))
        .map(|text| Source { name, lines: LineIndex::new(text.into()) })
}

/// Enough to know that a file is over the limit, however it is encoded.
const MAX_READ: usize = 2 * MAX_FILE_SIZE + 8;

fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_READ as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// UTF-8, or whatever a byte-order mark declares. Anything else is refused, since a guess could garble it.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let fault = match () {
        () if bytes.len() == MAX_READ => None,
        () if text.contains('\0') => Some((
            '\0',
            "has a zero byte, so the file is not text, or is UTF-16 or UTF-32 without a mark that says so".to_owned(),
        )),
        () => is_malformed.then(|| {
            (char::REPLACEMENT_CHARACTER, format!("is not valid {}; it may be in a legacy code page", encoding.name()))
        }),
    };
    let Some((character, why)) = fault else { return Ok(text.into_owned()) };
    let before = text.split(character).next().unwrap_or_default();
    let line = LineIndex::new(before.into()).position(TextSize::of(before), Unit::Utf8).line + 1;
    Err(format!("line {line} {why}. Save it as UTF-8"))
}
