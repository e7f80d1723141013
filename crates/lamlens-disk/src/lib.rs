//! The file system. The server touches the disk only through this crate, so a host that has none
//! replaces only this.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod folders;
mod paths;
mod read;
mod scratch;
mod stamp;

pub use folders::{Folder, entries, folders_around, is_folder, is_source, walk};
pub use paths::{identity, leads_into, real_folder, tidied};
pub use read::{Decoded, MAX_FILE_SIZE, read, read_from, size};
pub use scratch::ScratchFolder;
pub use stamp::Stamp;
