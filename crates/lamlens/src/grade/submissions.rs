//! Finds submissions as a course's website exports them: a file or a folder for each student.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use lamlens_disk::Decoded;
use lamlens_worksheet::{Marker, Marks};
use walkdir::WalkDir;

use crate::{exported, snippets, sources};

/// A larger file is not read, so that it costs no time.
const MAX_SIZE: u64 = 1 << 20;
/// Of a submission's folder.
const MAX_FILES: usize = 200;

pub(super) struct Submission {
    pub(super) name: String,
    path: PathBuf,
    /// It was found in a folder, and not named.
    was_found: bool,
}

pub(super) fn submissions(paths: &[PathBuf], master: &Path) -> io::Result<Vec<Submission>> {
    let mut found = Vec::new();
    for given in paths {
        if given.is_dir() {
            let (masters, others): (Vec<_>, Vec<_>) =
                exported::entries(given)?.into_iter().partition(|it| {
                    !it.is_symlink() && lamlens_disk::identity(it) == lamlens_disk::identity(master)
                });
            found.extend(others.into_iter().map(|path| (path, true)));
            for path in masters {
                snippets::warn(&snippets::plain(&format!(
                    "{} is the master, and is passed over",
                    sources::name(&path)
                )));
            }
        } else if given.exists() || sources::is_stdin(given) {
            found.push((given.clone(), false));
        } else {
            return Err(io::Error::other(format!(
                "can't read {}: there is no such file",
                sources::name(given)
            )));
        }
    }
    let short =
        |path: &Path| sources::name(Path::new(path.file_name().unwrap_or(path.as_os_str())));
    let are_distinct =
        HashSet::<_>::from_iter(found.iter().map(|it| short(&it.0))).len() == found.len();
    let submission = |(path, was_found): (PathBuf, bool)| Submission {
        name: if are_distinct {
            short(&path)
        } else {
            sources::name(&path)
        },
        path,
        was_found,
    };
    Ok(found.into_iter().map(submission).collect())
}

impl Submission {
    pub(super) fn mark(&self, marker: &Marker<'_>) -> Marks {
        let mut notes = Vec::new();
        let text = if self.was_found && self.path.is_symlink() {
            Err("it is a link, which could lead to anybody's answers".to_owned())
        } else if self.path.is_dir() {
            self.best_file(marker, &mut notes)
        } else {
            read(&self.path)
        };
        let text = text.map(|decoded| {
            notes.extend(sources::encoding_warning(Path::new(&self.name), &decoded));
            decoded.text
        });
        let mut marks = text.map_or_else(|why| marker.no_marks(&why), |text| marker.mark(text));
        marks.notes.splice(0..0, notes);
        marks
    }

    /// The file that has the most answers. Links are not followed.
    fn best_file(&self, marker: &Marker<'_>, notes: &mut Vec<String>) -> Result<Decoded, String> {
        let entries = WalkDir::new(&self.path).sort_by_file_name().into_iter();
        let entries =
            entries.filter_entry(|it| it.depth() == 0 || !exported::is_junk(it.file_name()));
        let files = entries
            .flatten()
            .filter(|it| it.file_type().is_file())
            .map(walkdir::DirEntry::into_path);
        let mut files = Vec::from_iter(files);
        files.sort_by_key(|path| !lamlens_disk::is_source(path));
        let name = |path: &Path| sources::name(path.strip_prefix(&self.path).unwrap_or(path));
        let (mut candidates, mut unreadable) = (Vec::new(), Vec::new());
        for path in files.iter().take(MAX_FILES) {
            match read(path) {
                Ok(file) => candidates.push((marker.answers_in(&file.text), path, file)),
                Err(why) if lamlens_disk::is_source(path) => {
                    unreadable.push(format!("{}: {why}", name(path)))
                }
                Err(_) => {}
            }
        }
        notes.extend(unreadable);
        candidates.sort_by_key(|it| Reverse(it.0));
        if let [(_, best, _), (1.., second, _), ..] = &candidates[..] {
            notes.push(format!(
                "{} is marked, though {} has answers too",
                name(best),
                name(second)
            ));
        }
        let best = candidates
            .into_iter()
            .next()
            .filter(|(answers, path, _)| *answers > 0 || lamlens_disk::is_source(path));
        best.map(|it| it.2)
            .ok_or_else(|| "its folder has no worksheet".to_owned())
    }
}

fn read(path: &Path) -> Result<Decoded, String> {
    if lamlens_disk::size(path) > MAX_SIZE {
        return Err(format!("it passes the limit of {} MiB", MAX_SIZE >> 20));
    }
    let decoded = if sources::is_stdin(path) {
        lamlens_disk::read_from(io::stdin())
    } else {
        lamlens_disk::read(path)
    };
    decoded.map_err(|why| format!("it can't be read: {why}"))
}
