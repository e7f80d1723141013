//! The document that `--json` prints. Its members are a public interface: add to them, and never
//! change one.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use lamlens_ide::{Diagnostic, Explanation, Inference, InferenceKind, Notation, TextRange, Tree};
use lamlens_run::{
    ItemResult, Line, MAX_TRACE_OUTPUT, PAST_TRACE_LIMIT, Plan, RunOptions, State, printed_size,
};
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::sources::Source;

#[derive(Default, Serialize)]
pub(crate) struct Report<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Items<'a>>,
    diagnostics: Vec<Finding>,
}

/// The file is run as this is written, so no result is kept.
struct Items<'a>(Source<'a>, &'a Plan, RunOptions);

impl Serialize for Items<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (&Items(source, plan, options), mut items, mut written) =
            (self, serializer.serialize_seq(None)?, Ok(()));
        plan.run(options, &AtomicBool::new(false), |result| {
            written = items.serialize_element(&Item::new(source, result));
            if written.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        written?;
        items.end()
    }
}

#[derive(Serialize)]
struct Item {
    line: u32,
    end_line: u32,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    ty: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    environment: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct Finding {
    code: &'static str,
    severity: &'static str,
    #[serde(flatten)]
    remark: Remark,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Remark>,
}

#[derive(Serialize)]
struct Remark {
    file: String,
    message: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Remark {
    fn new(source: Source<'_>, range: TextRange, message: String) -> Remark {
        let ((line, column), (end_line, end_column)) =
            (source.position(range.start()), source.position(range.end()));
        Remark {
            file: source.name(),
            message,
            line,
            column,
            end_line,
            end_column,
        }
    }
}

impl<'a> Report<'a> {
    pub(crate) fn with_items(source: Source<'a>, plan: &'a Plan, options: RunOptions) -> Self {
        Report {
            items: Some(Items(source, plan, options)),
            ..Report::default()
        }
    }

    pub(crate) fn add_diagnostic(&mut self, source: Source<'_>, diagnostic: &Diagnostic) {
        self.diagnostics.push(Finding::new(source, diagnostic));
    }
}

impl Finding {
    pub(crate) fn new(source: Source<'_>, diagnostic: &Diagnostic) -> Finding {
        Finding {
            code: diagnostic.code.as_str(),
            severity: if diagnostic.code.is_warning() {
                "warning"
            } else {
                "error"
            },
            remark: Remark::new(source, diagnostic.range, diagnostic.message()),
            related: diagnostic
                .related
                .iter()
                .map(|other| {
                    Remark::new(
                        Source {
                            file: other.location.file,
                            ..source
                        },
                        other.location.range,
                        other.label.clone(),
                    )
                })
                .collect(),
        }
    }
}

impl Item {
    fn new(source: Source<'_>, result: ItemResult) -> Item {
        let ItemResult {
            range,
            status,
            name,
            ty,
            value,
            environment,
            reason,
            steps,
            ..
        } = result;
        let status = status.name();
        let (line, end_line) = (source.line_of(range.start()), source.line_of(range.end()));
        Item {
            line,
            end_line,
            status,
            name,
            ty,
            value,
            environment,
            reason,
            steps,
        }
    }
}

pub(crate) fn print(document: &impl Serialize) -> io::Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    serde_json::to_writer_pretty(&mut stdout, document)?;
    writeln!(stdout)?;
    stdout.flush()
}

/// `object`, with a range's members, and without those that don't apply.
fn placed(mut object: Value, source: Source<'_>, range: Option<TextRange>) -> Value {
    if let Some(((line, column), (end_line, end_column))) =
        range.map(|range| (source.position(range.start()), source.position(range.end())))
    {
        for (key, number) in [
            ("line", line),
            ("column", column),
            ("end_line", end_line),
            ("end_column", end_column),
        ] {
            object[key] = number.into();
        }
    }
    without_nulls(object)
}

fn without_nulls(mut object: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.retain(|_, value| !value.is_null());
    }
    object
}

