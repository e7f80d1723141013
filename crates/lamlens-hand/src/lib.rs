//! Judges a whole `#steps` or `#prove`, by asking the kernel about each link or node.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod chain;
mod definitions;
mod goals;
mod reachability;
mod slips;
mod successors;
mod tree;
mod verdict;
mod worked;

pub use definitions::{Above, Lack, Unavailable, added_rule, define};
pub use goals::{applicable_rules, lacking_premises, step_rules};
use lamlens_hir::{Body, Work};
pub use lamlens_kernel::{AddedRule, Named, Piece, System, Why};
use lamlens_types::check::{Facts, Summary};
pub use verdict::{Finding, Mark, Outcome, ShownRule, Verdict};
use worked::Worked;
pub use worked::is_judged;

/// The facts must be those of `inspect`. `unavailable` is what [`define`] gave.
pub fn judge(
    body: &Body,
    summary: &Summary,
    facts: &Facts,
    system: &System,
    unavailable: &Unavailable,
) -> Verdict {
    let Some(mut worked) = Worked::new(body, summary, facts, system) else {
        return Verdict::default();
    };
    worked.note_holes();
    match &worked.by_hand.work {
        Work::Steps(first, links) => worked.chain(first.as_ref(), links, unavailable),
        Work::Prove(_) => worked.tree(unavailable),
        Work::Rule(nodes) => worked.rule_definition(nodes),
    }
    worked.finish()
}
