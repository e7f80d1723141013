//! Mends the paths of imports, for files and folders that are about to be moved. It goes by tokens
//! alone, since the editor waits for the answer.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use lamlens_disk::{identity, tidied};
use lamlens_syntax::strings::{quote, unquote};
use lamlens_syntax::{SyntaxKind, TextRange, split, tokenize};

use crate::common::edit::Edit;

/// Moves that are made at once, and of which the disk shows none yet.
pub struct Moves {
    /// From and to.
    pairs: Vec<(PathBuf, PathBuf)>,
}

/// An import's path, and the range of its string.
pub struct ImportPath {
    pub path: String,
    range: TextRange,
}

pub fn import_paths(text: &str) -> Vec<ImportPath> {
    let imports = split(text).filter(|span| span.is_import);
    let paths = imports.filter_map(|span| {
        let mut tokens = tokenize(&text[span.range]).filter(|token| !token.kind.is_trivia());
        let string = tokens.nth(1).filter(|it| it.kind == SyntaxKind::Quoted)?;
        let range = string.range + span.range.start();
        let literal = Some(&text[range]).filter(|it| it.len() > 1 && it.ends_with('"'))?;
        let path = unquote(literal).ok()?;
        Some(ImportPath { path, range })
    });
    paths.collect()
}

impl Moves {
    pub fn new(pairs: &[(PathBuf, PathBuf)]) -> Moves {
        let resolved = |(from, to): &(PathBuf, PathBuf)| (entry(from), in_real_folder(to));
        Moves {
            pairs: pairs.iter().map(resolved).collect(),
        }
    }

    /// Where `path` will be. Both it and a folder around it may move, and the innermost decides.
    pub fn destination(&self, path: &Path) -> PathBuf {
        let around = self.pairs.iter().filter_map(|(from, to)| {
            let rest = path.strip_prefix(from).ok()?;
            Some((rest.components().count(), tidied(&to.join(rest))))
        });
        around.min().map_or(path.to_owned(), |(_, moved)| moved)
    }

    /// The edit that keeps an import leading to its file, if it needs one. The importer is in the
    /// first of `folders`, and will be in the second. Neither has a link in it.
    pub fn mend(&self, import: &ImportPath, [folder, new_folder]: [&Path; 2]) -> Option<Edit> {
        let written = Path::new(&import.path);
        let (whole, spelt) = (folder.join(written), tidied(&folder.join(written)));
        let real = entry(&whole);
        // A path through a link keeps going through it, unless what is behind the link moves.
        let is_spelling_kept = identity(&spelt) == identity(&whole)
            && (self.destination(&spelt) != spelt || self.destination(&real) == real);
        let old_target = if is_spelling_kept { &spelt } else { &real };
        let target = self.destination(old_target);
        let stays = target == *old_target && (folder == new_folder || written.is_absolute());
        if stays || is_spelling_kept && tidied(&new_folder.join(written)) == target {
            return None;
        }
        let path = match relative(new_folder, &target).filter(|_| !written.is_absolute()) {
            Some(path) if import.path.starts_with("./") && !path.starts_with("..") => {
                Path::new(".").join(path)
            }
            Some(path) => path,
            None => target,
        };
        let path = path.to_str()?.replace(MAIN_SEPARATOR, "/");
        (path != import.path).then(|| Edit::replace(import.range, quote(&path)))
    }
}

/// What a move of `path` takes along: a link itself, and not what it leads to.
fn entry(path: &Path) -> PathBuf {
    if path.is_symlink() {
        in_real_folder(path)
    } else {
        identity(path)
    }
}

fn in_real_folder(path: &Path) -> PathBuf {
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => identity(folder).join(name),
        None => identity(path),
    }
}

/// `None` if they are on different drives.
fn relative(folder: &Path, target: &Path) -> Option<PathBuf> {
    let shared = folder.ancestors().position(|it| target.starts_with(it))?;
    let rest = target.strip_prefix(folder.ancestors().nth(shared)?).ok()?;
    let up = std::iter::repeat_n(Component::ParentDir, shared);
    Some(up.chain(rest.components()).collect())
}
