//! An explanation for a terminal: each conclusion above its premises, which are indented under it.

use std::collections::VecDeque;

use lamlens_db::{LineIndex, Unit};
use lamlens_print::Notation;

use super::{Explanation, InferenceKind, Tree};

const COLUMNS: usize = 100;
/// A subtree deeper than this is given a number, and shown further down.
const MAX_DEPTH: usize = 10;

/// The words of `text` that fit. No word is cut, unless the first is too long.
pub(super) fn shortened(text: &str, columns: usize, notation: Notation) -> String {
    let Some((end, _)) = text.char_indices().nth(columns) else {
        return text.to_owned();
    };
    let end = text[..end].rfind(' ').map_or(end, |space| space + 1);
    format!("{}{}", &text[..end], notation.symbol("…"))
}

/// Adds a line, broken at spaces, with `continuation` in front of each further piece.
fn push_wrapped(out: &mut String, start: &str, text: &str, continuation: &str) {
    let (mut column, indent) = (start.chars().count(), continuation.chars().count());
    out.push_str(start);
    for word in text.split_inclusive(' ') {
        if column + word.trim_end().chars().count() > COLUMNS && column > indent {
            out.truncate(out.trim_end().len());
            out.extend(["\n", continuation]);
            column = indent;
        }
        out.push_str(word);
        column += word.chars().count();
    }
    out.push('\n');
}

struct Layout<'t> {
    notation: Notation,
    out: String,
    /// Subtrees still to be shown, each with its number.
    detached: VecDeque<(usize, &'t Tree)>,
    numbered: usize,
}

impl<'t> Layout<'t> {
    fn node(&mut self, tree: &'t Tree, branch: &str, trunk: &str, depth: usize) {
        let [tee, corner, bar, cross] = if self.notation == Notation::Ascii {
            ["|- ", "`- ", "|  ", "X "]
        } else {
            ["├─ ", "└─ ", "│  ", "✗ "]
        };
        let start = format!(
            "{branch}{}{}",
            if tree.holds { "" } else { cross },
            if tree.rule.is_empty() {
                String::new()
            } else {
                format!("{}  ", tree.rule)
            }
        );
        let mut text = tree.brief.concat();
        let is_detached = depth == MAX_DEPTH && !tree.premises.is_empty();
        if is_detached {
            self.numbered += 1;
            self.detached.push_back((self.numbered, tree));
            text.push_str(&format!("   see ({})", self.numbered));
        } else if tree.is_culprit() {
            text.push_str(
                &tree
                    .note
                    .as_ref()
                    .map(|note| format!("   fails: {note}"))
                    .unwrap_or_default(),
            );
        }
        push_wrapped(
            &mut self.out,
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
        // The branches in front of a line may take as many bytes as its text.
        shown.shorten(
            |node, _| 2 * node.brief.concat().len() + 100,
            |line| line.len() + 100,
        );
        shown.whole_text(lines)
    }

    fn whole_text(&self, lines: &LineIndex) -> String {
        let mut layout = Layout {
            notation: self.notation,
            out: String::new(),
            detached: VecDeque::new(),
            numbered: 0,
        };
        layout.node(&self.tree, "", "", 0);
        while let Some((number, tree)) = layout.detached.pop_front() {
            layout.out.push_str(&format!("\n({number})\n"));
            layout.node(tree, "", "", 0);
        }
        let mut out = layout.out;
        out.push_str(if self.contexts.is_empty() {
            ""
        } else {
            "\nwhere\n"
        });
        for (name, definition) in &self.contexts {
            push_wrapped(&mut out, &format!("  {name} = "), definition, "      ");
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
            .filter(|&width| width < 48)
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
            push_wrapped(&mut out, "  ", &text, "      ");
        }
        out
    }
}
