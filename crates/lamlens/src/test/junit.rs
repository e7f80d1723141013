//! What `lamlens test` found, as JUnit XML: a suite for each file, and a case for each expectation
//! and each unexpected diagnostic.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path};
use std::time::Duration;

use anstream::adapter::strip_str;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::writer::ElementWriter;

use super::report::{FileReport, NO_EXPECTATIONS, Tally};
use crate::snippets::plain;

struct Case<'a> {
    name: String,
    file: &'a str,
    line: u32,
    time: Duration,
    fault: Option<Fault<'a>>,
}

/// A `failure` or an `error`.
struct Fault<'a> {
    element: &'static str,
    message: &'a str,
    rendered: &'a str,
}

/// How often each class has had each name. Readers merge the cases that share both.
#[derive(Default)]
struct Names(HashMap<(String, String), usize>);

pub(super) fn print(reports: &[FileReport]) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(BufWriter::new(io::stdout()), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let (suites, mut names) = (xml.create_element("testsuites"), Names::default());
    with_counts(suites, "lamlens", reports).write_inner_content(|xml| {
        for report in reports {
            let (suite, class) = (xml.create_element("testsuite"), class_name(report));
            let suite = with_counts(suite, &report.name(), std::slice::from_ref(report));
            suite.write_inner_content(|xml| {
                for mut case in cases(report) {
                    case.name = names.distinct(&class, &plain(&case.name));
                    write_case(xml, &class, &case)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    })?;
    let mut out = xml.into_inner();
    writeln!(out)?;
    out.flush()
}

/// What is not done yet is a failure, since graders give credit for a case that is skipped.
fn with_counts<'a, W>(
    element: ElementWriter<'a, W>,
    name: &str,
    reports: &[FileReport],
) -> ElementWriter<'a, W> {
    let tally = Tally::of(reports);
    let failures = tally.failed + tally.not_done;
    let tests = tally.passed + failures + tally.errors;
    element
        .with_attribute(("name", &*plain(name)))
        .with_attribute(("tests", &*tests.to_string()))
        .with_attribute(("failures", &*failures.to_string()))
        .with_attribute(("errors", &*tally.errors.to_string()))
        .with_attribute(("time", &*seconds(reports.iter().map(|it| it.time).sum())))
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// It has no dot, since readers take what follows the last one for the class.
fn class_name(report: &FileReport) -> String {
    let undotted = |path: &Path| {
        let parts = path
            .components()
            .filter(|it| matches!(it, Component::Normal(_)));
        let parts = parts.map(|it| it.as_os_str().to_string_lossy().replace('.', "_"));
        plain(&Vec::from_iter(parts).join("/"))
    };
    let file = undotted(&Path::new(&report.file).with_extension(""));
    match &report.submission {
        Some(submission) => format!("{} ({file})", undotted(Path::new(submission))),
        None => file,
    }
}

impl Names {
    /// A name that is taken gets a number.
    fn distinct(&mut self, class: &str, name: &str) -> String {
        let key = (class.to_owned(), name.to_owned());
        match *self.0.entry(key).and_modify(|it| *it += 1).or_insert(1) {
            1 => name.to_owned(),
            count => self.distinct(class, &format!("{name} ({count})")),
        }
    }
}

fn cases(report: &FileReport) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for judged in &report.expectations {
        cases.push(Case {
            name: format!("line {}: {} {}", judged.line, judged.kind, judged.wanted),
            file: &report.file,
            line: judged.line,
            time: judged.time,
            fault: judged.message.as_deref().map(|message| Fault {
                element: "failure",
                message,
                rendered: judged.rendered.as_deref().unwrap_or_default(),
            }),
        });
    }
    for error in &report.errors {
        cases.push(Case {
            name: format!("{}:{}", error.file, error.line),
            file: &error.file,
            line: error.line,
            time: Duration::ZERO,
            fault: Some(Fault {
                element: "error",
                message: &error.headline,
                rendered: &error.rendered,
            }),
        });
    }
    if report.expectations.is_empty() {
        let (name, message) = match &report.unreadable {
            Some(why) => ("reading", why.as_str()),
            None => ("expectations", NO_EXPECTATIONS),
        };
        cases.push(Case {
            name: name.to_owned(),
            file: &report.file,
            line: 1,
            time: Duration::ZERO,
            fault: Some(Fault {
                element: "error",
                message,
                rendered: message,
            }),
        });
    }
    cases
}

fn write_case<W: Write>(xml: &mut Writer<W>, class: &str, case: &Case<'_>) -> io::Result<()> {
    let element = xml
        .create_element("testcase")
        .with_attribute(("classname", class))
        .with_attribute(("name", &*case.name))
        .with_attribute(("file", &*plain(case.file)))
        .with_attribute(("line", &*case.line.to_string()))
        .with_attribute(("time", &*seconds(case.time)));
    let Some(fault) = &case.fault else {
        return element.write_empty().map(drop);
    };
    let uncoloured = strip_str(fault.rendered).to_string();
    let lines: Vec<String> = uncoloured.lines().map(plain).collect();
    element.write_inner_content(|xml| {
        xml.create_element(fault.element)
            .with_attribute(("message", &*plain(fault.message)))
            .write_text_content(BytesText::new(&lines.join("\n")))
            .map(drop)
    })?;
    Ok(())
}
