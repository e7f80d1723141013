//! The types of the operators, and of the predefined functions that have only one.

use lamlens_hir::{Builtin, Operator};

use super::{Ty, arrow, atom};

/// The types that both operands may have, and that of the result.
pub(crate) fn operator_types(operator: Operator) -> (&'static [&'static str], &'static str) {
    use Operator::*;
    match operator {
        Add | Subtract | Multiply => (&["Nat"], "Nat"),
        Below | AtMost | Above | AtLeast => (&["Nat"], "Bool"),
        Equal | Unequal => (&["Nat", "Bool", "String"], "Bool"),
        And | Or => (&["Bool"], "Bool"),
        Append => (&["String"], "String"),
    }
}

pub(crate) fn simple_type_of(builtin: Builtin) -> Option<Ty> {
    let binary = |name| arrow(atom(name), arrow(atom(name), atom(name)));
    Some(match builtin {
        Builtin::Succ | Builtin::Pred => arrow(atom("Nat"), atom("Nat")),
        Builtin::IsZero => arrow(atom("Nat"), atom("Bool")),
        Builtin::Not => arrow(atom("Bool"), atom("Bool")),
        Builtin::Div | Builtin::Mod => binary("Nat"),
        Builtin::TimesFloat => binary("Float"),
        _ => return None,
    })
}
