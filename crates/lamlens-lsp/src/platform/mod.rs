//! All that the server asks of its platform, apart from the disk, which is `lamlens-disk`'s. That is
//! an operating system, or a web worker, which has one thread and no standard input.

pub(crate) mod actor;
pub(crate) mod parent;
pub(crate) mod tasks;

#[cfg(not(target_family = "wasm"))]
mod native {
    pub(crate) mod clock;
    pub(crate) mod memory;
    pub(crate) mod stdio;
    pub(crate) mod threads;
}
#[cfg(target_family = "wasm")]
mod web {
    pub(crate) mod clock;
    pub(crate) mod threads;
}

#[cfg(not(target_family = "wasm"))]
pub(crate) use native::{clock, memory, stdio, threads};
#[cfg(target_family = "wasm")]
pub(crate) use web::{clock, threads};
