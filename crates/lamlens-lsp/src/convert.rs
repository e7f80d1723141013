//! Converts the features' answers to the protocol's types, using only what the client supports.

use std::path::Path;

use lamlens_ide::{
    Code, Definition, Diagnostic, Edit, File, LineIndex, Location, Position, Related, TextRange,
    TextSize, Unit,
};
use tower_lsp::lsp_types as lsp;

use crate::client_capabilities::Capabilities;
use crate::host::Snapshot;
use crate::{positions, uris};

/// Converts for one file and one client.
#[derive(Clone, Copy)]
pub(crate) struct Converter<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) file: File,
    pub(crate) lines: &'a LineIndex,
    pub(crate) capabilities: Capabilities,
}

impl<'a> Converter<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, file: File, capabilities: Capabilities) -> Self {
        Converter {
            snapshot,
            file,
            lines: snapshot.analysis.source(file).lines(),
            capabilities,
        }
    }

    pub(crate) fn of(&self, file: File) -> Self {
        Converter::new(self.snapshot, file, self.capabilities)
    }

    /// The client's own, if the file is open.
    pub(crate) fn uri(&self) -> Option<lsp::Url> {
        self.snapshot
            .uris
            .get(&self.file)
            .cloned()
            .or_else(|| uris::of_path(self.snapshot.analysis.source(self.file).path()?))
    }

    pub(crate) fn offset(&self, position: lsp::Position) -> TextSize {
        positions::offset(self.lines, position, self.capabilities.unit)
    }

    pub(crate) fn text_range(&self, range: lsp::Range) -> TextRange {
        positions::text_range(self.lines, range, self.capabilities.unit)
    }

    pub(crate) fn edits(&self, edits: &[Edit]) -> Vec<lsp::TextEdit> {
        edits
            .iter()
            .map(|edit| lsp::TextEdit::new(self.range(edit.range), edit.text.clone()))
            .collect()
    }

    pub(crate) fn changes(&self, changes: &[(File, Vec<Edit>)]) -> lsp::WorkspaceEdit {
        let converted = changes
            .iter()
            .filter_map(|(file, edits)| Some((self.of(*file).uri()?, self.of(*file).edits(edits))));
        lsp::WorkspaceEdit::new(converted.collect())
    }

    pub(crate) fn position(&self, offset: TextSize) -> lsp::Position {
        positions::position(self.lines, offset, self.capabilities.unit)
    }

    pub(crate) fn range(&self, range: TextRange) -> lsp::Range {
        positions::range(self.lines, range, self.capabilities.unit)
    }

    /// The part of a range that is on its first line.
    pub(crate) fn first_line(&self, range: TextRange) -> lsp::Range {
        let line = self.lines.line(self.position(range.start()).line);
        self.range(range.intersect(line).unwrap_or(range))
    }

    pub(crate) fn location(&self, Location { file, range }: Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(
            self.of(file).uri()?,
            self.of(file).range(range),
        ))
    }

    pub(crate) fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut message = diagnostic.message();
        let mut related = Vec::new();
        for Related { location, label } in &diagnostic.related {
            if self.capabilities.related_information {
                related.extend(self.location(*location).map(|location| {
                    lsp::DiagnosticRelatedInformation {
                        location,
                        message: label.clone(),
                    }
                }));
            } else if *location
                != (Location {
                    file: self.file,
                    range: diagnostic.range,
                })
            {
                let Position { line, column } = self
                    .of(location.file)
                    .lines
                    .position(location.range.start(), Unit::Scalar);
                let name = self
                    .snapshot
                    .analysis
                    .source(location.file)
                    .path()
                    .and_then(Path::file_name)
                    .filter(|_| location.file != self.file);
                let name = name
                    .map(|name| format!("{}, ", name.display()))
                    .unwrap_or_default();
                message.push_str(&format!(
                    "\n{name}line {}, column {}: {label}",
                    line + 1,
                    column + 1
                ));
            }
        }
        let is_unnecessary = matches!(diagnostic.code, Code::UnusedBinding | Code::UnreachableArm);
        lsp::Diagnostic {
            range: self.range(diagnostic.range),
            severity: Some(if diagnostic.code.is_warning() {
                lsp::DiagnosticSeverity::WARNING
            } else {
                lsp::DiagnosticSeverity::ERROR
            }),
            code: Some(lsp::NumberOrString::String(
                diagnostic.code.as_str().to_owned(),
            )),
            source: Some("lamlens".to_owned()),
            message,
            related_information: (!related.is_empty()).then_some(related),
            tags: (is_unnecessary && self.capabilities.unnecessary_tag)
                .then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..lsp::Diagnostic::default()
        }
    }

    pub(crate) fn definition(
        &self,
        Definition { source, targets }: &Definition,
        takes_links: bool,
    ) -> lsp::GotoDefinitionResponse {
        let targets = targets.iter().filter_map(|&target| self.location(target));
        if !takes_links {
            return lsp::GotoDefinitionResponse::Array(targets.collect());
        }
        let links = targets.map(|lsp::Location { uri, range }| lsp::LocationLink {
            origin_selection_range: Some(self.range(*source)),
            target_uri: uri,
            target_range: range,
            target_selection_range: range,
        });
        lsp::GotoDefinitionResponse::Link(links.collect())
    }
}

pub(crate) fn plain_hint(position: lsp::Position, label: String) -> lsp::InlayHint {
    lsp::InlayHint {
        position,
        label: label.into(),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    }
}
