//! References, highlights and rename.

use std::path::Path;
use std::sync::Arc;

use lamlens_expect::Rehearsal;
use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, Location, Range, ReferenceParams,
    TextDocumentPositionParams, Url, WorkspaceEdit,
};

use super::{Question, Server};
use crate::evaluation::TITLE_WIDTH;
use crate::host::{SearchScope, Snapshot};
use crate::platform::tasks::in_background;
use crate::uris;

/// The protocol's `RequestFailed`, whose message an editor shows.
fn refusal(why: String) -> Error {
    Error {
        code: ErrorCode::ServerError(-32803),
        message: format!("Can't rename: {why}.").into(),
        data: None,
    }
}

fn refuse_history(at: &TextDocumentPositionParams) -> Result<()> {
    if uris::is_history(&at.text_document.uri) {
        return Err(refusal(
            "this is an earlier version of the file, and can't be edited".to_owned(),
        ));
    }
    Ok(())
}

impl Server {
    /// Asks with all the files in which the name at a position may occur.
    async fn ask_everywhere<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        question: impl Question<T>,
    ) -> Result<Option<T>> {
        let (uri, position) = (&at.text_document.uri, at.position);
        let Some(revision) = self.revision(uri) else {
            return Ok(None);
        };
        // The name may be defined in any of the document's imports, and those have importers of
        // their own.
        let defining_files = self.ask(uri, move |Snapshot { analysis, file, .. }, converter| {
            let is_exported = analysis.is_exported(*file, converter.offset(position))?;
            let sources = analysis
                .with_imported(*file)
                .into_iter()
                .map(|file| analysis.source(file));
            let paths = sources
                .flat_map(|source| [source.path(), source.identity()])
                .flatten();
            Ok(is_exported.then(|| paths.map(Path::to_owned).collect()))
        });
        let others = match defining_files.await?.flatten() {
            Some(defining_files) => self.importing_files(defining_files).await?,
            None => Arc::default(),
        };
        let scope = SearchScope::Connected(others);
        self.ask_in(scope, uri, &revision, question).await
    }

    pub(super) async fn find_references(
        &self,
        params: ReferenceParams,
    ) -> Result<Option<Vec<Location>>> {
        let (at, context) = (params.text_document_position, params.context);
        let position = at.position;
        self.ask_everywhere(at, move |snapshot, converter| {
            let all = snapshot
                .analysis
                .references(&snapshot.files, converter.offset(position))?
                .into_iter();
            Ok(all
                .filter(|reference| context.include_declaration || !reference.is_declaration)
                .filter_map(|reference| converter.location(reference.location))
                .collect())
        })
        .await
    }

    pub(super) async fn highlights(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(&at.text_document.uri, move |snapshot, converter| {
            let all = snapshot
                .analysis
                .references(&snapshot.files, converter.offset(at.position))?
                .into_iter();
            let highlights = all.map(|reference| DocumentHighlight {
                range: converter.range(reference.location.range),
                kind: Some(if reference.is_declaration {
                    DocumentHighlightKind::WRITE
                } else {
                    DocumentHighlightKind::READ
                }),
            });
            Ok(highlights.collect())
        })
        .await
    }

    pub(super) async fn name_to_rename(
        &self,
        at: TextDocumentPositionParams,
    ) -> Result<Option<Range>> {
        refuse_history(&at)?;
        let found = self.ask(&at.text_document.uri, move |snapshot, converter| {
            let found = snapshot
                .analysis
                .prepare_rename(snapshot.file, converter.offset(at.position))?;
            Ok(found.map(|found| found.map(|range| converter.range(range))))
        });
        found.await?.flatten().transpose().map_err(refusal)
    }

    pub(super) async fn rename_to(
        &self,
        at: TextDocumentPositionParams,
        name: String,
    ) -> Result<Option<WorkspaceEdit>> {
        refuse_history(&at)?;
        let position = at.position;
        let proposal = self.ask_everywhere(at, move |snapshot, converter| {
            let Snapshot {
                analysis, files, ..
            } = snapshot;
            Ok(
                match analysis.rename(files, converter.offset(position), &name)? {
                    Ok(mut renaming) => {
                        let rehearsal = Rehearsal::new(analysis, &mut renaming)?;
                        Ok((converter.changes(&renaming.changes), rehearsal))
                    }
                    Err(why) => Err(refusal(why)),
                },
            )
        });
        let Some((edit, rehearsal)) = proposal.await?.transpose()? else {
            return Ok(None);
        };
        let texts = self.texts();
        let options = self.settings().run_options(TITLE_WIDTH);
        let objection = in_background(move |cancelled| rehearsal.objection(options, cancelled));
        if let Some(why) = objection.await? {
            return Err(refusal(why));
        }
        let now = self.texts();
        let is_stale = |uri| texts.get(uri).is_some_and(|it| now.get(uri) != Some(it));
        if edit.changes.iter().flatten().any(|(uri, _)| is_stale(uri)) {
            return Err(Error::content_modified());
        }
        Ok(Some(edit))
    }

    /// The number of each open document's text.
    fn texts(&self) -> FxHashMap<Url, u64> {
        let revisions = self.shared.revisions.lock();
        (revisions
            .iter()
            .map(|(uri, it)| (uri.clone(), it.text_number)))
        .collect()
    }
}
