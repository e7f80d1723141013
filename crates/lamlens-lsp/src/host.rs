//! The thread that owns the documents and the database. Edits and questions reach it in the order
//! that the client sent them. It checks what an edit affects, and then hands each question to a
//! worker with a snapshot, so no snapshot ever waits at an `await`. Checking pauses for each
//! message that arrives.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures::FutureExt;
use lamlens_ide::{Analysis, Cancelled, Choices, Database, File, Settings, Unit};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};
use tokio::sync::oneshot;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::platform::actor::Actor;
use crate::platform::clock::Instant;
use crate::platform::tasks::reply;
use crate::platform::threads::{self, Mailbox};
use crate::{positions, uris};

/// The pause after a look at the disk is this many times as long as the look.
const DISK_PAUSE_FACTOR: u32 = 20;

/// When to look for changes on the disk.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DiskCheck {
    Now,
    IfDue,
}

#[derive(Clone)]
pub(crate) struct Host {
    mailbox: Arc<Mailbox<State>>,
    interrupter: Arc<AtomicBool>,
    affected: Affected,
}

/// The open documents whose imports have changed, and that have not been renewed since.
type Affected = Arc<Mutex<FxHashSet<Url>>>;

/// One document, as it was when a question's turn came.
pub(crate) struct Snapshot {
    pub(crate) analysis: Analysis,
    pub(crate) file: File,
    /// The files that can be asked about, this one first.
    pub(crate) files: Vec<File>,
    pub(crate) uris: Arc<FxHashMap<File, Url>>,
}

/// A copy of a live document.
pub(crate) struct OpenText {
    pub(crate) uri: Url,
    pub(crate) text: String,
    pub(crate) identity: Option<PathBuf>,
    /// What its imports are relative to.
    pub(crate) folder: Option<PathBuf>,
}

/// What a question is about.
#[derive(Clone)]
pub(crate) enum SearchScope {
    Document,
    /// All that imports connect to the document, among the live documents and these files.
    Connected(Arc<[PathBuf]>),
}

pub(crate) enum Unanswered {
    NotOpen,
    /// An edit came first.
    Cancelled,
    Panicked,
}

struct Question {
    files: Vec<File>,
    answer: Box<dyn FnOnce(Result<Snapshot, Unanswered>) + Send>,
}

struct State {
    db: Database,
    documents: FxHashMap<Url, File>,
    uris: Arc<FxHashMap<File, Url>>,
    /// Those whose files are not checked yet. The newest goes first, so that a large file holds up
    /// no other.
    waiting: Vec<Question>,
    /// The files that have changed, for their importers to be told.
    changed: FxHashSet<File>,
    affected: Affected,
    next_look_at_disk: Instant,
    /// Files were read for one question.
    holds_unused_files: bool,
}

impl Host {
    pub(crate) fn spawn() -> io::Result<Host> {
        let db = Database::default();
        let (interrupter, affected) = (db.interrupter(), Affected::default());
        let state = State {
            db,
            documents: FxHashMap::default(),
            uris: Arc::default(),
            waiting: Vec::new(),
            changed: FxHashSet::default(),
            affected: affected.clone(),
            next_look_at_disk: Instant::now(),
            holds_unused_files: false,
        };
        Ok(Host {
            mailbox: Arc::new(Mailbox::spawn("host", state)?),
            interrupter,
            affected,
        })
    }

    /// A change doesn't wait even for one item to be checked.
    fn send_change(&self, change: impl FnOnce(&mut State) + Send + 'static) {
        // An interruption unwinds. Where a panic aborts, there is no other thread to interrupt either.
        self.interrupter
            .store(cfg!(panic = "unwind"), Ordering::Relaxed);
        self.mailbox.send(|state| {
            state.db.interrupter().store(false, Ordering::Relaxed);
            state.cancel_waiting();
            if std::mem::take(&mut state.holds_unused_files) {
                state.db.release_unused();
            }
            change(state);
        });
    }

