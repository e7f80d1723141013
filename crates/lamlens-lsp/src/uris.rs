//! Converts between URIs and paths, tells live documents from copies, and restores the client's
//! spelling of a URI.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

/// The schemes under which editors show a file as it once was, such as on the old side of a diff.
const HISTORY_SCHEMES: [&str; 12] = [
    "git",
    "gitlens",
    "git-graph",
    "hg",
    "svn",
    "perforce",
    "pr",
    "review",
    "vscode-local-history",
    "fugitive",
    "diffview",
    "gitsigns",
];

#[cfg(not(target_family = "wasm"))]
pub(crate) fn path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "file" {
        uri.to_file_path().ok()
    } else {
        None
    }
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn of_path(path: &Path) -> Option<Url> {
    Url::from_file_path(path).ok()
}

/// `url` has no conversions where there is no operating system.
#[cfg(target_family = "wasm")]
pub(crate) fn path(uri: &Url) -> Option<PathBuf> {
    let decoded = percent_encoding::percent_decode_str(uri.path()).decode_utf8_lossy();
    (uri.scheme() == "file").then(|| PathBuf::from(&*decoded))
}

#[cfg(target_family = "wasm")]
pub(crate) fn of_path(path: &Path) -> Option<Url> {
    let mut uri = Url::parse("file:///").ok()?;
    // Unlike a whole path, a segment has its `%` encoded.
    let segments = path.to_str()?.trim_start_matches('/').split('/');
    uri.path_segments_mut().ok()?.pop().extend(segments);
    Some(uri)
}

/// Such a document can be looked into, but has no errors to mend, and can't be edited.
pub(crate) fn is_history(uri: &Url) -> bool {
    HISTORY_SCHEMES.contains(&uri.scheme())
}

/// Whether a document is part of the user's program. Any other is a copy or a preview, and stands
/// by itself.
pub(crate) fn is_live(uri: &Url) -> bool {
    matches!(uri.scheme(), "file" | "untitled")
}

/// The folder of the file that a copy was made from, if its URI says.
pub(crate) fn original_folder(uri: &Url) -> Option<PathBuf> {
    let original = Url::parse(&format!("file://{}", uri.path()))
        .ok()
        .filter(|_| is_history(uri))?;
    Some(path(&original)?.parent()?.to_owned())
}

/// A client only knows a document by the spelling that it sent, and `Url` respells what it parses.
/// This gives that back.
#[derive(Default)]
pub(crate) struct Spellings {
    /// From ours to the client's as JSON has it, where they differ.
    originals: FxHashMap<String, String>,
}

impl Spellings {
    pub(crate) fn remember(&mut self, original: &str) {
        match Url::parse(original) {
            Ok(url) if url.as_str() != original => {
                self.originals.insert(url.into(), escaped(original))
            }
            _ => self.originals.remove(original),
        };
    }

    /// Respells the URIs in a JSON text. A quote inside a string is escaped, so `"ours"` is always
    /// a whole string.
    pub(crate) fn restore(&self, message: String) -> String {
        let respelt = |part: &'_ str, before: &str| {
            self.originals.get(part).filter(|_| !before.ends_with('\\'))
        };
        if self.originals.is_empty() {
            return message;
        }
        let (mut restored, mut before) = (String::with_capacity(message.len()), "");
        for part in message.split('"') {
            restored.extend([respelt(part, before).map_or(part, String::as_str), "\""]);
            before = part;
        }
        restored.pop();
        restored
    }
}

fn escaped(text: &str) -> String {
    let quoted = serde_json::Value::from(text).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}
