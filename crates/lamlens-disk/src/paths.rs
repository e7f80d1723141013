//! Tells when two paths lead to the same file.

use std::fs;
use std::path::{Component, Path, PathBuf, Prefix};

/// The one name of a file, however it is reached, and whether or not it exists.
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = |above: &Path| {
        let real = in_usual_form(fs::canonicalize(above).ok()?);
        Some(real.join(path.strip_prefix(above).ok()?))
    };
    tidied(&path.ancestors().find_map(resolved).unwrap_or(path.clone()))
}

/// Windows resolves `C:\a` to `\\?\C:\a`, which is inside no folder that an editor or a user names.
fn in_usual_form(real: PathBuf) -> PathBuf {
    let mut parts = real.components();
    let Some(Component::Prefix(prefix)) = parts.next() else {
        return real;
    };
    let volume = match prefix.kind() {
        Prefix::VerbatimDisk(letter) => PathBuf::from(format!("{}:", char::from(letter))),
        Prefix::VerbatimUNC(server, share) => {
            PathBuf::from(format!(r"\\{}\{}", server.display(), share.display()))
        }
        _ => return real,
    };
    volume.join(parts)
}

/// Whether `path` leads to somewhere in `folder`, which must have no links in it.
pub fn leads_into(path: &Path, folder: &Path) -> bool {
    // In `missing/../link`, the link is only followed once `missing/..` has been cancelled.
    identity(&identity(path)).starts_with(folder)
}

/// `path` without `.`, and without the `..` that can be cancelled.
pub fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                tidy.pop();
            }
            _ => tidy.push(part),
        }
    }
    tidy
}

/// The folder that a file's imports are relative to: where the file really is, if `path` is a
/// symbolic link.
pub fn real_folder(path: &Path) -> Option<PathBuf> {
    let real = if path.is_symlink() {
        identity(path)
    } else {
        path.to_owned()
    };
    real.parent().map(Path::to_owned)
}

/// Where to look for files.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Folder {
    /// A workspace folder or a repository, to any depth.
    Root(PathBuf),
    /// A folder that only seems to hold a project, and might be a whole disk.
    Guessed(PathBuf),
    /// The files directly in a folder, even those that are ignored.
    Beside(PathBuf),
}
