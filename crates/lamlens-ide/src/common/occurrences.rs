//! All the places where one name means one thing, for references, highlights and rename.
//!
//! A variable is tied to its binder, a label to the field that it selects, and two fields to each
//! other wherever the checker matched them. A local that `id` captures is a field too. The
//! references of a place are all that it is tied to. The type or term in an expectation is code too.

use std::slice;

use lamlens_db::{Database, File};
use lamlens_hir::{Body, Builtin, IdentId, ItemId, Name, Site, Term, TypeExpr};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::{Origin, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::counterparts::counterparts;
use crate::common::expectations::Expectation;
use crate::common::view::{ItemView, Location};
use crate::common::wanted::{Wanted, expectations_with_names, quoted_names};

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
    /// A type variable of the item or the expectation that starts here.
    Variable(File, TextSize),
}

/// The name under the cursor.
pub(crate) struct Mention<'db> {
    /// The item that it is in, or whose expectation it is in.
    pub(crate) view: ItemView<'db>,
    pub(crate) range: TextRange,
    pub(crate) name: Name,
    pub(crate) kind: SymbolKind,
    pub(crate) is_undefined: bool,
    /// The place that says what it means: for a name that `//!` quotes, the one in the item.
    meant: Location,
}

pub(crate) struct Symbol<'db> {
    pub(crate) name: Name,
    pub(crate) kind: SymbolKind,
    pub(crate) referents: FxHashSet<Referent>,
    /// Those in items, in order of file and offset.
    pub(crate) sites: Vec<(ItemView<'db>, Site, Reference)>,
    /// Those in expectations too, in the same order.
    pub(crate) references: Vec<Reference>,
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

pub(crate) fn mention_at(db: &Database, file: File, offset: TextSize) -> Option<Mention<'_>> {
    if let Some((view, site)) = ItemView::at(db, file, offset) {
        return Passage::of_item(view, &view.facts()).mention(site);
    }
    let mut all = expectations_with_names(db, file).into_iter();
    let (view, expectation) = all.find(|(_, it)| it.range.contains_inclusive(offset))?;
    if let Some(wanted) = Wanted::of(view, &expectation) {
        let passage = Passage::of_wanted(&wanted);
        let is_here = |it: Location| it.range.contains_inclusive(offset);
        let mut sites = passage.body.names().map(|(site, _)| site);
        return passage.mention(sites.find(|&site| passage.location(site).is_some_and(is_here))?);
    }
    let mut quoted = quoted_names(view, &expectation).into_iter();
    let (range, places) = quoted.find(|(range, _)| range.contains_inclusive(offset))?;
    let (view, site) = ItemView::at(db, file, places.first()?.start())?;
    let original = Passage::of_item(view, &view.facts()).mention(site)?;
    Some(Mention { range, ..original })
}

/// What a mention means, and its places in `files`.
pub(crate) fn symbol<'db>(mention: &Mention<'db>, files: &[File]) -> Option<Symbol<'db>> {
    let (name, kind) = (mention.name.clone(), mention.kind);
    let views = items_to_search(mention, files);
    let expectations = expectations_to_search(mention, files, &views);
    let (mut ties, mut sites, mut references) = (Ties::default(), Vec::new(), Vec::new());
    for view in views {
        let found = Passage::of_item(view, &view.facts()).search(&name, &mut ties);
        references.extend(found.iter().map(|&(_, reference)| reference));
        sites.extend(found.into_iter().map(|(site, it)| (view, site, it)));
    }
    for wanted in expectations
        .iter()
        .filter_map(|(view, it)| Wanted::of(*view, it))
    {
        let found = Passage::of_wanted(&wanted).search(&name, &mut ties);
        references.extend(found.into_iter().map(|(_, reference)| reference));
    }
    let referents = ties.reached_from(Referent::Written(mention.meant));
    let is_reached = |location| referents.contains(&Referent::Written(location));
    references.retain(|it| is_reached(it.location));
    for (view, expectation) in &expectations {
        let at = |range| Location {
            file: view.file,
            range,
        };
        // Which of several places is the underlined one matters only if they differ.
        for (range, places) in quoted_names(*view, expectation) {
            if !places.is_empty() && places.iter().all(|&place| is_reached(at(place))) {
                references.push(Reference {
                    location: at(range),
                    is_declaration: false,
                });
            }
        }
    }
    let order = |it: &Reference| (it.location.file, it.location.range.start());
    references.sort_by_key(order);
    references.dedup_by_key(|it| it.location);
    sites.retain(|(.., it)| is_reached(it.location));
    sites.sort_by_key(|(.., it)| order(it));
    let cursor = (mention.view.file, mention.range.start());
    (references.iter().any(|it| order(it) == cursor)).then_some(Symbol {
        name,
        kind,
        referents,
        sites,
        references,
    })
}

