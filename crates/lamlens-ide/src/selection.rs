//! Expanding the selection: the token at the cursor, each construct around it, the item, and the
//! file.

use lamlens_db::{Database, File};
use lamlens_syntax::{TextRange, TextSize, tokenize};

use crate::common::view::{ItemView, is_word};

/// The protocol nests these, and readers of JSON limit its depth.
const MAX_RANGES: usize = 100;

/// Innermost first. Each holds `offset`.
pub(crate) fn selections(db: &Database, file: File, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    if let Some(view) = ItemView::within(db, file, TextRange::empty(offset)).last() {
        let (start, parse) = (view.range().start(), view.parse());
        let touching =
            tokenize(view.text()).filter(|token| token.range.contains_inclusive(offset - start));
        if let Some(token) =
            touching.max_by_key(|token| (is_word(token.kind), !token.kind.is_trivia()))
        {
            let element = parse.syntax().covering_element(token.range);
            // The parser makes one token of the two in `>=`.
            let whole = element.as_token().map_or(token.range, |it| it.text_range());
            let own = (!token.kind.is_trivia()).then_some(whole);
            ranges.extend(
                own.into_iter()
                    .chain(
                        element
                            .ancestors()
                            .take(MAX_RANGES)
                            .map(|node| node.text_range()),
                    )
                    .map(|range| range + start),
            );
        }
        ranges.push(view.range());
    }
    ranges.push(TextRange::up_to(TextSize::of(db.source(file).text())));
    ranges.dedup();
    ranges
}
