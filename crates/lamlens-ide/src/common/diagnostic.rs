//! An error or a warning, as it is shown.

use lamlens_syntax::TextRange;
use lamlens_types::problem::Code;

use crate::common::view::Location;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub range: TextRange,
    /// One line.
    pub headline: String,
    pub notes: Vec<String>,
    pub related: Vec<Related>,
    /// It only passes on a diagnostic of an imported file.
    pub is_inherited: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub label: String,
}

impl Diagnostic {
    pub fn new(code: Code, range: TextRange, headline: String) -> Diagnostic {
        Diagnostic {
            code,
            range,
            headline,
            notes: Vec::new(),
            related: Vec::new(),
            is_inherited: false,
        }
    }

    pub(crate) fn relate(&mut self, location: Location, label: impl Into<String>) {
        let label = label.into();
        self.related.push(Related { location, label });
    }

    /// The headline and the notes, as one text.
    pub fn message(&self) -> String {
        [&self.headline]
            .into_iter()
            .chain(&self.notes)
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
