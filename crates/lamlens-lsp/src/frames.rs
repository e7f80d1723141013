//! The base protocol: `Content-Length` frames that hold JSON. A bad frame is one error, and reading
//! goes on.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;
use tokio::sync::{mpsc, oneshot};

/// Room for the largest file, however many of its characters need escaping in practice.
const MAX_MESSAGE: u64 = 256 << 20;
const MAX_HEADER_LINE: u64 = 4096;

/// The server's end of its connection to the client.
pub struct Channel {
    /// Each message, or why it isn't JSON.
    pub incoming: mpsc::Receiver<Result<Value, String>>,
    pub outgoing: mpsc::UnboundedSender<String>,
    /// Closes once `outgoing` has been dropped, and all that it was given has been written.
    pub flushed: oneshot::Receiver<()>,
}

/// The next message, or why it couldn't be read. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Value, String>>> {
    let (mut length, mut saw_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && saw_header {
            break;
        }
        saw_header |= !line.trim().is_empty();
        // After a frame of the wrong length, the next header comes with the rest of that frame in
        // front of it.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else {
        return Ok(Some(Err(
            "the message has no valid Content-Length".to_owned()
        )));
    };
    if length > MAX_MESSAGE {
        io::copy(&mut input.take(length), &mut io::sink())?;
        return Ok(Some(Err(format!(
            "the message passes the limit of {} MiB",
            MAX_MESSAGE >> 20
        ))));
    }
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body)? < length as usize {
        return Ok(None);
    }
    Ok(Some(parse(&body)))
}

pub fn parse(body: &[u8]) -> Result<Value, String> {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&repaired(body)));
    parsed.map_err(|error| format!("the message is not JSON: {error}"))
}

/// An editor's buffer may hold half of a surrogate pair, or bytes that aren't UTF-8. Refusing the
/// message would lose the edit, so each becomes U+FFFD.
fn repaired(body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    let unit_at = |text: &str, at: usize| {
        u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
    };
    let mut at = 0;
    while let Some(backslash) = text
        .as_bytes()
        .get(at..)
        .and_then(|rest| rest.iter().position(|&byte| byte == b'\\'))
    {
        at += backslash;
        at += match (unit_at(&text, at), unit_at(&text, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                text.replace_range(at..at + 6, "\\ufffd");
                6
            }
            _ => 2,
        };
    }
    text
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
