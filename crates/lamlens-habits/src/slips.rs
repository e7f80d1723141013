//! Words that were meant for a built-in type or a keyword.

use crate::table::TYPES;

/// The built-in type that has this name elsewhere, or in another case.
pub fn foreign_type(name: &str) -> Option<&'static str> {
    let is_ours = |(ours, theirs): &&(&str, &[&str])| {
        *ours != name
            && theirs
                .iter()
                .chain([ours])
                .any(|other| other.eq_ignore_ascii_case(name))
    };
    TYPES.iter().find(is_ours).map(|&(ours, _)| ours)
}

/// As [`foreign_type`], or the built-in type that it is a slip for.
pub fn misspelt_type(name: &str) -> Option<&'static str> {
    let is_near =
        |ours: &&str| name.len() >= 3 && name.starts_with(&ours[..1]) && is_slip(name, ours);
    foreign_type(name).or_else(|| TYPES.iter().map(|&(ours, _)| ours).find(is_near))
}

/// Whether a letter was added, dropped or moved. With a letter changed, as in `Cat` for `Nat`, it is
/// more likely a word of its own.
pub(crate) fn is_slip(word: &str, meant: &str) -> bool {
    word.len() >= 2
        && word.len().abs_diff(meant.len()) <= 1
        && strsim::osa_distance(word, meant) == 1
        && (word.len() != meant.len() || strsim::levenshtein(word, meant) == 2)
}