fn items_to_search<'db>(mention: &Mention<'db>, files: &[File]) -> Vec<ItemView<'db>> {
    let (db, name) = (mention.view.db, &mention.name);
    let mut views = match mention.kind {
        SymbolKind::Local => vec![mention.view],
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
    views
}

/// `//: Point` doesn't spell a label, but ties those of `Point` to those of its item.
fn expectations_to_search<'db>(
    mention: &Mention<'db>,
    files: &[File],
    views: &[ItemView<'db>],
) -> Vec<(ItemView<'db>, Expectation)> {
    let items = FxHashSet::from_iter(views.iter().map(ItemView::item));
    let is_searched = |(view, expectation): &(ItemView<'_>, Expectation)| {
        let is_spelt = expectation.wanted.contains(mention.name.as_str());
        match mention.kind {
            SymbolKind::Local => is_spelt && items.contains(&view.item()),
            SymbolKind::Global => is_spelt,
            SymbolKind::Label => is_spelt || items.contains(&view.item()),
        }
    };
    let all = (files.iter()).flat_map(|&file| expectations_with_names(mention.view.db, file));
    all.filter(is_searched).collect()
}

#[derive(Default)]
struct Ties(FxHashMap<Referent, Vec<Referent>>);

impl Ties {
    fn add(&mut self, one: Referent, other: Referent) {
        for (from, to) in [(one, other), (other, one)] {
            self.0.entry(from).or_default().push(to);
        }
    }

    fn reached_from(mut self, start: Referent) -> FxHashSet<Referent> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(referent) = pending.pop() {
            if reached.insert(referent) {
                pending.extend(self.0.remove(&referent).into_iter().flatten());
            }
        }
        reached
    }
}

/// Checked code: an item, or what one of its expectations wants.
struct Passage<'a, 'db> {
    view: ItemView<'db>,
    wanted: Option<&'a Wanted<'db>>,
    body: &'a Body,
    facts: &'a Facts,
}

impl<'a, 'db> Passage<'a, 'db> {
    fn of_item(view: ItemView<'db>, facts: &'a Facts) -> Self {
        Passage {
            view,
            wanted: None,
            body: view.body(),
            facts,
        }
    }

    fn of_wanted(wanted: &'a Wanted<'db>) -> Self {
        Passage {
            view: wanted.view,
            wanted: Some(wanted),
            body: &wanted.trial.body,
            facts: &wanted.trial.facts,
        }
    }

    fn location(&self, site: Site) -> Option<Location> {
        match self.wanted {
            Some(wanted) => wanted.location(site),
            None => self.view.location(site),
        }
    }

