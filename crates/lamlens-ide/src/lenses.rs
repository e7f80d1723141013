//! Code lenses: which items have a result to show beside them.

use lamlens_db::{Database, File};
use lamlens_syntax::TextRange;

use crate::common::view::ItemView;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lens {
    pub position: usize,
    pub range: TextRange,
    pub defines_function: bool,
    /// It is a `#question`, whose result is how its checks fare.
    pub is_question: bool,
    /// It keeps its lens even so, or the lines below would jump at every keystroke.
    pub has_error: bool,
}

/// Those of the items that end within a range.
pub(crate) fn lenses(db: &Database, file: File, range: TextRange) -> Vec<Lens> {
    let (ranges, states) = (db.source(file).ranges(), db.source(file).states());
    let first = ranges.partition_point(|item| item.end() < range.start());
    let end = ranges.partition_point(|item| item.end() <= range.end());
    // What an item is may change at each keystroke, so until it is whole, its start decides.
    let has_lens = |&position: &usize| {
        let (text, state) = (&db.source(file).text()[ranges[position]], states[position]);
        if !state.has_error && (text.ends_with(';') || state.has_result) {
            return state.has_result;
        }
        let is_type =
            text.starts_with(char::is_uppercase) && !db.source(file).settings().is_untyped;
        match text.chars().next() {
            Some('#') => state.has_result,
            Some('-') => false,
            _ => !is_type && !"import".starts_with(text) && !text.starts_with("import "),
        }
    };
    let is_question = |position: usize| {
        db.source(file).text()[ranges[position]].starts_with('#')
            && ItemView { db, file, position }.is_question()
    };
    let with_results = (first..end).filter(|it| has_lens(it) || is_question(*it));
    let lens = |position: usize| Lens {
        position,
        range: ranges[position],
        defines_function: states[position].defines_function,
        is_question: is_question(position),
        has_error: states[position].has_error,
    };
    with_results.map(lens).collect()
}
