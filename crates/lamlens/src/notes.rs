//! The programs in the `lamlens` blocks of a Markdown file.
//!
//! All else is replaced by spaces, byte for byte. So a place in a program is the same place in the
//! file, for reports and for `--update` alike.

use std::ops::Range;
use std::path::Path;

use lamlens_hir::DIRECTIVES;
use lamlens_syntax::{SyntaxKind, TextRange, TextSize, tokenize};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

/// Below this comment, no block sees the definitions of another.
const SEPARATE: &str = "<!-- lamlens: separate blocks -->";
/// It stands for what is not code, until that is made spaces. No file that is read has one.
const NOT_CODE: char = '\0';

pub(crate) struct Notes {
    /// As long as the file, and with the same lines.
    pub(crate) code: String,
    /// In order. Each starts at the start of a line.
    pub(crate) programs: Vec<TextRange>,
}

struct Block {
    /// Its lines, without the margin of a list or a quotation.
    pieces: Vec<Range<usize>>,
    is_separate: bool,
}

pub(crate) fn is_markdown(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
}

impl Notes {
    pub(crate) fn new(markdown: &str) -> Notes {
        let (mut code, mut starts) = (String::new(), vec![0]);
        for block in blocks(markdown) {
            let Some(first) = block.pieces.first() else {
                continue;
            };
            let start = start_of_line(markdown, first.start).max(code.len());
            code.extend(blanked(&markdown[code.len()..start], ' '));
            let text = block.text(markdown, start);
            if block.is_separate || has_setting(&text) {
                starts.push(start);
            }
            starts.extend(titles(&text).map(|line| start + line));
            code += &text;
        }
        code.extend(blanked(&markdown[code.len()..], ' '));
        starts.push(code.len());
        starts.dedup();
        let offset = |at: usize| TextSize::new(at as u32);
        let between = |ends: &[usize]| TextRange::new(offset(ends[0]), offset(ends[1]));
        let programs = starts.windows(2).map(between).collect();
        Notes { code, programs }
    }
}

impl Block {
    /// From `start` to its end, with spaces for its margin.
    fn text(&self, markdown: &str, start: usize) -> String {
        let mut marked = String::new();
        for piece in &self.pieces {
            marked.extend(blanked(
                &markdown[start + marked.len()..piece.start],
                NOT_CODE,
            ));
            marked += &markdown[piece.clone()];
        }
        let mut text = String::new();
        for token in tokenize(&marked) {
            let written = &marked[token.range];
            if written.starts_with('"') {
                // The margin is no part of a string that spans lines, so its spaces go after it.
                text += &written.replace(NOT_CODE, "");
                text += &" ".repeat(written.matches(NOT_CODE).count());
            } else {
                text += &written.replace(NOT_CODE, " ");
            }
        }
        text
    }
}

fn blocks(markdown: &str) -> Vec<Block> {
    let (mut blocks, mut open, mut is_separate) = (Vec::new(), None, false);
    for (event, range) in Parser::new(&with_line_feeds(markdown)).into_offset_iter() {
        match (event, &mut open) {
            (Event::Html(html) | Event::InlineHtml(html), _) => {
                is_separate |= html.contains(SEPARATE)
            }
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) if is_tested(&info) => {
                let pieces = Vec::new();
                open = Some(Block {
                    pieces,
                    is_separate,
                });
            }
            (Event::Text(_), Some(block)) if !range.is_empty() => block.pieces.push(range),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// The parser doesn't know a lone CR for a line ending.
fn with_line_feeds(markdown: &str) -> String {
    let lines = markdown.split("\r\n").map(|it| it.replace('\r', "\n"));
    Vec::from_iter(lines).join("\r\n")
}

/// `info` follows the fence, as in `lamlens`, `lamlens,ignore` or Pandoc's `{.lamlens}`.
fn is_tested(info: &str) -> bool {
    let info = info.to_lowercase();
    let words = info.split([' ', '\t', ',', '{', '}', '.']);
    let mut words = words.filter(|word| !word.is_empty());
    matches!(words.next(), Some("lamlens" | "lam")) && words.all(|word| word != "ignore")
}

fn blanked(text: &str, filler: char) -> impl Iterator<Item = char> {
    text.bytes().map(move |byte| match byte {
        b'\n' | b'\r' => char::from(byte),
        _ => filler,
    })
}

fn start_of_line(text: &str, offset: usize) -> usize {
    text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

/// A setting such as `#calculus` must come first in its program.
fn has_setting(code: &str) -> bool {
    tokenize(code).any(|token| DIRECTIVES.contains(&&code[token.range]))
}

/// Where the lines `//// title` start.
fn titles(code: &str) -> impl Iterator<Item = usize> {
    let comments = tokenize(code).filter(|it| it.kind == SyntaxKind::LineComment);
    comments.filter_map(|comment| {
        let above = code[..comment.range.start().into()].trim_end_matches(' ');
        let starts_line = above.is_empty() || above.ends_with(['\n', '\r']);
        (starts_line && code[comment.range].starts_with("//// ")).then_some(above.len())
    })
}
