//! Notices that a file has changed, without reading it.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

/// Some file systems keep times no finer than this.
const CLOCK_TICK: Duration = Duration::from_secs(2);

/// What shows that a file has changed, without reading it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    state: Option<FileState>,
    /// A further change might leave its time the same.
    is_recent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct FileState {
    size: u64,
    is_read_only: bool,
    changed_at: SystemTime,
}

/// A copy or an archive may bring its old time of modification with it. The time of its last change
/// of status is new.
#[cfg(unix)]
fn changed_at(metadata: &fs::Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let since_epoch = Duration::new(
        metadata.ctime().try_into().ok()?,
        metadata.ctime_nsec().try_into().ok()?,
    );
    SystemTime::UNIX_EPOCH.checked_add(since_epoch)
}

#[cfg(not(unix))]
fn changed_at(metadata: &fs::Metadata) -> Option<SystemTime> {
    metadata.modified().ok()
}

impl Stamp {
    pub const UNKNOWN: Stamp = Stamp {
        state: None,
        is_recent: true,
    };

    pub fn of(path: &Path) -> Stamp {
        let state = fs::metadata(path).ok().and_then(|metadata| {
            let is_read_only = metadata.permissions().readonly();
            Some(FileState {
                size: metadata.len(),
                is_read_only,
                changed_at: changed_at(&metadata)?,
            })
        });
        let age = state.and_then(|state| state.changed_at.elapsed().ok());
        Stamp {
            state,
            is_recent: age.is_some_and(|age| age < CLOCK_TICK),
        }
    }

    pub fn still_holds(self, path: &Path) -> bool {
        !self.is_recent && self == Stamp::of(path)
    }
}
