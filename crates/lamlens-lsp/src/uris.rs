//! `Url` respells what it parses, and a client only knows a document by the spelling that it sent. This gives that back.

use rustc_hash::FxHashMap;

use tower_lsp::lsp_types::Url;

#[derive(Default)]
pub(crate) struct Spellings {
    /// From ours to the client's as JSON has it, where they differ.
    originals: FxHashMap<String, String>,
}

impl Spellings {
    pub(crate) fn remember(&mut self, original: &str) {
        match Url::parse(original) {
            Ok(url) if url.as_str() != original => self.originals.insert(url.into(), escaped(original)),
            _ => self.originals.remove(original),
        };
    }

    /// Respells the URIs in a JSON text. A quote inside a string is escaped, so `"ours"` is always a whole string.
    pub(crate) fn restore(&self, message: String) -> String {
        let respelt = |part: &'_ str, before: &str| self.originals.get(part).filter(|_| !before.ends_with('\\'));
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
