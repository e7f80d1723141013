//! The thread that owns the documents and the database. Edits and questions reach it in the order that the client sent
//! them. It hands each question to a worker with a snapshot, so no snapshot ever waits at an `await`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::{io, thread};

use lamlens_ide::{Analysis, Cancelled, File, LineIndex, Unit, Workspace};
use rustc_hash::FxHashMap;
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::convert;

type Job = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(crate) struct Host {
    jobs: mpsc::Sender<Job>,
}

/// One document, as it was when a question's turn came.
pub(crate) struct Snapshot {
    pub(crate) analysis: Analysis,
    pub(crate) file: File,
    pub(crate) lines: Arc<LineIndex>,
}

pub(crate) enum Unanswered {
    NotOpen,
    /// An edit came first.
    Cancelled,
    Panicked,
}

struct Document {
    file: File,
    lines: Arc<LineIndex>,
    /// The database is only told of edits when something is asked, so that a burst of them costs one update.
    is_ahead_of_database: bool,
}

struct State {
    workspace: Workspace,
    documents: FxHashMap<Url, Document>,
    /// The database can't free a file, so those of closed documents are used again.
    spare_files: Vec<File>,
    runtime: Handle,
}

pub(crate) fn spawn() -> io::Result<Host> {
    let (jobs, queue) = mpsc::channel::<Job>();
    let runtime = Handle::current();
    thread::Builder::new().name("host".into()).spawn(move || {
        let mut state = State {
            workspace: Workspace::default(),
            documents: FxHashMap::default(),
            spare_files: Vec::new(),
            runtime,
        };
        for job in queue {
            if catch_unwind(AssertUnwindSafe(|| job(&mut state))).is_err() {
                tracing::error!("updating a document panicked");
            }
        }
    })?;
    Ok(Host { jobs })
}

impl Host {
    fn send(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        _ = self.jobs.send(Box::new(job));
    }

    pub(crate) fn open(&self, uri: Url, text: String) {
        self.send(move |state| {
            let known = state.documents.get(&uri).map(|document| document.file).or_else(|| state.spare_files.pop());
            let file = known.unwrap_or_else(|| state.workspace.add_file("".into()));
            state.documents.insert(
                uri,
                Document { file, lines: Arc::new(LineIndex::new(text.into())), is_ahead_of_database: true },
            );
        });
    }

    pub(crate) fn change(&self, uri: Url, changes: Vec<TextDocumentContentChangeEvent>, unit: Unit) {
        self.send(move |state| {
            let Some(document) = state.documents.get_mut(&uri) else { return };
            for TextDocumentContentChangeEvent { range, text, .. } in changes {
                let text = match range.map(|range| convert::text_range(&document.lines, range, unit)) {
                    Some(range) => {
                        let old = document.lines.text();
                        [&old[..range.start().into()], &text, &old[range.end().into()..]].concat()
                    }
                    None => text,
                };
                document.lines = Arc::new(LineIndex::new(text.into()));
            }
            document.is_ahead_of_database = true;
        });
    }

    pub(crate) fn close(&self, uri: Url) {
        self.send(move |state| {
            if let Some(Document { file, .. }) = state.documents.remove(&uri) {
                state.workspace.set_text(file, "".into());
                state.spare_files.push(file);
            }
        });
    }

    /// The question takes its place in line at once, and not when the future is first polled.
    pub(crate) fn ask<T, Q>(&self, uri: Url, question: Q) -> impl Future<Output = Result<T, Unanswered>> + use<T, Q>
    where
        T: Send + 'static,
        Q: FnOnce(&Snapshot) -> Result<T, Cancelled> + Send + 'static,
    {
        let (reply, answer) = oneshot::channel();
        self.send(move |state| {
            // Nobody is waiting any more if the request was cancelled.
            if reply.is_closed() {
                return;
            }
            let Some(snapshot) = state.snapshot(&uri) else { return drop(reply.send(Err(Unanswered::NotOpen))) };
            state.runtime.spawn_blocking(move || {
                let answer = tracing::debug_span!("analysis", %uri).in_scope(|| question(&snapshot));
                drop(snapshot);
                // A worker that waited on a cancelled one is told that it panicked. If it really did, so will the retry.
                _ = reply.send(answer.map_err(|_| Unanswered::Cancelled));
            });
        });
        async { answer.await.unwrap_or(Err(Unanswered::Panicked)) }
    }
}

impl State {
    fn snapshot(&mut self, uri: &Url) -> Option<Snapshot> {
        let Document { file, lines, is_ahead_of_database } = self.documents.get_mut(uri)?;
        if std::mem::take(is_ahead_of_database) {
            self.workspace.set_text(*file, lines.text().clone());
        }
        Some(Snapshot { analysis: self.workspace.analysis(), file: *file, lines: lines.clone() })
    }
}
