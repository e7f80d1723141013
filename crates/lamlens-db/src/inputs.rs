//! Files and items, and how new text is matched to the items that a file already has.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use lamlens_syntax::{ItemSpan, TextRange, split};
use lamlens_types::{ItemId, Name, name};
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::Database;

pub const MAX_FILE_SIZE: usize = 40 << 20;
pub const MAX_ITEMS: usize = 1_000_000;

#[salsa::input]
pub struct File {
    pub text: Arc<str>,
    /// In order. It changes only when an item comes, goes or moves past another.
    #[returns(deref)]
    pub items: Vec<Item>,
    /// Where each item is. No query of one item reads it.
    #[returns(deref)]
    pub ranges: Vec<TextRange>,
    #[returns(copy)]
    pub oversize: Option<Oversize>,
    /// Salsa never frees an input, so those of deleted items wait here to be used again.
    #[returns(deref)]
    spare: Vec<Item>,
}

/// Why part of a file was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Oversize {
    Bytes,
    /// This is the first item too many.
    Items(TextRange),
}

#[salsa::input(debug)]
pub struct Item {
    #[returns(copy)]
    pub id: ItemId,
    #[returns(copy)]
    pub file: File,
    /// From its first token through its `;`.
    #[returns(deref)]
    pub text: Box<str>,
    #[returns(copy)]
    pub lacks_semicolon: bool,
    /// The name that it defines, or its directive.
    #[returns(as_ref)]
    pub head: Option<Name>,
}

impl std::fmt::Debug for File {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("File")
    }
}

impl Database {
    pub fn new_file(&mut self, text: Arc<str>) -> File {
        let file = File::new(self, "".into(), Vec::new(), Vec::new(), None, Vec::new());
        self.set_text(file, text);
        file
    }

    /// Replaces a file's text. An item whose own text is unchanged keeps its identity and all that is known about it.
    pub fn set_text(&mut self, file: File, text: Arc<str>) {
        let is_too_long = text.len() > MAX_FILE_SIZE;
        let mut spans: Vec<ItemSpan> = split(if is_too_long { "" } else { &text }).take(MAX_ITEMS + 1).collect();
        let excess = spans.split_off(spans.len().min(MAX_ITEMS)).pop().map(|span| Oversize::Items(span.range));
        let items = self.match_items(file, &text, &spans);
        if items != file.items(self) {
            file.set_items(self).to(items);
        }
        file.set_oversize(self).to(is_too_long.then_some(Oversize::Bytes).or(excess));
        file.set_ranges(self).to(spans.iter().map(|span| span.range).collect());
        file.set_text(self).to(text);
    }

    fn match_items(&mut self, file: File, text: &str, spans: &[ItemSpan]) -> Vec<Item> {
        let old = file.items(self).to_vec();
        let is_same = |&(item, span): &(&Item, &ItemSpan)| {
            item.text(self) == &text[span.range] && item.lacks_semicolon(self) == span.lacks_semicolon
        };
        let prefix = old.iter().zip(spans).take_while(is_same).count();
        let suffix = old[prefix..].iter().rev().zip(spans[prefix..].iter().rev()).take_while(is_same).count();
        let changed = &spans[prefix..spans.len() - suffix];

        // Between the unchanged ends, pair by text, then by the name defined, then in order.
        let mut unpaired: Vec<Option<Item>> = old[prefix..old.len() - suffix].iter().copied().map(Some).collect();
        let mut paired = vec![None; changed.len()];
        pair(&mut unpaired, &mut paired, |item| Some(item.text(self)), |index| Some(&text[changed[index].range]));
        pair(
            &mut unpaired,
            &mut paired,
            |item| item.head(self).map(Name::as_str),
            |index| Some(&text[changed[index].head?]),
        );
        pair(&mut unpaired, &mut paired, |_| Some(""), |_| Some(""));
        if unpaired.iter().any(Option::is_some) || paired.contains(&None) {
            let mut spare = file.spare(self).to_vec();
            spare.extend(unpaired.into_iter().flatten());
            paired.iter_mut().filter(|item| item.is_none()).for_each(|item| *item = spare.pop());
            file.set_spare(self).to(spare);
        }

        let middle = changed.iter().zip(paired).map(|(span, item)| self.fill_item(item, file, text, span));
        old[..prefix].iter().copied().chain(middle).chain(old[old.len() - suffix..].iter().copied()).collect()
    }

    /// Salsa takes every write for a change, so only what differs is written.
    fn fill_item(&mut self, item: Option<Item>, file: File, text: &str, span: &ItemSpan) -> Item {
        let (source, head) = (&text[span.range], span.head.map(|range| name(&text[range])).filter(|head| head != "_"));
        let Some(item) = item else {
            let id = ItemId(self.items_made.fetch_add(1, Ordering::Relaxed));
            return Item::new(self, id, file, source.into(), span.lacks_semicolon, head);
        };
        if item.text(self) != source {
            item.set_text(self).to(source.into());
        }
        if item.lacks_semicolon(self) != span.lacks_semicolon {
            item.set_lacks_semicolon(self).to(span.lacks_semicolon);
        }
        if item.head(self) != head.as_ref() {
            item.set_head(self).to(head);
        }
        item
    }
}

/// Gives each new item that has no input yet the first unpaired old one with the same key.
fn pair<'k>(
    unpaired: &mut [Option<Item>],
    paired: &mut [Option<Item>],
    old_key: impl Fn(Item) -> Option<&'k str>,
    new_key: impl Fn(usize) -> Option<&'k str>,
) {
    let mut by_key: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, item) in unpaired.iter().enumerate().rev() {
        item.and_then(&old_key).into_iter().for_each(|key| by_key.entry(key).or_default().push(index));
    }
    for (index, slot) in paired.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()) {
        *slot = new_key(index).and_then(|key| unpaired[by_key.get_mut(key)?.pop()?].take());
    }
}
