//! Any text comes back byte for byte, and every error is somewhere in it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse = lamlens_syntax::parse(text);
    assert_eq!(parse.syntax().to_string(), text);
    assert!(
        parse
            .errors
            .iter()
            .all(|error| text.get(std::ops::Range::from(error.range)).is_some())
    );
});
