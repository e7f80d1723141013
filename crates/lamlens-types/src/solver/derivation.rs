//! Subtyping derivations, made by the same rules that decide subtyping, for types in which nothing
//! more is solved.

use lamlens_hir::settings::Switches;
use lamlens_syntax::with_stack;

use super::Solver;
use super::subtype::{Judgement, Part, Reason, Relation, Rule};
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

pub fn derive(judgement: Judgement, mut how: Deriving) -> Derivation {
    let mut solver = Solver {
        is_frozen: true,
        ..Solver::new(0, how.without, &|| ())
    };
    solver.derive(
        judgement,
        if how.needs_equality {
            Relation::Equivalent
        } else {
            Relation::Subtype
        },
        0,
        &mut how,
    )
}

/// Whether each of two types is a subtype of the other, as they stand.
pub fn are_equivalent(left: &Type, right: &Type) -> bool {
    Solver {
        is_frozen: true,
        ..Solver::new(0, Switches::default(), &|| ())
    }
    .holds(left, right, Relation::Equivalent)
}

impl Solver<'_> {
    fn derive(
        &mut self,
        judgement: Judgement,
        relation: Relation,
        depth: usize,
        how: &mut Deriving,
    ) -> Derivation {
        let Judgement { sub, sup } = &judgement.clone();
        let mut derivation = Derivation {
            judgement,
            rule: Ok(Rule::Refl),
            premises: Vec::new(),
            holds: true,
            is_cut: false,
        };
        how.size = how.size.saturating_sub(1);
        let minds_order = how.minds_order && relation == Relation::Subtype;
        if self.holds(sub, sup, Relation::Equivalent) && (!minds_order || sub.has_layout_of(sup)) {
            return derivation;
        }
        let (rule, premises) = match self.rule(sub, sup, relation) {
            Ok(found) => found,
            Err(reason) => {
                return Derivation {
                    rule: Err(reason),
                    holds: false,
                    ..derivation
                };
            }
        };
        derivation.rule = Ok(rule);
        if !premises.is_empty() && (depth >= how.depth || how.size < premises.len()) {
            return Derivation {
                holds: self.holds(sub, sup, relation),
                is_cut: true,
                ..derivation
            };
        }
        let relation = self.relation_of_premises(rule, relation);
        for (part, sub, sup) in premises {
            let premise =
                with_stack(|| self.derive(Judgement { sub, sup }, relation, depth + 1, how));
            derivation.holds = premise.holds;
            derivation.premises.push((part, premise));
            if !derivation.holds {
                break;
            }
        }
        derivation
    }
}
