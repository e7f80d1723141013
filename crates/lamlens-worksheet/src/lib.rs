//! From a worksheet's master to its handout, and from a submission to its marks.
//!
//! A submission is never run. Its answers are taken out of it (`pairing`, `answers`) and put into the master's
//! text (`filling`, `own`), and that is judged as `lamlens test` would judge it (`marking`).
//!
//! This crate is internal to lamlens: its API may change in any release.

mod answers;
mod arguments;
mod comparison;
mod fairness;
mod filling;
mod handout;
mod marking;
mod marks;
mod master;
mod names;
mod notes;
mod own;
mod pairing;
mod sheet;

pub use marking::Marker;
pub use marks::{CheckMark, Marks, QuestionMarks};
pub use master::{Fault, Master};
