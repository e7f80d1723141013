//! What several features need. Features import from here, and never from each other.

pub(crate) mod advice;
pub(crate) mod annotator;
pub(crate) mod blanks;
pub(crate) mod candidates;
pub(crate) mod certainty;
pub(crate) mod comments;
pub(crate) mod counterparts;
pub(crate) mod diagnostic;
pub(crate) mod documentation;
pub(crate) mod edit;
pub mod expectations;
pub(crate) mod findings;
pub(crate) mod occurrences;
pub(crate) mod phrases;
pub(crate) mod proofs;
pub(crate) mod questions;
pub(crate) mod rules;
pub(crate) mod slots;
pub(crate) mod spelling;
pub(crate) mod subtyping;
pub(crate) mod trial;
pub(crate) mod unsettled;
pub(crate) mod view;
pub(crate) mod wanted;
