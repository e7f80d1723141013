//! Which way values flow through the parts of a function's type.

use lamlens_hir::Quantifier;
use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::ty::{Origin, Position, Type, TypeKind};
use crate::work::COST_OF_RULE;

/// Where the values of a part of a function's type come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Flow {
    /// From the arguments of the call itself.
    Given,
    /// From the function.
    Returned,
    /// From whoever has what the function returned.
    Taken,
}

impl Flow {
    fn at(self, position: Position) -> Vec<Flow> {
        match (position, self) {
            (Position::Produced, _) => vec![self],
            (Position::Consumed, Flow::Returned) => vec![Flow::Taken],
            (Position::Consumed, _) => vec![Flow::Returned],
            (Position::Both, _) => vec![Flow::Returned, Flow::Taken],
        }
    }
}

impl Checker<'_> {
    /// Whether a polymorphic function can flow this way through these types. An abstract type may
    /// hide one.
    pub(super) fn may_carry_polymorphism(&mut self, types: Vec<(Type, Flow)>, way: Flow) -> bool {
        let is_abstract = |kind: &TypeKind| matches!(kind, TypeKind::Abstract(_));
        (types.iter()).any(|(ty, _)| self.solver.solved(ty).any(is_abstract))
            || self.has_part(types, |part, flow| {
                flow == way && matches!(part.kind(), TypeKind::Quantified(Quantifier::All, ..))
            })
    }

    /// Whether a part of these types passes a test, looking under binders and at bounds too.
    pub(super) fn has_part(
        &mut self,
        mut pending: Vec<(Type, Flow)>,
        test: impl Fn(&Type, Flow) -> bool,
    ) -> bool {
        // Holding each part keeps its address its own.
        let mut seen = FxHashMap::default();
        while let Some((ty, flow)) = pending.pop().filter(|_| self.solver.spend(COST_OF_RULE)) {
            let head = self.solver.reduced(&ty).into_owned();
            if seen.insert((head.address(), flow), head.clone()).is_some() {
                continue;
            }
            if test(&head, flow) {
                return true;
            }
            for (part, position) in self.parts_in_position(&head) {
                let flows = flow.at(position).into_iter();
                pending.extend(flows.map(|flow| (part.clone(), flow)));
            }
        }
        false
    }

    /// The types directly inside a reduced type, with its binder opened or unfolded.
    fn parts_in_position(&mut self, head: &Type) -> Vec<(Type, Position)> {
        let mut opened = |parameter, body| {
            let variable = self.solver.fresh(parameter, None, Origin::Unknown);
            (self.solver.open(body, &variable), Position::Produced)
        };
        match head.kind() {
            TypeKind::Quantified(_, parameter, bound, body) => {
                vec![(bound.clone(), Position::Both), opened(parameter, body)]
            }
            TypeKind::Operator(parameter, body) => vec![opened(parameter, body)],
            TypeKind::Recursive(..) => {
                Vec::from_iter((self.solver.unfolding(head)).map(|ty| (ty, Position::Produced)))
            }
            TypeKind::Abstract(variable) => vec![(variable.bound.clone(), Position::Produced)],
            kind => (kind.parts().enumerate())
                .map(|(index, part)| (part.clone(), Position::Produced.of_part(kind, index)))
                .collect(),
        }
    }
}
