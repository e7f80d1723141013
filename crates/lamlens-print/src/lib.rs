//! Types and terms as source text, with the fewest parentheses.
//!
//! This crate is internal to lamlens: its API may change in any release.

pub mod abridge;
mod binders;
pub mod judgement;
pub mod latex;
mod names;
mod patterns;
mod primes;
mod terms;
mod types;
pub mod typing;

pub use patterns::{print_pattern, print_pattern_with};
use rustc_hash::FxHashSet;
pub use terms::{print_expr, print_open, print_with_types};
pub use types::{TypePrinter, print_kind};

use lamlens_hir::{ItemId, Name};
use lamlens_types::ty::Type;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Unicode,
    Ascii,
}

/// Each symbol of the output, with its ASCII spelling.
const SPELLINGS: [(&str, &str); 19] = [
    ("✓", "ok"),
    ("✗", "FAILED"),
    ("∀", "All "),
    ("∃", "Some "),
    ("∨", "\\/"),
    ("Γ", "G"),
    ("⟶", "-->"),
    ("λ", "lambda "),
    ("→", "->"),
    ("⇒", "==>"),
    ("∘", "@"),
    ("·", "."),
    ("∖", "\\\\"),
    ("×", "*"),
    ("⊢", "|-"),
    ("↦", "|->"),
    ("∅", "(empty)"),
    ("…", "..."),
    ("μ", "mu "),
];

impl Notation {
    /// What stands before the variable of a recursive type. A term's `μ` has no ASCII spelling, so
    /// this is no [`symbol`](Self::symbol).
    pub fn recursive_type_sign(self) -> &'static str {
        match self {
            Notation::Unicode => "μ",
            Notation::Ascii => "Rec ",
        }
    }
    /// `text`, which is ours and has no name or string of the user's, in this notation.
    pub fn spell(self, text: &str) -> String {
        match self {
            Notation::Unicode => text.to_owned(),
            Notation::Ascii => SPELLINGS
                .iter()
                .fold(text.to_owned(), |text, (symbol, ascii)| {
                    text.replace(symbol, ascii)
                }),
        }
    }

    pub fn symbol(self, symbol: &'static str) -> &'static str {
        let ascii = || {
            SPELLINGS
                .iter()
                .find(|(unicode, _)| *unicode == symbol)
                .map_or(symbol, |(_, ascii)| ascii)
        };
        if self == Notation::Ascii {
            ascii()
        } else {
            symbol
        }
    }
}

/// The top-level names in force where something is printed.
pub trait Definitions {
    /// How many definitions of `name` have come since `definition`; with `None`, since the start of
    /// the file.
    fn times_hidden(&self, name: &str, definition: Option<ItemId>) -> usize;
    /// Whether the program has a use of its own for this primed name.
    fn is_taken(&self, name: &str) -> bool;

    /// Whether a plain name is a free variable, which no binder and no definition may capture.
    /// Otherwise it is printed as it is.
    fn has_free_variables(&self) -> bool {
        false
    }

    /// Whether a type that is the unfolding of a named one prints as that name.
    fn names_unfoldings(&self) -> bool {
        false
    }

    /// The abbreviations of recursive types that have been defined, latest first.
    fn recursive_types(&self) -> Vec<Type> {
        Vec::new()
    }
}

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub notation: Notation,
    pub names: &'a dyn Definitions,
    /// Past about this many bytes, the rest is elided.
    pub width: usize,
}

pub fn float(value: f64) -> String {
    if value.is_finite() && value.fract() == 0.0 {
        format!("{value}.0")
    } else {
        value.to_string()
    }
}

/// Divides fields so that no label repeats within one pair of braces: `{x=1 | {x=2}}`.
fn brace_groups<T>(fields: &[T], label: impl Fn(&T) -> &Name) -> Vec<&[T]> {
    let (mut groups, mut start, mut seen) = (Vec::new(), 0, FxHashSet::default());
    for (index, field) in fields.iter().enumerate() {
        if !seen.insert(label(field)) {
            groups.push(&fields[start..index]);
            (start, seen) = (index, FxHashSet::from_iter([label(field)]));
        }
    }
    groups.push(&fields[start..]);
    groups
}

/// Whether a field at `index` would get `label` anyway.
fn is_positional(label: &str, index: usize) -> bool {
    label.parse() == Ok(index + 1)
}
