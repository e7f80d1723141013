//! Reading files. This is the one place where bytes become text.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use lamlens_syntax::TextSize;

use crate::{LineIndex, MAX_FILE_SIZE, Unit};

/// Enough to know that a file is over the limit, however it is encoded.
const MAX_READ: usize = 2 * MAX_FILE_SIZE + 8;
/// Some file systems keep times no finer than this.
const CLOCK_TICK: Duration = Duration::from_secs(2);

pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
}

impl Decoded {
    /// Other text, as bytes in the same encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let marked = [if self.has_mark { "\u{FEFF}" } else { "" }, text].concat();
        match self.encoding {
            it if it == UTF_16LE => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            it if it == UTF_16BE => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => marked.into_bytes(),
        }
    }
}

/// Reads UTF-8, or whatever a byte-order mark declares. Anything else is refused, since a guess could garble it.
pub fn read_from(input: impl Read) -> Result<Decoded, String> {
    let mut bytes = Vec::new();
    input.take(MAX_READ as u64).read_to_end(&mut bytes).map_err(|error| reason(&error))?;
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is in UTF-32. Save it as UTF-8".to_owned());
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let fault = match () {
        () if bytes.len() == MAX_READ => None,
        () if text.contains('\0') => Some((
            '\0',
            "has a zero byte, so the file is not text, or is UTF-16 or UTF-32 without a mark that says so".to_owned(),
        )),
        () => is_malformed.then(|| {
            (
                char::REPLACEMENT_CHARACTER,
                format!("is not valid {}; it may be in a legacy code page, such as Windows-1252", encoding.name()),
            )
        }),
    };
    let Some((character, why)) = fault else {
        return Ok(Decoded { text: text.into_owned(), encoding, has_mark: mark > 0 });
    };
    let before = text.split(character).next().unwrap_or_default();
    let line = LineIndex::new(before.into()).position(TextSize::of(before), Unit::Utf8).line + 1;
    Err(format!("line {line} {why}. Save it as UTF-8"))
}

/// Reads a regular file. Opening a pipe or a device could wait for ever.
pub fn read(path: &Path) -> Result<Decoded, String> {
    match fs::metadata(path).map_err(|error| reason(&error))? {
        found if found.is_dir() => Err("it is a folder".to_owned()),
        found if !found.is_file() => Err("it is not a regular file".to_owned()),
        _ => read_from(fs::File::open(path).map_err(|error| reason(&error))?),
    }
}

fn reason(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound { "there is no such file".to_owned() } else { error.to_string() }
}

/// What shows that a file has changed, without reading it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    state: Option<FileState>,
    /// A further change might leave its time the same.
    is_recent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct FileState {
    size: u64,
    is_read_only: bool,
    changed_at: SystemTime,
}

/// A copy or an archive may bring its old time of modification with it. The time of its last change of status is new.
#[cfg(unix)]
fn changed_at(metadata: &fs::Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let since_epoch = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(since_epoch)
}

#[cfg(not(unix))]
fn changed_at(metadata: &fs::Metadata) -> Option<SystemTime> {
    metadata.modified().ok()
}

impl Stamp {
    pub(crate) const UNKNOWN: Stamp = Stamp { state: None, is_recent: true };

    pub fn of(path: &Path) -> Stamp {
        let state = fs::metadata(path).ok().and_then(|metadata| {
            let is_read_only = metadata.permissions().readonly();
            Some(FileState { size: metadata.len(), is_read_only, changed_at: changed_at(&metadata)? })
        });
        let age = state.and_then(|state| state.changed_at.elapsed().ok());
        Stamp { state, is_recent: age.is_some_and(|age| age < CLOCK_TICK) }
    }

    pub fn still_holds(self, path: &Path) -> bool {
        !self.is_recent && self == Stamp::of(path)
    }
}

/// The one name of a file, however it is reached, and whether or not it exists.
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = |above: &Path| Some(fs::canonicalize(above).ok()?.join(path.strip_prefix(above).ok()?));
    tidied(&path.ancestors().find_map(resolved).unwrap_or(path.clone()))
}

/// `path` without `.`, and without the `..` that can be cancelled.
pub fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}
