//! Names, and their occurrences.

/// A term name, type name or label.
pub type Name = smol_str::SmolStr;
pub type IdentId = la_arena::Idx<Ident>;

/// An occurrence of a binder's name or of a label.
#[derive(Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    /// False for the label that a field gets from its position.
    pub is_written: bool,
}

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
