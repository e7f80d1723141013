//! Inlay hints: the types that were inferred for binders, and the places where subsumption happens.

use lamlens_db::{Database, File};
use lamlens_hir::lower::BinderForm;
use lamlens_hir::{Site, Term};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::solver::derivation::are_equivalent;
use lamlens_types::ty::Type;

use crate::common::annotator::Annotator;
use crate::common::edit::Edit;
use crate::common::view::ItemView;

/// A hint is elided past this many bytes.
const WIDTH: usize = 60;

/// Each hint that can be accepted has been tried, which checks its item again. This bounds the
/// bytes checked.
const MAX_TRIED_BYTES: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintOptions {
    pub parameters: bool,
    pub lets: bool,
    pub subsumption: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub label: String,
    /// They write it into the text, and leave the item's type as it is. Empty if there are none
    /// such.
    pub edits: Vec<Edit>,
}

pub(crate) fn hints(
    db: &Database,
    file: File,
    range: TextRange,
    options: HintOptions,
    notation: Notation,
) -> Vec<Hint> {
    let (mut hints, mut tried) = (Vec::new(), 0);
    for view in
        ItemView::within(db, file, range).filter(|view| !view.source().settings().is_untyped)
    {
        let body = view.body();
        let written_at = |name| view.site_range(Site::Ident(name));
        let binders = body.terms.values().filter_map(|term| {
            let is_wanted = match term {
                // The annotation of a `let rec` is its `μ`'s.
                Term::Let(binding)
                    if let Term::Mu(own, _) = body.terms[binding.bound]
                        && written_at(own.name) == written_at(binding.binder.name) =>
                {
                    false
                }
                Term::Let(_) => options.lets,
                _ => options.parameters,
            };
            term.binder().filter(|binder| {
                is_wanted && binder.annotation.is_none() && body.name(binder.name) != "_"
            })
        });
        let binders: Vec<_> = binders
            .filter_map(|binder| Some((binder.name, view.site_range(Site::Ident(binder.name))?)))
            .filter(|(_, name)| range.contains_inclusive(name.end()))
            .collect();
        if binders.is_empty() && !options.subsumption {
            continue;
        }
        let facts = view.facts();
        let mut short = TypePrinter::with_naming(view.style(notation, WIDTH), &facts.naming);
        let mut annotator = Annotator::new(&view, &facts, notation);
        let has_type_binders = body.type_binders().next().is_some();
        let mut print_at = |site: Site, ty: &Type| {
            if has_type_binders {
                short.stand_at(body, site);
            }
            short.print(ty)
        };
        for (binder, name) in binders {
            let Some(ty) = facts.idents.get(binder).filter(|ty| !ty.has_error()) else {
                continue;
            };
            tried += view.text().len();
            let edits = annotator
                .edits(binder)
                .filter(|edits| tried <= MAX_TRIED_BYTES && annotator.are_harmless(edits));
            let mut label = format!(":{}", print_at(Site::Ident(binder), ty));
            // Among several parameters, one with a type has parentheses.
            if view.map().binder_form(name.start() - view.range().start())
                == BinderForm::AmongSeveral
            {
                hints.push(Hint {
                    offset: name.start(),
                    label: "(".to_owned(),
                    edits: Vec::new(),
                });
                label.push(')');
            }
            hints.push(Hint {
                offset: name.end(),
                label,
                edits: edits.unwrap_or_default(),
            });
        }
        for (term, used_at) in facts.used_at.iter().filter(|_| options.subsumption) {
            let Some((ty, end)) = facts
                .terms
                .get(term)
                .zip(view.site_range(Site::Term(term)).map(TextRange::end))
            else {
                continue;
            };
            if range.contains_inclusive(end) && !are_equivalent(ty, used_at) {
                hints.push(Hint {
                    offset: end,
                    label: format!(" <: {}", print_at(Site::Term(term), used_at)),
                    edits: Vec::new(),
                });
            }
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}