    /// The imports of a document that has no path are relative to `folder`.
    pub(crate) fn open(&self, uri: Url, text: String, folder: Option<PathBuf>) {
        self.send_change(move |state| {
            state.close(&uri);
            let file = match uris::path(&uri) {
                Some(path) => state.db.open(&path, text),
                None => state.db.open_unnamed(folder.as_deref(), text),
            };
            Arc::make_mut(&mut state.uris).insert(file, uri.clone());
            state.documents.insert(uri, file);
            state.changed.insert(file);
        });
    }

    pub(crate) fn change(
        &self,
        uri: Url,
        changes: Vec<TextDocumentContentChangeEvent>,
        unit: Unit,
    ) {
        self.send_change(move |state| {
            let Some(&file) = state.documents.get(&uri) else {
                return;
            };
            for TextDocumentContentChangeEvent { range, text, .. } in changes {
                match range {
                    Some(range) => state.db.edit(
                        file,
                        positions::text_range(state.db.source(file).lines(), range, unit),
                        &text,
                    ),
                    None => state.db.set_text(file, text),
                }
            }
            state.changed.insert(file);
        });
    }

    /// Gives every file these settings.
    pub(crate) fn impose(&self, settings: Settings) {
        self.send_change(move |state| state.db.impose(settings));
    }

    pub(crate) fn choose(&self, choices: Choices) {
        self.send_change(move |state| state.db.choose(choices));
    }

    pub(crate) fn close(&self, uri: Url) {
        self.send_change(move |state| state.close(&uri));
    }

    /// The client says that these have changed on the disk.
    pub(crate) fn mark_changed(&self, paths: Vec<PathBuf>) {
        self.mailbox.send(move |state| {
            for path in &paths {
                state.db.mark_changed(path);
            }
        });
    }

    /// The open documents whose imports have changed since this was last answered. They are taken
    /// only as the future ends, so a request that is cancelled leaves them for the next caller.
    pub(crate) fn affected(
        &self,
        check: DiskCheck,
    ) -> impl Future<Output = FxHashSet<Url>> + use<> {
        let (sender, answer) = oneshot::channel();
        self.mailbox.send(move |state| {
            state.look_at_disk(check);
            state.note_importers();
            reply(sender, ());
        });
        let affected = self.affected.clone();
        answer.map(move |_| std::mem::take(&mut *affected.lock()))
    }

    /// Nothing is checked for this.
    pub(crate) async fn open_texts(&self) -> Vec<OpenText> {
        let (sender, answer) = oneshot::channel();
        self.mailbox.send(move |state| {
            let live = state.documents.iter().filter(|(uri, _)| uris::is_live(uri));
            let texts = live.map(|(uri, &file)| {
                let source = state.db.source(file);
                OpenText {
                    uri: uri.clone(),
                    text: source.text().to_owned(),
                    identity: source.identity().map(ToOwned::to_owned),
                    folder: source.folder().map(ToOwned::to_owned),
                }
            });
            reply(sender, texts.collect());
        });
        answer.await.unwrap_or_default()
    }

    /// The question takes its place in line at once, and not when the future is first polled.
    pub(crate) fn ask<T, Q>(
        &self,
        uri: Url,
        scope: SearchScope,
        question: Q,
    ) -> impl Future<Output = Result<T, Unanswered>> + use<T, Q>
    where
        T: Send + 'static,
        Q: FnOnce(&Snapshot) -> Result<T, Cancelled> + Send + 'static,
    {
        let (sender, answer) = oneshot::channel();
        self.mailbox.send(move |state| {
            // Nobody is waiting any more if the request was cancelled.
            if sender.is_closed() {
                return;
            }
            let Some(&file) = state.documents.get(&uri) else {
                return reply(sender, Err(Unanswered::NotOpen));
            };
            state.look_at_disk(match scope {
                SearchScope::Document => DiskCheck::IfDue,
                SearchScope::Connected(_) => DiskCheck::Now,
            });
            let files = match scope {
                SearchScope::Connected(others) if uris::is_live(&uri) => {
                    state.holds_unused_files = true;
                    if state.db.prefer(file) {
                        state.changed.insert(file);
                    }
                    let live = state.documents.iter().filter(|(uri, _)| uris::is_live(uri));
                    let live: Vec<File> = live.map(|(_, &file)| file).collect();
                    state.db.connected(file, &live, &others)
                }
                SearchScope::Document | SearchScope::Connected(_) => vec![file],
            };
            let answer = move |snapshot: Result<Snapshot, Unanswered>| {
                let _span = tracing::debug_span!("analysis", %uri).entered();
                // Salsa also reports a panic in another worker that this one waited on as a
                // cancellation. If the query really panics, the retry will find that out.
                let answer = |snapshot| question(&snapshot).map_err(|_| Unanswered::Cancelled);
                reply(sender, snapshot.and_then(answer));
            };
            state.waiting.push(Question {
                files,
                answer: Box::new(answer),
            });
        });
        async { answer.await.unwrap_or(Err(Unanswered::Panicked)) }
    }
}

