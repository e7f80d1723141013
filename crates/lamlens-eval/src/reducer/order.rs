//! The congruence rules: which part of a term is reduced first, under each strategy.

use lamlens_core::expr::{Coercion, Expr, ExprKind};
use lamlens_hir::{Builtin, Strategy};

use super::Reducer;

impl Reducer<'_> {
    fn is_by_value(&self) -> bool {
        self.world.strategy.is_by_value()
    }

    /// Whether this is a value under the strategy.
    pub(super) fn is_result(&self, mut expr: &Expr) -> bool {
        while !expr.is_value() && self.world.strategy != Strategy::Value {
            match super::rules::wrapped(expr) {
                Some(payload) if self.is_by_value() => expr = payload,
                Some(_) => return true,
                None => return matches!(expr.kind(), ExprKind::Record { tail: None, .. }),
            }
        }
        expr.is_value()
    }

    /// Whether the focus needs this part to be a result before any rule applies to the whole.
    fn is_strict_in(&self, part: usize) -> bool {
        match self.focus.kind() {
            ExprKind::Apply(function, _) if part == 1 => {
                self.is_by_value() || needs_argument(function)
            }
            ExprKind::Apply(..) | ExprKind::Operator(..) | ExprKind::Assign(..) => true,
            ExprKind::If(..) | ExprKind::Case(..) | ExprKind::Sequence(_) | ExprKind::Try(..) => {
                part == 0
            }
            ExprKind::Deref(_)
            | ExprKind::Project(..)
            | ExprKind::Restrict(..)
            | ExprKind::TypeApply(..)
            | ExprKind::Ascribe(..) => true,
            ExprKind::Unpack { .. } => part == 0,
            ExprKind::Let { .. } | ExprKind::Variant(..) | ExprKind::Pack { .. } => {
                part == 0 && self.is_by_value()
            }
            ExprKind::Record { fields, .. } => {
                part == fields.len() || self.world.strategy == Strategy::Value
            }
            ExprKind::Compose { .. } => part == 1,
            _ => false,
        }
    }

    pub(super) fn next_strict_part(&self) -> Option<(usize, &'static str)> {
        let mut parts = self
            .focus
            .kind()
            .parts()
            .into_iter()
            .enumerate()
            .skip(self.progress.next_part);
        let (part, _) =
            parts.find(|&(index, part)| self.is_strict_in(index) && !self.is_result(part))?;
        Some((part, congruence(self.focus.kind(), part)))
    }

    /// The next part of a term whose head is settled. Only normal order goes under a binder, or
    /// into a stuck term.
    pub(super) fn next_inner_part(&self) -> Option<(usize, &'static str)> {
        let kind = self.focus.kind();
        let is_normal = self.world.strategy == Strategy::Normal;
        let part = match kind {
            _ if self.focus.is_value() && !is_normal => return None,
            ExprKind::Instance(..) | ExprKind::Search { .. } | ExprKind::Label(..) => return None,
            // The left of `∘` means nothing until the environment is a record.
            ExprKind::Compose { .. } => self.progress.next_part.max(1),
            _ => self.progress.next_part,
        };
        (part < kind.parts().len()).then(|| (part, congruence(kind, part)))
    }
}

/// A predefined function needs its argument under every strategy, unless it only tags it.
fn needs_argument(function: &Expr) -> bool {
    match function.kind() {
        ExprKind::Builtin(builtin) => !matches!(builtin, Builtin::Inl | Builtin::Inr),
        ExprKind::Unfold(Coercion { is_iso, .. }) => *is_iso,
        ExprKind::Apply(inner, _) => matches!(inner.kind(), ExprKind::Builtin(Builtin::TimesFloat)),
        _ => false,
    }
}

fn congruence(kind: &ExprKind, part: usize) -> &'static str {
    let either = |first: &'static str, second: &'static str| if part == 0 { first } else { second };
    match kind {
        ExprKind::Apply(function, _) if part == 1 => match function.kind() {
            ExprKind::Builtin(Builtin::Succ) => "E-Succ",
            ExprKind::Builtin(Builtin::Pred) => "E-Pred",
            ExprKind::Builtin(Builtin::IsZero) => "E-IsZero",
            ExprKind::Builtin(Builtin::Fix) => "E-Fix",
            ExprKind::Builtin(Builtin::Ref) | ExprKind::Allocator(_) => "E-Ref",
            ExprKind::Builtin(Builtin::Raise) => "E-Raise1",
            ExprKind::Builtin(Builtin::Inl) => "E-Inl",
            ExprKind::Builtin(Builtin::Inr) => "E-Inr",
            ExprKind::Fold(_) => "E-Fld",
            ExprKind::Unfold(_) => "E-Unfld",
            _ => "E-App2",
        },
        ExprKind::Apply(..) => "E-App1",
        ExprKind::Let { .. } => "E-Let",
        ExprKind::If(..) => "E-If",
        ExprKind::Try(..) => "E-Try",
        ExprKind::Case(..) => "E-Case",
        ExprKind::Operator(..) => either("E-Op1", "E-Op2"),
        ExprKind::Deref(_) => "E-Deref",
        ExprKind::Assign(..) => either("E-Assign1", "E-Assign2"),
        ExprKind::Sequence(_) => "E-Seq",
        ExprKind::Record { fields, .. } if part == fields.len() => "E-Extn2",
        ExprKind::Record {
            is_extension: true, ..
        } => "E-Extn1",
        ExprKind::Record { .. } => "E-Rcd",
        ExprKind::Project(..) => "E-Proj",
        ExprKind::Restrict(..) => "E-Restrict",
        ExprKind::Variant(..) => "E-Variant",
        ExprKind::Ascribe(..) => "E-Ascribe1",
        ExprKind::Compose { .. } => "E-Comp2",
        ExprKind::TypeApply(..) => "E-TApp",
        ExprKind::TypeLambda(..) => "E-TAbs",
        ExprKind::Pack { .. } => "E-Pack",
        ExprKind::Unpack { .. } => "E-Unpack",
        _ => "E-Abs",
    }
}
