//! Finds the places where an item needs a rule of `#unsound`, so that a term which gets stuck can be
//! traced back to one.

use lamlens_hir::{Body, Switch, Switches, Term, TermId};

use super::TypedItem;
use crate::check::{Facts, TermPlace, UnsoundStep, UnsoundUse};
use crate::solver::derivation::is_subtype;
use crate::solver::subtype::Judgement;

/// The types in the facts must be solved already.
pub(crate) fn find_uses(typed: &mut TypedItem<'_, '_>) {
    let item = typed.context.item();
    let mut uses = Vec::new();
    for (term, judgement) in subtypings(typed.body, typed.facts) {
        if let Some(safeguard) = safeguard_against(&judgement, typed.settings.without) {
            uses.push(UnsoundUse {
                place: TermPlace { item, term },
                safeguard,
                step: UnsoundStep::Subtyping(judgement),
            });
        }
    }
    for &(name, term) in &typed.facts.unrestricted {
        let is_top_level = typed.body.defined_names().contains(&name);
        let ty = &typed.facts.idents[name];
        if typed.facts.quantified.contains_idx(name) || is_top_level && ty.has_variables() {
            uses.push(UnsoundUse {
                place: TermPlace { item, term },
                safeguard: Switch::ValueRestriction,
                step: UnsoundStep::Generalisation(name, ty.clone()),
            });
        }
    }
    typed.facts.unsound_uses = uses;
}

/// Each subsumption, and each type that had to be below a bound, with its term.
fn subtypings(body: &Body, facts: &Facts) -> Vec<(TermId, Judgement)> {
    let mut found = Vec::new();
    for (id, term) in body.terms.iter() {
        if let (Some(sub), Some(sup)) = (facts.terms.get(id), facts.used_at.get(id)) {
            found.push((id, Judgement::new(sub, sup)));
        }
        if let Term::TypeApply(_, argument)
        | Term::Pack {
            hidden: argument, ..
        } = *term
            && let Some(judgement) = facts.bounds.get(argument)
        {
            found.push((id, judgement.clone()));
        }
    }
    found
}

/// A safeguard that is off, and that would make the judgement fail.
fn safeguard_against(judgement: &Judgement, without: Switches) -> Option<Switch> {
    let sound = without.difference(Switches::SAFEGUARDS);
    if is_subtype(judgement, sound) || !is_subtype(judgement, without) {
        return None;
    }
    let mut off = without.intersection(Switches::SAFEGUARDS).iter();
    off.find(|&safeguard| !is_subtype(judgement, without.except(safeguard)))
}
