//! Inlay hints: the types that were inferred for binders, and the places where subsumption happens.

use lamlens_db::{Database, File};
use lamlens_hir::lower::BinderForm;
use lamlens_hir::{IdentId, Site, Term};
use lamlens_print::{Notation, TypePrinter};
use lamlens_syntax::{TextRange, TextSize};
use lamlens_types::solver::derivation::are_equivalent;
use lamlens_types::ty::Type;

use crate::common::annotator::Annotator;
use crate::common::edit::Edit;
use crate::common::slots::{Role, Slot, slots};
use crate::common::unsettled::Unsettled;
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

impl Hint {
    /// One that can't be accepted.
    fn shown(offset: TextSize, label: String) -> Hint {
        let edits = Vec::new();
        Hint {
            offset,
            label,
            edits,
        }
    }
}

pub(crate) fn hints(
    db: &Database,
    file: File,
    range: TextRange,
    options: HintOptions,
    notation: Notation,
) -> Vec<Hint> {
    let (mut hints, mut tried) = (Vec::new(), 0);
    let unsettled = Unsettled::of(db, file);
    let has_types =
        |view: &ItemView<'_>| !view.source().settings().is_untyped && !unsettled.has(view.item());
    for view in ItemView::within(db, file, range).filter(has_types) {
        let body = view.body();
        let is_wanted = |slot: &Slot| match (slot.role, slot.form) {
            _ if body.name_at(slot.owner).is_some_and(|name| name == "_") => false,
            (Role::Definition, _) | (_, BinderForm::Function) => options.lets,
            _ => options.parameters,
        };
        let mut slots = slots(view);
        slots.retain(|slot| is_wanted(slot) && range.contains_inclusive(slot.range.end()));
        let mut taken_apart = taken_apart(view);
        taken_apart.retain(|(_, end)| options.lets && range.contains_inclusive(*end));
        if slots.is_empty() && taken_apart.is_empty() && !options.subsumption {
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
        for slot in slots {
            let Some(ty) = slot.ty(&facts).filter(|ty| !ty.has_error()) else {
                continue;
            };
            tried += view.text().len();
            let edits = annotator
                .fill(&slot)
                .filter(|edits| tried <= MAX_TRIED_BYTES && annotator.are_harmless(edits));
            let shown = print_at(slot.typed, ty);
            let label = match slot.form {
                BinderForm::Let | BinderForm::Alone => format!(":{shown}"),
                BinderForm::Function => format!(" : {shown}"),
                BinderForm::AmongSeveral => {
                    hints.push(Hint::shown(slot.range.start(), "(".to_owned()));
                    format!(":{shown})")
                }
            };
            hints.push(Hint {
                offset: slot.range.end(),
                label,
                edits: edits.unwrap_or_default(),
            });
        }
        for (name, end) in taken_apart {
            if let Some(ty) = facts.idents.get(name).filter(|ty| !ty.has_error()) {
                let label = format!(":{}", print_at(Site::Ident(name), ty));
                hints.push(Hint::shown(end, label));
            }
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
                let label = format!(" <: {}", print_at(Site::Term(term), used_at));
                hints.push(Hint::shown(end, label));
            }
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// The names in the pattern of each `let`, which has no place for their types, and where each ends.
fn taken_apart(view: ItemView<'_>) -> Vec<(IdentId, TextSize)> {
    let names = view.body().terms.values().flat_map(|term| match term {
        Term::PatternLet(_, arm) => &arm.binders[..],
        _ => &[],
    });
    let placed = |&name: &IdentId| Some((name, view.site_range(Site::Ident(name))?.end()));
    names.filter_map(placed).collect()
}
