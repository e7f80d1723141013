//! Renders a hover as Markdown or as plain text, escaping whatever came from the user's program.

use lamlens_ide::Block;
use tower_lsp::lsp_types::{HoverContents, MarkupContent, MarkupKind};

use crate::client_capabilities::Capabilities;

pub(crate) fn hover(blocks: &[Block], capabilities: Capabilities) -> HoverContents {
    let (kind, value) = if capabilities.markdown {
        (MarkupKind::Markdown, markdown(blocks))
    } else {
        (MarkupKind::PlainText, plain(blocks))
    };
    HoverContents::Markup(MarkupContent { kind, value })
}

fn markdown(blocks: &[Block]) -> String {
    let rendered = blocks.iter().map(|block| match block {
        Block::Code(code) => fenced("lamlens", code),
        Block::Table(table) => fenced("text", table),
        Block::Remark(remark) => remark.clone(),
        Block::Documentation(text) => format!(
            "---\n\n{}",
            text.lines().map(escaped).collect::<Vec<_>>().join("  \n")
        ),
    });
    rendered.collect::<Vec<_>>().join("\n\n")
}

fn plain(blocks: &[Block]) -> String {
    let rendered = blocks.iter().map(
        |(Block::Code(text)
         | Block::Table(text)
         | Block::Remark(text)
         | Block::Documentation(text))| text.as_str(),
    );
    rendered.collect::<Vec<_>>().join("\n\n")
}

/// The fence is longer than any run of backquotes inside.
pub(crate) fn fenced(language: &str, code: &str) -> String {
    let longest = code
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

fn escaped(line: &str) -> String {
    let mut text = String::new();
    for (at, character) in line.char_indices() {
        let (before, after) = (&line[..at], &line[at..]);
        let is_markup = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '|' | '$' | '@' => true,
            // These start a heading, a list or a rule.
            '#' | '-' | '+' | '=' => at == 0,
            '.' | ')'
                if (1..10).contains(&at) && before.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                true
            }
            // These would make a link.
            '.' => before.ends_with("www"),
            ':' => after.starts_with("://"),
            _ => false,
        };
        text.extend(is_markup.then_some('\\').into_iter().chain([character]));
    }
    text
}
