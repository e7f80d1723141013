//! What E-LetRec asks of a `letrec` of several names, which the evaluators must answer alike.

use lamlens_core::expr::{Binding, Expr, ExprKind};

/// The member whose name is all of the group's body, if there is no member to run first.
pub(crate) fn selected_member(bindings: &[Binding], terms: &[Expr], body: &Expr) -> Option<usize> {
    let ExprKind::Local(id) = *body.bare().kind() else {
        return None;
    };
    let member = bindings.iter().position(|binding| binding.id == id)?;
    terms.iter().all(Expr::is_value).then_some(member)
}

/// Any other member may have work or effects in it, and is run once for the group's body.
pub(crate) fn is_lambda(member: &Expr) -> bool {
    matches!(
        member.kind(),
        ExprKind::Lambda(..) | ExprKind::PatternLambda(..) | ExprKind::TypeLambda(..)
    )
}
