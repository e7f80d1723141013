//! The protocol's methods. A handler tells the host of an edit, or asks its question, before its first `await`.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use lamlens_ide::{Cancelled, Unit};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::OnceCell;
use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::convert::Converter;
use crate::features::Features;
use crate::host::{Host, Snapshot, Unanswered};
use crate::lenses::{Run, Ticket, titled};
use crate::settings::{SECTION, Settings};

/// Diagnostics are pushed once no further edit has come for this long.
const SETTLING_TIME: Duration = Duration::from_millis(2);
/// How long a lens waits for its result, where the client can be told to ask again.
const RESOLVE_WAIT: Duration = Duration::from_millis(50);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

/// An open document between two edits, under one choice of settings.
struct Revision {
    number: u64,
    version: i32,
    is_superseded: Arc<AtomicBool>,
    run: OnceCell<Run>,
}

impl Revision {
    fn is_current(&self) -> bool {
        !self.is_superseded.load(Ordering::Relaxed)
    }
}

#[derive(Clone)]
pub(crate) struct Server {
    client: Client,
    host: Host,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    features: OnceLock<Features>,
    /// What `initializationOptions` gave, which the configuration overrides.
    initial_settings: OnceLock<Settings>,
    settings: Mutex<Settings>,
    revisions: Mutex<FxHashMap<Url, Arc<Revision>>>,
    revisions_made: AtomicU64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Server {
    pub(crate) fn new(client: Client, host: Host) -> Server {
        Server { client, host, shared: Arc::default() }
    }

    fn features(&self) -> Features {
        self.shared.features.get().copied().unwrap_or_else(|| Features::new(&Value::Null))
    }

    fn settings(&self) -> Settings {
        *lock(&self.shared.settings)
    }

    fn revision(&self, uri: &Url) -> Option<Arc<Revision>> {
        lock(&self.shared.revisions).get(uri).cloned()
    }

    /// Runs something that may wait for the client. It is never dropped half-way, which tower-lsp can't survive.
    fn spawn<F: Future + Send + 'static>(&self, task: impl FnOnce(Server) -> F) {
        let future = task(self.clone());
        tokio::spawn(async move { drop(future.await) });
    }

    fn end_revision(&self, uri: &Url) {
        lock(&self.shared.revisions).remove(uri).inspect(|old| old.is_superseded.store(true, Ordering::Relaxed));
    }

    fn begin_revision(&self, uri: Url, version: i32) {
        self.end_revision(&uri);
        let number = self.shared.revisions_made.fetch_add(1, Ordering::Relaxed);
        let revision = Arc::new(Revision { number, version, is_superseded: Arc::default(), run: OnceCell::new() });
        lock(&self.shared.revisions).insert(uri.clone(), revision.clone());
        if !self.features().pulls_diagnostics {
            self.spawn(|server| async move {
                sleep(SETTLING_TIME).await;
                if revision.is_current()
                    && let Ok(Some(diagnostics)) = server.diagnostics(&uri).await
                    && revision.is_current()
                {
                    server.client.publish_diagnostics(uri, diagnostics, Some(version)).await;
                }
            });
        }
    }

