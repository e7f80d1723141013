//! Completion. lsp-types lacks the protocol's `itemDefaults`, so the list and its items are
//! extended here.

use lamlens_ide::{Completion, CompletionKind, Completions, Trigger};
use serde::Serialize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionTriggerKind, Documentation,
    InsertReplaceEdit, InsertTextFormat, InsertTextMode, MarkupContent, MarkupKind, Range,
    TextEdit,
};

use super::Server;
use crate::client_capabilities::Capabilities;
use crate::convert::Converter;
use crate::evaluation;
use crate::markup::fenced;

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
            let mut found = snapshot.analysis.completion(
                snapshot.file,
                converter.offset(at.position),
                trigger,
                notation,
            )?;
            let secrets = evaluation::secrets(&snapshot.analysis, snapshot.file)?;
            for item in found.iter_mut().flat_map(|found| &mut found.items) {
                if item.definition.is_some_and(|it| secrets.is_at(it)) {
                    item.detail = None;
                }
            }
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
        fills_hole,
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
            .map(|(rank, completion)| item(completion, rank, range, fills_hole, converter))
            .collect(),
    }
}

fn item(
    completion: Completion,
    rank: usize,
    range: EditRange,
    fills_hole: bool,
    converter: Converter<'_>,
) -> Item {
    let capabilities = converter.capabilities;
    let Completion {
        label,
        insertion,
        template,
        further_edit,
        kind,
        detail,
        documentation,
        definition: _,
    } = completion;
    let template = template.filter(|_| capabilities.snippets);
    let is_snippet = template.is_some() || kind == CompletionKind::Snippet;
    let new_text = template.or(insertion).unwrap_or_else(|| label.clone());
    let is_indented = !is_snippet && new_text.contains(['\n', '\r']);
    let further_edit = further_edit.map(|edit| TextEdit {
        range: converter.range(edit.range),
        new_text: edit.text,
    });
    // A rule's figure must stay aligned.
    let documentation = documentation.map(|text| match kind {
        CompletionKind::Rule if capabilities.markdown_completions => {
            Documentation::MarkupContent(MarkupContent {
                kind: MarkupKind::Markdown,
                value: fenced("text", &text),
            })
        }
        _ => Documentation::String(text),
    });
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
        // Clients match what the range holds against this.
        filter_text: fills_hole.then(|| format!("?{label}")),
        label,
        kind: Some(item_kind(kind, capabilities)),
        detail,
        documentation,
        sort_text: Some(format!("{rank:04}")),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        insert_text_mode: is_indented.then_some(InsertTextMode::AS_IS),
        additional_text_edits: further_edit.map(|edit| vec![edit]),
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
        CompletionKind::Rule => CompletionItemKind::REFERENCE,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        CompletionKind::Folder if capabilities.later_completion_kinds => CompletionItemKind::FOLDER,
        CompletionKind::File | CompletionKind::Folder => CompletionItemKind::FILE,
    }
}
