//! The document that `--json` prints. Its members are a public interface: add to them, and never change one.

use std::io::{self, BufWriter, Write};

use lamlens_ide::{Diagnostic, ItemResult, Status, TextRange};
use serde::Serialize;

use crate::sources::Source;

#[derive(Default, Serialize)]
pub(crate) struct Report {
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Vec<Item>>,
    diagnostics: Vec<Finding>,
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
}

#[derive(Serialize)]
struct Finding {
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
    fn new(source: &Source, range: TextRange, message: String) -> Remark {
        let ((line, column), (end_line, end_column)) = (source.position(range.start()), source.position(range.end()));
        Remark { file: source.name.clone(), message, line, column, end_line, end_column }
    }
}

impl Report {
    pub(crate) fn with_items() -> Report {
        Report { items: Some(Vec::new()), ..Report::default() }
    }

    pub(crate) fn add_diagnostic(&mut self, source: &Source, diagnostic: &Diagnostic) {
        self.diagnostics.push(Finding {
            code: diagnostic.code.as_str(),
            severity: if diagnostic.code.is_warning() { "warning" } else { "error" },
            remark: Remark::new(source, diagnostic.range, diagnostic.message()),
            related: diagnostic
                .related
                .iter()
                .map(|other| Remark::new(source, other.range, other.label.clone()))
                .collect(),
        });
    }

    pub(crate) fn add_item(&mut self, source: &Source, result: ItemResult) {
        let ItemResult { range, status, name, ty, value, environment, reason, .. } = result;
        let status = match status {
            Status::Ok => "ok",
            Status::Error => "error",
            Status::Skipped => "skipped",
            Status::Raised => "raised",
            Status::Stuck => "stuck",
            Status::Limit => "limit",
        };
        let (line, end_line) = (source.line_of(range.start()), source.line_of(range.end()));
        self.items.get_or_insert_default().push(Item { line, end_line, status, name, ty, value, environment, reason });
    }

    pub(crate) fn print(&self) -> io::Result<()> {
        let mut stdout = BufWriter::new(io::stdout().lock());
        serde_json::to_writer_pretty(&mut stdout, self)?;
        writeln!(stdout)?;
        stdout.flush()
    }
}