    /// Asks about a document as it is now, again if an edit to another one interrupts. `None` if it isn't open.
    async fn ask<T, Q>(&self, uri: &Url, question: Q) -> Result<Option<T>>
    where
        T: Send + 'static,
        Q: Fn(&Snapshot, Converter<'_>) -> std::result::Result<T, Cancelled> + Clone + Send + 'static,
    {
        let (Some(revision), features) = (self.revision(uri), self.features()) else { return Ok(None) };
        while revision.is_current() {
            let (question, own_uri) = (question.clone(), uri.clone());
            let converted = move |snapshot: &Snapshot| {
                question(snapshot, Converter { uri: &own_uri, lines: &snapshot.lines, features })
            };
            match self.host.ask(uri.clone(), converted).await {
                Ok(answer) => return Ok(Some(answer)),
                Err(Unanswered::NotOpen) => return Ok(None),
                Err(Unanswered::Cancelled) => {}
                Err(Unanswered::Panicked) => {
                    tracing::error!(%uri, "analysis panicked");
                    return Err(Error::internal_error());
                }
            }
        }
        Err(Error::content_modified())
    }

    /// For a question that has no position in it: if the document changes meanwhile, the newer answer serves.
    async fn latest<T, F: Future<Output = Result<T>>>(ask: impl Fn() -> F) -> Result<T> {
        loop {
            match ask().await {
                Err(error) if error == Error::content_modified() => {}
                answer => return answer,
            }
        }
    }

    async fn diagnostics(&self, uri: &Url) -> Result<Option<Vec<Diagnostic>>> {
        let notation = self.settings().notation;
        self.ask(uri, move |snapshot, converter| {
            Ok(snapshot
                .analysis
                .diagnostics(snapshot.file, notation)?
                .iter()
                .map(|it| converter.diagnostic(it))
                .collect())
        })
        .await
    }

    async fn lenses(&self, uri: &Url) -> Result<Vec<CodeLens>> {
        let settings = self.settings();
        let Some(revision) = self.revision(uri).filter(|_| settings.lenses) else { return Ok(Vec::new()) };
        let start = || async {
            if !revision.is_current() {
                return Err(Error::content_modified());
            }
            let planned = self.ask(uri, |snapshot, converter| {
                let plan = snapshot.analysis.plan(snapshot.file)?;
                let places = plan.lenses().map(|(item, range)| (item, converter.first_line(range))).collect();
                Ok((plan, places))
            });
            let (plan, places) = planned.await?.ok_or_else(Error::internal_error)?;
            Ok(Run::start(plan, places, settings, revision.is_superseded.clone()))
        };
        Ok(revision.run.get_or_try_init(start).await?.lenses(uri, revision.number).await)
    }

    async fn lens_title(&self, ticket: &Ticket) -> Option<String> {
        let revision = self.revision(&ticket.uri).filter(|revision| revision.number == ticket.revision)?;
        let run = revision.run.get()?;
        if !self.features().refreshes_lenses {
            return run.title(ticket.item).await;
        }
        let title = timeout(RESOLVE_WAIT, run.title(ticket.item)).await;
        if title.is_err()
            && let Some(mut progress) = run.follow()
        {
            self.spawn(|server| async move {
                while progress.changed().await.is_ok() {
                    server.spawn(|server| async move { server.client.code_lens_refresh().await });
                    sleep(REFRESH_INTERVAL).await;
                }
            });
        }
        title.ok()?
    }

    fn read_settings(&self, base: Settings, given: &Value) -> Settings {
        let (settings, complaints) = base.updated(given);
        for complaint in complaints {
            self.spawn(|server| async move { server.client.show_message(MessageType::WARNING, complaint).await });
        }
        settings
    }

    fn configure(&self, given: &Value) {
        let settings = self.read_settings(self.shared.initial_settings.get().copied().unwrap_or_default(), given);
        if std::mem::replace(&mut *lock(&self.shared.settings), settings) == settings {
            return;
        }
        tracing::info!(?settings, "settings changed");
        let open: Vec<_> =
            lock(&self.shared.revisions).iter().map(|(uri, revision)| (uri.clone(), revision.version)).collect();
        open.into_iter().for_each(|(uri, version)| self.begin_revision(uri, version));
        let features = self.features();
        if features.refreshes_lenses {
            self.spawn(|server| async move { server.client.code_lens_refresh().await });
        }
        if features.pulls_diagnostics && features.refreshes_diagnostics {
            self.spawn(|server| async move { server.client.workspace_diagnostic_refresh().await });
        }
    }

    fn fetch_configuration(&self) {
        if self.features().gives_configuration {
            self.spawn(|server| async move {
                let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
                server.client.configuration(vec![item]).await.ok()?.first().map(|section| server.configure(section))
            });
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The transport passes the client's parameters through here, unparsed.
        let params = params.capabilities.experimental.unwrap_or_default();
        let features = *self.shared.features.get_or_init(|| Features::new(&params["capabilities"]));
        let settings = self.read_settings(Settings::default(), &params["initializationOptions"]);
        *lock(&self.shared.settings) = *self.shared.initial_settings.get_or_init(|| settings);
        tracing::info!(client = %params["clientInfo"], ?features, "initializing");
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(if features.unit == Unit::Utf8 {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(true) }),
            diagnostic_provider: features
                .pulls_diagnostics
                .then(|| DiagnosticServerCapabilities::Options(Default::default())),
            ..ServerCapabilities::default()
        };
        let server_info =
            ServerInfo { name: "lamlens".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.features().registers_configuration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let registration =
                Registration { id: method.clone(), method, register_options: Some(json!({ "section": SECTION })) };
            self.spawn(|server| async move { server.client.register_capability(vec![registration]).await });
        }
        self.fetch_configuration();
    }

    async fn shutdown(&self) -> Result<()> {
        lock(&self.shared.revisions)
            .drain()
            .for_each(|(_, revision)| revision.is_superseded.store(true, Ordering::Relaxed));
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // Some clients send the settings, and others only word that they have changed.
        if params.settings.as_object().is_some_and(|settings| !settings.is_empty()) {
            self.configure(&params.settings);
        } else {
            self.fetch_configuration();
        }
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: document }: DidOpenTextDocumentParams) {
        self.host.open(document.uri.clone(), document.text);
        self.begin_revision(document.uri, document.version);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if self.revision(&uri).is_none() {
            return tracing::warn!(%uri, "ignoring an edit to a document that isn't open");
        }
        self.host.change(uri.clone(), params.content_changes, self.features().unit);
        self.begin_revision(uri, version);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {}

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        self.end_revision(&uri);
        self.host.close(uri.clone());
        if !self.features().pulls_diagnostics {
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let items = Self::latest(|| self.diagnostics(&params.text_document.uri)).await?.unwrap_or_default();
        let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
        let report = RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let notation = self.settings().notation;
        let answer = self.ask(&text_document.uri, move |snapshot, converter| {
            Ok(snapshot
                .analysis
                .hover(snapshot.file, converter.offset(position), notation)?
                .map(|it| converter.hover(&it)))
        });
        Ok(answer.await?.flatten())
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let answer = self.ask(&text_document.uri, move |snapshot, converter| {
            Ok(snapshot
                .analysis
                .definition(snapshot.file, converter.offset(position))?
                .map(|it| converter.definition(&it)))
        });
        Ok(answer.await?.flatten())
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        Self::latest(|| self.lenses(&params.text_document.uri)).await.map(Some)
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        if lens.command.is_some() {
            return Ok(lens);
        }
        let ticket = serde_json::from_value(lens.data.unwrap_or_default())
            .map_err(|_| Error::invalid_params("not a lens of ours"))?;
        // A lens from before an edit is about to be replaced, and must not show what is no longer true.
        let title = self.lens_title(&ticket).await.unwrap_or_else(|| self.settings().notation.spell("evaluating…"));
        Ok(titled(lens.range, title))
    }
}
