//! Names that were meant for a built-in type.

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

/// As [`foreign_type`], or the built-in type with a letter added, dropped or moved. One with a
/// letter changed, such as `Cat`, is more likely a word of its own.
pub fn misspelt_type(name: &str) -> Option<&'static str> {
    let is_slip = |ours: &&str| {
        name.len() >= 3
            && name.len().abs_diff(ours.len()) <= 1
            && name.starts_with(&ours[..1])
            && strsim::osa_distance(name, ours) == 1
            && (name.len() != ours.len() || strsim::levenshtein(name, ours) == 2)
    };
    foreign_type(name).or_else(|| TYPES.iter().map(|&(ours, _)| ours).find(is_slip))
}
