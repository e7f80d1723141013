//! Bounds on what may be imported, for files that nobody has vouched for.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Confinement {
    /// An import must lead into this folder, whose path has no links in it.
    pub root: Option<PathBuf>,
    /// The largest file that may be imported, in MiB.
    pub max_size: Option<u64>,
}

impl Confinement {
    /// The error is the reason for refusing. It tells nothing about a file outside the root, not even
    /// whether there is one.
    pub fn admit(&self, path: &Path) -> Result<(), String> {
        if let Some(root) = &self.root
            && !lamlens_disk::leads_into(path, root)
        {
            return Err("it is outside the folder that imports are confined to".to_owned());
        }
        match self.max_size {
            Some(limit) if lamlens_disk::size(&lamlens_disk::identity(path)) > limit << 20 => Err(
                format!("it passes the limit of {limit} MiB on what a test imports"),
            ),
            _ => Ok(()),
        }
    }
}
