//! What the client said that it can do. The server sends nothing else.

use lamlens_ide::Unit;
use serde_json::Value;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Features {
    pub(crate) unit: Unit,
    pub(crate) markdown: bool,
    pub(crate) related_information: bool,
    pub(crate) unnecessary_tag: bool,
    pub(crate) definition_links: bool,
    pub(crate) type_definition_links: bool,
    pub(crate) nested_symbols: bool,
    /// Those that the first version of the protocol lacks.
    pub(crate) later_completion_kinds: bool,
    pub(crate) default_completion_range: bool,
    /// A completion may have one range for inserting and another for replacing, and the user chooses.
    pub(crate) inserts_or_replaces: bool,
    pub(crate) snippets: bool,
    pub(crate) prepares_rename: bool,
    pub(crate) max_folds: usize,
    /// A client that can pull but can't be asked to pull again would keep an importer's old errors, so it is pushed to.
    pub(crate) pulls_diagnostics: bool,
    pub(crate) action_literals: bool,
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

impl Features {
    pub(crate) fn new(capabilities: &Value) -> Features {
        let at = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let flag = |path: &str| at(path) == true;
        let list = |path: &str| at(path).as_array().map_or(&[][..], Vec::as_slice);
        let formats = list("/textDocument/hover/contentFormat");
        Features {
            unit: if list("/general/positionEncodings").contains(&"utf-8".into()) { Unit::Utf8 } else { Unit::Utf16 },
            markdown: formats
                .iter()
                .find(|format| *format == "markdown" || *format == "plaintext")
                .is_some_and(|it| it == "markdown"),
            related_information: flag("/textDocument/publishDiagnostics/relatedInformation")
                || flag("/textDocument/diagnostic/relatedInformation"),
            unnecessary_tag: list("/textDocument/publishDiagnostics/tagSupport/valueSet").contains(&1.into()),
            definition_links: flag("/textDocument/definition/linkSupport"),
            type_definition_links: flag("/textDocument/typeDefinition/linkSupport"),
            nested_symbols: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            later_completion_kinds: !list("/textDocument/completion/completionItemKind/valueSet").is_empty(),
            default_completion_range: list("/textDocument/completion/completionList/itemDefaults")
                .contains(&"editRange".into()),
            inserts_or_replaces: flag("/textDocument/completion/completionItem/insertReplaceSupport"),
            snippets: flag("/textDocument/completion/completionItem/snippetSupport"),
            prepares_rename: flag("/textDocument/rename/prepareSupport"),
            max_folds: at("/textDocument/foldingRange/rangeLimit").as_u64().map_or(usize::MAX, |limit| limit as usize),
            pulls_diagnostics: !at("/textDocument/diagnostic").is_null()
                && flag("/workspace/diagnostics/refreshSupport"),
            action_literals: !at("/textDocument/codeAction/codeActionLiteralSupport").is_null(),
            shows_documents: flag("/window/showDocument/support"),
            lenses: !at("/textDocument/codeLens").is_null(),
            refreshes_tokens: flag("/workspace/semanticTokens/refreshSupport"),
            watches_files: flag("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: flag("/window/workDoneProgress"),
            refreshes_hints: flag("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: flag("/workspace/codeLens/refreshSupport"),
            gives_configuration: flag("/workspace/configuration"),
            registers_configuration: flag("/workspace/didChangeConfiguration/dynamicRegistration"),
        }
    }
}
