//! Subtyping derivations, made by the same rules that decide subtyping, for types in which nothing
//! more is solved.

use lamlens_hir::{Rule, Switch, Switches};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashSet;

use super::Solver;
use super::subtype::{Judgement, Part, Reason, Relation};
use crate::ty::Type;

#[derive(Clone, Debug)]
pub struct Derivation {
    pub judgement: Judgement,
    /// The rule that fits, or why none does.
    pub rule: Result<Rule, Reason>,
    /// Up to the first that fails.
    pub premises: Vec<(Part, Derivation)>,
    pub holds: bool,
    /// The premises are left out, for size.
    pub is_cut: bool,
}

#[derive(Clone, Copy)]
pub struct Deriving {
    pub without: Switches,
    /// The two sides must be equal, as without T-Sub.
    pub needs_equality: bool,
    /// Whether types that differ only in the order of their fields are told apart, as the
    /// declarative rules do.
    pub minds_order: bool,
    /// Below this depth, and after this many nodes, premises are left out.
    pub depth: usize,
    pub size: usize,
}

/// What it takes comes off `work`. If that runs out, the derivation may fail where the judgement holds.
pub fn derive(judgement: Judgement, how: Deriving, work: &mut u64) -> Derivation {
    let mut deriver = Deriver {
        solver: Solver::frozen(how.without),
        literal: Solver::frozen(how.without.with(Switch::EquiRecursion)),
        assumed: FxHashSet::default(),
        how,
    };
    let relation = if how.needs_equality {
        Relation::Equivalent
    } else {
        Relation::Subtype
    };
    (deriver.solver.work_limit, deriver.literal.work_limit) = (*work, *work);
    let derivation = deriver.derive(judgement, relation, 0);
    *work = work.saturating_sub(deriver.solver.work + deriver.literal.work);
    derivation
}

/// Whether each of two types is a subtype of the other, as they stand.
pub fn are_equivalent(left: &Type, right: &Type) -> bool {
    Solver::frozen(Switches::NONE).surely_holds(left, right, Relation::Equivalent)
}

/// Whether `sub <: sup` holds as the types stand.
pub(crate) fn is_subtype(Judgement { sub, sup }: &Judgement, without: Switches) -> bool {
    Solver::frozen(without).surely_holds(sub, sup, Relation::Subtype)
}

struct Deriver {
    solver: Solver<'static>,
    /// It unfolds nothing, so that S-Refl hides no unfolding.
    literal: Solver<'static>,
    /// The judgements that the one being derived is a premise of.
    assumed: FxHashSet<(usize, usize, Relation)>,
    how: Deriving,
}

impl Deriver {
    fn derive(&mut self, judgement: Judgement, relation: Relation, depth: usize) -> Derivation {
        let Judgement { sub, sup } = &judgement.clone();
        let mut derivation = Derivation {
            judgement,
            rule: Ok(Rule::SRefl),
            premises: Vec::new(),
            holds: true,
            is_cut: false,
        };
        self.how.size = self.how.size.saturating_sub(1);
        let minds_order = self.how.minds_order && relation == Relation::Subtype;
        if self.literal.surely_holds(sub, sup, Relation::Equivalent)
            && (!minds_order || sub.has_layout_of(sup))
        {
            return derivation;
        }
        let key = self.solver.key(sub, sup, relation);
        if key.is_some_and(|key| self.assumed.contains(&key)) {
            derivation.rule = Ok(Rule::SAssumption);
            return derivation;
        }
        let (rule, premises) = match self.solver.rule(sub, sup, relation) {
            Ok(found) => found,
            Err(reason) => {
                (derivation.rule, derivation.holds) = (Err(reason), false);
                return derivation;
            }
        };
        derivation.rule = Ok(rule);
        let is_too_large = depth >= self.how.depth || self.how.size < premises.len();
        if self.solver.is_exhausted() || !premises.is_empty() && is_too_large {
            derivation.holds = self.solver.surely_holds(sub, sup, relation);
            derivation.is_cut = true;
            return derivation;
        }
        if let Some(key) = key {
            self.assumed.insert(key);
        }
        let relation = self.solver.relation_of_premises(rule, relation);
        for (part, sub, sup) in premises {
            let premise =
                with_stack(|| self.derive(Judgement { sub, sup }, relation.at(&part), depth + 1));
            derivation.holds = premise.holds;
            derivation.premises.push((part, premise));
            if !derivation.holds {
                break;
            }
        }
        if let Some(key) = key {
            self.assumed.remove(&key);
        }
        derivation
    }
}
