//! A temporary folder for documents that the server writes, such as derivations.

use std::io::{self, Write};
use std::path::PathBuf;

use tempfile::{NamedTempFile, TempDir};

/// Its files quote the user's program, so only the user can read them. They go when it is dropped.
pub struct ScratchFolder {
    folder: TempDir,
    files_written: u64,
}

impl ScratchFolder {
    pub fn new() -> io::Result<ScratchFolder> {
        // There, even asking for the temporary folder panics.
        if cfg!(target_family = "wasm") {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        Ok(ScratchFolder {
            folder: builder.prefix("lamlens-").tempdir()?,
            files_written: 0,
        })
    }

    /// Each file gets a new name, since an editor wouldn't read again a file that it has open.
    pub fn write(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        self.files_written += 1;
        let path = self
            .folder
            .path()
            .join(format!("{}-{name}", self.files_written));
        // It is made with permissions for its owner alone.
        let mut file = NamedTempFile::new_in(self.folder.path())?;
        file.write_all(text.as_bytes())?;
        file.persist(&path)?;
        Ok(path)
    }
}
