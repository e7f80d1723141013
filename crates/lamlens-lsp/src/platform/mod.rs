//! All that the server asks of the operating system, apart from the disk, which is
//! `lamlens-disk`'s.
//!
//! A host that has no threads or standard input, such as a web worker, replaces these modules and
//! no others.

pub(crate) mod clock;
pub(crate) mod parent;
pub(crate) mod stdio;
pub(crate) mod threads;
