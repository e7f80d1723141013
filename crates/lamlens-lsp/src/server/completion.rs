//! Completion. lsp-types lacks the protocol's `itemDefaults`, so the list and its items are
//! extended here.

use lamlens_ide::{Completion, CompletionKind, Completions, Trigger};
use serde::Serialize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionTriggerKind, Documentation,
    InsertReplaceEdit, InsertTextFormat, Range, TextEdit,
};

use super::Server;
use crate::client_capabilities::Capabilities;
use crate::convert::Converter;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct List {
    is_incomplete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    item_defaults: Option<Defaults>,
    items: Vec<Item>,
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
struct Item {
    #[serde(flatten)]
    item: CompletionItem,
    /// What goes into the default range.
    #[serde(skip_serializing_if = "Option::is_none")]
    text_edit_text: Option<String>,
}

impl Server {
    pub(crate) async fn complete(&self, params: CompletionParams) -> Result<List> {
        let (at, notation) = (params.text_document_position, self.settings().notation);
        let trigger = match params.context.map(|context| context.trigger_kind) {
            Some(CompletionTriggerKind::TRIGGER_CHARACTER) => Trigger::Sign,
            _ => Trigger::User,
        };
        let found = self.ask(&at.text_document.uri, move |snapshot, converter| {
            let found = snapshot.analysis.completion(
                snapshot.file,
                converter.offset(at.position),
                trigger,
                notation,
            )?;
            Ok(found.map(|found| list(found, converter)))
        });
        Ok(found.await?.flatten().unwrap_or_default())
    }
}

fn list(
    Completions {
        range,
        word,
        items,
        is_incomplete,
    }: Completions,
    converter: Converter<'_>,
) -> List {
    let (insert, replace, capabilities) = (
        converter.range(range),
        converter.range(word),
        converter.capabilities,
    );
    let range = if capabilities.inserts_or_replaces && insert != replace {
        EditRange::Either { insert, replace }
    } else {
        EditRange::Word(replace)
    };
    let offered = items
        .into_iter()
        .filter(|item| capabilities.snippets || item.kind != CompletionKind::Snippet);
    List {
        is_incomplete,
        item_defaults: capabilities
            .default_completion_range
            .then_some(Defaults { edit_range: range }),
        items: offered
            .enumerate()
            .map(|(rank, completion)| item(completion, rank, range, capabilities))
            .collect(),
    }
}

fn item(completion: Completion, rank: usize, range: EditRange, capabilities: Capabilities) -> Item {
    let Completion {
        label,
        insertion,
        kind,
        detail,
        documentation,
    } = completion;
    let new_text = insertion.unwrap_or_else(|| label.clone());
    let (text_edit, text_edit_text) = match range {
        _ if capabilities.default_completion_range => (None, Some(new_text)),
        EditRange::Word(range) => (Some(TextEdit { range, new_text }.into()), None),
        EditRange::Either { insert, replace } => (
            Some(
                InsertReplaceEdit {
                    new_text,
                    insert,
                    replace,
                }
                .into(),
            ),
            None,
        ),
    };
    let item = CompletionItem {
        label,
        kind: Some(item_kind(kind, capabilities)),
        detail,
        documentation: documentation.map(Documentation::String),
        sort_text: Some(format!("{rank:04}")),
        insert_text_format: (kind == CompletionKind::Snippet).then_some(InsertTextFormat::SNIPPET),
        text_edit,
        ..CompletionItem::default()
    };
    Item {
        item,
        text_edit_text,
    }
}

fn item_kind(kind: CompletionKind, capabilities: Capabilities) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Case if capabilities.later_completion_kinds => {
            CompletionItemKind::ENUM_MEMBER
        }
        CompletionKind::Field | CompletionKind::Case => CompletionItemKind::FIELD,
        CompletionKind::Type => CompletionItemKind::CLASS,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        CompletionKind::Folder if capabilities.later_completion_kinds => CompletionItemKind::FOLDER,
        CompletionKind::File | CompletionKind::Folder => CompletionItemKind::FILE,
    }
}
