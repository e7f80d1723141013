//! Runs a file: the result of each item, for `lamlens run` and for code lenses, and the steps of
//! one, for traces.
//!
//! [`plan`] takes all that is needed from the database, so the [`Plan`] can run while the file is
//! being edited.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod annotate;
mod evaluator;
mod history;
mod lists;
mod normal_forms;
mod plan;
mod probes;
mod recorder;
mod reserve;
mod result;
mod rules;
mod runner;
mod state;
mod trace;
mod trace_text;
mod unsound;
mod value;

pub use evaluator::Evaluator;
pub use lamlens_types::work::SMALL_FILE;
pub use normal_forms::Form;
pub use plan::{Goal, Plan, Reasoning, plan, plan_examining};
pub use probes::{Probe, Probes};
pub use reserve::printed_size;
pub use result::{ItemResult, Member, RunOptions, Status};
pub use rules::RuleLists;
pub use state::{Extent, Line, State, StoreCell};
pub use trace_text::{MAX_TRACE_OUTPUT, PAST_TRACE_LIMIT, TraceWriter};
