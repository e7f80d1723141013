//! The requests whose answers grow with the file. tower-lsp builds every answer as a tree of JSON values first, which
//! takes many times as long as finding it, so these are written straight to text.

use futures::FutureExt;
use futures::future::BoxFuture;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Request, Result};
use tower_lsp::lsp_types::{
    DocumentDiagnosticReport, FullDocumentDiagnosticReport, RelatedFullDocumentDiagnosticReport, Url,
};

use super::Server;

pub(super) fn json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).unwrap_or_else(|_| "null".to_owned())
}

impl Server {
    /// The JSON of the result, if the request is one of these.
    pub(crate) fn answer_in_bulk(&self, request: &Request) -> Option<BoxFuture<'static, Result<String>>> {
        let method =
            request.method().strip_prefix("textDocument/").filter(|method| METHODS.contains(method))?.to_owned();
        let (server, spelling) = (
            self.clone(),
            request.params().and_then(|params| params.pointer("/textDocument/uri")).cloned().unwrap_or_default(),
        );
        let answer = async move {
            let uri = &Url::deserialize(&spelling)
                .map_err(|error| Error::invalid_params(format!("expected a document: {error}")))?;
            let found = Server::latest(|| server.bulk(&method, uri, spelling.as_str().unwrap_or_default())).await?;
            Ok(found.unwrap_or_else(|| if method == "codeLens" { "[]" } else { "null" }.to_owned()))
        };
        Some(answer.boxed())
    }

    async fn bulk(&self, method: &str, uri: &Url, spelling: &str) -> Result<Option<String>> {
        match method {
            "codeLens" => self.lenses(uri, spelling).await,
            _ => {
                let full_document_diagnostic_report = FullDocumentDiagnosticReport {
                    result_id: None,
                    items: self.diagnostics(uri).await?.unwrap_or_default(),
                };
                Ok(Some(json(&DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
                    related_documents: None,
                    full_document_diagnostic_report,
                }))))
            }
        }
    }
}

const METHODS: [&str; 2] = ["codeLens", "diagnostic"];
