//! Puts a student's answers into the master's text.
//!
//! The definitions of their own that a blank uses go in too, each after the item that it followed. One is renamed
//! if the master has its name anywhere, and so is a hidden definition whose name the student has. So neither
//! side's text can mean a definition of the other's that it shouldn't see.

use std::collections::BTreeMap;

use lamlens_hir::{DIRECTIVES, EXCEPTION};
use lamlens_ide::{Edit, applied};
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::answers::{Written, answer, definition};
use crate::master::{Master, words};
use crate::pairing::{copies, matching_blanks};
use crate::sheet::{IMPORT, Sheet};

/// About directives that are ignored.
const MAX_NOTES: usize = 5;

pub(crate) struct Filled {
    pub(crate) text: String,
    /// For each entry of the master, its position in `text`.
    pub(crate) positions: Vec<usize>,
    /// For an entry of the master, why one of its blanks has a hole in place of the student's answer.
    pub(crate) refusals: FxHashMap<usize, String>,
    /// What the teacher should know of the submission.
    pub(crate) notes: Vec<String>,
}

/// A definition of the student's own.
struct Own {
    written: Result<Written, String>,
    /// If a blank uses it, the position of the first entry of the master that does.
    first_use: Option<usize>,
}

struct Filling<'a> {
    master: &'a Master<'a>,
    /// For each name, the positions of the submission's entries that define it.
    definitions: FxHashMap<&'a str, Vec<usize>>,
    /// By their positions in the submission.
    own: BTreeMap<usize, Own>,
    /// What a name is renamed to, in the entry of the submission at a position, or else in the hidden parts.
    renamed: FxHashMap<(Option<usize>, String), String>,
    /// The submission's words, and the new names.
    taken: FxHashSet<String>,
}

