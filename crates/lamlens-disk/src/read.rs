//! Reads a file as text, and refuses one whose encoding would have to be guessed.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use lamlens_syntax::TextRange;

use crate::stray;

pub const MAX_FILE_SIZE: usize = 40 << 20;
/// Enough to know that a file is over the limit, however it is encoded.
const MAX_READ: usize = 2 * MAX_FILE_SIZE + 8;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
        }
    }

    /// If the bytes are malformed, the error has their text with replacement characters.
    fn decode(self, bytes: &[u8]) -> Result<String, String> {
        match self {
            Encoding::Utf8 => str::from_utf8(bytes)
                .map(str::to_owned)
                .map_err(|_| String::from_utf8_lossy(bytes).into_owned()),
            Encoding::Utf16Le => decode_utf16(bytes, u16::from_le_bytes),
            Encoding::Utf16Be => decode_utf16(bytes, u16::from_be_bytes),
        }
    }
}

fn decode_utf16(bytes: &[u8], unit_from: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit_from).collect();
    if !odd_byte.is_empty() {
        return Err(String::from_utf16_lossy(&units) + "\u{FFFD}");
    }
    String::from_utf16(&units).map_err(|_| String::from_utf16_lossy(&units))
}

pub struct Decoded {
    pub text: String,
    encoding: Encoding,
    has_mark: bool,
    /// All the bytes after the mark, if they are UTF-8 but for some.
    malformed: Option<Vec<u8>>,
}

impl Decoded {
    /// The first place in the text that stands for bytes which are not UTF-8.
    pub fn stray_bytes(&self) -> Option<TextRange> {
        stray::places(self.malformed.as_ref()?).next()
    }

    /// An edited text, as bytes in the same encoding. Stray bytes are kept exactly.
    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        if let Some(original) = &self.malformed {
            let why = "that would change bytes that are not UTF-8. Save it as UTF-8 first";
            let bytes = stray::restored(original, text).ok_or_else(|| io::Error::other(why))?;
            return Ok([mark.as_bytes(), &bytes].concat());
        }
        let marked = [mark, text].concat();
        Ok(match self.encoding {
            Encoding::Utf8 => marked.into_bytes(),
            Encoding::Utf16Le => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        })
    }
}

/// Reads UTF-8, or whatever a byte-order mark declares. Anything else is refused, since a guess
/// could garble it, except in a comment.
pub fn read_from(input: impl Read) -> Result<Decoded, String> {
    read_with_prose(input, str::to_owned)
}

/// As [`read_from`], where prose counts as a comment. `code_in` puts spaces for it, byte for byte.
pub fn read_with_prose(input: impl Read, code_in: fn(&str) -> String) -> Result<Decoded, String> {
    let mut bytes = Vec::new();
    input
        .take(MAX_READ as u64)
        .read_to_end(&mut bytes)
        .map_err(|error| reason(&error))?;
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is in UTF-32. Save it as UTF-8".to_owned());
    }
    let (encoding, mark) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        _ => (Encoding::Utf8, 0),
    };
    let decoded = encoding.decode(&bytes[mark..]);
    let is_malformed = decoded.is_err();
    let (Ok(text) | Err(text)) = decoded;
    let mut malformed = None;
    // What was cut off at the limit may end in half a character, and is too long to be checked
    // anyway.
    if bytes.len() < MAX_READ {
        if let Some(zero) = text.find('\0') {
            let why = "has a zero byte, so the file is not text, or is UTF-16 or UTF-32 \
                without a mark that says so";
            return Err(refusal(&text[..zero], why));
        }
        let fault = match encoding {
            _ if !is_malformed => None,
            Encoding::Utf8 => {
                let bytes = malformed.insert(bytes.split_off(mark));
                stray::first_in_code(bytes, &code_in(&text)).map(|place| place.start().into())
            }
            Encoding::Utf16Le | Encoding::Utf16Be => text.find(char::REPLACEMENT_CHARACTER),
        };
        if let Some(fault) = fault {
            let why = format!(
                "is not valid {}; it may be in a legacy code page, such as Windows-1252",
                encoding.name()
            );
            return Err(refusal(&text[..fault], &why));
        }
    }
    Ok(Decoded {
        text,
        encoding,
        has_mark: mark > 0,
        malformed,
    })
}

/// Says what is wrong with the line that `before` ends in.
fn refusal(before: &str, why: &str) -> String {
    let line = before.replace("\r\n", "\n").matches(['\n', '\r']).count() + 1;
    format!("line {line} {why}. Save it as UTF-8")
}

/// In bytes, or 0 if that can't be found out.
pub fn size(path: &Path) -> u64 {
    fs::metadata(path).map_or(0, |found| found.len())
}

pub(crate) fn reason(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound {
        "there is no such file".to_owned()
    } else {
        error.to_string()
    }
}
