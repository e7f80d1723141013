//! The students' file: a hole in each blank, and no hidden part.

use lamlens_ide::{Edit, applied};
use lamlens_syntax::{Blank, BlankSort, Dialect, TextRange, TextSize, blanks, parse_item};

use crate::sheet::{Entry, Sheet};

/// What a blank of the master is around, and the hole that stands in it in the handout.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) blank: Blank,
    /// `None` in an expectation.
    pub(crate) sort: Option<BlankSort>,
    pub(crate) hole: &'static str,
}

/// One for each of [`Entry::all_blanks`].
pub(crate) fn slots(sheet: &Sheet, entry: &Entry, dialect: Dialect) -> Vec<Slot> {
    let (item, start) = (&sheet.text[entry.range], entry.range.start());
    let mut own = sorts(item, dialect).into_iter();
    let mut slots = Vec::from_iter(entry.all_blanks().into_iter().map(|blank| {
        let sort = own.next().flatten();
        let hole = match sort {
            Some(BlankSort::Links) if sheet.text[blank.range].starts_with('⟦') => "⟶ ?",
            Some(BlankSort::Links) => "--> ?",
            _ => "?",
        };
        Slot { blank, sort, hole }
    }));
    // In `f [⟦?⟧]` and `t as List ⟦?⟧`, the hole would be read as a term.
    let emptied = applied(item, start, &emptying(sheet, &slots[..entry.blanks.len()]));
    let as_read = sorts(
        &emptied,
        if dialect == Dialect::Greedy {
            Dialect::Typed
        } else {
            dialect
        },
    );
    for (slot, sort) in slots.iter_mut().zip(as_read) {
        if slot.sort == Some(BlankSort::Type) && sort != slot.sort {
            slot.hole = "?T";
        }
    }
    slots
}

/// Those of the blanks of an item.
pub(crate) fn sorts(item: &str, dialect: Dialect) -> Vec<Option<BlankSort>> {
    let parse = parse_item(item, dialect);
    blanks(item)
        .into_iter()
        .map(|blank| blank.sort(&parse))
        .collect()
}

/// The edits that put their holes into blanks.
pub(crate) fn emptying(sheet: &Sheet, slots: &[Slot]) -> Vec<Edit> {
    let edit = |slot: &Slot| {
        let space = if sheet.text[slot.blank.inside].starts_with(' ') {
            " "
        } else {
            ""
        };
        Edit {
            range: slot.blank.inside,
            text: format!("{space}{}{space}", slot.hole),
        }
    };
    slots.iter().map(edit).collect()
}

/// `slots` has those of each entry.
pub(crate) fn handout(sheet: &Sheet, slots: &[Vec<Slot>]) -> String {
    let mut edits = emptying(sheet, &slots.concat());
    let end_of_text = |before: TextSize| TextSize::of(sheet.text[..before.into()].trim_end());
    let mut start = None;
    for entry in &sheet.entries {
        if entry.is_hidden {
            start.get_or_insert(end_of_text(entry.range.start()));
        } else if let Some(start) = start.take() {
            edits.push(removal(sheet, start, end_of_text(entry.range.start())));
        }
    }
    edits.extend(start.map(|start| removal(sheet, start, end_of_text(TextSize::of(&sheet.text)))));
    edits.sort_by_key(|edit| edit.range.start());
    applied(&sheet.text, TextSize::new(0), &edits)
}

fn removal(sheet: &Sheet, start: TextSize, end: TextSize) -> Edit {
    let mut space = sheet.text[end.into()..]
        .chars()
        .take_while(|it| it.is_whitespace());
    // What is before it may end in a comment.
    let text = if space.any(|it| matches!(it, '\n' | '\r')) {
        ""
    } else {
        "\n"
    };
    Edit {
        range: TextRange::new(start, end),
        text: text.to_owned(),
    }
}
