//! A change to a text.

use lamlens_db::File;
use lamlens_syntax::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

impl Edit {
    pub(crate) fn replace(range: TextRange, text: impl Into<String>) -> Edit {
        let text = text.into();
        Edit { range, text }
    }

    pub(crate) fn insert(at: TextSize, text: impl Into<String>) -> Edit {
        Edit::replace(TextRange::empty(at), text)
    }

    pub(crate) fn around(range: TextRange, before: &str, after: &str) -> Vec<Edit> {
        let (start, end) = (range.start(), range.end());
        vec![Edit::insert(start, before), Edit::insert(end, after)]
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

/// A quick fix.
pub(crate) struct Fix {
    pub(crate) title: String,
    /// In order.
    pub(crate) edits: Vec<Edit>,
}

impl Fix {
    pub(crate) fn new(title: impl Into<String>, edits: Vec<Edit>) -> Fix {
        let title = title.into();
        Fix { title, edits }
    }
}