fn tree(source: Source<'_>, node: &Tree) -> Value {
    let mut object = placed(
        json!({
            "rule": node.rule,
            "conclusion": node.conclusion,
            "holds": node.holds,
            "note": node.note,
        }),
        source,
        node.range,
    );
    object["premises"] = node
        .premises
        .iter()
        .map(|premise| tree(source, premise))
        .collect();
    object
}

pub(crate) fn explanation(source: Source<'_>, mut found: Explanation) -> Value {
    // A node has eleven lines, each indented by four spaces for each level.
    found.shorten(
        |node, depth| printed_size(&node.conclusion) + 44 * depth + 250,
        |line| printed_size(line) + 200,
    );
    let mut root = tree(source, &found.tree);
    for (key, is_assumption) in [("assumptions", true), ("equations", false)] {
        let lines = found
            .inference
            .iter()
            .filter(|line| (line.kind == InferenceKind::Assumption) == is_assumption);
        let line = |inference: &Inference| {
            placed(
                json!({
                    "text": inference.text,
                    "holds": inference.kind != InferenceKind::Failure,
                }),
                source,
                Some(inference.range),
            )
        };
        root[key] = Some(lines.map(line).collect::<Vec<_>>())
            .filter(|lines| !lines.is_empty())
            .into();
    }
    without_nulls(root)
}

/// About the bytes of a value as it is printed at this depth.
fn size(value: &Value, depth: usize) -> usize {
    let inside = |part: &Value| size(part, depth + 1);
    2 * depth
        + 4
        + match value {
            Value::String(text) => printed_size(text),
            Value::Array(parts) => 2 * depth + parts.iter().map(inside).sum::<usize>(),
            Value::Object(members) => {
                2 * depth
                    + members
                        .iter()
                        .map(|(key, part)| key.len() + 4 + inside(part))
                        .sum::<usize>()
            }
            _ => 4,
        }
}

pub(crate) fn trace(states: &[State], result: &ItemResult, notation: Notation) -> Value {
    let store = |state: &State| {
        state
            .cells
            .iter()
            .map(|cell| {
                format!(
                    "{} {} {}",
                    cell.name,
                    notation.symbol("↦"),
                    cell.content.text
                )
            })
            .collect::<Vec<_>>()
    };
    let step = |before: &State, after: &State| {
        let (rule, context) = before.next.as_ref()?;
        let mut lines = [(None, &before.term)].into_iter().chain(
            before
                .cells
                .iter()
                .map(|cell| (Some(&cell.name), &cell.content)),
        );
        let redex = lines.find_map(|(cell, Line { text, redex })| {
            let redex = redex.clone()?;
            let [column, end_column] =
                [redex.start, redex.end].map(|at| text[..at].chars().count() + 1);
            Some(without_nulls(json!({
                "text": text[redex],
                "column": column,
                "end_column": end_column,
                "cell": cell,
            })))
        });
        let types: Vec<_> = after.cells.iter().map(|cell| &cell.ty).collect();
        let step = json!({
            "rule": rule,
            "context": context,
            "redex": redex,
            "term": after.term.text,
            "store": store(after),
            "store_types": types,
        });
        Some(without_nulls(step))
    };
    let mut written = 0;
    let mut has_all_wanted = states.first().is_some_and(|first| first.is_last_wanted);
    let steps: Vec<_> = states
        .windows(2)
        .filter(|pair| pair[1].index == pair[0].index + 1)
        .map_while(|pair| {
            let step = step(&pair[0], &pair[1]).filter(|_| written <= MAX_TRACE_OUTPUT)?;
            written += size(&step, 2);
            has_all_wanted = pair[1].is_last_wanted;
            Some(step)
        })
        .collect();
    let is_cut = result.steps.is_some_and(|count| count > steps.len() as u64);
    without_nulls(json!({
        "start": states.first().map(|state| &state.term.text),
        "steps": steps,
        "count": result.steps,
        "cut": is_cut,
        "cut_reason": (is_cut && !has_all_wanted).then_some(PAST_TRACE_LIMIT),
        "status": result.status.name(),
        "value": result.value,
        "reason": result.reason,
    }))
}
