//! The high-level intermediate representation: one item, without its syntactic sugar or its
//! positions.
//!
//! [`lower`] turns an item's syntax tree into a [`term::Body`], which is all that the checker
//! reads, and a source map, which leads back to the text.
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod calculus;
pub mod kind;
pub mod lower;
pub mod settings;
mod switch;
pub mod term;
mod type_scope;

/// A term name, type name or label.
pub type Name = smol_str::SmolStr;

/// Stands for an item, wherever edits move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u32);

/// The most digits that a numeral may be written with.
pub const MAX_DIGITS: usize = 1_000_000;

/// The name that `text` spells. An accent is the same whether or not it was saved as a separate
/// character.
pub fn name(text: &str) -> Name {
    use unicode_normalization::UnicodeNormalization;
    if text.is_ascii() {
        Name::new(text)
    } else {
        text.nfc().collect()
    }
}
