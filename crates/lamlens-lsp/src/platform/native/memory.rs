//! How the server's process gets its memory.

/// The allocator asks for huge pages, which make a command quicker. A server has several threads and
/// stays open all day, and they would add half to its memory.
pub(crate) fn use_small_pages() {
    #[cfg(target_os = "linux")]
    if let Err(error) = rustix::thread::disable_transparent_huge_pages(true) {
        tracing::debug!("huge pages stay on: {error}");
    }
}
