//! Under `#unsound`, copies a value's [suspects](lamlens_core::suspects) to whatever comes out of it
//! or goes into it. If `c : Ref Nat` is used as a `Ref Top`, then `c := true` marks the `true` with
//! that use, which is what a stuck `succ !c` then reports.

use lamlens_core::expr::{Expr, ExprKind};

use super::forms::wrapped;

/// A redex in which the suspects of the values have been propagated, or `None` if they have none.
pub(super) fn propagated(redex: &Expr) -> Option<Expr> {
    let parts = redex.kind().parts();
    if parts.iter().all(|part| part.suspects().is_empty()) {
        return None;
    }
    let redex = redex.map(|_, part| with_marked_parts(part));
    Some(match redex.kind() {
        ExprKind::Apply(target, given) | ExprKind::Assign(target, given) => {
            let given = given.clone().with_suspects(&target.suspects().as_input());
            redex.with_part(1, &given).with_suspects(target.suspects())
        }
        ExprKind::Deref(source) | ExprKind::TypeApply(source, _) => {
            redex.clone().with_suspects(source.suspects())
        }
        _ => redex,
    })
}

/// A record or a variant whose contents have its suspects.
fn with_marked_parts(value: &Expr) -> Expr {
    let is_data = matches!(value.kind(), ExprKind::Record { .. }) || wrapped(value).is_some();
    if is_data {
        value.map(|_, part| part.clone().with_suspects(value.suspects()))
    } else {
        value.clone()
    }
}
