//! The core language: terms whose names are resolved, which are what the evaluators run and the
//! printers show.
//!
//! [`expr`] defines them, and [`elaborate`] makes one from an item that has been checked.
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod context;
pub mod elaborate;
pub mod expr;
pub mod judgement;
pub mod suspects;