    fn mention(&self, site: Site) -> Option<Mention<'db>> {
        let name = self.body.name_at(site).filter(|name| *name != "_")?;
        let meant = self.location(site)?;
        Some(Mention {
            view: self.view,
            range: meant.range,
            name: name.clone(),
            kind: kind_in(self.body, self.facts, site),
            is_undefined: matches!(site, Site::Term(term) if !self.facts.meanings.contains_idx(term)),
            meant,
        })
    }

    /// The places that spell a name. It adds what they are tied to.
    fn search(&self, name: &Name, ties: &mut Ties) -> Vec<(Site, Reference)> {
        let matched = self
            .facts
            .matched_fields
            .iter()
            .filter(|it| it.label == *name);
        let mut fields = Vec::from_iter(
            matched.map(|it| [it.supplied, it.required].map(|origin| self.referent(origin, name))),
        );
        if let Some(wanted) = self.wanted {
            fields.extend(
                wanted
                    .parallel_fields(name)
                    .into_iter()
                    .map(|[ours, theirs]| {
                        [self.referent(ours, name), referent(self.view, theirs, name)]
                    }),
            );
            let is_secret =
                |it: &Referent| matches!(*it, Referent::Written(at) if wanted.is_in_open_blank(at));
            fields.retain(|pair| !pair.iter().any(is_secret));
        }
        for [one, other] in fields {
            ties.add(one, other);
        }
        for (one, other) in counterparts(self.body, name) {
            if let Some((one, other)) = self.binder(one).zip(self.binder(other)) {
                ties.add(one, other);
            }
        }
        let mut found = Vec::new();
        for (site, _) in self.body.names().filter(|&(_, written)| written == name) {
            let Some(location) = self.location(site) else {
                continue;
            };
            let target = self.target(site, name);
            if let Some(target) = target {
                ties.add(Referent::Written(location), target);
            }
            // An expectation only repeats a label that the program gives.
            let is_declaration = target.is_none()
                && matches!(site, Site::Ident(_))
                && (self.wanted.is_none()
                    || kind_in(self.body, self.facts, site) == SymbolKind::Local);
            found.push((
                site,
                Reference {
                    location,
                    is_declaration,
                },
            ));
        }
        found
    }

    fn binder(&self, binder: IdentId) -> Option<Referent> {
        self.location(Site::Ident(binder)).map(Referent::Written)
    }

    /// What the name at a site refers to.
    fn target(&self, site: Site, name: &Name) -> Option<Referent> {
        let (view, facts) = (self.view, self.facts);
        let defined = |item: ItemId| view.definition(item, name).map(Referent::Written);
        let variable = || {
            let start = self.wanted.map_or(view.range().start(), |it| it.start);
            Some(Referent::Variable(view.file, start))
        };
        match site {
            Site::Term(term) => match *facts.meanings.get(term)? {
                Meaning::Local(binder) => self.binder(binder),
                Meaning::Label(origin) => Some(self.referent(origin, name)),
                Meaning::Global(item) => defined(item),
                Meaning::Builtin(_) => Some(Referent::Fixed),
            },
            Site::Type(ty) if let Some(&item) = facts.type_names.get(ty) => defined(item),
            Site::Type(ty) if let TypeExpr::Local(binder) = self.body.types[ty] => {
                self.binder(binder)
            }
            Site::Type(ty) => match facts.types.get(ty)?.kind() {
                TypeKind::Variable(_) => variable(),
                TypeKind::Base(..) => Some(Referent::Undeclared),
                TypeKind::Error => None,
                _ => Some(Referent::Fixed),
            },
            Site::Ident(ident) => Some(self.referent(*facts.selected.get(ident)?, name)),
            Site::Head(_) | Site::Pattern(_) | Site::Start => None,
        }
    }

    fn referent(&self, origin: Origin, name: &Name) -> Referent {
        match (self.wanted, origin) {
            (Some(wanted), Origin::Here(site)) => (wanted.location(site))
                .filter(|_| self.body.name_at(site) == Some(name))
                .map_or(Referent::Fixed, Referent::Written),
            _ => referent(self.view, origin, name),
        }
    }
}

pub(crate) fn symbol_kind(view: ItemView<'_>, site: Site) -> SymbolKind {
    kind_in(view.body(), &view.facts(), site)
}

fn kind_in(body: &Body, facts: &Facts, site: Site) -> SymbolKind {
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
