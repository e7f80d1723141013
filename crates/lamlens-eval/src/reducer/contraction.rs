//! A step that has been found, and not yet taken.

use lamlens_core::expr::Expr;
use lamlens_hir::Rule;
use lamlens_types::ty::Type;

pub(super) struct Contraction {
    pub(super) rule: Rule,
    pub(super) result: Expr,
    pub(super) effect: Effect,
}

pub(super) enum Effect {
    None,
    Allocate(Expr, Option<Type>),
    Write(usize, Expr),
    Share(Vec<Expr>),
}

impl Contraction {
    pub(super) fn new(rule: Rule, result: impl Into<Expr>) -> Contraction {
        Contraction {
            rule,
            result: result.into(),
            effect: Effect::None,
        }
    }

    pub(super) fn with(self, effect: Effect) -> Contraction {
        Contraction { effect, ..self }
    }
}
