//! Recognises the values that hold one other term, in each way that they are written.

use lamlens_core::expr::{Coercion, Expr, ExprKind};
use lamlens_hir::Builtin;

/// What a variant, a package or an iso-recursive `fold` holds.
pub(super) fn wrapped(term: &Expr) -> Option<&Expr> {
    match term.kind() {
        ExprKind::Pack { term, .. } => Some(term),
        ExprKind::Apply(function, content)
            if let ExprKind::Fold(Coercion { is_iso: true, .. }) = function.kind() =>
        {
            Some(content)
        }
        _ => tagged(term).map(|(_, payload)| payload),
    }
}

pub(super) fn tagged(term: &Expr) -> Option<(&str, &Expr)> {
    match term.kind() {
        ExprKind::Variant(label, payload) => Some((label, payload)),
        ExprKind::Apply(function, payload)
            if let ExprKind::Builtin(injection @ (Builtin::Inl | Builtin::Inr)) =
                function.kind() =>
        {
            Some((injection.name(), payload))
        }
        _ => None,
    }
}
