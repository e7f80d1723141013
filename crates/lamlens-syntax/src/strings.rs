//! String literals: the escapes `\n \t \\ \" \'` and `\ddd`, read and written.

use std::ops::Range;

/// The text that a closed literal stands for, or the place in it of the first bad escape.
pub fn unquote(literal: &str) -> Result<String, Range<usize>> {
    let mut text = String::new();
    let mut rest = &literal[1..literal.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        let start = literal.len() - escape.len() - 2;
        let first_length = escape.chars().next().map_or(0, char::len_utf8);
        let (character, length) = unescape(escape).ok_or(start..start + 1 + first_length)?;
        push_lines(&mut text, plain);
        text.push(character);
        rest = &escape[length..];
    }
    push_lines(&mut text, rest);
    Ok(text)
}

/// A line break means `\n` however the file was saved.
fn push_lines(text: &mut String, plain: &str) {
    text.push_str(&plain.replace("\r\n", "\n").replace('\r', "\n"));
}

fn unescape(escape: &str) -> Option<(char, usize)> {
    match escape.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        quoted @ ('\\' | '"' | '\'') => Some((quoted, 1)),
        '0'..='9' => Some((char::from(escape.get(..3)?.parse::<u8>().ok()?), 3)),
        _ => None,
    }
}

/// The literal that stands for `text`.
pub fn quote(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '\n' => literal.push_str("\\n"),
            '\t' => literal.push_str("\\t"),
            '\\' | '"' => literal.extend(['\\', character]),
            _ if character.is_control() => {
                literal.push_str(&format!("\\{:03}", u32::from(character)))
            }
            _ => literal.push(character),
        }
    }
    literal + "\""
}
