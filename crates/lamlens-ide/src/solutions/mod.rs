//! An item's derivation as a `#prove`, and its reduction as a `#steps`. Either is given only after it has
//! been read back and judged to be right.

mod chain;
mod derivation;
mod marking;

pub(crate) use chain::chain;
pub(crate) use derivation::derivation;
