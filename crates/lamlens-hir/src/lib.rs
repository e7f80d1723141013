//! The high-level intermediate representation: one item, without its positions, and the settings and
//! rules that it is checked by.
//!
//! [`lower`] turns an item's syntax tree into a [`Body`], which is all that the checker reads, and a
//! source map, which leads back to the text.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod body;
mod builtin;
mod by_hand;
mod calculus;
mod item;
mod kind;
mod literal;
pub mod lower;
mod names;
mod pattern;
mod rule;
mod settings;
mod switch;
mod term;
mod type_expr;
mod type_scope;

pub use {body::*, builtin::*, item::*, kind::*, names::*, term::*, type_expr::*};
pub use {by_hand::*, calculus::*, literal::*, pattern::*, rule::*, settings::*, switch::*};

/// The most digits that a numeral may be written with.
pub const MAX_DIGITS: usize = 1_000_000;
