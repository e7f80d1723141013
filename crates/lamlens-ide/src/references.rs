//! Find references, and highlight the occurrences of a name.

use lamlens_db::{Database, File};
use lamlens_syntax::TextSize;

use crate::common::occurrences::{Reference, SymbolKind, mention_at, symbol};

pub(crate) fn references(db: &Database, files: &[File], offset: TextSize) -> Vec<Reference> {
    let symbol = mention_at(db, files[0], offset).and_then(|mention| symbol(&mention, files));
    symbol.map(|symbol| symbol.references).unwrap_or_default()
}

/// Whether what is at `offset` may occur outside its item.
pub(crate) fn is_exported(db: &Database, file: File, offset: TextSize) -> bool {
    mention_at(db, file, offset).is_some_and(|mention| mention.kind != SymbolKind::Local)
}
