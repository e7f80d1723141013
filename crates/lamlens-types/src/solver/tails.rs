//! When a variant gets a tail, and when it loses it again.

use lamlens_hir::Sort;
use lamlens_syntax::with_stack;
use rustc_hash::FxHashSet;

use super::Solver;
use crate::ty::{Field, Origin, Position, Type, TypeKind, Variable, VariableId};

/// Inside a larger type than this, no variant is looked for. Widening finds it if it matters.
const MAX_SEARCHED: u32 = 64;

/// Whether [`Solver::opened`] would change `ty`.
pub(super) fn can_open(ty: &Type) -> bool {
    match ty.kind() {
        TypeKind::Variant(cases, None) if !is_sum(cases) => true,
        _ if ty.size() > MAX_SEARCHED => false,
        TypeKind::Variant(fields, _) | TypeKind::Record(fields, _) => {
            fields.iter().any(|field| can_open(&field.ty))
        }
        TypeKind::Arrow(_, result) => can_open(result),
        _ => false,
    }
}

/// `A + B` has all the labels that it will ever have.
fn is_sum(cases: &[Field]) -> bool {
    let has = |label: &str| cases.iter().any(|case| case.label == label);
    cases.len() == 2 && has("inl") && has("inr")
}

impl Solver<'_> {
    /// A supertype of `ty` in which the variants that it produces have fresh tails.
    pub(super) fn opened(&mut self, ty: &Type) -> Type {
        if !can_open(ty) || !self.spend_on_copy(ty.kind()) {
            return ty.clone();
        }
        // A switched-off rule may keep the parts of a record or a function from changing.
        let may_open_parts = self.has_all_subtyping();
        let mut each = |fields: &[Field]| -> Vec<Field> {
            let opened = |field: &Field| field.with_type(with_stack(|| self.opened(&field.ty)));
            fields.iter().map(opened).collect()
        };
        let kind = match ty.kind() {
            TypeKind::Variant(cases, None) if !is_sum(cases) => {
                TypeKind::Variant(each(cases), Some(self.unknown_cases(ty.origin())))
            }
            TypeKind::Variant(cases, tail) => TypeKind::Variant(each(cases), tail.clone()),
            _ if !may_open_parts => return ty.clone(),
            TypeKind::Record(fields, tail) => TypeKind::Record(each(fields), tail.clone()),
            TypeKind::Arrow(parameter, result) => {
                TypeKind::Arrow(parameter.clone(), self.opened(result))
            }
            _ => return ty.clone(),
        };
        Type::new(kind, ty.origin())
    }

    /// Closes each tail of the binding just left that stands only where values are produced. There
    /// subsumption can add any case that the tail could.
    pub(crate) fn close_produced_tails(&mut self, ty: &Type) {
        if !self.has_made_tails || !self.has_all_subtyping() {
            return;
        }
        let mut consumed = Consumed::default();
        self.find_consumed(ty, Position::Produced, &mut consumed);
        for variable in self.free_variables(ty) {
            if self.is_generalisable(&variable) && !consumed.variables.contains(&variable.id) {
                self.close_tail(&variable);
            }
        }
    }

    /// Closes every tail but these.
    pub(crate) fn close_other_tails(&mut self, kept: &FxHashSet<VariableId>) {
        for index in 0..self.table.len() as u64 {
            let ty = self.entry(VariableId(self.namespace | index)).ty;
            if let TypeKind::Variable(variable) = ty.kind()
                && !kept.contains(&variable.id)
            {
                self.close_tail(variable);
            }
        }
    }

    fn close_tail(&mut self, variable: &Variable) {
        if variable.sort == Sort::Variant && variable.written.is_none() {
            self.solve_fresh(variable, &Type::variant(Vec::new(), None, Origin::Unknown));
        }
    }

    fn find_consumed(&mut self, ty: &Type, position: Position, found: &mut Consumed) {
        let ty = self.follow(ty).into_owned();
        if !ty.has_variables() || !self.spend(2) || !found.visited.insert((ty.address(), position))
        {
            return;
        }
        let mut visit = |part: &Type, position: Position| {
            with_stack(|| self.find_consumed(part, position, found));
        };
        match ty.kind() {
            TypeKind::Variable(_) if position == Position::Produced => {}
            TypeKind::Variable(variable) => _ = found.variables.insert(variable.id),
            TypeKind::Abstract(variable) => visit(&variable.bound, Position::Both),
            kind => {
                for (index, part) in kind.parts().enumerate() {
                    visit(part, position.of_part(kind, index));
                }
            }
        }
    }
}

/// The variables that stand somewhere where values are consumed.
#[derive(Default)]
struct Consumed {
    variables: FxHashSet<VariableId>,
    visited: FxHashSet<(usize, Position)>,
}
