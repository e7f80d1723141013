//! Under `#unsound`, hands a value's suspects on to whatever comes out of it or goes into it. A
//! value that gets a term stuck then carries the use that let it through.

use lamlens_core::expr::{Expr, ExprKind};

use super::rules::wrapped;

/// A redex in which the suspects of the values have been handed on, or `None` if they have none.
pub(super) fn handed_on(redex: &Expr) -> Option<Expr> {
    let parts = redex.kind().parts();
    if parts.iter().all(|part| part.suspects().is_empty()) {
        return None;
    }
    let redex = redex.map(|_, part| opened(part));
    Some(match redex.kind() {
        ExprKind::Apply(target, given) | ExprKind::Assign(target, given) => {
            let given = given.clone().suspecting(&target.suspects().letting_in());
            redex.with_part(1, &given).suspecting(target.suspects())
        }
        ExprKind::Deref(source) | ExprKind::TypeApply(source, _) => {
            redex.clone().suspecting(source.suspects())
        }
        _ => redex,
    })
}

/// A record or a variant whose contents have its suspects.
fn opened(value: &Expr) -> Expr {
    let is_data = matches!(value.kind(), ExprKind::Record { .. }) || wrapped(value).is_some();
    if is_data {
        value.map(|_, part| part.clone().suspecting(value.suspects()))
    } else {
        value.clone()
    }
}
