//! Finds the ends of comments and strings, which no regular expression describes.

/// How many more bytes the token takes. An `Err` if it is never closed, or is only a bracket.
pub(crate) type Scanned = Result<usize, usize>;

pub(crate) fn block_comment(rest: &str) -> Scanned {
    let rest = rest.as_bytes();
    let (mut depth, mut at) = (1, 0);
    while depth > 0 && at < rest.len() {
        match rest[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    if depth == 0 { Ok(at) } else { Err(at) }
}

/// A string may span lines, but not past a line with a `;`: there a forgotten quote is far
/// likelier, and it must not swallow the items below. An unclosed string stops at its line's first
/// `;`.
pub(crate) fn string(rest: &str) -> Scanned {
    let (mut escaped, mut saw_semicolon) = (false, false);
    for (at, byte) in rest.bytes().enumerate() {
        match byte {
            b'"' if !escaped => return Ok(at + 1),
            b'\n' | b'\r' if saw_semicolon => break,
            b';' => saw_semicolon = true,
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
    }
    Err(rest.find([';', '\n', '\r']).unwrap_or(rest.len()))
}

/// ML's `(* … *)`. A kind, as in `(* ⇒ *)`, is no comment.
pub(crate) fn parenthesis(rest: &str) -> Scanned {
    let is_comment = rest
        .strip_prefix('*')
        .is_some_and(|rest| !rest.trim_start().starts_with([')', '=', '⇒', '/']));
    if is_comment {
        foreign_comment(&rest[1..], "(*", "*)")
    } else {
        Err(0)
    }
}

/// Haskell's `{- … -}`.
pub(crate) fn brace(rest: &str) -> Scanned {
    if let Some(rest) = rest.strip_prefix('-') {
        foreign_comment(rest, "{-", "-}")
    } else {
        Err(0)
    }
}

/// The second character of a comment's opener, and as much of `rest` as the comment takes. Like a
/// string, it can't pass a line with a `;`, unless its opener ends a line.
fn foreign_comment(rest: &str, opener: &str, closer: &str) -> Scanned {
    if rest.starts_with(['\n', '\r']) {
        return Ok(1 + rest.find(closer).map_or(rest.len(), |at| at + closer.len()));
    }
    let mut saw_semicolon = false;
    for (at, character) in rest.char_indices() {
        if rest[at..].starts_with(closer) {
            return Ok(1 + at + closer.len());
        }
        if rest[at..].starts_with(opener) || saw_semicolon && matches!(character, '\n' | '\r') {
            break;
        }
        saw_semicolon |= character == ';';
    }
    Err(0)
}
