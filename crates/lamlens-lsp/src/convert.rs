//! From the IDE's plain data to the protocol's types, using only what the client can take.

use lamlens_ide::{Code, Definition, Diagnostic, Edit, LineIndex, Position, TextRange, TextSize, Unit};
use tower_lsp::lsp_types as lsp;

use crate::features::Features;

pub(crate) fn offset(lines: &LineIndex, position: lsp::Position, unit: Unit) -> TextSize {
    lines.offset(Position { line: position.line, column: position.character }, unit)
}

pub(crate) fn text_range(lines: &LineIndex, range: lsp::Range, unit: Unit) -> TextRange {
    let (start, end) = (offset(lines, range.start, unit), offset(lines, range.end, unit));
    TextRange::new(start.min(end), start.max(end))
}

/// Converts for one document and one client.
pub(crate) struct Converter<'a> {
    pub(crate) uri: &'a lsp::Url,
    pub(crate) lines: &'a LineIndex,
    pub(crate) features: Features,
}

impl Converter<'_> {
    pub(crate) fn offset(&self, position: lsp::Position) -> TextSize {
        offset(self.lines, position, self.features.unit)
    }

    pub(crate) fn text_range(&self, range: lsp::Range) -> TextRange {
        text_range(self.lines, range, self.features.unit)
    }

    pub(crate) fn edits(&self, edits: &[Edit]) -> Vec<lsp::TextEdit> {
        edits.iter().map(|edit| lsp::TextEdit::new(self.range(edit.range), edit.text.clone())).collect()
    }

    pub(crate) fn position(&self, offset: TextSize) -> lsp::Position {
        let Position { line, column } = self.lines.position(offset, self.features.unit);
        lsp::Position::new(line, column)
    }

    pub(crate) fn range(&self, range: TextRange) -> lsp::Range {
        lsp::Range::new(self.position(range.start()), self.position(range.end()))
    }

    /// The part of a range that is on its first line.
    pub(crate) fn first_line(&self, range: TextRange) -> lsp::Range {
        let line = self.lines.line(self.position(range.start()).line);
        self.range(range.intersect(line).unwrap_or(range))
    }

    fn location(&self, range: TextRange) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.range(range))
    }

    pub(crate) fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut message = diagnostic.message();
        let mut related = Vec::new();
        for other in &diagnostic.related {
            if self.features.related_information {
                related.push(lsp::DiagnosticRelatedInformation {
                    location: self.location(other.range),
                    message: other.label.clone(),
                });
            } else if other.range != diagnostic.range {
                let Position { line, column } = self.lines.position(other.range.start(), Unit::Scalar);
                message.push_str(&format!("\nline {}, column {}: {}", line + 1, column + 1, other.label));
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
            code: Some(lsp::NumberOrString::String(diagnostic.code.as_str().to_owned())),
            source: Some("lamlens".to_owned()),
            message,
            related_information: (!related.is_empty()).then_some(related),
            tags: (is_unnecessary && self.features.unnecessary_tag).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..lsp::Diagnostic::default()
        }
    }

    pub(crate) fn definition(&self, Definition { source, targets }: &Definition) -> lsp::GotoDefinitionResponse {
        if !self.features.location_links {
            return lsp::GotoDefinitionResponse::Array(targets.iter().map(|&target| self.location(target)).collect());
        }
        let links = targets.iter().map(|&target| lsp::LocationLink {
            origin_selection_range: Some(self.range(*source)),
            target_uri: self.uri.clone(),
            target_range: self.range(target),
            target_selection_range: self.range(target),
        });
        lsp::GotoDefinitionResponse::Link(links.collect())
    }
}
