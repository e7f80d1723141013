//! Any bytes are read to their end, and a message that was read is read the same once it is
//! written.
#![no_main]

use lamlens_lsp::frames::{read, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut rest = bytes;
    while let Some(message) = read(&mut rest).unwrap() {
        if let Some(method) = message
            .as_ref()
            .ok()
            .and_then(|message| message.get("method"))
            .filter(|it| it.is_string())
        {
            let mut written = Vec::new();
            write(&mut written, &method.to_string()).unwrap();
            assert_eq!(read(&mut &written[..]).unwrap(), Some(Ok(method.clone())));
        }
    }
});
