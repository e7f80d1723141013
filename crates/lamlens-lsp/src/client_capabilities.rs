//! The client's capabilities, as plain flags. The server sends nothing that the client doesn't
//! support.

use lamlens_ide::Unit;
use tower_lsp::lsp_types::{
    ClientCapabilities, ClientInfo, DiagnosticTag, MarkupKind, PositionEncodingKind,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Capabilities {
    pub(crate) unit: Unit,
    pub(crate) markdown: bool,
    pub(crate) related_information: bool,
    pub(crate) unnecessary_tag: bool,
    pub(crate) code_descriptions: bool,
    pub(crate) definition_links: bool,
    pub(crate) type_definition_links: bool,
    pub(crate) nested_symbols: bool,
    /// Those that the first version of the protocol lacks.
    pub(crate) later_completion_kinds: bool,
    pub(crate) default_completion_range: bool,
    /// A completion may have one range for inserting and another for replacing, and the user
    /// chooses.
    pub(crate) inserts_or_replaces: bool,
    pub(crate) snippets: bool,
    pub(crate) markdown_completions: bool,
    pub(crate) prepares_rename: bool,
    pub(crate) max_folds: usize,
    /// A client that can pull but can't be asked to pull again would keep an importer's old errors,
    /// so it is pushed to.
    pub(crate) pulls_diagnostics: bool,
    pub(crate) action_literals: bool,
    /// Its cursor is a selection of one character.
    pub(crate) cursor_selects: bool,
    pub(crate) shows_documents: bool,
    pub(crate) lenses: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_tokens: bool,
    pub(crate) watches_files: bool,
    pub(crate) shows_progress: bool,
    pub(crate) gives_configuration: bool,
    pub(crate) registers_configuration: bool,
}

impl Capabilities {
    pub(crate) fn new(client: ClientCapabilities, info: Option<&ClientInfo>) -> Capabilities {
        let is_on = |flag: Option<bool>| flag == Some(true);
        let document = client.text_document.unwrap_or_default();
        let workspace = client.workspace.unwrap_or_default();
        let window = client.window.unwrap_or_default();
        let encodings = client
            .general
            .unwrap_or_default()
            .position_encodings
            .unwrap_or_default();
        let hover_formats = document
            .hover
            .unwrap_or_default()
            .content_format
            .unwrap_or_default();
        let published = document.publish_diagnostics.unwrap_or_default();
        let completion = document.completion.unwrap_or_default();
        let completion_item = completion.completion_item.unwrap_or_default();
        let completion_kinds = completion
            .completion_item_kind
            .unwrap_or_default()
            .value_set
            .unwrap_or_default();
        let completion_defaults = completion
            .completion_list
            .unwrap_or_default()
            .item_defaults
            .unwrap_or_default();
        let fold_limit = document.folding_range.unwrap_or_default().range_limit;
        let is_helix = info.is_some_and(|info| info.name == "helix");
        Capabilities {
            unit: if encodings.contains(&PositionEncodingKind::UTF8) {
                Unit::Utf8
            } else {
                Unit::Utf16
            },
            markdown: hover_formats.first() == Some(&MarkupKind::Markdown),
            related_information: is_on(published.related_information),
            unnecessary_tag: published
                .tag_support
                .is_some_and(|tags| tags.value_set.contains(&DiagnosticTag::UNNECESSARY)),
            code_descriptions: is_on(published.code_description_support),
            definition_links: is_on(document.definition.unwrap_or_default().link_support),
            type_definition_links: is_on(document.type_definition.unwrap_or_default().link_support),
            nested_symbols: is_on(
                document
                    .document_symbol
                    .unwrap_or_default()
                    .hierarchical_document_symbol_support,
            ),
            later_completion_kinds: !completion_kinds.is_empty(),
            default_completion_range: completion_defaults
                .iter()
                .any(|property| property == "editRange"),
            inserts_or_replaces: is_on(completion_item.insert_replace_support),
            snippets: is_on(completion_item.snippet_support),
            markdown_completions: (completion_item.documentation_format)
                .is_some_and(|formats| formats.first() == Some(&MarkupKind::Markdown)),
            prepares_rename: is_on(document.rename.unwrap_or_default().prepare_support),
            max_folds: fold_limit.map_or(usize::MAX, |limit| limit as usize),
            pulls_diagnostics: document.diagnostic.is_some()
                && is_on(workspace.diagnostic.unwrap_or_default().refresh_support),
            action_literals: document
                .code_action
                .unwrap_or_default()
                .code_action_literal_support
                .is_some(),
            cursor_selects: is_helix,
            // Helix doesn't declare that it can, and has only one line for a message.
            shows_documents: window.show_document.map_or(is_helix, |show| show.support),
            lenses: document.code_lens.is_some(),
            refreshes_tokens: is_on(
                workspace
                    .semantic_tokens
                    .and_then(|tokens| tokens.refresh_support),
            ),
            watches_files: is_on(
                workspace
                    .did_change_watched_files
                    .unwrap_or_default()
                    .dynamic_registration,
            ),
            shows_progress: is_on(window.work_done_progress),
            refreshes_hints: is_on(workspace.inlay_hint.unwrap_or_default().refresh_support),
            refreshes_lenses: is_on(
                workspace
                    .code_lens
                    .and_then(|lenses| lenses.refresh_support),
            ),
            gives_configuration: is_on(workspace.configuration),
            registers_configuration: is_on(
                workspace
                    .did_change_configuration
                    .unwrap_or_default()
                    .dynamic_registration,
            ),
        }
    }
}
