//! The calculi that are chosen for files and folders, from outside their text.

use std::path::{Path, PathBuf};

use lamlens_hir::Calculus;

/// A choice holds for the files at or under its path that name no calculus themselves, except
/// worksheets: one is marked by its text alone. `None` is the whole language.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices(Vec<(PathBuf, Option<Calculus>)>);

impl FromIterator<(PathBuf, Option<Calculus>)> for Choices {
    fn from_iter<I: IntoIterator<Item = (PathBuf, Option<Calculus>)>>(choices: I) -> Choices {
        let real = |(path, calculus): (PathBuf, _)| (lamlens_disk::identity(&path), calculus);
        Choices(choices.into_iter().map(real).collect())
    }
}

impl Choices {
    /// The nearest choice decides.
    pub(crate) fn of(&self, identity: &Path) -> Option<Calculus> {
        let around = self.0.iter().filter(|(path, _)| identity.starts_with(path));
        around.max_by_key(|(path, _)| path.components().count())?.1
    }
}
