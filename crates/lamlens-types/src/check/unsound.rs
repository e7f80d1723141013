//! Finds the places where an item needs a rule of `#unsound`, so that a term which gets stuck can be
//! traced back to one.

use lamlens_hir::{IdentId, Item, ItemId, Switch, Switches, Term, TermId};

use super::{Checker, Facts};
use crate::solver::derivation::is_subtype;
use crate::solver::subtype::Judgement;
use crate::ty::Type;

/// A term of any item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermPlace {
    pub item: ItemId,
    pub term: TermId,
}

#[derive(Debug)]
pub struct UnsoundUse {
    pub place: TermPlace,
    /// The safeguard that would have refused it.
    pub safeguard: Switch,
    pub liberty: Liberty,
}

/// What the unsound rule allowed.
#[derive(Debug)]
pub enum Liberty {
    Subtyping(Judgement),
    /// This name is polymorphic, though its term may make a cell.
    Generalisation(IdentId, Type),
}

impl Checker<'_> {
    /// The types in the facts must be solved already.
    pub(super) fn unsound_uses(&self) -> Vec<UnsoundUse> {
        let item = self.context.item();
        let mut uses = Vec::new();
        for (term, judgement) in self.subtypings() {
            if let Some(safeguard) = safeguard_against(&judgement, self.settings.without) {
                uses.push(UnsoundUse {
                    place: TermPlace { item, term },
                    safeguard,
                    liberty: Liberty::Subtyping(judgement),
                });
            }
        }
        for &(name, term) in &self.unrestricted {
            let is_top_level =
                matches!(self.body.item, Item::Definition { binder, .. } if binder.name == name);
            let ty = &self.facts.idents[name];
            if self.facts.quantified.contains_idx(name) || is_top_level && ty.has_variables() {
                uses.push(UnsoundUse {
                    place: TermPlace { item, term },
                    safeguard: Switch::ValueRestriction,
                    liberty: Liberty::Generalisation(name, ty.clone()),
                });
            }
        }
        uses
    }

    /// Each subsumption, and each type that had to be below a bound, with its term.
    fn subtypings(&self) -> Vec<(TermId, Judgement)> {
        let Facts {
            terms,
            used_at,
            bounds,
            ..
        } = &self.facts;
        let mut found = Vec::new();
        for (id, term) in self.body.terms.iter() {
            if let (Some(sub), Some(sup)) = (terms.get(id), used_at.get(id)) {
                let (sub, sup) = (sub.clone(), sup.clone());
                found.push((id, Judgement { sub, sup }));
            }
            if let Term::TypeApply(_, argument)
            | Term::Pack {
                hidden: argument, ..
            } = *term
                && let Some(judgement) = bounds.get(argument)
            {
                found.push((id, judgement.clone()));
            }
        }
        found
    }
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
