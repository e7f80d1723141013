//! The files around the open documents: noticing that one has changed, and finding those that
//! nobody has opened.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use lamlens_disk::{Folder, folders_around};
use parking_lot::Mutex;
use rustc_hash::FxHashSet;
use serde_json::json;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    InitializeParams, ProgressParams, ProgressParamsValue, ProgressToken, Registration,
    WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressCreateParams, WorkDoneProgressEnd,
    WorkDoneProgressReport, WorkspaceFoldersChangeEvent,
};

use super::Server;
use crate::host::DiskCheck;
use crate::platform::clock::{sleep, timeout};
use crate::platform::tasks::{in_background, reply};
use crate::uris;
use crate::workspace_index::WorkspaceIndex;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

/// A client may watch no files, or only those in its workspace.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Workspace {
    roots: Mutex<Vec<PathBuf>>,
    /// A scan holds the lock, so it is never taken on the runtime's thread.
    index: Mutex<WorkspaceIndex>,
    /// What the client has said has changed since the last scan.
    changed: Mutex<FxHashSet<PathBuf>>,
    files_found: AtomicUsize,
    scans_shown: AtomicUsize,
}

impl Server {
    pub(super) fn read_roots(&self, params: &InitializeParams) {
        let folders = params
            .workspace_folders
            .iter()
            .flatten()
            .map(|folder| &folder.uri);
        let mut roots: Vec<_> = folders
            .chain(&params.root_uri)
            .filter_map(uris::path)
            .collect();
        #[expect(deprecated, reason = "older clients send nothing else")]
        if let Some(path) = &params.root_path
            && roots.is_empty()
        {
            roots.push(path.into());
        }
        let mut seen = std::collections::HashSet::new();
        roots.retain(|root| seen.insert(root.clone()));
        *self.shared.workspace.roots.lock() = roots;
    }

    pub(super) fn change_roots(
        &self,
        WorkspaceFoldersChangeEvent { added, removed }: WorkspaceFoldersChangeEvent,
    ) {
        let mut roots = self.shared.workspace.roots.lock();
        roots.retain(|root| {
            removed
                .iter()
                .all(|folder| uris::path(&folder.uri).as_ref() != Some(root))
        });
        roots.extend(added.iter().filter_map(|folder| uris::path(&folder.uri)));
    }

    pub(super) fn roots(&self) -> Vec<PathBuf> {
        self.shared.workspace.roots.lock().clone()
    }

    pub(super) fn first_root(&self) -> Option<PathBuf> {
        self.shared.workspace.roots.lock().first().cloned()
    }

    /// Reads the index as the disk now is. It covers the roots, and the folders around `files`.
    pub(super) async fn with_index<T: Send + 'static>(
        &self,
        files: Vec<PathBuf>,
        read: impl FnOnce(&WorkspaceIndex) -> T + Send + 'static,
    ) -> Result<T> {
        let (shared, unit) = (self.shared.clone(), self.capabilities().unit);
        let roots = shared.workspace.roots.lock().clone();
        in_background(move |cancelled| {
            let around: BTreeSet<Folder> = files
                .iter()
                .flat_map(|file| folders_around(file, &roots))
                .collect();
            let mut folders: Vec<Folder> = roots.into_iter().map(Folder::Root).collect();
            for folder in around {
                if !folders.contains(&folder) {
                    folders.push(folder);
                }
            }
            let mut index = shared.workspace.index.lock();
            for path in std::mem::take(&mut *shared.workspace.changed.lock()) {
                index.entries.remove(&path);
            }
            index.scan(&folders, unit, |found| {
                shared.workspace.files_found.store(found, Ordering::Relaxed);
                !cancelled.load(Ordering::Relaxed)
            });
            read(&index)
        })
        .await
    }

    /// The files that might import any of `files`.
    pub(super) async fn importing_files(&self, files: Vec<PathBuf>) -> Result<Arc<[PathBuf]>> {
        self.with_index(files, |index| {
            let mut paths: Vec<_> = index
                .entries
                .iter()
                .filter(|(_, entry)| entry.has_imports)
                .map(|(path, _)| path.clone())
                .collect();
            paths.sort();
            paths.into()
        })
        .await
    }

    /// Fills the index before anything needs it.
    pub(super) fn scan(&self) {
        if self.first_root().is_some() {
            let (sender, scanning) = oneshot::channel();
            self.spawn(|server| async move {
                match server
                    .with_index(Vec::new(), |index| index.entries.len())
                    .await
                {
                    Ok(count) => reply(sender, count),
                    Err(error) => tracing::error!(%error, "can't scan the workspace"),
                }
            });
            if self.capabilities().shows_progress {
                let server = self.clone();
                self.request(|_| async move { server.show_progress(scanning).await });
            }
        }
    }

    async fn show_progress(&self, mut scanning: oneshot::Receiver<usize>) -> Result<()> {
        let workspace = &self.shared.workspace;
        let token = ProgressToken::String(format!(
            "lamlens/scan/{}",
            workspace.scans_shown.fetch_add(1, Ordering::Relaxed)
        ));
        self.client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            })
            .await?;
        let tell = |progress| {
            self.client.send_notification::<Progress>(ProgressParams {
                token: token.clone(),
                value: ProgressParamsValue::WorkDone(progress),
            })
        };
        let counted = |count: usize| format!("{count} file{}", if count == 1 { "" } else { "s" });
        tell(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: "Finding .lam files".to_owned(),
            ..Default::default()
        }))
        .await;
        let total = loop {
            match timeout(PROGRESS_INTERVAL, &mut scanning).await {
                Some(total) => break total.ok(),
                None => {
                    let message = Some(counted(workspace.files_found.load(Ordering::Relaxed)));
                    tell(WorkDoneProgress::Report(WorkDoneProgressReport {
                        message,
                        ..Default::default()
                    }))
                    .await;
                }
            }
        };
        tell(WorkDoneProgress::End(WorkDoneProgressEnd {
            message: total.map(counted),
        }))
        .await;
        Ok(())
    }

    pub(super) fn watch_files(&self) {
        if self.capabilities().watches_files {
            let method = "workspace/didChangeWatchedFiles".to_owned();
            let registration = Registration {
                id: method.clone(),
                method,
                register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.lam" }] })),
            };
            self.request(
                |client| async move { client.register_capability(vec![registration]).await },
            );
        }
        self.spawn(|server| async move {
            loop {
                sleep(POLL_INTERVAL).await;
                server.catch_up(DiskCheck::IfDue).await;
            }
        });
    }

    /// These are read again, whatever their sizes and times say.
    pub(super) fn mark_changed(&self, paths: Vec<PathBuf>) {
        self.shared
            .workspace
            .changed
            .lock()
            .extend(paths.iter().cloned());
        self.host.mark_changed(paths);
    }

    /// Renews the open documents whose imports have changed.
    pub(super) async fn catch_up(&self, check: DiskCheck) {
        self.renew(self.host.affected(check).await);
    }

    /// With only one document open, there is no importer to tell.
    pub(super) fn tell_importers(&self) {
        if self.shared.revisions.lock().len() > 1 {
            self.spawn(|server| async move { server.catch_up(DiskCheck::IfDue).await });
        }
    }
}
