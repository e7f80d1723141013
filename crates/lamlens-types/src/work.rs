//! The limits on the work of checking, which is counted in visits to a type's nodes.
//!
//! Types can grow exponentially, so a short item may ask for any amount of work. Each item has an
//! allowance that fits its length, which is plenty for ordinary code. What it needs beyond that
//! comes out of one reserve for the whole file.

use lamlens_hir::Body;

/// The most that one item may take from the reserve: about a second.
pub const MAX_BORROWED: u64 = 100_000_000;

const ALLOWANCE_PER_NODE: u64 = 2_000;
/// The reserve of a file of up to [`SMALL_FILE`] bytes.
const SMALLEST_RESERVE: u64 = 50_000_000;
/// A file of up to this many bytes gets the least of each limit on checking, running and testing.
pub const SMALL_FILE: usize = 2048;

/// Making a node, and each of its parts, costs this many visits, which also bounds the memory.
pub(crate) const COST_OF_NODE: u64 = 24;
pub(crate) const COST_OF_PART: u64 = 10;
/// Following a variable to its solution.
pub(crate) const COST_OF_LOOKUP: u64 = 5;
pub(crate) const COST_OF_RULE: u64 = 24;
/// Going under a binder. It is dear, since a search that doesn't end goes under ever more of them,
/// and each takes stack.
pub(crate) const COST_OF_BINDER: u64 = 1000;

pub(crate) fn allowance(body: &Body) -> u64 {
    ALLOWANCE_PER_NODE * (1 + body.terms.len() + body.types.len() + body.patterns.len()) as u64
}

/// The reserve of a file of this many bytes. It doubles each time that the size is quadrupled, so
/// few edits change it.
pub fn reserve(bytes: usize) -> u64 {
    let doublings = bytes.div_ceil(SMALL_FILE).next_power_of_two().ilog2();
    SMALLEST_RESERVE << doublings.div_ceil(2)
}
