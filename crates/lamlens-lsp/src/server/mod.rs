//! The server's state between messages: the client's features, the settings, and the revision of each open document.

mod actions;
mod configuration;
mod handlers;
mod reasoning;
mod results;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use lamlens_ide::Cancelled;
use rustc_hash::FxHashMap;
use serde_json::Value;
use tokio::sync::OnceCell;
use tokio::time::sleep;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Diagnostic, Url};

use crate::convert::Converter;
use crate::features::Features;
use crate::host::{Host, Snapshot, Unanswered};
use crate::run::Run;
use crate::settings::Settings;

/// Diagnostics are pushed once no further edit has come for this long.
const SETTLING_TIME: Duration = Duration::from_millis(2);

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
    /// The folder of the documents that have been shown, and their number.
    documents: Mutex<Option<(tempfile::TempDir, u64)>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
}
