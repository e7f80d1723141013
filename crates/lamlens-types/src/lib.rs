//! The calculus: terms without positions, types, subtyping, joins, inference, and how each is printed.
//!
//! An item goes through [`lower`], [`check`] and, if it is to be run, [`elaborate`]. What the checker objects to is
//! data, in [`problem`], and gets its words in [`wording`].
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod annotate;
pub mod check;
pub mod elaborate;
pub mod expr;
pub mod print;
pub mod problem;
pub mod proof;
pub mod signature;
pub mod solver;
pub mod ty;
pub mod wording;
pub mod work;

/// The most nodes that a type may have, with its abbreviations unfolded.
pub const MAX_TYPE_SIZE: u32 = 250_000;
