//! The language server. This is the only crate that knows the protocol's types, URIs and position
//! encodings.
//!
//! Work is spread so that nothing slow holds up a message:
//!
//! | Where | Does |
//! |---|---|
//! | a reader and a writer thread | framing and JSON (`platform::stdio`, `frames`) |
//! | the runtime's one thread | dispatch (`transport`) and the handlers (`server`), which only wait |
//! | the host thread | applies edits in order, checks what they affect, and takes snapshots (`host`) |
//! | a pool of workers | answers from snapshots |
//! | a thread for each run or scan | running a file (`evaluation`), and reading the workspace (`workspace_index`) |
//!
//! In a web worker, all of these take turns on one thread (`platform`).
//!
//! This crate is internal to lamlens: its API may change in any release.

mod client_capabilities;
mod convert;
mod evaluation;
pub mod frames;
mod host;
mod lenient;
mod markup;
mod platform;
mod positions;
mod server;
mod settings;
mod transport;
mod uris;
mod workspace_index;

pub use frames::Channel;
pub use transport::run;

/// Serves one client on standard input and output, until it says `exit` or closes the input.
#[cfg(not(target_family = "wasm"))]
pub fn serve() -> std::io::Result<std::process::ExitCode> {
    use std::process::ExitCode;

    use platform::{memory, stdio, threads};
    memory::use_small_pages();
    let was_shut_down = threads::block_on(async { transport::run(stdio::connect()?).await })?;
    Ok(if was_shut_down? {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
