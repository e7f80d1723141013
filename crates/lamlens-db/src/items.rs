//! Splits an edited text into items again, and matches them to the old ones so that their results
//! are kept.

use std::ops::Range;
use std::sync::Arc;

use lamlens_disk::MAX_FILE_SIZE;
use lamlens_hir::{ItemId, Name, name};
use lamlens_syntax::{
    Dialect, ItemSpan, TextRange, TextSize, earliest_affected, split, split_from,
};
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::database::Database;
use crate::index::{Heads, IMPORT, Slot};
use crate::queries::Item;
use crate::source::{File, ItemState, Oversize};

pub const MAX_ITEMS: usize = 1_000_000;
/// The splitter looks this many tokens, and so items at most, past the end of an item.
const LOOKAHEAD: usize = 2;

impl Database {
    /// Brings a file's list of items into line with its text. An item whose own text is unchanged
    /// keeps its identity, and all that is known about it.
    pub(crate) fn split(&mut self, file: File) {
        let source = self.source(file);
        let Some((before, after)) = source.intact else {
            return;
        };
        let (text, count) = (source.text(), source.items.len());
        let partial = (count > 0 && source.oversize.is_none() && text.len() <= MAX_FILE_SIZE)
            .then(|| self.split_around(file, before, after));
        let (old, spans, oversize) =
            match partial.filter(|(old, spans)| count - old.len() + spans.len() <= MAX_ITEMS) {
                Some((old, spans)) => (old, spans, None),
                None if text.len() > MAX_FILE_SIZE => (0..count, Vec::new(), Some(Oversize::Bytes)),
                None => {
                    let mut all = split(text).take(MAX_ITEMS + 1).collect::<Vec<_>>();
                    let oversize = all.get(MAX_ITEMS).map(|span| Oversize::Items(span.range));
                    all.truncate(MAX_ITEMS);
                    (0..count, all, oversize)
                }
            };
        let source = self.index_mut().source_mut(file);
        let old_length = TextSize::new(source.split_length as u32);
        let new_length = TextSize::of(source.text());
        for range in &mut source.ranges[old.end..] {
            *range = *range + new_length - old_length;
        }
        source
            .ranges
            .splice(old.clone(), spans.iter().map(|span| span.range));
        (source.intact, source.split_length, source.oversize) = (None, new_length.into(), oversize);
        self.replace_items(file, old, &spans);
    }

    /// The old items that an edit may have changed, and what is in their place now.
    fn split_around(
        &self,
        file: File,
        before: usize,
        after: usize,
    ) -> (Range<usize>, Vec<ItemSpan>) {
        let source = self.source(file);
        let (text, ranges) = (source.text(), &source.ranges);
        let earliest = earliest_affected(text, before);
        let untouched = ranges
            .partition_point(|range| usize::from(range.end()) < earliest)
            .saturating_sub(LOOKAHEAD);
        let first = source.states[..untouched]
            .iter()
            .rposition(|state| state.is_restart_point)
            .unwrap_or(0);
        let mut spans = Vec::new();
        let start = match first {
            0 => TextSize::new(0),
            _ => ranges[first].start(),
        };
        for span in split_from(text, start).take(MAX_ITEMS + 1) {
            let from_end = text.len() - usize::from(span.range.start());
            if span.is_restart_point
                && from_end <= after
                && let Ok(next) = ranges
                    .binary_search_by_key(&(source.split_length - from_end), |range| {
                        range.start().into()
                    })
                && source.states[next].is_restart_point
                && next >= first
            {
                return (first..next, spans);
            }
            spans.push(span);
        }
        (first..ranges.len(), spans)
    }

    pub(crate) fn replace_items(&mut self, file: File, mut old: Range<usize>, spans: &[ItemSpan]) {
        let source = self.source(file);
        let is_same = |&(&item, span): &(&ItemId, &ItemSpan)| {
            self.text(item) == &source.text()[span.range] && self.ending(item) == span.ending
        };
        let prefix = source.items[old.clone()]
            .iter()
            .zip(spans)
            .take_while(is_same)
            .count();
        let suffix = source.items[old.start + prefix..old.end]
            .iter()
            .rev()
            .zip(spans[prefix..].iter().rev())
            .take_while(is_same)
            .count();
        let (first, changed) = (old.start, &spans[prefix..spans.len() - suffix]);
        old = old.start + prefix..old.end - suffix;
        let heads: Vec<_> = changed
            .iter()
            .map(|span| heads(source.text(), span))
            .collect();
        let paired = self.pair_up(file, old.clone(), changed, &heads);
        self.index_mut()
            .slots
            .reserve(paired.iter().filter(|item| item.is_none()).count());
        let new: Vec<ItemId> = changed
            .iter()
            .zip(paired)
            .map(|(span, item)| self.fill(item, file, span))
            .collect();

        let index = self.index_mut();
        let states = &mut index.source_mut(file).states;
        states.splice(
            old.clone(),
            new.iter().map(|_| ItemState {
                is_stale: true,
                ..ItemState::default()
            }),
        );
        for (state, span) in states[first..].iter_mut().zip(spans) {
            state.is_restart_point = span.is_restart_point;
        }
        index.place(file, old, &new, heads);
    }

