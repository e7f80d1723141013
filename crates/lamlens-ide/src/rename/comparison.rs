//! Compares a program with its renamed copy.

use std::path::PathBuf;

use lamlens_db::{Database, File};
use lamlens_hand::{Mark, Outcome};
use lamlens_hir::{IdentId, Name, Site, TypeExpr};
use lamlens_syntax::{SyntaxKind, TextSize, with_stack};
use lamlens_types::check::{Answer, Meaning, Summary};
use lamlens_types::ty::{Origin, Type, TypeKind};
use rustc_hash::FxHashMap;

use super::place;
use crate::common::edit::{Edit, applied};
use crate::common::view::{ItemView, Location};
use crate::common::wanted::{Wanted, expectations_with_names};

/// The program, and a copy of it after the rename.
pub(super) struct Comparison<'db> {
    old: &'db Database,
    pub(super) new: Database,
    pub(super) copies: FxHashMap<File, File>,
    names: [Name; 2],
}

/// A site, by the identity of its file and the position of its item, so that both programs have it.
type Address = Option<(Option<PathBuf>, usize, Site)>;

impl<'db> Comparison<'db> {
    pub(super) fn new(old: &'db Database, edits: &[(File, Vec<Edit>)], names: [Name; 2]) -> Self {
        let (mut new, mut copies) = (old.blank_copy(), FxHashMap::default());
        for (file, edits) in edits {
            let source = old.source(*file);
            let text = applied(source.text(), TextSize::new(0), edits);
            copies.insert(
                *file,
                match source.path() {
                    Some(path) => new.open(path, text),
                    None => new.open_unnamed(source.folder(), text),
                },
            );
        }
        for &copy in copies.values() {
            new.update(copy, &|| {
                old.stop_if_cancelled();
                false
            });
        }
        old.stop_if_cancelled();
        Comparison {
            old,
            new,
            copies,
            names,
        }
    }

