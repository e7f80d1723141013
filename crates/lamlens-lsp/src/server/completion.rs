//! Completion. The list has its own types here, since lsp-types lacks the defaults that keep it short.

use lamlens_ide::{Completion, CompletionKind, Completions};
use serde::Serialize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CompletionItemKind, CompletionParams, CompletionTextEdit, CompletionTriggerKind, InsertReplaceEdit,
    InsertTextFormat, Range, TextEdit,
};

use super::Server;
use super::bulk::json;
use crate::convert::Converter;
use crate::features::Features;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct List<'a> {
    is_incomplete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    item_defaults: Option<Defaults>,
    items: Vec<Item<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Defaults {
    edit_range: EditRange,
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum EditRange {
    Word(Range),
    Either { insert: Range, replace: Range },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Item<'a> {
    label: &'a str,
    kind: CompletionItemKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    documentation: Option<&'a str>,
    sort_text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    insert_text_format: Option<InsertTextFormat>,
    #[serde(flatten)]
    insertion: Insertion<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Insertion<'a> {
    TextEdit(CompletionTextEdit),
    /// For the default range. It repeats the label, which not every client falls back on.
    TextEditText(&'a str),
}

impl Server {
    /// As JSON.
    pub(super) async fn complete(&self, params: CompletionParams) -> Result<String> {
        let (at, notation) = (params.text_document_position, self.settings().notation);
        let is_unasked = params.context.is_some_and(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
        let found = self.ask(&at.text_document.uri, move |snapshot, converter| {
            let found =
                snapshot.analysis.completion(snapshot.file, converter.offset(at.position), is_unasked, notation)?;
            Ok(found.map(|found| json(&list(&found, converter))))
        });
        Ok(found.await?.flatten().unwrap_or_else(|| json(&List::default())))
    }
}

fn list<'a>(Completions { range, word, items, is_incomplete }: &'a Completions, converter: Converter<'_>) -> List<'a> {
    let (insert, replace, features) = (converter.range(*range), converter.range(*word), converter.features);
    let range = if features.inserts_or_replaces && insert != replace {
        EditRange::Either { insert, replace }
    } else {
        EditRange::Word(replace)
    };
    let items = items.iter().filter(|item| features.snippets || item.kind != CompletionKind::Snippet);
    let items = items.enumerate().map(|(rank, Completion { label, insertion, kind, detail, documentation })| Item {
        label,
        kind: item_kind(*kind, features),
        detail: detail.as_deref(),
        documentation: documentation.as_deref(),
        sort_text: format!("{rank:04}"),
        insert_text_format: (*kind == CompletionKind::Snippet).then_some(InsertTextFormat::SNIPPET),
        insertion: match (insertion.as_ref().unwrap_or(label), range) {
            (text, _) if features.default_completion_range => Insertion::TextEditText(text),
            (text, EditRange::Word(range)) => Insertion::TextEdit(TextEdit::new(range, text.clone()).into()),
            (text, EditRange::Either { insert, replace }) => {
                Insertion::TextEdit(InsertReplaceEdit { new_text: text.clone(), insert, replace }.into())
            }
        },
    });
    List {
        is_incomplete: *is_incomplete,
        item_defaults: features.default_completion_range.then_some(Defaults { edit_range: range }),
        items: items.collect(),
    }
}

fn item_kind(kind: CompletionKind, features: Features) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Case if features.later_completion_kinds => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Field | CompletionKind::Case => CompletionItemKind::FIELD,
        CompletionKind::Type => CompletionItemKind::CLASS,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        CompletionKind::Folder if features.later_completion_kinds => CompletionItemKind::FOLDER,
        CompletionKind::File | CompletionKind::Folder => CompletionItemKind::FILE,
    }
}
