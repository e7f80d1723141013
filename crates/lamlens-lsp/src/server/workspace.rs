//! The files around the open documents: noticing that one has changed, and finding those that nobody has opened.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::{Registration, Url, WorkspaceFoldersChangeEvent};

use super::{Server, lock};
use crate::convert;

/// A client may watch no files, or only those in its workspace.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Workspace {
    roots: Mutex<Vec<PathBuf>>,
}

impl Server {
    pub(super) fn read_roots(&self, params: &Value) {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let mut roots: Vec<_> = folders
            .chain([&params["rootUri"]])
            .filter_map(|uri| convert::path(&Url::parse(uri.as_str()?).ok()?))
            .collect();
        roots.extend(params["rootPath"].as_str().map(PathBuf::from).filter(|_| roots.is_empty()));
        *lock(&self.shared.workspace.roots) = roots;
    }

    pub(super) fn change_roots(&self, WorkspaceFoldersChangeEvent { added, removed }: WorkspaceFoldersChangeEvent) {
        let mut roots = lock(&self.shared.workspace.roots);
        roots.retain(|root| removed.iter().all(|folder| convert::path(&folder.uri).as_ref() != Some(root)));
        roots.extend(added.iter().filter_map(|folder| convert::path(&folder.uri)));
    }

    pub(super) fn first_root(&self) -> Option<PathBuf> {
        lock(&self.shared.workspace.roots).first().cloned()
    }

    pub(super) fn watch_files(&self) {
        if self.features().watches_files {
            let method = "workspace/didChangeWatchedFiles".to_owned();
            let registration = Registration {
                id: method.clone(),
                method,
                register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.lam" }] })),
            };
            self.spawn(|server| async move { server.client.register_capability(vec![registration]).await });
        }
        self.spawn(|server| async move {
            loop {
                tokio::time::sleep(POLL_INTERVAL).await;
                server.catch_up(false).await;
            }
        });
    }

    /// Renews the open documents whose imports have changed.
    pub(super) async fn catch_up(&self, disk_has_changed: bool) {
        self.renew(self.host.affected(disk_has_changed).await);
    }

    /// It takes two documents for one to import another.
    pub(super) fn tell_importers(&self) {
        if lock(&self.shared.revisions).len() > 1 {
            self.spawn(|server| async move { server.catch_up(false).await });
        }
    }
}
