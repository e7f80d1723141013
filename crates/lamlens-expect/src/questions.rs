//! The questions of a worksheet.

use std::ops::Range;

use lamlens_db::{Database, File};
use lamlens_hir::Item;

#[derive(Clone, Debug)]
pub struct Question {
    pub title: String,
    pub points: f64,
    /// The positions of its items, of which the first is its `#question`.
    pub items: Range<usize>,
}

pub(crate) fn questions(db: &Database, file: File) -> Vec<Question> {
    let count = db.source(file).items().len();
    let mut questions: Vec<Question> = Vec::new();
    for &item in db.definitions("#question", file, 0..count) {
        let Some((_, position)) = db.place(item) else {
            continue;
        };
        if let Some(previous) = questions.last_mut() {
            previous.items.end = position;
        }
        let (title, points) = match &db.body(item).item {
            Item::Question { title, points } => {
                (title.to_string(), points.parse().unwrap_or_default())
            }
            _ => Default::default(),
        };
        questions.push(Question {
            title,
            points,
            items: position..count,
        });
    }
    questions
}
