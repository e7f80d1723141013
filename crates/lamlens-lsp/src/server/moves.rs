//! Files and folders that the editor renames or moves, and the imports that must follow them.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};

use lamlens_disk::{Folder, MAX_FILE_SIZE, identity, is_folder, is_source, walk};
use lamlens_ide::{LineIndex, Moves, Unit, import_paths};
use rustc_hash::FxHashSet;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    FileOperationFilter, FileOperationPattern, FileOperationPatternKind,
    FileOperationRegistrationOptions, FileRename, MessageType, TextEdit, Url, WorkspaceEdit,
    WorkspaceFileOperationsServerCapabilities,
};

use super::Server;
use crate::host::{DiskCheck, OpenText};
use crate::platform::tasks::in_background;
use crate::{positions, uris};

/// TAPL's extension. Fortran has it too, so the workspace is not searched for such files.
const TAPL: &str = "f";

pub(super) fn file_operations() -> WorkspaceFileOperationsServerCapabilities {
    let filter = |glob: String, kind| FileOperationFilter {
        scheme: Some("file".to_owned()),
        pattern: FileOperationPattern {
            glob,
            matches: Some(kind),
            options: None,
        },
    };
    let options = FileOperationRegistrationOptions {
        filters: vec![
            filter(
                format!("**/*.{{lam,{TAPL}}}"),
                FileOperationPatternKind::File,
            ),
            filter("**".to_owned(), FileOperationPatternKind::Folder),
        ],
    };
    WorkspaceFileOperationsServerCapabilities {
        will_rename: Some(options.clone()),
        did_rename: Some(options),
        ..Default::default()
    }
}

fn paths(renames: &[FileRename]) -> Vec<(PathBuf, PathBuf)> {
    let path = |uri: &str| uris::path(&Url::parse(uri).ok()?);
    let pair = |it: &FileRename| path(&it.old_uri).zip(path(&it.new_uri));
    renames.iter().filter_map(pair).collect()
}

impl Server {
    /// The client applies the edit before the move, so it has the old URIs.
    pub(super) async fn mend_imports(
        &self,
        renames: &[FileRename],
    ) -> Result<Option<WorkspaceEdit>> {
        let (pairs, unit) = (paths(renames), self.capabilities().unit);
        let moved = pairs.iter().map(|(from, _)| from.clone()).collect();
        let indexed = self.importing_files(moved).await?;
        let open = self.host.open_texts().await;
        let mending = in_background(move |_| {
            let mut mending = Mending::new(Moves::new(&pairs), unit, &open);
            mending.pending.extend(indexed.iter().cloned());
            (mending.pending).extend(pairs.iter().flat_map(|(from, _)| unindexed(from)));
            for document in open {
                mending.mend_open(document);
            }
            while let Some(path) = mending.pending.pop_front() {
                mending.mend_closed(&path);
            }
            (mending.changes, mending.unmended)
        });
        let (changes, unmended) = mending.await?;
        for path in unmended {
            let message = format!(
                "The imports of {} are not mended: it is not valid UTF-8, and an edit could garble it.",
                path.display()
            );
            (self.client.show_message(MessageType::WARNING, message)).await;
        }
        Ok((!changes.is_empty()).then(|| WorkspaceEdit::new(changes)))
    }

    pub(super) async fn note_moves(&self, renames: &[FileRename]) {
        let both = paths(renames).into_iter().flat_map(<[PathBuf; 2]>::from);
        self.mark_changed(both.collect());
        self.catch_up(DiskCheck::Now).await;
    }
}

/// The files that a move bears on, though the index may lack them: those that move, and beside one
/// of TAPL's, the others.
fn unindexed(moved: &Path) -> Vec<PathBuf> {
    let is_tapl = |path: &Path| path.extension().is_some_and(|it| it == TAPL);
    let folder = match moved.parent() {
        _ if is_folder(moved) => Folder::Root(moved.to_owned()),
        Some(parent) if is_tapl(moved) => Folder::Beside(parent.to_owned()),
        _ => return vec![moved.to_owned()],
    };
    let programs = walk(&folder).filter(|path| is_source(path) || is_tapl(path));
    programs.collect()
}

/// Goes through the files that may import, and all that they import.
struct Mending {
    moves: Moves,
    unit: Unit,
    pending: VecDeque<PathBuf>,
    /// These two hold identities.
    open: FxHashSet<PathBuf>,
    seen: FxHashSet<PathBuf>,
    changes: HashMap<Url, Vec<TextEdit>>,
    /// Closed files with stray bytes, which an editor might save in another encoding.
    unmended: Vec<PathBuf>,
}

impl Mending {
    fn new(moves: Moves, unit: Unit, open: &[OpenText]) -> Mending {
        let open = FxHashSet::from_iter(open.iter().filter_map(|it| it.identity.clone()));
        Mending {
            moves,
            unit,
            pending: VecDeque::new(),
            seen: open.clone(),
            open,
            changes: HashMap::new(),
            unmended: Vec::new(),
        }
    }

    fn mend_open(&mut self, document: OpenText) {
        let edits = match (&document.identity, &document.folder) {
            (Some(file), _) => self.edits_of_file(document.text, file),
            // An unsaved text stays where it is.
            (None, Some(folder)) => {
                self.edits(document.text, [&identity(folder); 2].map(|it| &**it))
            }
            (None, None) => return,
        };
        if !edits.is_empty() {
            self.changes.insert(document.uri, edits);
        }
    }

    fn mend_closed(&mut self, path: &Path) {
        let file = identity(path);
        if !self.seen.insert(file.clone()) {
            return;
        }
        let read = lamlens_disk::read(&file).ok();
        let Some(read) = read.filter(|it| it.text.len() <= MAX_FILE_SIZE) else {
            return;
        };
        let has_stray_bytes = read.stray_bytes().is_some();
        let edits = self.edits_of_file(read.text, &file);
        if edits.is_empty() {
            return;
        }
        let tidy = lamlens_disk::tidied(path);
        let path = if identity(&tidy) == file { tidy } else { file };
        match uris::of_path(&path) {
            Some(uri) if !has_stray_bytes => _ = self.changes.insert(uri, edits),
            _ => self.unmended.push(path),
        }
    }

    fn edits_of_file(&mut self, text: String, file: &Path) -> Vec<TextEdit> {
        match file.parent().zip(self.moves.destination(file).parent()) {
            Some(folders) => self.edits(text, folders.into()),
            None => Vec::new(),
        }
    }

    fn edits(&mut self, text: String, folders: [&Path; 2]) -> Vec<TextEdit> {
        let (lines, mut edits) = (LineIndex::new(text), Vec::new());
        for import in import_paths(lines.text()) {
            let target = folders[0].join(&import.path);
            // An import that leads nowhere is left alone: the move may be meant to mend it.
            let exists = || {
                let file = identity(&target);
                self.open.contains(&file) || lamlens_disk::read(&file).is_ok()
            };
            if let Some(edit) = self.moves.mend(&import, folders).filter(|_| exists()) {
                let range = positions::range(&lines, edit.range, self.unit);
                edits.push(TextEdit::new(range, edit.text));
            }
            // The index's names for files come first, since they are the client's.
            self.pending.push_back(target);
        }
        edits
    }
}
