//! The protocol's methods. A handler tells the host of an edit, or asks its question, before its
//! first `await`.

use std::sync::atomic::Ordering;

use serde_json::{Value, json};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::Server;
use super::blanks::NEXT_BLANK;
use super::configuration::WhenAbsent;
use super::reasoning::Target;
use super::server_capabilities::server_capabilities;
use crate::client_capabilities::Capabilities;
use crate::host::DiskCheck;
use crate::settings::{SECTION, Settings};
use crate::{evaluation, markup, uris};

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.read_roots(&params);
        let capabilities = *self
            .shared
            .capabilities
            .get_or_init(|| Capabilities::new(params.capabilities, params.client_info.as_ref()));
        let settings = self.read_settings(
            Settings::default(),
            &params.initialization_options.unwrap_or_default(),
        );
        *self.shared.settings.lock() = self
            .shared
            .initial_settings
            .get_or_init(|| settings)
            .clone();
        self.host.impose(self.settings().imposed());
        self.choose_calculi();
        tracing::info!(client = ?params.client_info, ?capabilities, "initializing");
        let server_info = ServerInfo {
            name: "lamlens".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult {
            capabilities: server_capabilities(capabilities),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.capabilities().registers_configuration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let registration = Registration {
                id: method.clone(),
                method,
                register_options: Some(json!({ "section": SECTION })),
            };
            self.request(
                |client| async move { client.register_capability(vec![registration]).await },
            );
        }
        self.fetch_configuration(WhenAbsent::Keep);
        self.watch_files();
        self.scan();
    }

    async fn shutdown(&self) -> Result<()> {
        for (_, revision) in self.shared.revisions.lock().drain() {
            revision.is_superseded.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.note_configuration_change(&params.settings);
    }

    async fn did_open(
        &self,
        DidOpenTextDocumentParams {
            text_document: document,
        }: DidOpenTextDocumentParams,
    ) {
        let folder = uris::original_folder(&document.uri).or_else(|| self.first_root());
        self.host.open(document.uri.clone(), document.text, folder);
        self.begin_revision(document.uri, Some(document.version));
        self.tell_importers();
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if self.revision(&uri).is_none() {
            return tracing::warn!(%uri, "ignoring an edit to a document that isn't open");
        }
        self.host.change(
            uri.clone(),
            params.content_changes,
            self.capabilities().unit,
        );
        self.begin_revision(uri, Some(version));
        self.tell_importers();
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {}

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.mark_changed(
            params
                .changes
                .iter()
                .filter_map(|change| uris::path(&change.uri))
                .collect(),
        );
        self.catch_up(DiskCheck::Now).await;
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change_roots(params.event);
        if !self.settings().calculi.is_empty() {
            self.choose_calculi();
            self.renew_all();
        }
        self.scan();
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.mend_imports(&params.files).await
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.note_moves(&params.files).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        self.tell_importers();
        self.end_revision(&uri);
        self.host.close(uri.clone());
        if !self.capabilities().pulls_diagnostics {
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let items = Server::latest(|| self.diagnostics(&params.text_document.uri))
            .await?
            .unwrap_or_default();
        let full_document_diagnostic_report = FullDocumentDiagnosticReport {
            result_id: None,
            items,
        };
        let report = RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report,
        };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams {
            text_document,
            position,
        } = params.text_document_position_params;
        let (uri, notation) = (&text_document.uri, self.settings().notation);

        let answer = self.ask(uri, move |snapshot, converter| {
            let mut hover =
                snapshot
                    .analysis
                    .hover(snapshot.file, converter.offset(position), notation)?;
            // The `;` stands for the item's result, which a blank may ask for.
            if let Some(hover) = hover.as_mut().filter(|it| it.item_end.is_some())
                && evaluation::secrets(&snapshot.analysis, snapshot.file)?
                    .is_at(hover.range.start())
            {
                hover.blocks.clear();
            }
            Ok(hover.map(|hover| {
                (
                    converter.range(hover.range),
                    hover.item_end.map(|end| converter.position(end)),
                    hover,
                )
            }))
        });
        let Some((range, item_end, mut hover)) = answer.await?.flatten() else {
            return Ok(None);
        };
        if let Some(end) = item_end
            && let Some(block) = self.result_block(uri, end).await?
        {
            hover.blocks.push(block);
        }
        Ok((!hover.blocks.is_empty()).then(|| Hover {
            contents: markup::hover(&hover.blocks, self.capabilities()),
            range: Some(range),
        }))
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams {
            text_document,
            position,
        } = params.text_document_position_params;
        let answer = self.ask(&text_document.uri, move |snapshot, converter| {
            Ok(snapshot
                .analysis
                .definition(snapshot.file, converter.offset(position))?
                .map(|found| converter.definition(&found, converter.capabilities.definition_links)))
        });
        Ok(answer.await?.flatten())
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams {
            text_document,
            position,
        } = params.text_document_position_params;
        let answer = self.ask(&text_document.uri, move |snapshot, converter| {
            let found = snapshot
                .analysis
                .type_definition(snapshot.file, converter.offset(position))?;
            Ok(found.map(|found| {
                converter.definition(&found, converter.capabilities.type_definition_links)
            }))
        });
        Ok(answer.await?.flatten())
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.find_references(params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.highlights(params.text_document_position_params).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        Ok(self
            .name_to_rename(params)
            .await?
            .map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.rename_to(params.text_document_position, params.new_name)
            .await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.search(&params.query).await.map(Some)
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.symbols(&params.text_document.uri).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.folds(&params.text_document.uri).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(self
            .tokens(&params.text_document.uri, None)
            .await?
            .map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self
            .tokens(&params.text_document.uri, Some(params.range))
            .await?
            .map(Into::into))
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.selections(&params.text_document.uri, params.positions)
            .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.links(&params.text_document.uri).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, None).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.format(&params.text_document.uri, Some(params.range))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        Ok(Some(
            Server::latest(|| self.lenses(&params.text_document.uri)).await?,
        ))
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        self.resolve_lens(lens).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.actions(params).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let target = Target::of_command(params.arguments)?;
        let text = match params.command.as_str() {
            NEXT_BLANK => self.go_to_next_blank(target).await?,
            other => self.execute(other, target).await?,
        };
        Ok(Some(text.into()))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let uri = &params.text_document.uri;
        let (mut hints, results) = tokio::try_join!(
            self.type_hints(uri, params.range),
            self.result_hints(uri, params.range)
        )?;
        hints.extend(results);
        hints.sort_by_key(|hint| hint.position);
        Ok(Some(hints))
    }
}
