//! The document that `--json` prints. Its members are a public interface: add to them, and never
//! change one.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::AtomicBool;

use lamlens_ide::{
    Diagnostic, Explanation, Inference, InferenceKind, Notation, Related, TextRange, Tree,
};
use lamlens_run::{
    ItemResult, Line, MAX_TRACE_OUTPUT, PAST_TRACE_LIMIT, Plan, RunOptions, State, printed_size,
};
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::sources::Source;
use crate::until_error;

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
        let &Items(source, plan, options) = self;
        let (mut items, mut written) = (serializer.serialize_seq(None)?, Ok(()));
        plan.run(options, &AtomicBool::new(false), |result| {
            written = items.serialize_element(&Item::new(source, result));
            until_error(&written)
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    definitions: Vec<Definition>,
}

/// One name of an item that has several.
#[derive(Serialize)]
struct Definition {
    name: String,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    ty: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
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
        let related = diagnostic
            .related
            .iter()
            .map(|Related { location, label }| {
                Remark::new(source.of(location.file), location.range, label.clone())
            });
        Finding {
            code: diagnostic.code.as_str(),
            severity: if diagnostic.code.is_warning() {
                "warning"
            } else {
                "error"
            },
            remark: Remark::new(source, diagnostic.range, diagnostic.message()),
            related: related.collect(),
        }
    }
}

impl Item {
    fn new(source: Source<'_>, result: ItemResult) -> Item {
        let definition = |member: ItemResult| Definition {
            name: member.name.unwrap_or_default(),
            ty: member.ty,
            value: member.value,
        };
        let members = (!result.further.is_empty()).then(|| result.members());
        let definitions = members.into_iter().flatten().map(definition).collect();
        Item {
            line: source.line_of(result.range.start()),
            end_line: source.line_of(result.range.end()),
            status: result.status.name(),
            name: result.name,
            ty: result.ty,
            value: result.value,
            environment: result.environment,
            reason: result.reason,
            steps: result.steps,
            definitions,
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
    if let Some(range) = range {
        for (prefix, offset) in [("", range.start()), ("end_", range.end())] {
            let (line, column) = source.position(offset);
            object[format!("{prefix}line")] = line.into();
            object[format!("{prefix}column")] = column.into();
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
    let object = json!({
        "rule": node.rule,
        "conclusion": node.conclusion,
        "holds": node.holds,
        "note": node.note,
    });
    let mut object = placed(object, source, node.range);
    if let Some(mark) = node.mark {
        object["mark"] = mark.name().into();
    }
    object["premises"] = node.premises.iter().map(|it| tree(source, it)).collect();
    object
}

pub(crate) fn explanation(source: Source<'_>, mut found: Explanation) -> Value {
    // A node has eleven lines, each indented by four spaces for each level.
    found.shorten(
        |node, depth| printed_size(&node.conclusion) + 44 * depth + 250,
        |line| printed_size(line) + 200,
    );
    let mut root = tree(source, &found.tree);
    let line = |inference: &Inference| {
        let holds = inference.kind != InferenceKind::Failure;
        let object = json!({ "text": inference.text, "holds": holds });
        placed(object, source, Some(inference.range))
    };
    let is_assumption = |line: &&Inference| line.kind == InferenceKind::Assumption;
    let (assumptions, equations): (Vec<_>, _) = found.inference.iter().partition(is_assumption);
    for (key, lines) in [("assumptions", assumptions), ("equations", equations)] {
        if !lines.is_empty() {
            root[key] = lines.into_iter().map(line).collect();
        }
    }
    root
}

/// About the bytes of a value as it is printed at this depth.
fn size(value: &Value, depth: usize) -> usize {
    let inside = |part: &Value| size(part, depth + 1);
    let member = |(key, part): (&String, &Value)| key.len() + 4 + inside(part);
    let content = match value {
        Value::String(text) => printed_size(text),
        Value::Array(parts) => 2 * depth + parts.iter().map(inside).sum::<usize>(),
        Value::Object(members) => 2 * depth + members.iter().map(member).sum::<usize>(),
        Value::Null | Value::Bool(_) | Value::Number(_) => 4,
    };
    2 * depth + 4 + content
}

/// The redex of a state, in its term or in one of its cells.
fn redex(state: &State) -> Option<Value> {
    let cells = state.cells.iter().map(|it| (Some(&it.name), &it.content));
    let mut lines = [(None, &state.term)].into_iter().chain(cells);
    lines.find_map(|(cell, Line { text, redex })| {
        let redex = redex.clone()?;
        let column = |at: usize| text[..at].chars().count() + 1;
        Some(without_nulls(json!({
            "text": text[redex.clone()],
            "column": column(redex.start),
            "end_column": column(redex.end),
            "cell": cell,
        })))
    })
}

fn step(before: &State, after: &State, notation: Notation) -> Option<Value> {
    let (rule, context) = before.next.as_ref()?;
    let (cells, arrow) = (after.cells.iter(), notation.symbol("↦"));
    let store = cells.map(|cell| format!("{} {arrow} {}", cell.name, cell.content.text));
    Some(without_nulls(json!({
        "rule": rule,
        "context": context,
        "redex": redex(before),
        "term": after.term.text,
        "store": Vec::from_iter(store),
        "store_types": Vec::from_iter(after.cells.iter().map(|cell| &cell.ty)),
    })))
}

pub(crate) fn trace(states: &[State], result: &ItemResult, notation: Notation) -> Value {
    let mut written = 0;
    let mut has_all_wanted = states.first().is_some_and(|first| first.is_last_wanted);
    let steps: Vec<_> = states
        .windows(2)
        .filter(|pair| pair[1].index == pair[0].index + 1)
        .map_while(|pair| {
            let step =
                step(&pair[0], &pair[1], notation).filter(|_| written <= MAX_TRACE_OUTPUT)?;
            written += size(&step, 2);
            has_all_wanted = pair[1].is_last_wanted;
            Some(step)
        })
        .collect();
    let is_cut = result
        .trace_length
        .is_some_and(|count| count > steps.len() as u64);
    without_nulls(json!({
        "start": states.first().map(|state| &state.term.text),
        "steps": steps,
        "count": result.trace_length,
        "cut": is_cut,
        "cut_reason": (is_cut && !has_all_wanted).then_some(PAST_TRACE_LIMIT),
        "status": result.status.name(),
        "value": result.value,
        "reason": result.reason,
    }))
}
