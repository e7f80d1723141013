//! An item that passes one of the checker's limits.

use lamlens_hir::MAX_DIGITS;
use lamlens_syntax::{MAX_KIND_SIZE, max_type_depth};
use lamlens_types::MAX_TYPE_SIZE;
use lamlens_types::check::MAX_PROBLEMS;
use lamlens_types::problem::Limit;

pub(super) fn message(limit: Limit) -> String {
    match limit {
        Limit::TypeSize => {
            format!("this passes the limit on the size of a type: {MAX_TYPE_SIZE} nodes, unfolded")
        }
        Limit::TypeDepth => {
            format!(
                "this passes the limit on the depth of a type: {} levels",
                max_type_depth()
            )
        }
        Limit::KindSize => {
            format!("this passes the limit of {MAX_KIND_SIZE} parameters for an operator")
        }
        Limit::Work => {
            "checking this item passes the limit on work: its types, or those above it, are \
             too large or too many"
                .to_owned()
        }
        Limit::Number => format!(
            "this number passes the limit: {MAX_DIGITS} digits for a `Nat`, 308 for a `Float`"
        ),
        Limit::Patterns => {
            "finding what these patterns miss passes the limit on work; split the `case` into \
             several that each look at fewer parts"
                .to_owned()
        }
        Limit::Problems => {
            format!("this item passes the limit of {MAX_PROBLEMS} errors; the rest are not shown")
        }
    }
}
