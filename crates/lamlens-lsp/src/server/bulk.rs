//! The requests whose answers are long. tower-lsp builds every answer as a tree of JSON values first, which takes many
//! times as long as finding it, so these are written straight to text.

use futures::FutureExt;
use futures::future::BoxFuture;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Request, Result};
use tower_lsp::lsp_types::{
    DocumentDiagnosticReport, FullDocumentDiagnosticReport, RelatedFullDocumentDiagnosticReport,
    SemanticTokensRangeParams, TextDocumentIdentifier, Url,
};

use super::Server;

pub(super) fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).unwrap_or_else(|_| "null".to_owned())
}

impl Server {
    /// The JSON of the result, if the request is one of these.
    pub(crate) fn answer_in_bulk(&self, request: &Request) -> Option<BoxFuture<'static, Result<String>>> {
        let (server, params) = (self.clone(), request.params().unwrap_or(&Value::Null));
        Some(match request.method().strip_prefix("textDocument/")? {
            "codeLens" => with_uri(params, |uri| async move {
                Ok(Server::latest(|| server.lenses(&uri)).await?.unwrap_or_else(|| "[]".to_owned()))
            }),
            "diagnostic" => with_uri(params, |uri| async move { server.diagnostic_report(&uri).await }),
            "completion" => with(params, |params| async move { server.complete(params).await }),
            "semanticTokens/range" => with(params, |params: SemanticTokensRangeParams| async move {
                server.tokens(&params.text_document.uri, Some(params.range)).await
            }),
            "semanticTokens/full" => with_uri(params, |uri| async move { server.tokens(&uri, None).await }),
            "documentSymbol" => with_uri(params, |uri| async move { written(server.symbols(&uri).await?).await }),
            "foldingRange" => with_uri(params, |uri| async move { written(server.folds(&uri).await?).await }),
            "formatting" => with_uri(params, |uri| async move { written(server.format(&uri, None).await?).await }),
            _ => return None,
        })
    }

    async fn diagnostic_report(&self, uri: &Url) -> Result<String> {
        let items = Server::latest(|| self.diagnostics(uri)).await?.unwrap_or_default();
        let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
        let report = RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
        Ok(json(&DocumentDiagnosticReport::Full(report)))
    }
}

fn with<P: DeserializeOwned, F: Future<Output = Result<String>> + Send + 'static>(
    params: &Value,
    answer: impl FnOnce(P) -> F,
) -> BoxFuture<'static, Result<String>> {
    match P::deserialize(params) {
        Ok(params) => answer(params).boxed(),
        Err(error) => std::future::ready(Err(Error::invalid_params(error.to_string()))).boxed(),
    }
}

fn with_uri<F: Future<Output = Result<String>> + Send + 'static>(
    params: &Value,
    answer: impl FnOnce(Url) -> F,
) -> BoxFuture<'static, Result<String>> {
    with(&params["textDocument"], |document: TextDocumentIdentifier| answer(document.uri))
}

/// Even this takes too long for the runtime's thread.
async fn written(answer: impl Serialize + Send + 'static) -> Result<String> {
    tokio::task::spawn_blocking(move || json(&answer)).await.map_err(|_| Error::internal_error())
}
