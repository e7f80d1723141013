//! Tells which closures are values, and what they hold.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Builtin, Literal};

use super::environment::Closure;

impl Closure<'_> {
    pub(super) fn is_value(&self) -> bool {
        match self {
            Closure::Term(term, _) => is_value(term),
            Closure::Literal(_) => true,
            Closure::Fix(..) | Closure::Member(..) | Closure::Shared(_) | Closure::Free(_) => false,
        }
    }
}

/// The values that the machine knows.
pub(super) fn is_value(term: &Expr) -> bool {
    matches!(
        term.kind(),
        ExprKind::Lambda(..)
            | ExprKind::Literal(_)
            | ExprKind::Builtin(
                Builtin::Unit
                    | Builtin::Succ
                    | Builtin::Pred
                    | Builtin::IsZero
                    | Builtin::Not
                    | Builtin::Fix
            )
    )
}

pub(super) fn as_builtin(value: &Closure<'_>) -> Option<Builtin> {
    match value {
        Closure::Term(term, _) if let ExprKind::Builtin(builtin) = term.kind() => Some(*builtin),
        _ => None,
    }
}

pub(super) fn as_literal<'c>(value: &'c Closure<'_>) -> Option<&'c Literal> {
    match value {
        Closure::Literal(literal) => Some(literal),
        Closure::Term(term, _) if let ExprKind::Literal(literal) = term.kind() => Some(literal),
        _ => None,
    }
}
