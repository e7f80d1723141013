//! What typing tells the analysis of coverage: which values there are at each place that patterns look at.

use indexmap::IndexMap;
use lamlens_hir::{Brackets, Name, Spelling};
use rustc_hash::FxBuildHasher;

pub(super) type ByLabel<T> = IndexMap<Name, T, FxBuildHasher>;

pub(super) enum Values {
    /// No pattern looks at them, or there are none.
    Unseen,
    Unit,
    Bool,
    Nat,
    String,
    /// With the fields that some pattern names.
    Record(Brackets, ByLabel<Values>),
    Variant(Spelling, ByLabel<Values>, Tail),
}

/// What a variant has besides the cases that it lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tail {
    Nothing,
    /// A variable that was written, and so any label.
    Written,
    Unknown,
}
