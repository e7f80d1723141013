//! Expectations: comments such as `//= 42` that say what an item must give. `lamlens test` and the
//! editor both judge them here.
//!
//! [`Checks::new`] takes all that is needed from the database. Each item's [`Check`] is then judged
//! with its result, once a run has given that.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod blanks;
mod checks;
mod diagnostics;
mod evaluated;
mod judge;
mod questions;
mod redexes;
mod rehearsal;
mod secrets;
mod stubs;
mod titles;
mod types;
mod values;
mod verdict;

pub use blanks::{blanks_of_file, open_places};
pub use checks::{Check, Checks, Strictness};
pub use evaluated::are_same_results;
pub use judge::Judged;
pub use lamlens_ide::expectations::{
    Expectation, Mark, expectations, has_checks, placed_expectations, programs,
};
pub use questions::Question;
pub use rehearsal::Rehearsal;
pub use secrets::Secrets;
pub use verdict::{Outcome, Verdict};
