//! What the teacher should know of a submission: where it departs from the handout.

use crate::master::Master;
use crate::pairing::{has_same_text, matching_blanks};
use crate::sheet::Sheet;

/// About directives that are ignored.
const MAX_IGNORED: usize = 5;

pub(crate) fn departures(
    master: &Master<'_>,
    submission: &Sheet,
    copies: &[Option<usize>],
) -> Vec<String> {
    let mut notes = Vec::new();
    for (position, entry) in submission.entries.iter().enumerate() {
        if let Some(name) = entry
            .directive()
            .filter(|&name| entry.is_setting() || name == "#rule")
            && notes.len() < MAX_IGNORED
            && !copies.contains(&Some(position))
        {
            let line = submission.line(entry.range.start());
            notes.push(format!(
                "line {line}: this `{name}` is not the master's, and is ignored"
            ));
        }
    }
    for (position, entry) in master.sheet.entries.iter().enumerate() {
        let (copy, has_blanks) = (
            copies[position].map(|copy| &submission.entries[copy]),
            !master.slots[position].is_empty(),
        );
        if has_blanks && copy.is_none_or(|copy| matching_blanks(entry, copy).contains(&None)) {
            notes.push(format!(
                "a blank was not found: {}",
                master.source(position)
            ));
        } else if let Some(copy) =
            copy.filter(|copy| !has_same_text((&master.sheet, entry), (submission, copy)))
        {
            let line = submission.line(copy.range.start());
            notes.push(format!(
                "line {line}: the given text is changed, and this counts instead: {}",
                master.source(position)
            ));
        }
    }
    notes
}
