//! The marks, as a table, as CSV and as JSON. The last two are public interfaces.

use std::io::{self, BufWriter, Write};

use lamlens_worksheet::{CheckMark, Marks, QuestionMarks};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::json;
use crate::snippets::{plain, warn};

/// A submission's name, and its marks.
type Marked = (String, Marks);

/// To two decimal places, without zeros at the end.
pub(super) fn rounded(points: f64) -> String {
    let text = format!("{points:.2}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn cells(marks: &Marks) -> impl Iterator<Item = String> {
    let points = marks.questions.iter().map(|it| it.points);
    points.chain([marks.points()]).map(rounded)
}

/// For one submission, it also says why each check fails.
pub(super) fn print_table(questions: &[QuestionMarks], marked: &[Marked]) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout());
    for (number, question) in (1..).zip(questions) {
        writeln!(out, "Q{number}: {}", plain(&question.title))?;
    }
    let numbers = (1..=questions.len()).map(|number| format!("Q{number}"));
    let most = questions.iter().map(|it| it.out_of);
    let mut rows = vec![
        (
            String::new(),
            Vec::from_iter(numbers.chain(["total".to_owned()])),
        ),
        (
            "out of".to_owned(),
            Vec::from_iter(most.clone().chain([most.sum()]).map(rounded)),
        ),
    ];
    rows.extend(
        marked
            .iter()
            .map(|(name, marks)| (plain(name), cells(marks).collect())),
    );
    let width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
    writeln!(out)?;
    for (name, cells) in rows {
        let cells = String::from_iter(cells.iter().map(|cell| format!("{cell:>7}")));
        writeln!(out, "{name}{}{cells}", " ".repeat(width - name.width()))?;
    }
    let notes = marked.iter().flat_map(|(name, marks)| {
        marks
            .notes
            .iter()
            .map(move |note| format!("{name}: {note}"))
    });
    let mut remarks = Vec::from_iter(notes);
    if let [(_, marks)] = marked {
        for (number, question) in (1..).zip(&marks.questions) {
            let failed = question
                .checks
                .iter()
                .filter_map(|it| Some((it.line, it.message.as_ref()?)));
            remarks.extend(failed.map(|(line, message)| {
                format!("Q{number}, at the master's line {line}: {message}")
            }));
        }
    }
    for (index, remark) in remarks.iter().enumerate() {
        writeln!(
            out,
            "{}{}",
            if index == 0 { "\n" } else { "" },
            plain(remark)
        )?;
    }
    out.flush()
}

pub(super) fn print_csv(questions: &[QuestionMarks], marked: &[Marked]) -> io::Result<()> {
    let mut out = io::stdout();
    // Without this mark, Excel reads the names in a legacy code page.
    write!(out, "\u{FEFF}")?;
    let mut csv = csv::Writer::from_writer(out);
    let titles = questions.iter().map(|it| as_text(&it.title));
    csv.write_record(
        ["name".to_owned()]
            .into_iter()
            .chain(titles)
            .chain(["total".to_owned()]),
    )?;
    for (name, marks) in marked {
        csv.write_record([as_text(name)].into_iter().chain(cells(marks)))?;
        for note in &marks.notes {
            warn(&plain(&format!("{name}: {note}")));
        }
    }
    csv.flush()
}

/// A spreadsheet would take some texts for formulas.
fn as_text(text: &str) -> String {
    let is_formula = text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{}", if is_formula { "'" } else { "" }, plain(text))
}

pub(super) fn print_json(marked: &[Marked]) -> io::Result<()> {
    let submission = |(name, marks): &Marked| {
        let questions = Vec::from_iter(marks.questions.iter().map(question));
        json!({ "name": name, "points": marks.points(), "out_of": marks.out_of(), "questions": questions, "notes": marks.notes })
    };
    json::print(&json!({ "submissions": Vec::from_iter(marked.iter().map(submission)) }))
}

fn question(question: &QuestionMarks) -> Value {
    let checks = Vec::from_iter(question.checks.iter().map(check));
    json!({ "title": question.title, "points": question.points, "out_of": question.out_of, "checks": checks })
}

fn check(check: &CheckMark) -> Value {
    let mut value = json!({ "line": check.line, "source": check.source, "hidden": check.is_hidden, "outcome": check.outcome });
    if let Some(message) = &check.message {
        value["message"] = json!(message);
    }
    value
}
