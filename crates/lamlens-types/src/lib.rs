//! The rules of the calculus: typing, subtyping, joins and inference.
//!
//! [`check`] has the typing rules, and asks [`solver`] whenever two types must be related. What the
//! checker objects to is data, in [`problem`]: nothing here reads source text or prints any.
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod check;
pub mod problem;
pub mod signature;
pub mod solver;
pub mod ty;
pub mod work;

/// The most nodes that a type may have, with its abbreviations unfolded.
pub const MAX_TYPE_SIZE: u32 = 250_000;
