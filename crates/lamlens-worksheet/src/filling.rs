//! Puts a student's answers into the master's text, with the definitions of their own that those use.

use lamlens_ide::{Edit, applied};
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::answers::answer;
use crate::master::Master;
use crate::own::OwnDefinitions;
use crate::pairing::matching_blanks;
use crate::sheet::Sheet;

/// For an entry of the master, why a blank has a hole in place of the student's answer.
pub(crate) type Refusals = FxHashMap<usize, String>;

pub(crate) struct Filled {
    pub(crate) text: String,
    /// For each entry of the master, its position in `text`. The other items are the student's.
    pub(crate) positions: Vec<usize>,
    pub(crate) refusals: Refusals,
}

/// The blanks of the entries that are already `refused` get holes.
pub(crate) fn filled(
    master: &Master<'_>,
    submission: &Sheet,
    copies: &[Option<usize>],
    refused: &Refusals,
) -> Filled {
    let mut own = OwnDefinitions::new(master, submission, copies);
    let (mut edits, mut refusals) = (Vec::new(), Refusals::default());
    for (position, (entry, slots)) in master.sheet.entries.iter().zip(&master.slots).enumerate() {
        let copy = copies[position];
        let found = copy.map_or(vec![None; slots.len()], |copy| {
            matching_blanks(entry, &submission.entries[copy])
        });
        for (&slot, blank) in slots.iter().zip(found) {
            let text = match copy.zip(blank.map(|it| submission.text[it.inside].trim())) {
                _ if let Some(why) = refused.get(&position) => Err(why.clone()),
                None => Err("its blank was not found".to_owned()),
                Some((_, written)) if ["", "?", slot.hole].contains(&written) => {
                    Ok(slot.hole.to_owned())
                }
                Some((copy, written)) => answer(master, position, slot, written)
                    .and_then(|it| own.place(&it, copy, position)),
            };
            let text = text.unwrap_or_else(|why| {
                refusals.entry(position).or_insert(why);
                slot.hole.to_owned()
            });
            edits.push(Edit {
                range: slot.blank.inside,
                text: format!(" {text} "),
            });
        }
    }
    edits.extend(own.hidden_renames());
    let inserted = own.insertions(copies);
    edits.extend(inserted.iter().map(|(before, text)| Edit {
        range: TextRange::empty(master.sheet.entries[*before].range.start()),
        text: format!("\n{text}\n"),
    }));
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let position = |original: usize| original + inserted.partition_point(|it| it.0 <= original);
    Filled {
        text: applied(&master.sheet.text, TextSize::new(0), &edits),
        positions: (0..copies.len()).map(position).collect(),
        refusals,
    }
}