    fn copy(&self, view: ItemView<'_>) -> ItemView<'_> {
        ItemView {
            db: &self.new,
            file: self.copies[&view.file],
            position: view.position,
        }
    }

    pub(super) fn difference(&self, involved: &[ItemView<'db>]) -> Option<String> {
        let ([from, to], at) = (&self.names, |view: ItemView<'_>, site: Site| {
            view.location(site)
                .map_or("one place".to_owned(), |location| place(self.old, location))
        });
        if self.copies.iter().any(|(&old, &new)| {
            self.old.source(old).items().len() != self.new.source(new).items().len()
        }) {
            return Some(format!(
                "with `{to}`, the file would be divided into other items"
            ));
        }
        for &view in involved {
            // `and`, `rec` and `succ` are names only in some places, and `f [α]` has no list.
            if constructs(view) != constructs(self.copy(view)) {
                let at = at(view, Site::Start);
                return Some(format!(
                    "with `{to}`, the item at {at} would be read in another way"
                ));
            }
            let (old, new) = (ties(view), ties(self.copy(view)));
            if let Some(index) =
                (0..old.len().max(new.len())).find(|&index| old.get(index) != new.get(index))
            {
                let site = old.get(index).map_or(Site::Start, |&(site, _)| site);
                return Some(match view.body().name_at(site) {
                    Some(name) if name == from => {
                        format!(
                            "the `{from}` at {} would mean another `{to}`",
                            at(view, site)
                        )
                    }
                    Some(name) => format!(
                        "the `{name}` at {} would change its meaning",
                        at(view, site)
                    ),
                    None => format!(
                        "at {}, `{to}` would be taken for another field",
                        at(view, site)
                    ),
                });
            }
        }
        let mut all = self
            .copies
            .keys()
            .flat_map(|&file| ItemView::all(self.old, file));
        all.find_map(|view| {
            let copy = self.copy(view);
            let change = if !self.is_alike(view.summary(), copy.summary()) {
                format!("change its type or its errors, or hide another `{to}`")
            } else if marks(view) != marks(copy) {
                format!("be judged differently with `{to}`")
            } else {
                return None;
            };
            Some(format!(
                "the item at {} would {change}",
                at(view, Site::Start)
            ))
        })
    }

    /// An expectation in which a name would mean something else. If it fails or is not
    /// done, its verdict wouldn't show that.
    pub(super) fn capture_in_expectation(&self, file: File) -> Option<String> {
        let old = expectations_with_names(self.old, file);
        let new = expectations_with_names(&self.new, self.copies[&file]);
        let mut pairs = old.iter().zip(&new);
        let ((_, expectation), _) = pairs.find(|&(old, new)| {
            let [old_names, new_names] =
                [old, new].map(|(view, it)| move || Wanted::of(*view, it).map(bindings));
            self.names
                .iter()
                .any(|name| old.1.wanted.contains(name.as_str()))
                && old_names() != new_names()
        })?;
        let (range, to) = (expectation.range, &self.names[1]);
        let at = place(self.old, Location { file, range });
        Some(format!(
            "with `{to}`, a name in the expectation at {at} would change its meaning"
        ))
    }

    fn is_alike(&self, old: &Summary, new: &Summary) -> bool {
        let codes = |summary: &Summary| {
            summary
                .problems
                .iter()
                .map(|problem| problem.kind.code())
                .filter(|&code| code != lamlens_types::problem::Code::UnusedBinding)
                .collect::<Vec<_>>()
        };
        let answers_agree = match (old.answer.as_deref(), new.answer.as_deref()) {
            (Some(Answer::Subtype(old)), Some(Answer::Subtype(new))) => old.is_ok() == new.is_ok(),
            (
                Some(Answer::Typing { environment, ty }),
                Some(Answer::Typing {
                    environment: new_environment,
                    ty: new_ty,
                }),
            ) => self.is_relabelled(environment, new_environment) && self.is_relabelled(ty, new_ty),
            (old, new) => old.is_none() && new.is_none(),
        };
        answers_agree
            && old.signature.has_error == new.signature.has_error
            && codes(old) == codes(new)
            && self.is_relabelled(&old.signature.scheme.ty, &new.signature.scheme.ty)
    }

    /// Whether two types differ only in that the old name has become the new, without hiding a
    /// label.
    fn is_relabelled(&self, old: &Type, new: &Type) -> bool {
        let is_renamed = |old: &Name, new: &Name| old == new || [old, new] == self.names.each_ref();
        let heads_agree = match (old.kind(), new.kind()) {
            (TypeKind::Abbreviation(old, ..), TypeKind::Abbreviation(new, ..))
            | (TypeKind::Base(old, _), TypeKind::Base(new, _)) => is_renamed(old, new),
            (TypeKind::Variable(old), TypeKind::Variable(new)) => {
                (old.id.0 as u32, old.sort) == (new.id.0 as u32, new.sort)
            }
            (TypeKind::Record(ours, _), TypeKind::Record(theirs, _))
            | (TypeKind::Variant(ours, _), TypeKind::Variant(theirs, _)) => {
                let count = |ty: &Type| {
                    ty.fields()
                        .filter(|field| field.label == self.names[1])
                        .count()
                };
                ours.len() == theirs.len()
                    && ours
                        .iter()
                        .zip(theirs)
                        .all(|(old, new)| is_renamed(&old.label, &new.label))
                    && (count(old) == 0 || count(old) == count(new))
            }
            (TypeKind::Cell(old, _), TypeKind::Cell(new, _)) => old == new,
            (TypeKind::Bound(old), TypeKind::Bound(new)) => old == new,
            (TypeKind::Abstract(old), TypeKind::Abstract(new)) => {
                is_renamed(&old.parameter.name, &new.parameter.name)
            }
            (old, new) => std::mem::discriminant(old) == std::mem::discriminant(new),
        };
        let (ours, theirs) = (|| old.kind().parts(), || new.kind().parts());
        heads_agree
            && ours().count() == theirs().count()
            && ours()
                .zip(theirs())
                .all(|(old, new)| with_stack(|| self.is_relabelled(old, new)))
    }
}

/// What is said of work by hand, and of each of its nodes or links.
fn marks(view: ItemView<'_>) -> Option<(Outcome, Vec<Mark>)> {
    let verdict = view.db.verdict(view.item())?;
    Some((verdict.outcome, verdict.marks.clone()))
}

/// The binder or the definition of each name in an expectation.
fn bindings(Wanted { view, trial, .. }: Wanted<'_>) -> Vec<(Option<IdentId>, Address)> {
    let defined = |item| view.other(item).map(|view| address((view, Site::Start)));
    let binding = |(site, _)| match site {
        Site::Term(term) => match trial.facts.meanings.get(term) {
            Some(&Meaning::Local(binder)) => (Some(binder), None),
            Some(&Meaning::Global(item)) => (None, defined(item)),
            _ => (None, None),
        },
        Site::Type(ty) if let TypeExpr::Local(binder) = trial.body.types[ty] => {
            (Some(binder), None)
        }
        Site::Type(ty) => (
            None,
            trial.facts.type_names.get(ty).copied().and_then(defined),
        ),
        _ => (None, None),
    };
    trial.body.names().map(binding).collect()
}

fn address((view, site): (ItemView<'_>, Site)) -> (Option<PathBuf>, usize, Site) {
    (
        view.source().identity().map(ToOwned::to_owned),
        view.position,
        site,
    )
}

/// What each name of an item refers to, and which fields were matched.
fn ties(view: ItemView<'_>) -> Vec<(Site, [Address; 2])> {
    let facts = view.facts();
    let (traced, defined) = (
        |origin: Origin| view.trace(origin).map(address),
        |item| view.other(item).map(|view| address((view, Site::Start))),
    );
    let names = view.body().names().map(|(site, _)| {
        let target = match site {
            Site::Term(term) => match facts.meanings.get(term) {
                Some(&Meaning::Local(binder)) => traced(Site::Ident(binder).into()),
                Some(&Meaning::Label(origin)) => traced(origin),
                Some(&Meaning::Global(item)) => defined(item),
                Some(Meaning::Builtin(_)) => traced(Site::Head(term).into()),
                None => None,
            },
            Site::Type(ty) if let TypeExpr::Local(binder) = view.body().types[ty] => {
                traced(Site::Ident(binder).into())
            }
            Site::Type(ty) => facts.type_names.get(ty).copied().and_then(defined),
            Site::Ident(ident) => facts.selected.get(ident).copied().and_then(traced),
            Site::Head(_) | Site::Pattern(_) | Site::Start => None,
        };
        (site, [target, None])
    });
    names
        .chain(facts.matched_fields.iter().map(|matched| {
            (
                Site::Start,
                [traced(matched.supplied), traced(matched.required)],
            )
        }))
        .collect()
}

/// The constructs of an item as it is parsed, each with its number of parts.
fn constructs(view: ItemView<'_>) -> Vec<(SyntaxKind, usize)> {
    let parse = view.parse();
    let nodes = parse.syntax().descendants();
    nodes
        .map(|node| (node.kind(), node.children().count()))
        .collect()
}
