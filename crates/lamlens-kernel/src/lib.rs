//! Decides whether a judgement follows from its premises by one rule, and says why not. Nothing is inferred
//! or searched for: every type is written in the judgements.
//!
//! A rule in `rules` starts from its conclusion, and asks for each premise, with `?` for what it leaves
//! open. So the same code checks a step ([`check`]) and lists what one needs ([`goals`]).
//!
//! This crate is internal to lamlens: its API may change in any release.

mod added;
mod ancestors;
mod book;
mod compare;
mod matching;
mod outline;
mod premises;
mod rules;
mod stepping;
mod system;
mod terms;
mod types;
mod why;

pub use ancestors::Ancestors;
pub use compare::Difference;
pub use rules::{check, goals, goals_besides, is_instance_but_for};
pub use stepping::{End, Run, Step};
pub use system::{AddedRule, Definition, Named, System};
pub use terms::has_hole;
pub use why::{Piece, Why};
