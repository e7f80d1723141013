//! The file system. The server touches the disk only through this crate. In WebAssembly there is
//! none, and files are read from `memory`.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod folders;
#[cfg(target_family = "wasm")]
mod memory;
#[cfg(not(target_family = "wasm"))]
mod native;
mod paths;
mod read;
mod scratch;
mod stamp;
mod stray;

pub use folders::{folders_around, is_source};
#[cfg(target_family = "wasm")]
pub use memory::{entries, is_folder, read, walk, write};
#[cfg(not(target_family = "wasm"))]
pub use native::{entries, is_folder, read, walk};
pub use paths::{Folder, identity, leads_into, real_folder, tidied};
pub use read::{Decoded, MAX_FILE_SIZE, read_from, read_with_prose, size};
pub use scratch::ScratchFolder;
pub use stamp::Stamp;
