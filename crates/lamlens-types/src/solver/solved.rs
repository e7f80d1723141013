//! Applies the solutions to a type: the substitution of TAPL chapter 22.

use rustc_hash::FxHashMap;

use crate::ty::{Type, TypeKind};
use lamlens_syntax::with_stack;

use super::Solver;

/// The result of [`Solver::solved_with`] for each shared node. It holds the node, so that its
/// address stays its own.
pub type Memo = FxHashMap<usize, (Type, Type)>;

impl Solver<'_> {
    /// `ty` with every solved unknown replaced.
    pub fn solved(&mut self, ty: &Type) -> Type {
        self.solved_with(ty, &mut Memo::default())
    }

    /// As [`solved`](Self::solved), keeping shared parts shared: the time is that of the graph, not
    /// of the tree.
    pub fn solved_with(&mut self, ty: &Type, memo: &mut Memo) -> Type {
        if self.infers_recursion() {
            self.solved_graph(ty, memo)
        } else {
            self.solved_tree(ty, memo)
        }
    }

    /// As [`solved_with`](Self::solved_with), but a constructor that a rule has seen stays at the
    /// head, though a `μ` there would be shorter.
    pub(crate) fn solved_parts(&mut self, ty: &Type, memo: &mut Memo) -> Type {
        let solved = self.solved_with(ty, memo);
        match (solved.kind(), ty.kind()) {
            (_, TypeKind::Recursive(..) | TypeKind::Variable(_)) => solved,
            (TypeKind::Recursive(..), kind) => {
                Type::new(kind.map(|part| self.solved_with(part, memo)), ty.origin())
            }
            _ => solved,
        }
    }

    /// For a type from which no cycle of solutions can be reached.
    pub(super) fn solved_tree(&mut self, ty: &Type, memo: &mut Memo) -> Type {
        let ty = self.follow(ty).into_owned();
        if !ty.has_variables() || matches!(ty.kind(), TypeKind::Variable(_)) {
            return ty;
        }
        if let Some((_, solved)) = memo.get(&ty.address()) {
            return solved.clone();
        }
        if !self.spend_on_copy(ty.kind()) {
            return Type::error();
        }
        if let TypeKind::Abstract(variable) = ty.kind() {
            let bound = with_stack(|| self.solved_with(&variable.bound, memo));
            let solved = Type::new(TypeKind::Abstract(variable.with_bound(bound)), ty.origin());
            memo.insert(ty.address(), (ty, solved.clone()));
            return solved;
        }
        let kind = ty
            .kind()
            .map(|part| with_stack(|| self.solved_tree(part, memo)));
        let is_unchanged = kind
            .parts()
            .map(Type::address)
            .eq(ty.kind().parts().map(Type::address));
        let solved = if is_unchanged {
            ty.clone()
        } else {
            Type::new(kind, ty.origin())
        };
        memo.insert(ty.address(), (ty, solved.clone()));
        solved
    }
}
