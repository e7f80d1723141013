//! An explanation for a terminal: each conclusion above its premises, which are indented under it.

use std::collections::VecDeque;

use lamlens_db::{LineIndex, Unit};
use lamlens_print::Notation;

use super::tree::{Explanation, InferenceKind, Tree};

pub(super) const COLUMNS: usize = 100;
/// A line has this much room, however far it is indented.
const MIN_COLUMNS: usize = 16;
/// A page has this many columns for each level of a tree.
const COLUMNS_FOR_LEVEL: usize = 10;
const MIN_DEPTH: usize = 4;

/// The words of `text` that fit. No word is cut, unless the first is too long.
pub(super) fn shortened(text: &str, columns: usize, notation: Notation) -> String {
    let Some((end, _)) = text.char_indices().nth(columns) else {
        return text.to_owned();
    };
    let end = text[..end].rfind(' ').map_or(end, |space| space + 1);
    format!("{}{}", &text[..end], notation.symbol("…"))
}

/// Adds a line, broken at spaces, with `continuation` in front of each further piece.
fn push_wrapped(out: &mut String, columns: usize, start: &str, text: &str, continuation: &str) {
    let (mut column, indent) = (start.chars().count(), continuation.chars().count());
    let columns = columns.max(indent + MIN_COLUMNS);
    out.push_str(start);
    for word in text.split_inclusive(' ') {
        if column + word.trim_end().chars().count() > columns && column > indent {
            out.truncate(out.trim_end().len());
            out.extend(["\n", continuation]);
            column = indent;
        }
        out.push_str(word);
        column += word.chars().count();
    }
    out.push('\n');
}

fn remark_on(tree: &Tree) -> String {
    match (tree.fault(), &tree.note) {
        (Some(fault), Some(note)) => format!("   {fault}: {note}"),
        (Some(fault), None) if tree.mark.is_some() => format!("   ({fault})"),
        _ => String::new(),
    }
}

/// A line for each link.
fn chain(tree: &Tree, columns: usize) -> String {
    let mut out = String::new();
    for link in [tree].into_iter().chain(&tree.premises) {
        let rule = if link.rule.is_empty() { "" } else { " by " };
        let line = [&link.brief.concat(), rule, &link.rule, &remark_on(link)].concat();
        push_wrapped(&mut out, columns, "", &line, "    ");
    }
    out
}

struct Page<'t> {
    notation: Notation,
    columns: usize,
    /// A subtree deeper than this is given a number, and shown further down.
    max_depth: usize,
    out: String,
    /// Subtrees still to be shown, each with its number.
    detached: VecDeque<(usize, &'t Tree)>,
    numbered: usize,
}

impl<'t> Page<'t> {
    fn node(&mut self, tree: &'t Tree, branch: &str, trunk: &str, depth: usize) {
        let [tee, corner, bar, cross] = if self.notation == Notation::Ascii {
            ["|- ", "`- ", "|  ", "X "]
        } else {
            ["├─ ", "└─ ", "│  ", "✗ "]
        };
        let start = format!(
            "{branch}{}{}",
            if tree.is_shown_failing() { cross } else { "" },
            if tree.rule.is_empty() {
                String::new()
            } else {
                format!("{}  ", tree.rule)
            }
        );
        let mut text = tree.brief.concat();
        let is_detached = depth == self.max_depth && !tree.premises.is_empty();
        if is_detached {
            self.numbered += 1;
            self.detached.push_back((self.numbered, tree));
            text.push_str(&format!("   see ({})", self.numbered));
        } else {
            text.push_str(&remark_on(tree));
        }
        push_wrapped(
            &mut self.out,
            self.columns,
            &start,
            &text,
            &format!(
                "{trunk}{}    ",
                if tree.premises.is_empty() || is_detached {
                    "   "
                } else {
                    bar
                }
            ),
        );
        for (index, premise) in tree.premises.iter().enumerate().filter(|_| !is_detached) {
            let (branch, below) = if index + 1 == tree.premises.len() {
                (corner, "   ")
            } else {
                (tee, bar)
            };
            self.node(
                premise,
                &format!("{trunk}{branch}"),
                &format!("{trunk}{below}"),
                depth + 1,
            );
        }
    }
}

impl Explanation {
    pub fn text(&self, lines: &LineIndex) -> String {
        let mut shown = self.clone();
        let columns = self.layout.width.unwrap_or(COLUMNS);
        let max_depth = if self.stays_in_one_piece() {
            usize::MAX
        } else {
            (columns / COLUMNS_FOR_LEVEL).max(MIN_DEPTH)
        };
        let node_size = |node: &Tree, depth: usize| {
            let (bytes, indent) = (node.brief.concat().len(), 3 * depth.min(max_depth) + 7);
            let lines = 1 + bytes / columns.saturating_sub(indent).max(MIN_COLUMNS);
            // A column of branches may take two bytes, and a line may be half empty.
            bytes + 4 * indent * lines
        };
        shown.shorten(node_size, |line| line.len() + 100);
        if shown.is_chain {
            return chain(&shown.tree, columns);
        }
        shown.whole_text(lines, columns, max_depth)
    }

    fn whole_text(&self, lines: &LineIndex, columns: usize, max_depth: usize) -> String {
        let mut page = Page {
            notation: self.layout.notation,
            columns,
            max_depth,
            out: String::new(),
            detached: VecDeque::new(),
            numbered: 0,
        };
        page.node(&self.tree, "", "", 0);
        while let Some((number, tree)) = page.detached.pop_front() {
            page.out.push_str(&format!("\n({number})\n"));
            page.node(tree, "", "", 0);
        }
        let mut out = page.out;
        out.push_str(if self.contexts.is_empty() {
            ""
        } else {
            "\nwhere\n"
        });
        for (name, definition) in &self.contexts {
            push_wrapped(
                &mut out,
                columns,
                &format!("  {name} = "),
                definition,
                "      ",
            );
        }
        out.push_str(if self.inference.is_empty() {
            ""
        } else {
            "\nInference, in order:\n"
        });
        let column = self
            .inference
            .iter()
            .map(|line| line.text.chars().count())
            .filter(|&width| width < columns * 12 / 25)
            .max()
            .unwrap_or(0);
        for line in &self.inference {
            let how = match line.kind {
                InferenceKind::Assumption => "assumed at",
                InferenceKind::Equation => "from",
                InferenceKind::Widening => "to fit",
                InferenceKind::Failure => "FAILS at",
            };
            let place = lines.position(line.range.start(), Unit::Scalar);
            let text = format!(
                "{:column$}   {how} {}:{}, {}",
                line.text,
                place.line + 1,
                place.column + 1,
                line.source
            );
            push_wrapped(&mut out, columns, "  ", &text, "      ");
        }
        out
    }
}
