//! The server's state between messages: the client's capabilities, the settings, and the revision
//! of each open document.

mod actions;
mod blanks;
mod calculus;
mod completion;
mod configuration;
mod expectations;
mod formatting;
mod handlers;
mod hints;
mod manual;
mod moves;
mod outline;
mod reasoning;
mod references;
mod results;
mod server_capabilities;
mod tokens;
mod workspace;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use lamlens_disk::ScratchFolder;
use lamlens_ide::Cancelled;
use lamlens_run::Evaluator;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tokio::sync::OnceCell;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::client_capabilities::Capabilities;
use crate::convert::Converter;
use crate::evaluation::{self, Run};
use crate::host::{Host, SearchScope, Snapshot, Unanswered};
use crate::platform::threads;
use crate::settings::Settings;
use crate::uris;

/// An open document between two changes: to its text, to what it imports, or to the settings.
struct Revision {
    number: u64,
    /// The number of the first revision that had this text.
    text_number: u64,
    version: i32,
    is_superseded: Arc<AtomicBool>,
    run: OnceCell<Run>,
    /// Its expectations took a while, and have been judged by now.
    is_judged: AtomicBool,
    /// All the revisions of a document share it.
    evaluator: Arc<Mutex<Evaluator>>,
}

impl Revision {
    fn is_current(&self) -> bool {
        !self.is_superseded.load(Ordering::Relaxed)
    }
}

type Answer<T> = std::result::Result<T, Cancelled>;

