//! Help with writing: completion, hints that can be accepted, and formatting.

use lamlens_ide::{Completion, CompletionKind, Completions};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionTriggerKind, Documentation,
    InlayHint, InlayHintKind, Range, TextEdit, Url,
};

use super::Server;
use super::bulk::json;
use crate::convert::{Converter, plain_hint};

impl Server {
    /// As JSON.
    pub(super) async fn complete(&self, params: CompletionParams) -> Result<String> {
        let (at, notation) = (params.text_document_position, self.settings().notation);
        let is_unasked = params.context.is_some_and(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
        let found = self.ask(&at.text_document.uri, move |snapshot, converter| {
            let found =
                snapshot.analysis.completion(snapshot.file, converter.offset(at.position), is_unasked, notation)?;
            Ok(found.map(|found| json(&list(found, converter))))
        });
        Ok(found.await?.flatten().unwrap_or_else(|| json(&CompletionList::default())))
    }

    pub(super) async fn type_hints(&self, uri: &Url, range: Range) -> Result<Vec<InlayHint>> {
        let settings = self.settings();
        let found = self.ask(uri, move |snapshot, converter| {
            let hints = snapshot.analysis.hints(
                snapshot.file,
                converter.text_range(range),
                settings.hints,
                settings.notation,
            )?;
            let hints = hints.into_iter().map(|hint| InlayHint {
                kind: Some(InlayHintKind::TYPE),
                text_edits: Some(converter.edits(&hint.edits)).filter(|edits| !edits.is_empty()),
                ..plain_hint(converter.position(hint.offset), hint.label)
            });
            Ok(hints.collect())
        });
        Ok(found.await?.unwrap_or_default())
    }

    /// With a range, only the items that it touches, and the gaps between them.
    pub(super) async fn format(&self, uri: &Url, range: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
        self.ask(uri, move |snapshot, converter| {
            let (mut edits, range) =
                (snapshot.analysis.format(snapshot.file)?, range.map(|it| converter.text_range(it)));
            edits.retain(|edit| {
                range.is_none_or(|range| {
                    range
                        .intersect(edit.range)
                        .is_some_and(|both| !both.is_empty() || edit.range.is_empty() || range.is_empty())
                })
            });
            Ok(converter.edits(&edits))
        })
        .await
    }
}

fn list(Completions { range, items, is_incomplete }: Completions, converter: Converter<'_>) -> CompletionList {
    let (range, has_later_kinds) = (converter.range(range), converter.features.later_completion_kinds);
    let items =
        items.into_iter().enumerate().map(|(rank, Completion { label, kind, detail, documentation })| CompletionItem {
            kind: Some(match kind {
                CompletionKind::Variable => CompletionItemKind::VARIABLE,
                CompletionKind::Function => CompletionItemKind::FUNCTION,
                CompletionKind::Case if has_later_kinds => CompletionItemKind::ENUM_MEMBER,
                CompletionKind::Field | CompletionKind::Case => CompletionItemKind::FIELD,
                CompletionKind::Type => CompletionItemKind::CLASS,
                CompletionKind::Keyword => CompletionItemKind::KEYWORD,
                CompletionKind::Folder if has_later_kinds => CompletionItemKind::FOLDER,
                CompletionKind::File | CompletionKind::Folder => CompletionItemKind::FILE,
            }),
            detail,
            documentation: documentation.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            text_edit: Some(TextEdit::new(range, label.clone()).into()),
            label,
            ..CompletionItem::default()
        });
    CompletionList { is_incomplete, items: items.collect() }
}
