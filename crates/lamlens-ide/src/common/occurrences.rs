//! All the places where one name means one thing, for references, highlights and rename.
//!
//! A variable is tied to its binder, a label to the field that it selects, and two fields to each
//! other wherever the checker matched them. A local that `id` captures is a field too. The
//! references of a place are all that it is tied to.

use std::slice;

use lamlens_db::{Database, File};
use lamlens_hir::{Body, Builtin, IdentId, ItemId, Name, Site, Term, TypeExpr};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::{Origin, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::counterparts::counterparts;
use crate::common::view::{ItemView, Location};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    /// It binds the name, or gives a record or a type its label.
    pub is_declaration: bool,
}

/// What a name may stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Referent {
    Written(Location),
    /// A predefined name, or a label that is not written out, such as those of a pair, a sum or a list.
    Fixed,
    /// A base type that nothing declares.
    Undeclared,
    /// A type variable of this item.
    Variable(ItemId),
}

pub(crate) struct Symbol<'db> {
    pub(crate) name: &'db Name,
    pub(crate) kind: SymbolKind,
    pub(crate) referents: FxHashSet<Referent>,
    /// In order of file and offset.
    pub(crate) sites: Vec<(ItemView<'db>, Site, Reference)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SymbolKind {
    /// A top-level name or a type name.
    Global,
    /// It can't be seen outside its item.
    Local,
    /// A label, or a local that may become one.
    Label,
}

/// What is at a site, and its places in `files`.
pub(crate) fn symbol<'db>(view: ItemView<'db>, site: Site, files: &[File]) -> Option<Symbol<'db>> {
    let (db, name) = (
        view.db,
        view.body().name_at(site).filter(|name| *name != "_")?,
    );
    let kind = symbol_kind(view, site);
    let mut views = match kind {
        SymbolKind::Local => vec![view],
        SymbolKind::Label => involved(db, files, slice::from_ref(name)),
        SymbolKind::Global => {
            let definitions = files
                .iter()
                .flat_map(|&file| db.definitions(name, file, 0..usize::MAX))
                .copied();
            let items: FxHashSet<ItemId> = db.users(name).chain(definitions).collect();
            items
                .into_iter()
                .filter_map(|item| ItemView::of(db, item))
                .filter(|view| files.contains(&view.file))
                .collect()
        }
    };
    views.sort_by_key(|view| (view.file, view.position));
    let mut ties: FxHashMap<Referent, Vec<Referent>> = FxHashMap::default();
    let mut sites = Vec::new();
    for view in views {
        let facts = view.facts();
        let mut tie = |one: Referent, other: Referent| {
            for (from, to) in [(one, other), (other, one)] {
                ties.entry(from).or_default().push(to);
            }
        };
        for matched in facts
            .matched_fields
            .iter()
            .filter(|matched| matched.label == *name)
        {
            tie(
                referent(view, matched.supplied, name),
                referent(view, matched.required, name),
            );
        }
        for (one, other) in counterparts(view.body(), name) {
            let written = |binder| view.location(Site::Ident(binder)).map(Referent::Written);
            if let Some((one, other)) = written(one).zip(written(other)) {
                tie(one, other);
            }
        }
        for (site, _) in view.body().names().filter(|&(_, written)| written == name) {
            let Some(location) = view.location(site) else {
                continue;
            };
            let target = target(view, &facts, site, name);
            if let Some(target) = target {
                tie(Referent::Written(location), target);
            }
            sites.push((
                view,
                site,
                Reference {
                    location,
                    is_declaration: target.is_none() && matches!(site, Site::Ident(_)),
                },
            ));
        }
    }
    let (mut referents, mut pending) = (
        FxHashSet::default(),
        vec![Referent::Written(view.location(site)?)],
    );
    while let Some(referent) = pending.pop() {
        if referents.insert(referent) {
            pending.extend(ties.remove(&referent).into_iter().flatten());
        }
    }
    sites.retain(|(.., reference)| referents.contains(&Referent::Written(reference.location)));
    sites
        .sort_by_key(|(.., reference)| (reference.location.file, reference.location.range.start()));
    sites.dedup_by_key(|(.., reference)| reference.location);
    Some(Symbol {
        name,
        kind,
        referents,
        sites,
    })
}

