//! The incremental database. A file is a list of items, and each item is a salsa input of its own.
//!
//! ```text
//! Item.text ─ body ─┬─ summary ┄┄▶ the scopes of the items that name it
//! Checking.scope ───┴─ elaborated
//! ```
//!
//! The dotted step is taken by [`Database::update`], and not by salsa. Salsa confirms a result by
//! walking all that it depends on, which here is most of the file above; `update` goes the other
//! way, from an edit to what it affects.
//!
//! The modules are layers, and each uses only those before it. What is stored is in `source`,
//! `scope`, `read`, `queries`, `index`, `names` and `database`. What is done with it is in
//! `items`, `files`, `imports`, `lookup`, `audience`, `dialect`, `resolve`, `update` and `verdicts`.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod audience;
mod choices;
mod confinement;
mod database;
mod dialect;
mod files;
mod imports;
mod index;
mod items;
mod line_index;
mod lookup;
mod names;
mod queries;
mod read;
mod resolve;
mod scope;
mod source;
mod update;
mod verdicts;

pub use choices::Choices;
pub use confinement::Confinement;
pub use database::Database;
pub use index::Audience;
pub use items::MAX_ITEMS;
pub use line_index::{LineIndex, Position, Unit};
pub use queries::{Checking, Db, Trial};
pub use scope::Binding;
pub use source::{File, ItemPlace, ItemState, Oversize, Source};
