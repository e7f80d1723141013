//! A trace as text for a terminal, or as LaTeX, written a state at a time.

use std::mem;

use lamlens_print::Notation;
use lamlens_print::latex::{Capitals, Code, FONTS, Font};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthChar;

use crate::result::{ItemResult, Status};
use crate::state::{Extent, Line, State, StoreCell};

const COLUMNS: usize = 92;
const INDENT: &str = "      ";
const MAX_CONGRUENCES: usize = 6;

/// The bytes of a trace, but for its last state.
pub const MAX_TRACE_OUTPUT: usize = 7_500_000;
pub const PAST_TRACE_LIMIT: &str = "it reached the limit on printing a trace";

pub struct TraceWriter {
    notation: Notation,
    is_latex: bool,
    extent: Extent,
    /// The cells as they were last written, by name.
    cells: FxHashMap<String, String>,
    /// The index of the last state written, and the step from it.
    previous: Option<(u64, String)>,
    /// That state was the last that was asked for.
    has_all_wanted: bool,
    written: usize,
}

impl TraceWriter {
    pub fn new(notation: Notation, is_latex: bool, extent: Extent) -> TraceWriter {
        TraceWriter {
            notation,
            is_latex,
            extent,
            cells: FxHashMap::default(),
            previous: None,
            has_all_wanted: false,
            written: 0,
        }
    }

    /// The step that led to a state, and then the state. Past the limit, only the last has any text.
    pub fn state(&mut self, state: &State) -> String {
        // With its macros, the last state alone may take megabytes of LaTeX.
        let most = MAX_TRACE_OUTPUT / if self.is_latex { 2 } else { 1 };
        if self.written > most && state.next.is_some() {
            return String::new();
        }
        let text = self.text(state);
        self.written += text.len();
        self.has_all_wanted = state.is_last_wanted;
        text
    }

    fn text(&mut self, state: &State) -> String {
        let arrival = self
            .previous
            .take()
            .map(|(index, step)| match state.index - index {
                1 => step,
                skipped if self.has_all_wanted => {
                    format!("the trace is cut here: {skipped} steps are not shown")
                }
                skipped => format!(
                    "the trace is cut here: {skipped} steps are not shown, since {PAST_TRACE_LIMIT}"
                ),
            });
        self.previous = state
            .next
            .as_ref()
            .map(|(rule, context)| (state.index, describe(rule, context, self.notation)));
        let lines = self.store(state).into_iter();
        if self.is_latex {
            let capitals = if state.is_untyped {
                Capitals::Variables
            } else {
                Capitals::Types
            };
            let marked = |line: &Line| marked(line, capitals);
            let start = match arrival {
                Some(step) => format!(
                    "\\item[$\\longrightarrow$] {}\\hfill{{\\small{}}}",
                    marked(&state.term),
                    Font::Rule.set(&step)
                ),
                None => format!(
                    "\\begin{{list}}{{}}{{\\raggedright\\setlength{{\\itemsep}}{{0pt}}}}\n{FONTS}\\item {}",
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
            let term = match self.extent {
                Extent::Whole => state.term.clone(),
                Extent::Abridged => state.term.in_columns(COLUMNS),
            };
            lines.fold(heading + &underlined(&term, INDENT), |text, line| {
                text + &underlined(&line, &format!("{INDENT}| "))
            })
        }
    }

    /// Abridged, it has only the cells that have changed, or hold the redex.
    fn store(&mut self, state: &State) -> Vec<Line> {
        let (mut lines, is_whole) = (Vec::new(), self.extent == Extent::Whole);
        if state.hidden_cells > 0 && (is_whole || self.cells.is_empty()) {
            lines.push(Line {
                text: format!("({} earlier cells)", state.hidden_cells),
                redex: None,
            });
        }
        let before = mem::take(&mut self.cells);
        for StoreCell { name, content, ty } in &state.cells {
            if is_whole || content.redex.is_some() || before.get(name) != Some(&content.text) {
                let ty = ty.as_ref().map(|ty| format!(" : {ty}")).unwrap_or_default();
                lines.push(content.between(&format!("{name} {} ", self.notation.symbol("↦")), &ty));
            }
            self.cells.insert(name.clone(), content.text.clone());
        }
        lines
    }

    pub fn end(&self, result: &ItemResult) -> String {
        let summary = result.trace_summary();
        if self.is_latex {
            format!("\\item {}\n\\end{{list}}\n", Font::Text.set(&summary))
        } else {
            summary + "\n"
        }
    }
}

impl ItemResult {
    /// The step count, and how the reduction ended.
    pub fn trace_summary(&self) -> String {
        let steps = self.steps.unwrap_or(0);
        let plural = if steps == 1 { "" } else { "s" };
        let count = match self.trace_length.filter(|&length| length != steps) {
            Some(length) => format!("{steps} beta-step{plural}, of {length} in all"),
            None => format!("{steps} step{plural}"),
        };
        let ending = match (self.status, &self.reason) {
            (Status::Raised, _) => ", and the exception was not caught".to_owned(),
            (Status::Stuck, Some(reason)) => format!(", and then it is stuck: {reason}"),
            (_, Some(reason)) => format!(", and then it is cut short: {reason}"),
            _ if self.called.is_empty() => String::new(),
            _ => format!(", and the result is {}", self.called.join(" = ")),
        };
        let caution = if self.follows_unfinished {
            " (an item above that uses the store was cut short)"
        } else {
            ""
        };
        format!("{count}{ending}{caution}")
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
        let is_indentation = piece.trim_start().is_empty();
        let mark =
            if !is_indentation && line.redex.as_ref().is_some_and(|redex| redex.contains(&at)) {
                "^"
            } else {
                " "
            };
        carets.push_str(&mark.repeat(character.width().unwrap_or(0)));
        let rest = &line.text[at + character.len_utf8()..];
        let overflows = || {
            carets.len()
                + rest
                    .chars()
                    .take(COLUMNS)
                    .take_while(|&next| next != '\n')
                    .count()
                > COLUMNS
        };
        let is_full = character == '\n'
            || carets.len() > COLUMNS - 16
                && (character == ' ' || carets.len() >= COLUMNS)
                && overflows();
        if is_full || rest.is_empty() {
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
fn marked(Line { text, redex }: &Line, capitals: Capitals) -> String {
    let code = Code::new(text, capitals);
    let Some(redex) = redex.clone() else {
        return code.whole();
    };
    let (mut words, mut start) = (Vec::new(), redex.start);
    for word in text[redex.clone()].split_inclusive(' ') {
        let set = code.part(start..start + word.len());
        words.push(format!("\\lamRedex{{\\strut{set}}}"));
        start += word.len();
    }
    [
        code.part(0..redex.start),
        words.join("\\allowbreak\n"),
        code.part(redex.end..text.len()),
    ]
    .concat()
}
