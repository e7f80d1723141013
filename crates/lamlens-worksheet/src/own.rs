//! A student's own definitions, which only their blanks may see.
//!
//! One is renamed if the master has its name anywhere, and so is a hidden definition whose name the student has.
//! So neither side's text can mean a definition of the other's that it shouldn't see.

use std::collections::BTreeMap;

use lamlens_ide::{Edit, applied};
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::answers::{Written, definition};
use crate::master::{Master, words};
use crate::names::Mention;
use crate::sheet::{IMPORT, Sheet};

struct Own {
    written: Result<Written, String>,
    /// If a blank uses it, the position of the master's entry that it must come before.
    needed_at: Option<usize>,
}

pub(crate) struct OwnDefinitions<'a> {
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

impl<'a> OwnDefinitions<'a> {
    pub(crate) fn new(
        master: &'a Master<'a>,
        submission: &'a Sheet,
        copies: &[Option<usize>],
    ) -> Self {
        let (mut own, mut definitions) = (BTreeMap::new(), FxHashMap::<_, Vec<_>>::default());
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
                own.insert(
                    position,
                    Own {
                        written,
                        needed_at: None,
                    },
                );
            }
            for name in &entry.names {
                definitions.entry(name.as_str()).or_default().push(position);
            }
        }
        OwnDefinitions {
            master,
            definitions,
            own,
            renamed: FxHashMap::default(),
            taken: words(&submission.text).map(str::to_owned).collect(),
        }
    }

    /// The student's own definition that a name means in their entry at `position`.
    fn meaning(&self, name: &str, position: usize) -> Option<usize> {
        let all = self.definitions.get(name)?;
        let nearest = *all[..all.partition_point(|&it| it < position)].last()?;
        self.own.contains_key(&nearest).then_some(nearest)
    }

    /// Those that a text from the entry at `position` names, each with its position.
    fn used_by<'w>(&self, written: &'w Written, position: usize) -> Vec<(&'w Mention, usize)> {
        let free = written.mentions.iter().filter(|it| !it.is_own);
        free.filter_map(|it| Some((it, self.meaning(&it.name, position)?)))
            .collect()
    }

    /// The text of an answer from the entry `copy`, for the master's entry at `position`.
    pub(crate) fn place(
        &mut self,
        answer: &Written,
        copy: usize,
        position: usize,
    ) -> Result<String, String> {
        let (mut pending, mut needed) = (self.used_by(answer, copy), FxHashSet::default());
        if let Some((Mention { name, .. }, _)) =
            pending.first().filter(|_| answer.is_expected_value)
        {
            return Err(format!(
                "`{name}` is not the worksheet's own, and so can't stand for the value"
            ));
        }
        while let Some((Mention { name, .. }, own)) = pending.pop() {
            match &self.own[&own].written {
                Err(why) => return Err(format!("it uses `{name}`, and {why}")),
                Ok(written) if needed.insert(own) => pending.extend(self.used_by(written, own)),
                Ok(_) => {}
            }
        }
        for own in needed {
            self.need(own, position);
        }
        Ok(self.with_new_names(answer, copy))
    }

    fn need(&mut self, own: usize, at: usize) {
        if let Some(own) = self.own.get_mut(&own) {
            own.needed_at = Some(own.needed_at.map_or(at, |earlier| earlier.min(at)));
        }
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

    pub(crate) fn hidden_renames(&mut self) -> Vec<Edit> {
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

    /// The definitions that are used, in order, each with the position of the master's entry that it goes before.
    /// That is as late as may be, so that its effects can't reach an earlier question.
    pub(crate) fn insertions(&mut self, copies: &[Option<usize>]) -> Vec<(usize, String)> {
        let pairs = copies.iter().enumerate();
        let originals =
            BTreeMap::from_iter(pairs.filter_map(|(original, copy)| Some(((*copy)?, original))));
        let mut inserted = Vec::new();
        // From the last, since each must come before those that use it.
        for position in Vec::from_iter(self.own.keys().copied().rev()) {
            let Own {
                written: Ok(written),
                needed_at: Some(needed_at),
            } = &self.own[&position]
            else {
                continue;
            };
            let followed = originals
                .range(..position)
                .next_back()
                .map_or(0, |(_, original)| original + 1);
            let (written, before) = (
                written.clone(),
                self.master
                    .first_to_hide(&written.mentions, followed)
                    .min(*needed_at),
            );
            for (_, used) in self.used_by(&written, position) {
                self.need(used, before);
            }
            inserted.push((before, self.with_new_names(&written, position)));
        }
        inserted.reverse();
        inserted.sort_by_key(|&(before, _)| before);
        inserted
    }
}

impl Master<'_> {
    /// The position of the first entry from `start` on that could give one of these names another meaning.
    fn first_to_hide(&self, mentions: &[Mention], start: usize) -> usize {
        let entries = &self.sheet.entries;
        let start = start.max(entries.iter().take_while(|it| it.is_setting()).count());
        let names = FxHashSet::from_iter(
            mentions
                .iter()
                .filter(|it| !it.is_own)
                .map(|it| it.name.as_str()),
        );
        let hides = |name: &String| name == IMPORT || names.contains(name.as_str());
        (start..entries.len())
            .find(|&it| entries[it].names.iter().any(hides))
            .unwrap_or(usize::MAX)
    }
}
