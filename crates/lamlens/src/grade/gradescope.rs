//! Gradescope's `results.json`. The student reads it, so it tells nothing of a hidden check but whether it passed.

use std::io;

use lamlens_worksheet::{CheckMark, Marks, QuestionMarks};
use serde_json::{Value, json};

use crate::json;

pub(super) fn print(marks: &Marks) -> io::Result<()> {
    json::print(&json!({
        "score": marks.points(),
        "output": marks.notes.join("\n"),
        // It could otherwise take what students wrote for markup.
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": Vec::from_iter(marks.questions.iter().map(test)),
    }))
}

fn test(question: &QuestionMarks) -> Value {
    let has_passed = question.checks.iter().all(|check| check.message.is_none());
    json!({
        "name": question.title,
        "score": question.points,
        "max_score": question.out_of,
        "status": if has_passed { "passed" } else { "failed" },
        "output": Vec::from_iter(question.checks.iter().map(line)).join("\n"),
    })
}

fn line(check: &CheckMark) -> String {
    match &check.message {
        None if check.is_hidden => "✓ a hidden check".to_owned(),
        Some(_) if check.is_hidden => "✗ a hidden check".to_owned(),
        None => format!("✓ {}", check.source),
        Some(message) => format!("✗ {}\n    {message}", check.source),
    }
}
