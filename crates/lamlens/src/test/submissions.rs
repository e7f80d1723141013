//! The folders that `--each` tests, and what is said when one lacks something.

use std::io;
use std::path::{Path, PathBuf};

use lamlens_expect::{Mark, Outcome, Verdict};
use lamlens_ide::{Cancelled, Code, Diagnostic};
use lamlens_syntax::{BUILT_IN_TYPES, Dialect, SyntaxKind, parse_item, tokenize};

use crate::sources::Source;
use crate::{exported, snippets};

pub(super) struct Submission {
    pub(super) folder: PathBuf,
    /// What its imports are confined to.
    pub(super) root: PathBuf,
}

/// What a folder of submissions holds, in order of name.
#[derive(Default)]
pub(super) struct Collected {
    pub(super) submissions: Vec<Submission>,
    /// What is no folder, and no junk either.
    pub(super) passed_over: Vec<PathBuf>,
}

pub(super) fn collect(parent: &Path) -> io::Result<Collected> {
    let (mut all, real_parent) = (Collected::default(), lamlens_disk::identity(parent));
    for path in exported::entries(parent)? {
        if path.is_dir() {
            // If the folder is itself a link, nothing is within this root.
            let root = real_parent.join(path.file_name().unwrap_or_default());
            all.submissions.push(Submission { folder: path, root });
        } else {
            all.passed_over.push(path);
        }
    }
    Ok(all)
}

impl Submission {
    /// If `error` is about an import of a file that is missing, this names the file that may be meant.
    pub(super) fn near_match(
        &self,
        checks: Source<'_>,
        error: &Diagnostic,
    ) -> Result<Option<String>, Cancelled> {
        let (analysis, source) = (checks.analysis, checks.analysis.source(checks.file));
        let position = analysis.item_at(checks.file, error.range.start());
        let Some(position) = position.filter(|_| error.code == Code::Import) else {
            return Ok(None);
        };
        let written = analysis.ask(|db| db.import_path(source.items()[position]).cloned())?;
        let is_missing =
            |path: &PathBuf| lamlens_disk::leads_into(path, &self.root) && !path.exists();
        let path = written.map(|it| self.folder.join(it.as_str()));
        let Some(missing) = path.filter(is_missing) else {
            return Ok(None);
        };
        // The checks themselves, and what they do import, are there for other reasons.
        let files = analysis.with_imported(checks.file);
        let is_candidate = |path: &Path| {
            let identity = lamlens_disk::identity(path);
            let is_it = |&file: &_| analysis.source(file).identity() == Some(&identity);
            path.file_name() != source.path().and_then(Path::file_name) && !files.iter().any(is_it)
        };
        let found = exported::near_match(&self.folder, &missing, is_candidate);
        Ok(found.map(|name| {
            let name = snippets::plain(&name);
            format!("the submission has \"{name}\", which was not used")
        }))
    }
}

/// A type that names what an import should have defined is no fault of its comment.
pub(super) fn blame_the_import(verdict: &mut Verdict) {
    let wanted = &verdict.expectation.wanted;
    let mut names = tokenize(wanted).filter(|it| it.kind == SyntaxKind::UpperName);
    let mut types = wanted.split('⊢').flat_map(|it| it.split("|-"));
    if let Outcome::Malformed(why) = &verdict.outcome
        && verdict.expectation.mark == Mark::Type
        && names.any(|it| !BUILT_IN_TYPES.contains(&&wanted[it.range]))
        && types.all(|it| {
            parse_item(&format!("x : {it}"), Dialect::Typed)
                .errors
                .is_empty()
        })
    {
        verdict.outcome = Outcome::Unanswered(why.clone());
    }
}
