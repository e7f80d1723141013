//! Whether the client's process is still there. Its death doesn't close our input if another
//! process shares the pipe.

pub(crate) struct Parent {
    id: u32,
    /// It started us. Then we get a new parent as soon as it dies, even if nobody has waited for
    /// it.
    is_direct: bool,
}

impl Parent {
    /// `None` for a process that we can't see, as from inside a container.
    pub(crate) fn find(id: u64) -> Option<Parent> {
        let id = u32::try_from(id).ok().filter(|&id| exists(id))?;
        Some(Parent {
            id,
            is_direct: own_parent() == Some(id),
        })
    }

    pub(crate) fn has_ended(&self) -> bool {
        !exists(self.id) || self.is_direct && own_parent() != Some(self.id)
    }
}

#[cfg(unix)]
fn exists(id: u32) -> bool {
    let process = i32::try_from(id)
        .ok()
        .and_then(rustix::process::Pid::from_raw);
    process.is_some_and(|process| {
        rustix::process::test_kill_process(process) != Err(rustix::io::Errno::SRCH)
    })
}

#[cfg(unix)]
fn own_parent() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

#[cfg(not(unix))]
fn exists(_: u32) -> bool {
    false
}

#[cfg(not(unix))]
fn own_parent() -> Option<u32> {
    None
}
