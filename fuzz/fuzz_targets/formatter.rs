//! Formatting changes only space, keeps the items as they are, and settles at once.
#![no_main]

use lamlens_fmt::format;

fn items(text: &str) -> Vec<String> {
    lamlens_syntax::split(text)
        .map(|span| {
            text[span.range]
                .split(|it: char| it.is_whitespace() || it == '\u{FEFF}')
                .collect()
        })
        .collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (once, twice) = (format(text), format(&format(text).text));
    assert_eq!(items(&once.text), items(text));
    assert_eq!(
        (twice.text, twice.broken.len()),
        (once.text, once.broken.len())
    );
});
