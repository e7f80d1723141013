//! The requests whose answers grow with the file. tower-lsp builds every answer as a tree of JSON values first, which
//! takes many times as long as finding it, so these are written straight to text.

use futures::FutureExt;
use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Request, Result};
use tower_lsp::lsp_types::{
    DocumentDiagnosticReport, FullDocumentDiagnosticReport, RelatedFullDocumentDiagnosticReport, Url,
};

use super::Server;

pub(super) fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).unwrap_or_else(|_| "null".to_owned())
}

#[derive(Clone, Copy)]
enum Bulk {
    Lenses,
    Diagnostics,
    Tokens,
    Symbols,
    Folds,
    Formatting,
}

impl Server {
    /// The JSON of the result, if the request is one of these.
    pub(crate) fn answer_in_bulk(&self, request: &Request) -> Option<BoxFuture<'static, Result<String>>> {
        let bulk = match request.method().strip_prefix("textDocument/")? {
            "codeLens" => Bulk::Lenses,
            "diagnostic" => Bulk::Diagnostics,
            "semanticTokens/full" => Bulk::Tokens,
            "documentSymbol" => Bulk::Symbols,
            "foldingRange" => Bulk::Folds,
            "formatting" => Bulk::Formatting,
            _ => return None,
        };
        let document =
            request.params().and_then(|params| params.pointer("/textDocument/uri")).cloned().unwrap_or_default();
        Some(self.clone().bulk(bulk, document).boxed())
    }

    async fn bulk(self, bulk: Bulk, document: Value) -> Result<String> {
        let uri = &Url::deserialize(&document)
            .map_err(|error| Error::invalid_params(format!("expected a document: {error}")))?;
        match bulk {
            Bulk::Lenses => {
                let lenses = Server::latest(|| self.lenses(uri)).await?;
                Ok(lenses.unwrap_or_else(|| "[]".to_owned()))
            }
            Bulk::Diagnostics => {
                let items = Server::latest(|| self.diagnostics(uri)).await?.unwrap_or_default();
                let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
                let report =
                    RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
                Ok(json(&DocumentDiagnosticReport::Full(report)))
            }
            Bulk::Tokens => written(self.tokens(uri, None).await?).await,
            Bulk::Symbols => written(self.symbols(uri).await?).await,
            Bulk::Folds => written(self.folds(uri).await?).await,
            Bulk::Formatting => written(self.format(uri, None).await?).await,
        }
    }
}

/// Even this takes too long for the runtime's thread.
async fn written(answer: impl Serialize + Send + 'static) -> Result<String> {
    tokio::task::spawn_blocking(move || json(&answer)).await.map_err(|_| Error::internal_error())
}
