//! From an item's text to its body.

use lamlens_hir::lower::{SourceMap, lower};
use lamlens_hir::{Body, Fidelity};
use lamlens_syntax::{Dialect, Ending, parse_span};

/// Parses and lowers an item. One that is written in another language's way, like `fun x -> x`, is
/// lowered as what was meant, with the ranges of what was written.
pub(crate) fn read(text: &str, ending: Ending, dialect: Dialect) -> (Body, SourceMap) {
    let parse = parse_span(text, ending, dialect);
    let Some(reading) = lamlens_habits::read(text, &parse) else {
        return lower(&parse);
    };
    let (mut body, mut map) = lower(&reading.parse);
    body.has_syntax_error = true;
    body.fidelity = if reading.is_certain() {
        Fidelity::AsMeant
    } else {
        Fidelity::Guessed
    };
    map.move_to_original(reading.syntax_error(), |range| reading.text.written(range));
    (body, map)
}
