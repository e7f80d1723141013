//! The formatter. It changes only the space between tokens, and leaves an item that doesn't parse
//! as it is.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod gaps;
mod layout;
mod parts;

use lamlens_syntax::{
    Dialect, Ending, SyntaxKind, TextRange, TextSize, parse_span, split, tokenize,
};

const COLUMNS: usize = 80;

pub struct Formatted {
    pub text: String,
    /// The items that were left as they are, for their syntax errors.
    pub broken: Vec<TextRange>,
}

pub fn format(text: &str) -> Formatted {
    let (pieces, broken) = pieces(text, &|| ());
    Formatted {
        text: pieces.into_iter().map(|(_, new)| new).collect(),
        broken,
    }
}

/// The items and gaps that formatting changes, each with its new text. `interrupt` is called for
/// each item, and may unwind.
pub fn edits(text: &str, interrupt: &dyn Fn()) -> Vec<(TextRange, String)> {
    pieces(text, interrupt)
        .0
        .into_iter()
        .filter(|(range, new)| text[*range] != *new)
        .collect()
}

/// The first that the text has. A file that mixes them gets it throughout.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Every gap and item in turn with its new text, and the broken items.
fn pieces(text: &str, interrupt: &dyn Fn()) -> (Vec<(TextRange, String)>, Vec<TextRange>) {
    let ending = line_ending(text);
    let mut pieces = Vec::<(TextRange, String)>::new();
    let mut broken = Vec::new();
    for span in split(text).map(Some).chain([None]) {
        interrupt();
        let new = span
            .as_ref()
            .map(|span| item(&text[span.range], span.ending, COLUMNS));
        let previous = pieces.last();
        let gap = TextRange::new(
            previous.map(|(range, _)| range.end()).unwrap_or_default(),
            span.as_ref()
                .map_or(TextSize::of(text), |span| span.range.start()),
        );
        // Where a broken item ends depends on the layout around it.
        let new_gap = if new == Some(None)
            || previous.is_some_and(|(range, _)| broken.last() == Some(range))
        {
            text[gap].to_owned()
        } else {
            let columns =
                previous.map(|(_, new)| [&text[..gap.start().into()], new].map(gaps::last_column));
            gaps::between_items(&text[gap], columns, span.is_none())
        };
        pieces.push((gap, new_gap));
        if let Some((span, new)) = span.zip(new) {
            if new.is_none() {
                broken.push(span.range);
            }
            pieces.push((
                span.range,
                new.unwrap_or_else(|| text[span.range].to_owned()),
            ));
        }
    }
    for (_, new) in pieces
        .iter_mut()
        .filter(|(_, new)| ending != "\n" || new.contains('\r'))
    {
        *new = gaps::with_line_feeds(new).replace('\n', ending);
    }
    (pieces, broken)
}

/// One term or item in lines of this many columns. `None` if it has a syntax error.
pub fn in_columns(text: &str, columns: usize) -> Option<String> {
    item(text, Ending::Complete, columns)
}

/// `None` if the item has a syntax error.
fn item(text: &str, ending: Ending, columns: usize) -> Option<String> {
    // The calculus may be given from outside the file, so either reading will do.
    let parse = [Dialect::Typed, Dialect::Untyped]
        .into_iter()
        .map(|dialect| parse_span(text, ending, dialect))
        .find(|parse| parse.errors.is_empty())?;
    let new = layout::item(&parse.syntax(), columns);
    // Closing up a space can join two tokens, as in `1 .2`, and a break can put a name in the first
    // column.
    let is_same = significant(&new).eq(significant(text)) && split(&new).count() == 1;
    Some(if is_same { new } else { text.to_owned() })
}

fn significant(text: &str) -> impl Iterator<Item = String> {
    tokenize(text)
        .filter(|token| token.kind != SyntaxKind::Whitespace)
        .map(|token| gaps::normalised(&text[token.range]))
}
