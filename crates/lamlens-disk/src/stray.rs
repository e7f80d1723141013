//! The bytes of a file that are not UTF-8, such as an accent in a legacy code page. In its text, a
//! replacement character stands for each run of them.

use lamlens_syntax::{TextRange, TextSize, tokenize};

const REPLACEMENT: &str = "\u{FFFD}";

/// Where those characters are in the text of `bytes`.
pub(crate) fn places(bytes: &[u8]) -> impl Iterator<Item = TextRange> {
    let mut end = TextSize::new(0);
    let chunks = bytes.utf8_chunks().filter(|it| !it.invalid().is_empty());
    chunks.map(move |chunk| {
        let place = TextRange::at(end + TextSize::of(chunk.valid()), TextSize::of(REPLACEMENT));
        end = place.end();
        place
    })
}

/// The first place where they could change what `program` means.
pub(crate) fn first_in_code(bytes: &[u8], program: &str) -> Option<TextRange> {
    let mut tokens = tokenize(program).peekable();
    places(bytes).find(|place| {
        while tokens
            .next_if(|it| it.range.end() <= place.start())
            .is_some()
        {}
        tokens.peek().is_some_and(|it| !it.kind.is_trivia())
    })
}

/// An edited `text`, with each replacement character as it was in `original`. `None` if the edit
/// has touched one.
pub(crate) fn restored(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let mut pieces = text.split(REPLACEMENT);
    let mut bytes = Vec::from(pieces.next()?);
    for chunk in original.utf8_chunks() {
        let genuine = chunk.valid().matches(REPLACEMENT).map(str::as_bytes);
        for old in genuine.chain([chunk.invalid()]).filter(|it| !it.is_empty()) {
            bytes.extend(old);
            bytes.extend(pieces.next()?.as_bytes());
        }
    }
    (String::from_utf8_lossy(&bytes) == text).then_some(bytes)
}
