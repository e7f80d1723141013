//! Go to definition: from a variable, a type name or a label to the place that introduced it, or
//! that defines its type.

use std::collections::VecDeque;

use lamlens_db::{Database, File};
use lamlens_hand::ShownRule;
use lamlens_hir::{Body, IdentId, Item, Site, TypeExpr};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::check::{Facts, Meaning};
use lamlens_types::ty::{AbstractId, Origin, TypeKind};
use rustc_hash::FxHashSet;

use crate::common::occurrences::{mention_at, symbol};
use crate::common::rules::{meant_rule, rule_name_at};
use crate::common::view::{ItemView, Location};

const MAX_TARGETS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// The name under the cursor.
    pub source: TextRange,
    /// A label that was inferred may be supplied from several places.
    pub targets: Vec<Location>,
}

pub(crate) fn definition(db: &Database, file: File, offset: TextSize) -> Option<Definition> {
    if let Some((view, name, source)) = rule_name_at(db, file, offset) {
        let targets = vec![added_rule(view, view.body().name(name))?];
        return Some(Definition { source, targets });
    }
    let Some((view, site)) = ItemView::at(db, file, offset) else {
        return from_expectation(db, file, offset);
    };
    let (body, facts) = (view.body(), view.facts());
    let start_of = |item| {
        Vec::from_iter(
            body.name_at(site)
                .and_then(|name| view.definition(item, name)),
        )
    };
    let ranges = |origins: Vec<Origin>| {
        origins
            .into_iter()
            .filter_map(|origin| view.origin_location(origin))
            .collect::<Vec<_>>()
    };
    let mut targets = match site {
        Site::Term(term) => match *facts.meanings.get(term)? {
            Meaning::Local(binder) => ranges(vec![Site::Ident(binder).into()]),
            Meaning::Label(origin) => ranges(suppliers(view, &facts, origin)),
            Meaning::Global(item) => start_of(item),
            Meaning::Builtin(_) => return None,
        },
        Site::Type(ty) => match &body.types[ty] {
            variable @ TypeExpr::Variable(_) => ranges(vec![
                Site::Type(body.types.iter().find(|&(_, other)| other == variable)?.0).into(),
            ]),
            &TypeExpr::Local(binder) => ranges(vec![Site::Ident(binder).into()]),
            _ => start_of(*facts.type_names.get(ty)?),
        },
        Site::Ident(_) if matches!(body.item, Item::Import(_)) => {
            let (_, file) = db
                .imports(file)
                .find(|&(import, _)| import == view.item())?;
            vec![Location {
                file,
                range: TextRange::default(),
            }]
        }
        Site::Ident(ident) => match facts.selected.get(ident) {
            Some(&origin) => ranges(suppliers(view, &facts, origin)),
            // A field of a record leads to the annotation that asks for it. Any other binding is
            // its own target.
            None => {
                let required = facts
                    .matched_fields
                    .iter()
                    .find(|matched| matched.supplied == site.into());
                ranges(vec![
                    required.map_or(site.into(), |matched| matched.required),
                ])
            }
        },
        Site::Head(_) | Site::Pattern(_) | Site::Start => return None,
    };
    targets.sort_by_key(|target| (target.file, target.range.start()));
    targets.dedup();
    Some(Definition {
        source: view.site_range(site)?,
        targets,
    })
    .filter(|found| !found.targets.is_empty())
}

fn from_expectation(db: &Database, file: File, offset: TextSize) -> Option<Definition> {
    let mention = mention_at(db, file, offset)?;
    let all = symbol(&mention, &db.with_imported(file))?.references;
    let declarations = all.iter().filter(|it| it.is_declaration);
    let targets = Vec::from_iter(declarations.map(|it| it.location).take(MAX_TARGETS));
    (!targets.is_empty()).then_some(Definition {
        source: mention.range,
        targets,
    })
}

/// Where a `#rule` gives this name.
fn added_rule(view: ItemView<'_>, name: &str) -> Option<Location> {
    let ShownRule::Added(item) = meant_rule(view, name)? else {
        return None;
    };
    let owner = view.other(item)?;
    owner.location(Site::Ident(owner.body().item.by_hand()?.added_name()?))
}

/// A field that inference made up for a use, as in `λe. size ∘ e`, has no binder of its own. It
/// leads to whatever this item passes for it, and failing that to the use.
fn suppliers(view: ItemView<'_>, facts: &Facts, origin: Origin) -> Vec<Origin> {
    let is_use = |origin: Origin| match view.trace(origin) {
        Some((_, Site::Term(_))) => true,
        Some((owner, Site::Ident(ident))) => owner.body().is_selector(ident),
        _ => false,
    };
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![origin], FxHashSet::default());
    while let Some(next) = pending.pop() {
        if !seen.insert(next) {
            continue;
        }
        if is_use(next) {
            pending.extend(
                facts
                    .matched_fields
                    .iter()
                    .filter(|matched| matched.required == next)
                    .map(|matched| matched.supplied),
            );
        } else {
            found.push(next);
        }
    }
    if found.is_empty() {
        vec![origin]
    } else {
        found
    }
}

fn binder_of(body: &Body, facts: &Facts, variable: AbstractId) -> Option<IdentId> {
    let variable_of = |binder: IdentId| Some(facts.idents.get(binder)?.as_abstract()?.id);
    body.type_binders()
        .find(|&binder| variable_of(binder) == Some(variable))
}

/// From a term or a binder to the definitions of the names in its type.
pub(crate) fn type_definition(db: &Database, file: File, offset: TextSize) -> Option<Definition> {
    let (view, site) = ItemView::at(db, file, offset)?;
    let facts = view.facts();
    let ty = match site {
        Site::Term(term) | Site::Head(term) => facts.terms.get(term),
        Site::Type(ty) => facts.types.get(ty),
        Site::Ident(ident) => facts.idents.get(ident),
        Site::Pattern(pattern) => facts.patterns.get(pattern),
        Site::Start => None,
    }?;
    let (mut targets, mut pending) = (Vec::new(), VecDeque::from([ty]));
    while let Some(part) = pending.pop_front().filter(|_| targets.len() < MAX_TARGETS) {
        let target = match part.kind() {
            _ if part.is_list_operator() => None,
            TypeKind::Abbreviation(name, item, _) | TypeKind::Base(name, Some(item)) => {
                view.definition(*item, name)
            }
            TypeKind::Abstract(variable) => match variable.id {
                AbstractId::Declared(item) => view.definition(item, &variable.parameter.name),
                AbstractId::Local { .. } => binder_of(view.body(), &facts, variable.id)
                    .and_then(|binder| view.location(Site::Ident(binder))),
            },
            kind => {
                pending.extend(kind.parts());
                None
            }
        };
        if let Some(target) = target.filter(|target| !targets.contains(target)) {
            targets.push(target);
        }
    }
    // A record or a variant that has no name is defined by whatever wrote it out.
    if targets.is_empty()
        && matches!(ty.kind(), TypeKind::Record(..) | TypeKind::Variant(..))
        && let Some(target) = view.origin_location(ty.origin())
    {
        targets.push(target);
    }
    Some(Definition {
        source: view.site_range(site)?,
        targets,
    })
    .filter(|found| !found.targets.is_empty())
}
