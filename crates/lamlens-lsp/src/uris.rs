//! `Url` respells what it parses, and a client only knows a document by the spelling that it sent. This gives that back.

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

#[derive(Default)]
pub(crate) struct Spellings {
    /// From ours to the client's, where they differ.
    originals: FxHashMap<String, String>,
}

impl Spellings {
    pub(crate) fn remember(&mut self, original: &str) {
        match Url::parse(original) {
            Ok(url) if url.as_str() != original => self.originals.insert(url.into(), original.to_owned()),
            _ => self.originals.remove(original),
        };
    }

    pub(crate) fn restore(&self, message: &mut Value) {
        match message {
            _ if self.originals.is_empty() => {}
            Value::Array(values) => values.iter_mut().for_each(|value| self.restore(value)),
            Value::Object(members) => {
                // The `changes` of a workspace edit are keyed by URI.
                let respelt: Vec<_> = members.keys().filter_map(|key| self.originals.get_key_value(key)).collect();
                for (ours, original) in respelt {
                    members.remove(ours).map(|edits| members.insert(original.clone(), edits));
                }
                for (key, value) in members {
                    match value
                        .as_str()
                        .filter(|_| key == "uri" || key == "targetUri")
                        .and_then(|uri| self.originals.get(uri))
                    {
                        Some(original) => *value = original.as_str().into(),
                        None => self.restore(value),
                    }
                }
            }
            _ => {}
        }
    }
}