/// A worker answers it from a snapshot. It is cloned to be asked again after an interruption.
trait Question<T>: Fn(&Snapshot, Converter<'_>) -> Answer<T> + Clone + Send + 'static {}

impl<T, Q: Fn(&Snapshot, Converter<'_>) -> Answer<T> + Clone + Send + 'static> Question<T> for Q {}

#[derive(Clone)]
pub(crate) struct Server {
    client: Client,
    host: Host,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    capabilities: OnceLock<Capabilities>,
    /// What `initializationOptions` gave, which the configuration overrides.
    initial_settings: OnceLock<Settings>,
    settings: Mutex<Settings>,
    /// How many times the client has sent settings unasked.
    configuration_changes: AtomicU64,
    revisions: Mutex<FxHashMap<Url, Arc<Revision>>>,
    revisions_made: AtomicU64,
    workspace: workspace::Workspace,
    /// The folder of the documents that have been shown.
    scratch: Mutex<Option<ScratchFolder>>,
    /// The explanation of each code that has been met, if it could be written.
    pages: Mutex<FxHashMap<lamlens_ide::Code, Option<Url>>>,
}

impl Server {
    pub(crate) fn new(client: Client, host: Host) -> Server {
        Server {
            client,
            host,
            shared: Arc::default(),
        }
    }

    fn capabilities(&self) -> Capabilities {
        self.shared
            .capabilities
            .get()
            .copied()
            .unwrap_or_else(|| Capabilities::new(Default::default(), None))
    }

    fn settings(&self) -> Settings {
        self.shared.settings.lock().clone()
    }

    fn revision(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.shared.revisions.lock().get(uri).cloned()
    }

    /// Runs something that may wait for the client. It is never dropped half-way, which tower-lsp
    /// can't survive.
    fn spawn<F: Future<Output = ()> + Send + 'static>(&self, task: impl FnOnce(Server) -> F) {
        threads::spawn_task(task(self.clone()));
    }

    /// As [`spawn`](Self::spawn), for a request to the client whose answer isn't needed.
    fn request<F: Future<Output = Result<()>> + Send + 'static>(
        &self,
        request: impl FnOnce(Client) -> F,
    ) {
        let answer = request(self.client.clone());
        threads::spawn_task(async move {
            if let Err(error) = answer.await {
                tracing::warn!(%error, "the client refused a request");
            }
        });
    }

    fn end_revision(&self, uri: &Url) {
        if let Some(old) = self.shared.revisions.lock().remove(uri) {
            old.is_superseded.store(true, Ordering::Relaxed);
        }
    }

    /// Without a `version`, the text is as it was.
    fn begin_revision(&self, uri: Url, version: Option<i32>) {
        let old = self.revision(&uri);
        let number = self.shared.revisions_made.fetch_add(1, Ordering::Relaxed);
        let (text_number, version) = match (version, &old) {
            (Some(version), _) => (number, version),
            (None, Some(old)) => (old.text_number, old.version),
            (None, None) => return,
        };
        self.end_revision(&uri);
        let evaluator = old.map(|old| old.evaluator.clone()).unwrap_or_default();
        let revision = Arc::new(Revision {
            number,
            text_number,
            version,
            is_superseded: Arc::default(),
            run: OnceCell::new(),
            is_judged: AtomicBool::new(false),
            evaluator,
        });
        self.shared
            .revisions
            .lock()
            .insert(uri.clone(), revision.clone());
        if !self.capabilities().pulls_diagnostics {
            self.push_diagnostics(uri, revision);
        }
    }

    fn push_diagnostics(&self, uri: Url, revision: Arc<Revision>) {
        // In a burst of edits, only the last gets as far as an answer.
        self.spawn(|server| async move {
            if revision.is_current()
                && let Ok(Some(diagnostics)) = server.diagnostics(&uri).await
                && revision.is_current()
            {
                server
                    .client
                    .publish_diagnostics(uri, diagnostics, Some(revision.version))
                    .await;
            }
        });
    }

    /// Tells the client that a revision has other diagnostics than it was given.
    fn renew_diagnostics(&self, uri: Url, revision: Arc<Revision>) {
        if self.capabilities().pulls_diagnostics {
            self.request(|client| async move { client.workspace_diagnostic_refresh().await });
        } else {
            self.push_diagnostics(uri, revision);
        }
    }

    /// Tells the client that what it shows of these documents is out of date, though it has not
    /// edited them.
    fn renew(&self, uris: impl IntoIterator<Item = Url>) {
        let mut uris = uris.into_iter().peekable();
        if uris.peek().is_none() {
            return;
        }
        for uri in uris {
            self.begin_revision(uri, None);
        }
        self.refresh_results();
        if self.capabilities().pulls_diagnostics {
            self.request(|client| async move { client.workspace_diagnostic_refresh().await });
        }
        if self.capabilities().refreshes_tokens {
            self.request(|client| async move { client.semantic_tokens_refresh().await });
        }
    }

    /// Asks about a document as it is now, again if a change to another one interrupts. `None` if
    /// it isn't open.
    async fn ask<T: Send + 'static>(
        &self,
        uri: &Url,
        question: impl Question<T>,
    ) -> Result<Option<T>> {
        match self.revision(uri) {
            Some(revision) => self.ask_at(uri, &revision, question).await,
            None => Ok(None),
        }
    }

    /// As [`ask`](Self::ask), but it fails once the text is no longer that of `revision`.
    async fn ask_at<T: Send + 'static>(
        &self,
        uri: &Url,
        revision: &Revision,
        question: impl Question<T>,
    ) -> Result<Option<T>> {
        self.ask_in(SearchScope::Document, uri, revision, question)
            .await
    }

    async fn ask_in<T: Send + 'static>(
        &self,
        scope: SearchScope,
        uri: &Url,
        revision: &Revision,
        question: impl Question<T>,
    ) -> Result<Option<T>> {
        let capabilities = self.capabilities();
        let has_same_text = |now: Arc<Revision>| now.text_number == revision.text_number;
        while self.revision(uri).is_some_and(has_same_text) {
            let question = question.clone();
            let converted = move |snapshot: &Snapshot| {
                let converter = Converter::new(snapshot, snapshot.file, capabilities);
                question(snapshot, converter)
            };
            match self.host.ask(uri.clone(), scope.clone(), converted).await {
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

    /// For a question that has no position in it: if the document changes meanwhile, the newer
    /// answer serves.
    async fn latest<T, F: Future<Output = Result<T>>>(ask: impl Fn() -> F) -> Result<T> {
        loop {
            match ask().await {
                Err(error) if error == Error::content_modified() => {}
                answer => return answer,
            }
        }
    }

    async fn diagnostics(&self, uri: &Url) -> Result<Option<Vec<Diagnostic>>> {
        if uris::is_history(uri) {
            return Ok(Some(Vec::new()));
        }
        let (revision, notation) = (self.revision(uri), self.settings().notation);
        let found = self.ask(uri, move |Snapshot { analysis, file, .. }, converter| {
            let mut found = analysis.diagnostics_of_closed_imports(*file, notation)?;
            found.extend(analysis.diagnostics(*file, notation)?);
            let secrets = evaluation::secrets(analysis, *file)?;
            found.retain(|it| !secrets.hides(it.code, it.range));
            let converted = Vec::from_iter(found.iter().map(|it| converter.diagnostic(it)));
            Ok((converted, evaluation::is_judged(converter.lines.text())))
        });
        let (Some((mut diagnostics, has_expectations)), Some(revision)) = (found.await?, revision)
        else {
            return Ok(None);
        };
        if has_expectations {
            diagnostics.extend(self.expectation_warnings(uri, &revision).await?);
        }
        self.link_codes(&mut diagnostics);
        Ok(Some(diagnostics))
    }
}