pub(crate) fn filled(master: &Master<'_>, submission: &Sheet) -> Filled {
    let copies = copies(&master.sheet, submission);
    let mut filling = Filling::new(master, submission, &copies);
    let (mut edits, mut refusals) = (Vec::new(), FxHashMap::default());
    let mut notes = ignored(submission, &copies);
    for (position, (entry, slots)) in master.sheet.entries.iter().zip(&master.slots).enumerate() {
        let copy = copies[position];
        let found = copy.map_or(vec![None; slots.len()], |copy| {
            matching_blanks(entry, &submission.entries[copy])
        });
        if found.contains(&None) {
            notes.push(format!(
                "a blank was not found: {}",
                master.source(position)
            ));
        }
        for (&slot, blank) in slots.iter().zip(found) {
            let text = match copy.zip(blank.map(|it| &submission.text[it.inside])) {
                None => Err("its blank was not found".to_owned()),
                Some((_, written)) if is_untouched(written, slot.hole) => Ok(slot.hole.to_owned()),
                Some((copy, written)) => answer(master, position, slot, written)
                    .and_then(|it| filling.place(&it, copy, position)),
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
    edits.extend(filling.hidden_renames());
    let inserted = filling.insertions(&copies);
    edits.extend(inserted.iter().map(|(before, text)| Edit {
        range: TextRange::empty(master.sheet.entries[*before].range.start()),
        text: format!("\n{text}\n"),
    }));
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let position = |own: usize| own + inserted.iter().filter(|it| it.0 <= own).count();
    Filled {
        text: applied(&master.sheet.text, TextSize::new(0), &edits),
        positions: (0..copies.len()).map(position).collect(),
        refusals,
        notes,
    }
}

fn is_untouched(answer: &str, hole: &str) -> bool {
    ["", "?", hole].contains(&answer.trim())
}

/// The directives that would have changed what the student saw.
fn ignored(submission: &Sheet, copies: &[Option<usize>]) -> Vec<String> {
    let matters =
        |name: &&str| DIRECTIVES.contains(name) || [IMPORT, EXCEPTION, "#rule"].contains(name);
    let entries = submission.entries.iter().enumerate();
    let directives = entries.filter_map(|(position, entry)| {
        Some((position, entry, entry.directive().filter(matters)?))
    });
    let own = directives.filter(|(position, ..)| !copies.contains(&Some(*position)));
    own.take(MAX_NOTES)
        .map(|(_, entry, name)| {
            format!(
                "line {}: this `{name}` is not the master's, and is ignored",
                submission.line(entry.range.start())
            )
        })
        .collect()
}

impl<'a> Filling<'a> {
    fn new(master: &'a Master<'a>, submission: &'a Sheet, copies: &[Option<usize>]) -> Self {
        let mut filling = Filling {
            master,
            definitions: FxHashMap::default(),
            own: BTreeMap::new(),
            renamed: FxHashMap::default(),
            taken: words(&submission.text).map(str::to_owned).collect(),
        };
        let copied = FxHashSet::from_iter(copies.iter().flatten());
        for (position, entry) in submission.entries.iter().enumerate() {
            if entry.names.is_empty() || entry.directive().is_some() {
                continue;
            }
            if !copied.contains(&position) {
                let Some(written) = definition(&submission.text[entry.range], master.dialect)
                else {
                    continue;
                };
                filling.own.insert(
                    position,
                    Own {
                        written,
                        first_use: None,
                    },
                );
            }
            for name in &entry.names {
                filling.definitions.entry(name).or_default().push(position);
            }
        }
        filling
    }

    /// The student's own definition that a name means in their entry at `position`.
    fn meaning(&self, name: &str, position: usize) -> Option<usize> {
        let all = self.definitions.get(name)?;
        let nearest = *all[..all.partition_point(|&it| it < position)].last()?;
        self.own.contains_key(&nearest).then_some(nearest)
    }

    /// The text of an answer from the entry `copy`, for the master's entry at `position`.
    fn place(&mut self, written: &Written, copy: usize, position: usize) -> Result<String, String> {
        if let Some(name) = written
            .trusted
            .iter()
            .find(|name| self.meaning(name, copy).is_some())
        {
            return Err(format!(
                "`{name}` is not the worksheet's own, and so can't stand for the answer"
            ));
        }
        let used = |this: &Self, written: &Written, at: usize| {
            let names = written
                .mentions
                .iter()
                .filter(|it| !it.is_own)
                .map(|it| &it.name);
            Vec::from_iter(names.filter_map(|name| Some((name.clone(), this.meaning(name, at)?))))
        };
        let (mut pending, mut needed) = (used(self, written, copy), FxHashSet::default());
        while let Some((name, own)) = pending.pop() {
            match &self.own[&own].written {
                Err(why) => return Err(format!("it uses `{name}`, and {why}")),
                Ok(written) if needed.insert(own) => pending.extend(used(self, written, own)),
                Ok(_) => {}
            }
        }
        for (_, own) in self.own.iter_mut().filter(|(at, _)| needed.contains(at)) {
            own.first_use.get_or_insert(position);
        }
        Ok(self.with_new_names(written, copy))
    }

    fn with_new_names(&mut self, written: &Written, position: usize) -> String {
        let mut edits = Vec::new();
        for mention in &written.mentions {
            let name = mention.name.as_str();
            let owner = if mention.is_own {
                Some(position)
            } else {
                self.meaning(name, position)
            };
            let is_shared = self.master.words.contains(name)
                || self.definitions.get(name).is_some_and(|all| all.len() > 1);
            if owner.is_some() && is_shared {
                edits.push(Edit {
                    range: mention.range,
                    text: self.new_name(owner, name),
                });
            }
        }
        applied(&written.text, TextSize::new(0), &edits)
    }

    fn new_name(&mut self, owner: Option<usize>, name: &str) -> String {
        let (master, taken, count) = (self.master, &mut self.taken, self.renamed.len());
        let fresh = || {
            let numbered = (count..).map(|number| format!("{name}'{number}"));
            let mut names = [format!("{name}'")].into_iter().chain(numbered);
            names
                .find(|it| !master.words.contains(it) && taken.insert(it.clone()))
                .unwrap_or_default()
        };
        self.renamed
            .entry((owner, name.to_owned()))
            .or_insert_with(fresh)
            .clone()
    }

    fn hidden_renames(&mut self) -> Vec<Edit> {
        let master = self.master;
        let is_replaced = |range: TextRange| {
            master
                .slots
                .iter()
                .flatten()
                .any(|it| it.blank.inside.contains_range(range))
        };
        let clashing = Vec::from_iter(
            master
                .hidden
                .iter()
                .filter(|it| self.taken.contains(it.name.as_str()) && !is_replaced(it.range)),
        );
        let edits = clashing.into_iter().map(|it| Edit {
            range: it.range,
            text: self.new_name(None, &it.name),
        });
        edits.collect()
    }

    /// The definitions that are used, each with the position of the master's entry that it goes before.
    fn insertions(&mut self, copies: &[Option<usize>]) -> Vec<(usize, String)> {
        let is_preamble =
            |name: &str| DIRECTIVES.contains(&name) || [IMPORT, EXCEPTION].contains(&name);
        let entries = self.master.sheet.entries.iter();
        let preamble = entries
            .take_while(|it| it.directive().is_some_and(is_preamble))
            .count();
        let originals = BTreeMap::from_iter(
            (copies.iter().enumerate()).filter_map(|(original, copy)| Some(((*copy)?, original))),
        );
        let (mut inserted, mut latest) = (Vec::new(), usize::MAX);
        // From the last, since each must come before those that use it.
        for position in Vec::from_iter(self.own.keys().copied().rev()) {
            let Own {
                written: Ok(written),
                first_use: Some(first_use),
            } = &self.own[&position]
            else {
                continue;
            };
            let followed = originals
                .range(..position)
                .next_back()
                .map_or(0, |(_, original)| original + 1);
            latest = followed.max(preamble).min(*first_use).min(latest);
            inserted.push((latest, self.with_new_names(&written.clone(), position)));
        }
        inserted.reverse();
        inserted
    }
}
