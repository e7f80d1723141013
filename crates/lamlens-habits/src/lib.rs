//! What people write out of habit, and what they mean by it.
//!
//! Each habit is a row of the [`table`]: a sentence, and patterns with what to write for them.
//! The grammar knows none of them. An item that doesn't parse is rewritten until it does
//! ([`read`]), and the same rewriting is its quick fix if it is [`faithful`].
//!
//! This crate is internal to lamlens: its API may change in any release.

mod binders;
mod clauses;
mod filters;
mod grouping;
pub mod library;
mod meaning;
mod pattern;
mod phrases;
mod reading;
mod results;
mod rewrite;
mod rewritten;
mod slips;
mod symptom;
mod table;
mod template;
mod words;

pub use meaning::{Faithful, faithful};
pub use reading::{MAX_LENGTH, Reading, read, read_keyword};
pub use results::returns_early;
pub use rewrite::{Rewrite, rewrites};
pub use rewritten::Rewritten;
pub use slips::{foreign_type, misspelt_type};
pub use symptom::Symptom;
pub use table::{EXPECTED_IN, HABITS, HANDLER, WIDE_TUPLE};

#[derive(Debug, PartialEq)]
pub struct Habit {
    pub kind: Kind,
    /// How it is done here. It is true even where the rewriting is not.
    pub says: &'static str,
    /// Each pattern, with its template.
    pub rules: &'static [(&'static str, &'static str)],
    /// Without one, a template only stands in for what can't be written, and is never offered.
    pub has_fix: bool,
}

impl Habit {
    /// Whether its patterns have no word of their own, and so fit nearly anywhere.
    pub fn is_blind(&self) -> bool {
        self.rules
            .iter()
            .flat_map(|(pattern, _)| pattern.split(' '))
            .all(|element| element.starts_with('$'))
    }
    /// Whether a pattern has this very word.
    pub fn has_word(&self, word: &str) -> bool {
        let mut words = self
            .rules
            .iter()
            .filter(|(pattern, _)| pattern.contains(word))
            .flat_map(|(pattern, _)| pattern.split([' ', '¦', '‸']));
        words.any(|own| own == word)
    }
}

/// Whether some habit has this very word.
pub fn is_foreign_word(word: &str) -> bool {
    HABITS.iter().any(|habit| habit.has_word(word))
}

/// Whether other languages have it as an operator, like `or` and `mod`.
pub fn is_operator_word(word: &str) -> bool {
    word.starts_with(char::is_lowercase) && words::foreign_level(word).is_some()
}

/// When a habit is looked for, and how far its rewriting can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// At a syntax error. It means the same whatever the types are.
    Notation,
    /// At a syntax error. It is right only if the result checks.
    Operator,
    /// At a name that nothing defines.
    Word,
    /// At a type error with one of these symptoms. It is right only if it removes that, and brings
    /// no other.
    Guess(&'static [Symptom]),
    /// In an item that parses, and has an error.
    Layout,
}