    /// The input that each new item takes over, if there is one. The old items that are left become
    /// spare.
    fn pair_up(
        &mut self,
        file: File,
        old: Range<usize>,
        spans: &[ItemSpan],
        heads: &[Heads],
    ) -> Vec<Option<ItemId>> {
        let mut spare = std::mem::take(&mut self.index_mut().spare_items);
        let (source, mut paired) = (self.source(file), vec![None; spans.len()]);
        let mut unpaired = source.items[old].to_vec();
        let old_text = |item| Some(self.text(item));
        let new_text = |index: usize| Some(&source.text()[spans[index].range]);
        pair(&mut unpaired, &mut paired, old_text, new_text);
        pair(
            &mut unpaired,
            &mut paired,
            |item| self.head(item).map(Name::as_str),
            |index| heads[index].name.as_deref(),
        );
        // Closing a comment brings back the very items that opening it took away.
        if spans.len() > 1 + spare.len() / 16 {
            pair(&mut spare, &mut paired, old_text, new_text);
        }
        spare.extend(unpaired.into_iter().rev());
        for item in paired.iter_mut().filter(|item| item.is_none()) {
            *item = spare.pop();
        }
        self.index_mut().spare_items = spare;
        paired
    }

    /// Salsa takes every write for a change, so only what differs is written.
    fn fill(&mut self, item: Option<ItemId>, file: File, span: &ItemSpan) -> ItemId {
        let text = &self.index.source(file).text()[span.range];
        let Some(item) = item else {
            let input = Item::new(&self.queries, text.into(), span.ending, Dialect::Typed);
            let slots = &mut self.index_mut().slots;
            slots.push(Slot {
                input,
                file: None,
                position: 0,
                heads: Heads::default(),
                mentions: Arc::default(),
                checked: None,
            });
            return ItemId(slots.len() as u32 - 1);
        };
        let input = self.index.slot(item).input;
        if **input.text(&self.queries) != *text {
            input.set_text(&mut self.queries).to(text.into());
        }
        if input.ending(&self.queries) != span.ending {
            input.set_ending(&mut self.queries).to(span.ending);
        }
        item
    }
}

fn heads(text: &str, span: &ItemSpan) -> Heads {
    if span.is_import {
        return Heads::new([IMPORT.into()].into_iter(), None);
    }
    let at = |range: &TextRange| Some(name(&text[*range])).filter(|head| head != "_");
    let names = span.head.iter().chain(&span.further_heads).filter_map(at);
    Heads::new(names, span.type_head.as_ref().and_then(at))
}

/// Gives each new item that has no input yet the first of `old` with the same key, which leaves
/// `old`.
fn pair<'k>(
    old: &mut Vec<ItemId>,
    paired: &mut [Option<ItemId>],
    old_key: impl Fn(ItemId) -> Option<&'k str>,
    new_key: impl Fn(usize) -> Option<&'k str>,
) {
    if old.is_empty() || !paired.contains(&None) {
        return;
    }
    let mut left: Vec<Option<ItemId>> = old.iter().copied().map(Some).collect();
    let mut by_key: FxHashMap<&str, smallvec::SmallVec<[usize; 1]>> = FxHashMap::default();
    for (index, &item) in old.iter().enumerate().rev() {
        if let Some(key) = old_key(item) {
            by_key.entry(key).or_default().push(index);
        }
    }
    for (index, slot) in paired
        .iter_mut()
        .enumerate()
        .filter(|(_, slot)| slot.is_none())
    {
        *slot = new_key(index).and_then(|key| left[by_key.get_mut(key)?.pop()?].take());
    }
    *old = left.into_iter().flatten().collect();
}