impl Actor for State {
    fn has_work(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Checks the files of the newest question, and then hands it to a worker.
    fn work(&mut self, should_pause: &dyn Fn() -> bool) {
        let Some(question) = self.waiting.pop() else {
            return;
        };
        let Some(analysis) = Analysis::new(&mut self.db, &question.files, should_pause) else {
            return self.waiting.push(question);
        };
        let snapshot = Snapshot {
            analysis,
            file: question.files[0],
            files: question.files,
            uris: self.uris.clone(),
        };
        threads::spawn_worker(move || (question.answer)(Ok(snapshot)));
    }
}

impl State {
    fn cancel_waiting(&mut self) {
        for question in self.waiting.drain(..) {
            (question.answer)(Err(Unanswered::Cancelled));
        }
    }

    fn close(&mut self, uri: &Url) {
        let Some(file) = self.documents.remove(uri) else {
            return;
        };
        Arc::make_mut(&mut self.uris).remove(&file);
        self.changed.insert(file);
        self.note_importers();
        self.db.close(file);
    }

    fn look_at_disk(&mut self, check: DiskCheck) {
        let start = Instant::now();
        if check == DiskCheck::Now || start >= self.next_look_at_disk {
            for file in self.db.refresh() {
                self.changed.insert(file);
                if let Some(uri) = self.uris.get(&file).cloned() {
                    self.affected.lock().insert(uri);
                }
            }
            self.next_look_at_disk = Instant::now() + start.elapsed() * DISK_PAUSE_FACTOR;
        }
    }

    fn note_importers(&mut self) {
        if !self.changed.is_empty() {
            let importers = self.db.importers(self.changed.drain());
            let uris = importers.iter().filter_map(|file| self.uris.get(file));
            self.affected.lock().extend(uris.cloned());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_question_that_panics_harms_no_other() {
        let (host, uri) = (Host::spawn().unwrap(), Url::parse("untitled:1").unwrap());
        host.open(uri.clone(), "1;".to_owned(), None);
        let failed: Result<(), _> = host
            .ask(uri.clone(), SearchScope::Document, |_| panic!("planted"))
            .await;
        assert!(matches!(failed, Err(Unanswered::Panicked)));
        host.open(uri.clone(), "1; 2;".to_owned(), None);
        let count = host.ask(uri, SearchScope::Document, |snapshot| {
            Ok(snapshot.analysis.source(snapshot.file).items().len())
        });
        assert_eq!(count.await.ok(), Some(2));
    }

    #[tokio::test]
    async fn a_caller_that_stops_waiting_leaves_the_affected_documents() {
        let folder = std::env::temp_dir();
        let [library, user] =
            ["library.lam", "user.lam"].map(|name| Url::from_file_path(folder.join(name)).unwrap());
        let host = Host::spawn().unwrap();
        host.open(library.clone(), "a = 1;".to_owned(), None);
        host.open(user.clone(), "import \"library.lam\";".to_owned(), None);
        let checked = host.ask(user.clone(), SearchScope::Document, |_| Ok(()));
        assert!(checked.await.is_ok());
        host.affected(DiskCheck::IfDue).await;
        host.open(library, "a = true;".to_owned(), None);
        drop(host.affected(DiskCheck::IfDue));
        assert_eq!(
            host.affected(DiskCheck::IfDue).await,
            FxHashSet::from_iter([user])
        );
        assert!(host.affected(DiskCheck::IfDue).await.is_empty());
    }
}
