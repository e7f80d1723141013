//! The names that could be written in the place of a term, for completion and for filling holes.

use lamlens_db::{Database, ItemPlace};
use lamlens_hir::{Body, ItemId, Name, Quantifier, Sort, Term, TermId, WrittenEntry};
use lamlens_types::check::Facts;
use lamlens_types::signature::Defines;
use lamlens_types::solver::reduce::exposed;
use lamlens_types::solver::would_fit;
use lamlens_types::ty::{Scheme, Type, TypeKind};
use rustc_hash::FxHashSet;

pub(crate) struct Candidate {
    pub(crate) name: Name,
    pub(crate) scheme: Scheme,
    pub(crate) provenance: Provenance,
}

impl Candidate {
    pub(crate) fn defined(db: &Database, name: Name, item: ItemId) -> Candidate {
        Candidate {
            scheme: db.summary(item).signature.scheme_of(&name),
            name,
            provenance: Provenance::Item(item),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Provenance {
    Local,
    Environment,
    Item(ItemId),
}

/// The names in scope at `term` that `is_wanted` takes, nearest first. A hidden one is left out.
pub(crate) fn candidates<'a>(
    db: &'a Database,
    place: ItemPlace,
    body: &Body,
    facts: &Facts,
    term: TermId,
    is_wanted: impl Fn(&str) -> bool + 'a,
) -> impl Iterator<Item = Candidate> + 'a {
    let (mut near, mut environment) = (Vec::new(), facts.ambient.as_ref());
    let local = |binder| Candidate {
        name: body.name(binder).clone(),
        scheme: Scheme {
            quantified: facts.quantified.get(binder).cloned().unwrap_or_default(),
            ty: (facts.idents.get(binder).cloned()).unwrap_or_else(Type::error),
        },
        provenance: Provenance::Local,
    };
    let mut context = body.context_of(term);
    for (outer, binders, part) in body.path_to(term).into_iter().rev() {
        if matches!(body.terms[outer], Term::Compose { term, .. } if term == part) {
            environment = facts.environments.get(outer);
            context.clear();
            break;
        }
        near.extend(binders.iter().rev().copied().map(local));
    }
    for entry in context.into_iter().rev() {
        match *entry {
            WrittenEntry::Term { name, .. } => near.push(local(name)),
            WrittenEntry::Type(_) => {}
            WrittenEntry::Environment(ty) => {
                environment = facts.types.get(ty);
                break;
            }
        }
    }
    let settings = db.source(place.file).settings();
    let environment = environment.map(|ty| exposed(ty, settings.without));
    let labels = environment.iter().flat_map(Type::fields);
    near.extend(labels.map(|field| Candidate {
        name: field.label.clone(),
        scheme: field.ty.clone().into(),
        provenance: Provenance::Environment,
    }));
    let is_wanted = move |name: &str| {
        name.starts_with(|first: char| {
            (settings.is_untyped || !first.is_uppercase())
                && !first.is_ascii_digit()
                && first != '#'
        }) && name != "_"
            && is_wanted(name)
    };
    near.retain(|candidate| is_wanted(&candidate.name));
    let far = db
        .items_above(place.file, place.position)
        .flat_map(|item| db.heads(item).map(move |name| (name, item)))
        .filter(move |&(name, item)| {
            is_wanted(name) && db.summary(item).signature.defines != Defines::Type
        })
        .map(|(name, item)| Candidate::defined(db, name.clone(), item));
    let mut seen = FxHashSet::default();
    near.into_iter()
        .chain(far)
        .filter(move |candidate| seen.insert(candidate.name.clone()))
}

/// The type wanted of a term, if its place asks for any in particular.
pub(crate) fn wanted(facts: &Facts, term: TermId) -> Option<&Type> {
    let of_hole = facts
        .holes
        .iter()
        .find(|(hole, _)| *hole == term)
        .map(|(_, hole)| &hole.wanted);
    let ty = of_hole
        .or(facts.used_at.get(term))
        .or(facts.rejected.get(term).map(|judgement| &judgement.sup))?;
    let is_anything = match ty.expanded().kind() {
        TypeKind::Variable(variable) => variable.written.is_none() && variable.sort == Sort::Type,
        kind => matches!(kind, TypeKind::Top | TypeKind::Error),
    };
    (!is_anything).then_some(ty)
}

pub(crate) fn fits(db: &Database, place: ItemPlace, scheme: &Scheme, wanted: &Type) -> bool {
    db.stop_if_cancelled();
    !scheme.ty.has_error() && would_fit(scheme, wanted, db.source(place.file).settings().without)
}

/// Whether a name of this type is shown as a function: whether it takes a term, after any types.
pub(crate) fn is_function(mut ty: &Type) -> bool {
    while let TypeKind::Quantified(Quantifier::All, _, _, body) = ty.expanded().kind() {
        ty = body;
    }
    matches!(ty.expanded().kind(), TypeKind::Arrow(..))
}
