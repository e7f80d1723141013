//! Inlay hints of types, each with the edit that writes it in.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintKind, Range, Url};

use super::Server;
use crate::convert::plain_hint;
use crate::evaluation;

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
            let secrets = evaluation::secrets(&snapshot.analysis, snapshot.file)?;
            let hints = hints.into_iter().filter(|hint| !secrets.is_at(hint.offset));
            let hints = hints.map(|hint| InlayHint {
                kind: Some(InlayHintKind::TYPE),
                text_edits: Some(converter.edits(&hint.edits)).filter(|edits| !edits.is_empty()),
                ..plain_hint(converter.position(hint.offset), hint.label)
            });
            Ok(hints.collect())
        });
        Ok(found.await?.unwrap_or_default())
    }
}
