//! Rewrites an item by the table of other languages' habits, one `draft` after another, until it
//! checks. `readings` does so for an item that doesn't parse, and `mending` for one that does.

mod assumptions;
mod doubts;
pub(super) mod draft;
mod foreign_types;
mod infix_words;
mod library;
pub(super) mod mending;
mod readings;
mod symptoms;
mod wording;
