//! Completes the path of an import from the folder that it has reached.

use std::fs;

use lamlens_db::{Database, File, disk};
use lamlens_syntax::{TextRange, TextSize};

use super::{Completion, CompletionKind, Completions, MAX_TRIED, matches};

/// `typed` is the path up to the cursor.
pub(super) fn complete(db: &Database, file: File, typed: TextRange) -> Option<Completions> {
    let source = db.source(file);
    let path = &source.text()[typed];
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(source.folder()?.join(".").join(folder)).ok()?.flatten().filter_map(|entry| {
        let (label, path) = (entry.file_name().into_string().ok()?, entry.path());
        match () {
            () if label.starts_with('.') || label.contains(['"', '\\']) || !matches(name, &label) => None,
            () if path.is_dir() => Some(Completion::new(label + "/", CompletionKind::Folder)),
            () => (label.ends_with(".lam") && Some(&*disk::identity(&path)) != source.identity())
                .then(|| Completion::new(label, CompletionKind::File)),
        }
    });
    let mut items: Vec<_> = entries.take(MAX_TRIED).collect();
    items.sort_by_key(|item| (item.kind == CompletionKind::Folder, item.label.clone()));
    Some(Completions {
        range: TextRange::new(typed.end() - TextSize::of(name), typed.end()),
        items,
        is_incomplete: true,
    })
}
