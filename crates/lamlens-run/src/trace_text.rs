//! A trace as text for a terminal, or as LaTeX, written a state at a time.

use lamlens_print::Notation;
use lamlens_print::latex::typewriter;
use unicode_width::UnicodeWidthChar;

use crate::result::{ItemResult, Status};
use crate::trace::{Line, State};

const COLUMNS: usize = 92;
const INDENT: &str = "      ";
const MAX_CONGRUENCES: usize = 6;

pub struct TraceWriter {
    notation: Notation,
    is_latex: bool,
    /// The index of the last state written, and the step from it.
    previous: Option<(u64, String)>,
}

impl TraceWriter {
    pub fn new(notation: Notation, is_latex: bool) -> TraceWriter {
        TraceWriter {
            notation,
            is_latex,
            previous: None,
        }
    }

    /// The step that led to a state, and then the state.
    pub fn state(&mut self, state: &State) -> String {
        let arrival = self
            .previous
            .take()
            .map(|(index, step)| match state.index - index {
                1 => step,
                skipped => format!("the trace is cut here: {skipped} steps are not shown"),
            });
        self.previous = state
            .next
            .as_ref()
            .map(|(rule, context)| (state.index, describe(rule, context, self.notation)));
        let maps_to = self.notation.symbol("↦");
        let hidden = (state.hidden_cells > 0).then(|| {
            (
                format!("({} earlier cells)", state.hidden_cells),
                None,
                String::new(),
            )
        });
        let cells = state.cells.iter().map(|cell| {
            (
                format!("{} {maps_to} ", cell.name),
                Some(&cell.content),
                cell.ty
                    .as_ref()
                    .map(|ty| format!(" : {ty}"))
                    .unwrap_or_default(),
            )
        });
        let lines = hidden
            .into_iter()
            .chain(cells)
            .map(|(before, content, after)| match content {
                Some(Line { text, redex }) => Line {
                    text: [&before, text, &after].map(String::as_str).concat(),
                    redex: redex
                        .clone()
                        .map(|span| span.start + before.len()..span.end + before.len()),
                },
                None => Line {
                    text: before,
                    redex: None,
                },
            });
        if self.is_latex {
            let start = match arrival {
                Some(step) => format!(
                    "\\item[$\\longrightarrow$] {}\\hfill{{\\small\\textsc{{{}}}}}",
                    marked(&state.term),
                    step.replace('…', "\\dots")
                ),
                None => format!(
                    "\\begin{{list}}{{}}{{\\raggedright\\setlength{{\\itemsep}}{{0pt}}}}\n\\item {}",
                    marked(&state.term)
                ),
            };
            lines.fold(start, |text, line| {
                format!("{text}\\\\\n  \\hspace*{{1em}}$\\mid$ {}", marked(&line))
            }) + "\n"
        } else {
            let heading = arrival
                .map(|step| format!("{:>4}. {step}\n", state.index))
                .unwrap_or_default();
            lines.fold(heading + &underlined(&state.term, INDENT), |text, line| {
                text + &underlined(&line, &format!("{INDENT}| "))
            })
        }
    }

    pub fn end(&self, result: &ItemResult) -> String {
        let summary = result.trace_summary();
        if self.is_latex {
            format!("\\item {}\n\\end{{list}}\n", typewriter(&summary))
        } else {
            summary + "\n"
        }
    }
}

impl ItemResult {
    /// The step count, and how the reduction ended.
    pub fn trace_summary(&self) -> String {
        let steps = self.steps.unwrap_or(0);
        let ending = match (self.status, &self.reason) {
            (Status::Raised, _) => ", and the exception was not caught".to_owned(),
            (Status::Stuck, Some(reason)) => format!(", and then it is stuck: {reason}"),
            (_, Some(reason)) => format!(", and then it is cut short: {reason}"),
            _ => String::new(),
        };
        let caution = if self.follows_unfinished {
            " (an item above that uses the store was cut short)"
        } else {
            ""
        };
        format!(
            "{steps} step{}{ending}{caution}",
            if steps == 1 { "" } else { "s" }
        )
    }
}

fn describe(rule: &str, context: &[&str], notation: Notation) -> String {
    let left_out = context.len().saturating_sub(MAX_CONGRUENCES);
    let shown = (left_out > 0)
        .then(|| notation.symbol("…"))
        .into_iter()
        .chain(context[left_out..].iter().copied());
    if context.is_empty() {
        rule.to_owned()
    } else {
        format!("{rule}, under {}", shown.collect::<Vec<_>>().join(", "))
    }
}

/// A line in pieces that fit, each with carets under its share of the redex.
fn underlined(line: &Line, indent: &str) -> String {
    let (mut out, mut piece, mut carets) = (String::new(), String::new(), String::new());
    for (at, character) in line.text.char_indices() {
        piece.push(character);
        let mark = if line.redex.as_ref().is_some_and(|redex| redex.contains(&at)) {
            "^"
        } else {
            " "
        };
        carets.push_str(&mark.repeat(character.width().unwrap_or(0)));
        let is_full = carets.len() >= COLUMNS || carets.len() > COLUMNS - 16 && character == ' ';
        if is_full || at + character.len_utf8() == line.text.len() {
            out.extend([indent, piece.trim_end(), "\n"]);
            if carets.contains('^') {
                out.extend([&" ".repeat(indent.len()), carets.trim_end(), "\n"]);
            }
            (piece, carets) = (String::new(), String::new());
        }
    }
    out
}

/// The redex is underlined a word at a time, so that the line can still break.
fn marked(Line { text, redex }: &Line) -> String {
    let Some(redex) = redex.clone() else {
        return typewriter(text);
    };
    let words: Vec<_> = text[redex.clone()]
        .split_inclusive(' ')
        .map(|word| format!("\\underline{{\\strut{}}}", typewriter(word)))
        .collect();
    format!(
        "{}{}{}",
        typewriter(&text[..redex.start]),
        words.join("\\allowbreak"),
        typewriter(&text[redex.end..])
    )
}
