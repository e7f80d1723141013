//! The order in which an item's type variables get their names, so that each has one name wherever
//! it is shown.

use lamlens_hir::{Item, Name};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::ty::{Type, TypeKind, Variable, VariableId};

#[derive(Clone, Debug, Default)]
pub struct Naming {
    /// The names that the author wrote, which no other variable may take.
    pub written: Vec<Name>,
    /// Those of the item's own type come first.
    pub order: Vec<Variable>,
    /// Other ids for those: the unknowns that were later merged with them, and their numbers in the
    /// signature.
    pub aliases: Vec<(VariableId, Variable)>,
}

impl Checker<'_> {
    /// It has no aliases.
    pub(super) fn naming(&mut self) -> Naming {
        let facts = &self.facts;
        let own = match self.body.item {
            Item::Definition { binder, .. } => facts.idents.get(binder.name),
            Item::Unpack(unpacking) => facts.idents.get(unpacking.name),
            Item::Term(term) | Item::Group(term) | Item::Infer(term) => facts.terms.get(term),
            _ => None,
        };
        let mut pending: Vec<Type> = facts.ambient.iter().chain(own).cloned().collect();
        pending.extend(facts.idents.values().cloned());
        pending.extend(facts.terms.values().chain(facts.used_at.values()).cloned());
        pending.reverse();
        let (mut order, mut visited) = (Vec::new(), FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let ty = self.solver.follow(&ty);
            if !ty.has_variables() || !visited.insert(ty.address()) {
                continue;
            }
            if let TypeKind::Variable(variable) = ty.kind() {
                order.push(variable.clone());
            }
            let first = pending.len();
            pending.extend(ty.kind().parts().cloned());
            pending[first..].reverse();
        }
        let written = self.body.type_variables.iter();
        Naming {
            written: written.map(|variable| variable.name.clone()).collect(),
            order,
            aliases: Vec::new(),
        }
    }

    /// The naming for the types in a summary, whose signature numbers these variables. `None` if
    /// naming them as they appear would do.
    pub(super) fn naming_for_summary(&mut self, exported: &[Variable]) -> Option<Box<Naming>> {
        let problems = self.report.problems.iter();
        let mut shown = problems.flat_map(|problem| problem.kind.types());
        if self.body.type_variables.is_empty() && !shown.any(Type::has_variables) {
            return None;
        }
        let mut aliases = self.solver.merged_variables();
        aliases.extend((0..).map(VariableId).zip(exported.iter().cloned()));
        Some(Box::new(Naming {
            aliases,
            ..self.naming()
        }))
    }
}
