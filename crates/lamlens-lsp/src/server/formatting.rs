//! Formats a document, or a range of it.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Range, TextEdit, Url};

use super::Server;

impl Server {
    /// With a range, only the items that it touches, and the gaps between them.
    pub(super) async fn format(
        &self,
        uri: &Url,
        range: Option<Range>,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.ask(uri, move |snapshot, converter| {
            let (mut edits, range) = (
                snapshot.analysis.format(snapshot.file)?,
                range.map(|range| converter.text_range(range)),
            );
            edits.retain(|edit| {
                range.is_none_or(|range| {
                    range.intersect(edit.range).is_some_and(|both| {
                        !both.is_empty() || edit.range.is_empty() || range.is_empty()
                    })
                })
            });
            Ok(converter.edits(&edits))
        })
        .await
    }
}
