//! A worksheet's blanks: where they are, for a client that marks them, and the way to the next open one.

use lamlens_expect::{blanks_of_file, open_places};
use lamlens_ide::{Blank, Database, File, TextRange, TextSize};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, Range, ShowDocumentParams, Url};

use super::Server;
use super::reasoning::{Target, not_open};
use crate::evaluation::is_judged;

pub(super) const NEXT_BLANK: &str = "lamlens.nextBlank";
const NONE_OPEN: &str = "no blank is open";

#[derive(Deserialize)]
pub(crate) struct Document {
    pub(super) uri: Url,
}

/// What is to be typed over next, after `offset` or else from the top.
pub(super) fn next_open(db: &Database, file: File, offset: TextSize) -> Option<TextRange> {
    let places = is_judged(db.source(file).text()).then(|| open_places(db, file))?;
    let after = places.iter().find(|place| place.start() > offset);
    after.or(places.first()).copied()
}

impl Server {
    /// `lamlens/blanks`
    pub(crate) async fn blanks(&self, Document { uri }: Document) -> Result<Vec<Value>> {
        let found = self.ask(&uri, |snapshot, converter| {
            let (analysis, file) = (&snapshot.analysis, snapshot.file);
            let blanks = analysis.ask(|db| is_judged(db.source(file).text()).then(|| blanks_of_file(db, file)))?;
            let described = |blank: Blank| {
                json!({ "range": converter.range(blank.range), "isOpen": blank.is_open })
            };
            Ok(blanks.into_iter().flatten().map(described).collect())
        });
        found.await?.ok_or_else(not_open)
    }

    /// `lamlens/nextBlank`
    pub(crate) async fn next_blank(&self, target: Target) -> Result<Value> {
        Ok(match self.find_next_blank(&target).await? {
            Some(range) => json!({ "range": range }),
            None => json!({ "message": NONE_OPEN }),
        })
    }

    async fn find_next_blank(&self, target: &Target) -> Result<Option<Range>> {
        let position = target.position;
        let found = self.ask(&target.uri, move |snapshot, converter| {
            let offset = converter.offset(position);
            let next = (snapshot.analysis).ask(|db| next_open(db, snapshot.file, offset))?;
            Ok(next.map(|it| converter.range(it)))
        });
        found.await?.ok_or_else(not_open)
    }

    /// Has the client select it. One that can't is told where it is.
    pub(super) async fn go_to_next_blank(&self, target: Target) -> Result<String> {
        let selection = self.find_next_blank(&target).await?;
        let text = selection.map_or(NONE_OPEN.to_owned(), |range| {
            format!("the next open blank is on line {}", range.start.line + 1)
        });
        let told = text.clone();
        self.spawn(|server| async move {
            let params = ShowDocumentParams {
                uri: target.uri,
                external: Some(false),
                take_focus: Some(true),
                selection,
            };
            let is_shown = selection.is_some()
                && server.capabilities().shows_documents
                && server.client.show_document(params).await == Ok(true);
            if !is_shown {
                server.client.show_message(MessageType::INFO, told).await;
            }
        });
        Ok(text)
    }
}
