//! The stubs in an item and in the definitions that it uses: holes such as `?h`, and assumptions,
//! which are declarations such as `x : Nat;` and `inert[Nat]`. Each has a type but no value.

use lamlens_db::{Database, File};
use lamlens_hir::{ItemId, ItemKind, Name, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(crate) struct Stubs {
    pub(crate) own_hole: Option<Name>,
    pub(crate) imported_hole: Option<Name>,
    /// A declaration or an `inert` in the file itself, which its author may assume.
    pub(crate) has_own_assumption: bool,
    /// One in an imported file, in words. A submission must not pass by it.
    pub(crate) imported_assumption: Option<String>,
    pub(crate) uses_import: bool,
    /// Then no stub is excused, since the blank's answer could lean on it.
    pub(crate) has_blank: bool,
    pub(crate) has_inert: bool,
}

/// Those of each item of `root`, and of the files that it imports.
pub(crate) fn stubs_of_items(db: &Database, root: File) -> FxHashMap<ItemId, Stubs> {
    let mut all: FxHashMap<ItemId, Stubs> = FxHashMap::default();
    for (file, position) in db.run_order(root, db.source(root).items().len()) {
        db.stop_if_cancelled();
        let item = db.source(file).items()[position];
        let mut stubs = if file == root {
            Stubs::own(db, item)
        } else {
            Stubs::imported(db, item)
        };
        (stubs.has_blank, stubs.has_inert) = (!db.blanks(item).is_empty(), has_inert(db, item));
        for used in &db.summary(item).uses {
            if let Some(used) = all.get(used) {
                stubs = stubs.with(used);
            }
        }
        all.insert(item, stubs);
    }
    all
}

impl Stubs {
    fn own(db: &Database, item: ItemId) -> Stubs {
        Stubs {
            own_hole: hole(db, item),
            has_own_assumption: assumption(db, item).is_some(),
            ..Stubs::default()
        }
    }

    fn imported(db: &Database, item: ItemId) -> Stubs {
        Stubs {
            imported_hole: hole(db, item),
            imported_assumption: assumption(db, item),
            uses_import: true,
            ..Stubs::default()
        }
    }

    fn with(self, used: &Stubs) -> Stubs {
        let used = used.clone();
        Stubs {
            own_hole: self.own_hole.or(used.own_hole),
            imported_hole: self.imported_hole.or(used.imported_hole),
            has_own_assumption: self.has_own_assumption || used.has_own_assumption,
            imported_assumption: self.imported_assumption.or(used.imported_assumption),
            uses_import: self.uses_import || used.uses_import,
            has_blank: self.has_blank || used.has_blank,
            has_inert: self.has_inert || used.has_inert,
        }
    }
}

fn hole(db: &Database, item: ItemId) -> Option<Name> {
    // Most items are not kept parsed, so the text is looked at first.
    if !db.text(item).contains('?') {
        return None;
    }
    let body = db.body(item);
    let in_term = body.terms.values().find_map(|term| match term {
        Term::Hole(name) => Some(name.clone()),
        _ => None,
    });
    let by_hand = body.item.by_hand();
    let rules = by_hand
        .iter()
        .flat_map(|it| it.nodes())
        .filter_map(|node| node.rule);
    let goal = rules
        .map(|rule| body.name(rule))
        .find(|it| it.starts_with('?'));
    let in_type = body.type_holes.first().map(|_| Name::new("?"));
    in_term.or(goal.cloned()).or(in_type)
}

fn assumption(db: &Database, item: ItemId) -> Option<String> {
    let summary = db.summary(item);
    let name = summary.name.as_deref().unwrap_or_default();
    if summary.kind == ItemKind::Declaration {
        return Some(format!("`{name}` is only declared"));
    }
    has_inert(db, item).then(|| format!("`{name}` uses `inert`"))
}

fn has_inert(db: &Database, item: ItemId) -> bool {
    let is_inert = |term: &Term| matches!(term, Term::Inert(_));
    db.text(item).contains("inert") && db.body(item).terms.values().any(is_inert)
}
