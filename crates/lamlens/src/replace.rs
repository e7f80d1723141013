//! Gives a file new bytes, and keeps all else about it: its owner, group, permissions and other
//! names.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// Whatever happens, the old bytes or the new ones are somewhere on the disk.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (path, old) = (fs::canonicalize(path)?, fs::metadata(path)?);
    if !old.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let Some(mut new) = stand_in(&path, &old) else {
        return overwrite(&path, bytes);
    };
    new.write_all(bytes)?;
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failure| failure.error)
}

/// A private, empty file that can take the place of `path` atomically, if one can be made just like
/// it.
#[cfg(unix)]
fn stand_in(path: &Path, old: &Metadata) -> Option<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};
    if old.nlink() > 1 {
        return None;
    }
    let new = NamedTempFile::new_in(path.parent()?).ok()?;
    fchown(&new, Some(old.uid()), Some(old.gid())).ok()?;
    Some(new)
}

/// Here a file's links and owner can't be read, and so can't be passed on.
#[cfg(not(unix))]
fn stand_in(_: &Path, _: &Metadata) -> Option<NamedTempFile> {
    None
}

/// Writes into the file itself, and keeps a private copy of its old bytes until that is done.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let mut backup = NamedTempFile::with_prefix("lamlens-backup-")?;
    backup.write_all(&fs::read(path)?)?;
    backup.as_file().sync_all()?;
    let written = file
        .write_all(bytes)
        .and_then(|()| file.set_len(bytes.len() as u64))
        .and_then(|()| file.sync_all());
    if let Err(error) = written {
        let (_, kept) = backup.keep()?;
        return Err(io::Error::other(format!(
            "{error}; its old text is in {}",
            kept.display()
        )));
    }
    Ok(())
}
