//! Help with writing: hints that can be accepted, and formatting.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintKind, Range, TextEdit, Url};

use super::Server;
use crate::convert::plain_hint;

impl Server {
    pub(super) async fn type_hints(&self, uri: &Url, range: Range) -> Result<Vec<InlayHint>> {
        let settings = self.settings();
        let found = self.ask(uri, move |snapshot, converter| {
            let hints = snapshot.analysis.hints(
                snapshot.file,
                converter.text_range(range),
                settings.hints,
                settings.notation,
            )?;
            let hints = hints.into_iter().map(|hint| InlayHint {
                kind: Some(InlayHintKind::TYPE),
                text_edits: Some(converter.edits(&hint.edits)).filter(|edits| !edits.is_empty()),
                ..plain_hint(converter.position(hint.offset), hint.label)
            });
            Ok(hints.collect())
        });
        Ok(found.await?.unwrap_or_default())
    }

    /// With a range, only the items that it touches, and the gaps between them.
    pub(super) async fn format(&self, uri: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
        self.ask(uri, move |snapshot, converter| {
            let (mut edits, range) =
                (snapshot.analysis.format(snapshot.file)?, range.map(|range| converter.text_range(range)));
            edits.retain(|edit| {
                range.is_none_or(|range| {
                    range
                        .intersect(edit.range)
                        .is_some_and(|both| !both.is_empty() || edit.range.is_empty() || range.is_empty())
                })
            });
            Ok(converter.edits(&edits))
        })
        .await
    }
}
