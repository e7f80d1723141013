//! Completes the path of an import from the folder that it has reached.

use lamlens_db::{Database, File};
use lamlens_syntax::{TextRange, TextSize};

use super::{Completion, CompletionKind, Completions, MAX_TRIED, matches};

/// `string` is the path with its quotes, of which the last may be missing.
pub(super) fn complete(
    db: &Database,
    file: File,
    string: TextRange,
    offset: TextSize,
) -> Option<Completions> {
    let source = db.source(file);
    let path = &source.text()[TextRange::new(string.start() + TextSize::of('"'), offset)];
    let rest = &source.text()[TextRange::new(offset, string.end())];
    // The name at the cursor goes on to the closing quote, or through the `/` that makes it a
    // folder's.
    let (length, is_folder) = match rest.find(['/', '"']) {
        Some(end) if rest[end..].starts_with('/') && rest.ends_with('"') => (end + 1, true),
        Some(end) if rest.ends_with('"') => (end, false),
        _ => (rest.find(char::is_whitespace).unwrap_or(rest.len()), false),
    };
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let folder = source.folder()?.join(".").join(folder);
    if !lamlens_disk::is_folder(&folder) {
        return None;
    }
    let entries = lamlens_disk::entries(&folder).filter_map(|path| {
        let label = path.file_name()?.to_str()?.to_owned();
        if label.starts_with('.') || label.contains(['"', '\\']) || !matches(name, &label) {
            return None;
        }
        if lamlens_disk::is_folder(&path) {
            return Some(Completion::new(label + "/", CompletionKind::Folder));
        }
        let is_other_source = lamlens_disk::is_source(&path)
            && Some(&*lamlens_disk::identity(&path)) != source.identity();
        (is_other_source && !is_folder).then(|| Completion::new(label, CompletionKind::File))
    });
    let mut items: Vec<_> = entries.take(MAX_TRIED).collect();
    items.sort_by_key(|item| (item.kind == CompletionKind::Folder, item.label.clone()));
    let start = offset - TextSize::of(name);
    Some(Completions {
        fills_hole: false,
        range: TextRange::new(start, offset),
        word: TextRange::new(start, offset + TextSize::of(&rest[..length])),
        items,
        is_incomplete: true,
    })
}
