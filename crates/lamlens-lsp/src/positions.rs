//! Converts between byte offsets and the protocol's lines and columns.

use lamlens_ide::{LineIndex, Position, TextRange, TextSize, Unit};
use tower_lsp::lsp_types as lsp;

pub(crate) fn offset(lines: &LineIndex, position: lsp::Position, unit: Unit) -> TextSize {
    lines.offset(
        Position {
            line: position.line,
            column: position.character,
        },
        unit,
    )
}

pub(crate) fn text_range(lines: &LineIndex, range: lsp::Range, unit: Unit) -> TextRange {
    let (start, end) = (
        offset(lines, range.start, unit),
        offset(lines, range.end, unit),
    );
    TextRange::new(start.min(end), start.max(end))
}

pub(crate) fn position(lines: &LineIndex, offset: TextSize, unit: Unit) -> lsp::Position {
    let Position { line, column } = lines.position(offset, unit);
    lsp::Position::new(line, column)
}

pub(crate) fn range(lines: &LineIndex, range: TextRange, unit: Unit) -> lsp::Range {
    lsp::Range::new(
        position(lines, range.start(), unit),
        position(lines, range.end(), unit),
    )
}
