//! A change to a text.

use lamlens_db::File;
use lamlens_syntax::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

impl Edit {
    pub(crate) fn insert(at: TextSize, text: impl Into<String>) -> Edit {
        Edit {
            range: TextRange::empty(at),
            text: text.into(),
        }
    }
}

/// `text`, which starts at `start`, after edits to it.
pub fn applied(text: &str, start: TextSize, edits: &[Edit]) -> String {
    let (mut result, mut kept) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend([
            &text[kept..usize::from(edit.range.start() - start)],
            &edit.text,
        ]);
        kept = usize::from(edit.range.end() - start);
    }
    result + &text[kept..]
}

/// The edits to each file, in order.
pub type Changes = Vec<(File, Vec<Edit>)>;

/// A quick fix that may or may not work: its title, and its edits in order.
pub(crate) type CandidateFix = (String, Vec<Edit>);