pub(crate) fn symbol_kind(view: ItemView<'_>, site: Site) -> SymbolKind {
    let (body, facts) = (view.body(), view.facts());
    let is_captured = facts
        .meanings
        .values()
        .any(|&meaning| meaning == Meaning::Builtin(Builtin::Id));
    // The name of a top-level `letrec` is both an item's, and a local of its own term.
    let is_defined = |name: IdentId| body.defined_names().contains(&name);
    let of_binder = |binder: IdentId| match binder {
        _ if is_captured => SymbolKind::Label,
        _ if is_defined(binder) => SymbolKind::Global,
        _ => SymbolKind::Local,
    };
    match site {
        Site::Term(term) => match facts.meanings.get(term) {
            Some(Meaning::Global(_) | Meaning::Builtin(_)) => SymbolKind::Global,
            Some(Meaning::Label(_)) => SymbolKind::Label,
            Some(&Meaning::Local(binder)) => of_binder(binder),
            None => SymbolKind::Local,
        },
        Site::Type(ty) if matches!(body.types[ty], TypeExpr::Variable(_) | TypeExpr::Local(_)) => {
            SymbolKind::Local
        }
        Site::Ident(ident) if body.type_binders().any(|binder| binder == ident) => {
            SymbolKind::Local
        }
        Site::Ident(ident) if body.defined_type_name() == Some(ident) => SymbolKind::Global,
        Site::Ident(ident) if is_binder(body, ident) => of_binder(ident),
        Site::Ident(ident) if !is_defined(ident) => SymbolKind::Label,
        _ => SymbolKind::Global,
    }
}

fn is_binder(body: &Body, ident: IdentId) -> bool {
    body.entries().any(|entry| entry.name() == Some(ident))
        || body.terms.values().any(|term| match term {
            Term::LetRec(group) => group.names.contains(&ident),
            _ => (term.parts().iter()).any(|(binders, _)| binders.contains(&ident)),
        })
}

/// What the name at a site refers to.
pub(crate) fn target(
    view: ItemView<'_>,
    facts: &Facts,
    site: Site,
    name: &Name,
) -> Option<Referent> {
    let defined = |item: ItemId| view.definition(item, name).map(Referent::Written);
    match site {
        Site::Term(term) => match *facts.meanings.get(term)? {
            Meaning::Local(binder) => view.location(Site::Ident(binder)).map(Referent::Written),
            Meaning::Label(origin) => Some(referent(view, origin, name)),
            Meaning::Global(item) => defined(item),
            Meaning::Builtin(_) => Some(Referent::Fixed),
        },
        Site::Type(ty) if let Some(&item) = facts.type_names.get(ty) => defined(item),
        Site::Type(ty) if let TypeExpr::Local(binder) = view.body().types[ty] => {
            view.location(Site::Ident(binder)).map(Referent::Written)
        }
        Site::Type(ty) => match facts.types.get(ty)?.kind() {
            TypeKind::Variable(_) => Some(Referent::Variable(view.item())),
            TypeKind::Base(..) => Some(Referent::Undeclared),
            TypeKind::Error => None,
            _ => Some(Referent::Fixed),
        },
        Site::Ident(ident) => Some(referent(view, *facts.selected.get(ident)?, name)),
        Site::Head(_) | Site::Pattern(_) | Site::Start => None,
    }
}

fn referent(view: ItemView<'_>, origin: Origin, name: &Name) -> Referent {
    let written = view
        .trace(origin)
        .filter(|&(view, site)| view.body().name_at(site) == Some(name));
    written
        .and_then(|(view, site)| view.location(site))
        .map_or(Referent::Fixed, Referent::Written)
}

/// The items that have one of `names` in their text, or as a label in the type of something that
/// they use.
pub(crate) fn involved<'db>(
    db: &'db Database,
    files: &[File],
    names: &[Name],
) -> Vec<ItemView<'db>> {
    let mut has_label: FxHashMap<ItemId, bool> = FxHashMap::default();
    let is_involved = |view: &ItemView<'_>| {
        let (body, uses) = (view.body(), &view.summary().uses);
        body.names().any(|(_, name)| names.contains(name))
            || body.has_syntax_error && names.iter().any(|name| view.text().contains(name.as_str()))
            || uses.iter().any(|&used| {
                *has_label.entry(used).or_insert_with(|| {
                    let signature = &db.summary(used).signature;
                    mentions_label(&signature.scheme.ty, names)
                        || signature
                            .defined_type()
                            .is_some_and(|ty| mentions_label(ty, names))
                })
            })
    };
    files
        .iter()
        .flat_map(|&file| ItemView::all(db, file))
        .filter(is_involved)
        .collect()
}

fn mentions_label(ty: &Type, names: &[Name]) -> bool {
    ty.any(|kind| match kind {
        TypeKind::Record(fields, _) | TypeKind::Variant(fields, _) => {
            fields.iter().any(|field| names.contains(&field.label))
        }
        _ => false,
    })
}
