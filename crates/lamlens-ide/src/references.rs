//! Find references, and highlight the occurrences of a name.

use lamlens_db::{Database, File};
use lamlens_syntax::TextSize;

use crate::common::occurrences::{Reference, SymbolKind, symbol, symbol_kind};
use crate::common::view::ItemView;

pub(crate) fn references(db: &Database, files: &[File], offset: TextSize) -> Vec<Reference> {
    let symbol =
        ItemView::at(db, files[0], offset).and_then(|(view, site)| symbol(view, site, files));
    symbol
        .into_iter()
        .flat_map(|symbol| symbol.sites)
        .map(|(.., reference)| reference)
        .collect()
}

/// Whether what is at `offset` may occur outside its item.
pub(crate) fn is_exported(db: &Database, file: File, offset: TextSize) -> bool {
    ItemView::at(db, file, offset).is_some_and(|(view, site)| {
        view.body().name_at(site).is_some() && symbol_kind(view, site) != SymbolKind::Local
    })
}
