//! Reads the fields of a record value.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::Name;

pub(super) fn fields(term: &Expr) -> Option<&[(Name, Expr)]> {
    if let ExprKind::Record {
        fields, tail: None, ..
    } = term.kind()
    {
        Some(fields)
    } else {
        None
    }
}

pub(super) fn field<'e>(record: &'e Expr, label: &Name) -> Option<&'e Expr> {
    fields(record)?
        .iter()
        .find(|(other, _)| other == label)
        .map(|(_, value)| value)
}
