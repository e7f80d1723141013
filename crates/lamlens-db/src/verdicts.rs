//! The verdicts on `#steps`, `#prove` and `#rule`. Unlike a check, one depends on the terms of the definitions
//! that its item uses, at any remove. So it is made on demand, and kept while none of those has changed.

use std::sync::Arc;

use lamlens_hand::{Above, System, Unavailable, Verdict, added_rule, define, judge};
use lamlens_hir::{EXCEPTION, Item, ItemId, ItemKind};
use lamlens_syntax::BY_HAND;
use lamlens_types::ty::{Origin, Type, TypeKind};
use rustc_hash::FxHashSet;

use crate::database::{Database, Judged};
use crate::source::File;

const RULE: &str = "#rule";

impl Database {
    /// The positions of a file's items that are worked by hand, in order.
    pub fn items_by_hand(&self, file: File) -> Vec<usize> {
        let count = self.source(file).items().len();
        let items = BY_HAND
            .iter()
            .flat_map(|it| self.definitions(it, file, 0..count));
        let mut positions = Vec::from_iter(items.map(|&item| self.index.position(item)));
        positions.sort_unstable();
        positions
    }

    /// It is the very same one for as long as the item isn't judged again. `None` for another sort of item.
    pub fn verdict(&self, item: ItemId) -> Option<Arc<Verdict>> {
        self.head(item)
            .filter(|it| BY_HAND.contains(&it.as_str()))?;
        let (file, position) = self.place(item)?;
        let rules = Vec::from_iter(self.visible(RULE, file, position));
        let is_current = |(source, summary): &(ItemId, Arc<_>)| {
            let checked = self
                .index
                .slots
                .get(source.0 as usize)
                .and_then(|it| it.checked.as_ref());
            checked.is_some_and(|(_, own)| Arc::ptr_eq(own, summary))
        };
        if let Some(judged) = self.verdicts.lock().get(&item)
            && judged.rules == rules
            && judged.sources.iter().all(is_current)
        {
            return Some(judged.verdict.clone());
        }
        self.stop_if_cancelled();
        let summary = self.summary(item);
        let (system, unavailable) = self.system(file, position, &summary.uses);
        let verdict = Arc::new(judge(
            self.body(item),
            summary,
            &self.inspect(item),
            &system,
            &unavailable,
        ));
        let sources = self.with_all_used([item].iter().chain(&rules)).into_iter();
        let judged = Judged {
            verdict: verdict.clone(),
            sources: sources.map(|it| (it, self.summary(it).clone())).collect(),
            rules,
        };
        self.verdicts.lock().insert(item, judged);
        Some(verdict)
    }

    /// The rules that are in force at a position, and the definitions that those or an item there `uses`.
    pub fn system(&self, file: File, position: usize, uses: &[ItemId]) -> (System, Unavailable) {
        let exception = self.visible(EXCEPTION, file, position).last();
        let payload = exception.map(|it| self.summary(it).signature.scheme.ty.clone());
        let payload = payload.unwrap_or_else(|| Type::new(TypeKind::Nat, Origin::Unknown));
        let mut system = System::new(self.source(file).settings(), payload);
        let rules = Vec::from_iter(self.visible(RULE, file, position));
        for &rule in &rules {
            system.added.extend(added_rule(
                rule,
                self.body(rule),
                self.summary(rule),
                &self.inspect(rule),
            ));
        }
        let used = self
            .with_all_used(uses.iter().chain(&rules))
            .into_iter()
            .filter_map(|id| {
                let (summary, (file, _)) = (self.summary(id), self.place(id)?);
                let term = (summary.kind == ItemKind::Definition)
                    .then(|| self.elaborated(id))
                    .flatten();
                let settings = self.source(file).settings();
                Some(Above {
                    id,
                    summary,
                    settings,
                    term,
                    is_plain: matches!(self.body(id).item, Item::Definition { binder, .. } if binder.annotation.is_none()),
                })
            });
        let unavailable = define(&mut system, used);
        (system, unavailable)
    }

    /// These items and all that they use, each after those that it uses.
    fn with_all_used<'i>(&self, items: impl Iterator<Item = &'i ItemId>) -> Vec<ItemId> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = Vec::from_iter(items.map(|&item| (item, false)));
        while let Some((item, has_its_uses)) = pending.pop() {
            if has_its_uses {
                order.push(item);
            } else if seen.insert(item) {
                pending.push((item, true));
                pending.extend(self.summary(item).uses.iter().map(|&used| (used, false)));
            }
        }
        order
    }
}
