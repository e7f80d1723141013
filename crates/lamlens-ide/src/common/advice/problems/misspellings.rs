//! "Did you mean": finds the name that a misspelt one is nearest to, and writes it in.

use lamlens_hir::{Item, ItemId, Name, Site};
use lamlens_syntax::pasted::{self, Pasted};
use lamlens_types::ty::Origin;

use crate::common::advice::fixer::Fixer;
use crate::common::advice::report::{Place, Report};
use crate::common::comments;
use crate::common::edit::{Edit, Fix};

/// The candidate that `name` is most likely a misspelling of. Earlier candidates win ties.
pub(super) fn nearest(name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    let folded = |name: &str| {
        if name.is_ascii() {
            name.to_lowercase()
        } else {
            pasted::plain(name).to_lowercase()
        }
    };
    let (lower, length) = (folded(name), folded(name).chars().count());
    // Any two short names are close, so for them only a difference in case counts.
    let tolerance = if length < 3 { 0 } else { (length / 3).min(3) };
    candidates
        .into_iter()
        .filter(|candidate| candidate != name && length <= 100)
        .filter(|candidate| !candidate.is_ascii() || candidate.len().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lower, &folded(&candidate)), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The type variables of the item and the names defined above it, nearest first.
pub(super) fn names_above(report: &Report<'_, '_>) -> Vec<Name> {
    let (view, body, left) = (report.view, report.body, &report.budget.comparisons);
    let (db, above) = (view.db, view.db.items_above(view.file, view.position));
    let compared: Vec<ItemId> = above.take(left.get()).collect();
    left.update(|left| left - compared.len());
    let heads = |&item: &ItemId| db.heads(item);
    let variables = body.type_binders().map(|binder| body.name(binder));
    let all = variables.chain(compared.iter().flat_map(heads));
    all.filter(|name| !name.starts_with('#')).cloned().collect()
}

/// Says so if `name` is defined further down. Gives whether it is.
pub(super) fn mention_definition_below(report: &mut Report<'_, '_>, name: &str) -> bool {
    let (view, below) = (report.view, report.view.position + 1..usize::MAX);
    let Some(&item) = view.db.definitions(name, view.file, below).first() else {
        return false;
    };
    report.relate(Place::StartOf(item), "it is defined here, further down");
    report.note("an item sees only the items above it");
    let mentions = &view.db.body(item).mentions;
    if let Some(own) = view.summary().names().find(|own| mentions.contains(own))
        && !name.starts_with(char::is_uppercase)
    {
        report.note(format!(
            "functions that call each other go in one item: `letrec {own} ... and {name} ...`"
        ));
    }
    true
}

/// Asks "did you mean", if a candidate is close. Gives whether one is.
pub(super) fn suggest(
    report: &mut Report<'_, '_>,
    name: &str,
    candidates: impl IntoIterator<Item = Name>,
) -> bool {
    let meant = nearest(name, candidates);
    ask(report, report.problem.site.into(), name, meant)
}

/// Asks whether the `name` at `place` should be `meant`. Gives whether there is one to ask about.
pub(super) fn ask(
    report: &mut Report<'_, '_>,
    place: Origin,
    name: &str,
    meant: Option<Name>,
) -> bool {
    let Some(meant) = meant else { return false };
    report.note(format!("did you mean `{meant}`?"));
    explain_look_alike(report, name, &meant);
    report.respellings.push((place, meant));
    true
}

/// Points out a letter such as the Cyrillic `а`, which looks like another.
pub(super) fn explain_look_alike(report: &mut Report<'_, '_>, name: &str, meant: &str) {
    for (this, other) in [(name, meant), (meant, name)] {
        let mut own = this.chars().filter(|&character| !other.contains(character));
        if let Some(pasted) = own.find_map(Pasted::of) {
            let (actual, apparent) = (pasted.describe(), pasted.meant);
            report.note(format!(
                "`{this}` has {actual}, which only looks like `{apparent}`"
            ));
        }
    }
}

pub(in crate::common::advice) fn respell(
    fixer: &Fixer<'_>,
    place: Origin,
    meant: &str,
) -> Option<Fix> {
    let (owner, site) = fixer.view.trace(place)?;
    let range = owner.site_range(site)?;
    let is_word = site == Site::Start
        || owner.body().name_at(site).is_some()
        || matches!(owner.body().item, Item::Setting(..));
    if owner.file != fixer.view.file || !is_word || comments::are_in(owner, range) {
        return None;
    }
    let title = format!("Change `{}` to `{meant}`", owner.text_at(range));
    fixer.checked(title, vec![Edit::replace(range, meant)])
}
