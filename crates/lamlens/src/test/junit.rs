//! What `lamlens test` found, as JUnit XML: a suite for each file, and a case for each expectation
//! and each unexpected diagnostic.

use std::io::{self, BufWriter, Write};

use anstream::adapter::strip_str;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::writer::ElementWriter;

use super::report::{FileReport, NO_EXPECTATIONS, Tally};
use crate::snippets::plain;

/// A `failure` or an `error`.
struct Fault<'a> {
    element: &'static str,
    message: &'a str,
    rendered: &'a str,
}

pub(super) fn print(reports: &[FileReport]) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(BufWriter::new(io::stdout()), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let suites = xml.create_element("testsuites");
    with_counts(suites, "lamlens", Tally::of(reports)).write_inner_content(|xml| {
        for report in reports {
            let suite = xml.create_element("testsuite");
            let suite = with_counts(suite, &report.name(), Tally::of([report]));
            suite.write_inner_content(|xml| write_cases(xml, report))?;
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
    tally: Tally,
) -> ElementWriter<'a, W> {
    let failures = tally.failed + tally.not_done;
    let tests = tally.passed + failures + tally.errors;
    element
        .with_attribute(("name", &*plain(name)))
        .with_attribute(("tests", &*tests.to_string()))
        .with_attribute(("failures", &*failures.to_string()))
        .with_attribute(("errors", &*tally.errors.to_string()))
}

fn write_cases<W: Write>(xml: &mut Writer<W>, report: &FileReport) -> io::Result<()> {
    for judged in &report.expectations {
        let name = format!("line {}: {} {}", judged.line, judged.kind, judged.wanted);
        let fault = judged.message.as_deref().map(|message| Fault {
            element: "failure",
            message,
            rendered: judged.rendered.as_deref().unwrap_or_default(),
        });
        write_case(xml, report, &name, fault)?;
    }
    for error in &report.errors {
        let fault = Fault {
            element: "error",
            message: &error.headline,
            rendered: &error.rendered,
        };
        write_case(xml, report, &error.place, Some(fault))?;
    }
    if report.expectations.is_empty() {
        let fault = Fault {
            element: "error",
            message: NO_EXPECTATIONS,
            rendered: NO_EXPECTATIONS,
        };
        write_case(xml, report, "expectations", Some(fault))?;
    }
    Ok(())
}

fn write_case<W: Write>(
    xml: &mut Writer<W>,
    report: &FileReport,
    name: &str,
    fault: Option<Fault<'_>>,
) -> io::Result<()> {
    let case = xml
        .create_element("testcase")
        .with_attribute(("classname", &*plain(&report.name())))
        .with_attribute(("name", &*plain(name)));
    let Some(fault) = fault else {
        return case.write_empty().map(drop);
    };
    let uncoloured = strip_str(fault.rendered).to_string();
    let lines: Vec<String> = uncoloured.lines().map(plain).collect();
    case.write_inner_content(|xml| {
        xml.create_element(fault.element)
            .with_attribute(("message", &*plain(fault.message)))
            .write_text_content(BytesText::new(&lines.join("\n")))
            .map(drop)
    })?;
    Ok(())
}
