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
pub mod lower;
pub mod print;
pub mod problem;
pub mod proof;
pub mod settings;
pub mod signature;
pub mod solver;
pub mod term;
pub mod ty;
pub mod wording;
pub mod work;

pub use lamlens_syntax::with_stack;

/// A term name, type name or label.
pub type Name = smol_str::SmolStr;

/// Stands for an item, wherever edits move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u32);

/// The most nodes that a type may have, with its abbreviations unfolded.
pub const MAX_TYPE_SIZE: u32 = 250_000;

/// The most digits that a numeral may be written with.
pub const MAX_DIGITS: usize = 1_000_000;

/// The name that `text` spells. An accent is the same whether or not it was saved as a separate character.
pub fn name(text: &str) -> Name {
    use unicode_normalization::UnicodeNormalization;
    if text.is_ascii() { Name::new(text) } else { text.nfc().collect() }
}
