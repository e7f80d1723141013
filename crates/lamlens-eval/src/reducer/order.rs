//! The congruence rules: which part of a term is reduced first, under each strategy.

use lamlens_core::expr::{Coercion, Expr, ExprKind};
use lamlens_hir::{Builtin, Rule, Strategy};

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

    pub(super) fn next_strict_part(&self) -> Option<(usize, Rule)> {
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
    pub(super) fn next_inner_part(&self) -> Option<(usize, Rule)> {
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
        ExprKind::Apply(inner, _) => inner.as_builtin() == Some(Builtin::TimesFloat),
        _ => false,
    }
}

fn congruence(kind: &ExprKind, part: usize) -> Rule {
    let either = |first: Rule, second: Rule| if part == 0 { first } else { second };
    match kind {
        ExprKind::Apply(function, _) if part == 1 => match function.kind() {
            ExprKind::Builtin(Builtin::Succ) => Rule::ESucc,
            ExprKind::Builtin(Builtin::Pred) => Rule::EPred,
            ExprKind::Builtin(Builtin::IsZero) => Rule::EIsZero,
            ExprKind::Builtin(Builtin::Fix) => Rule::EFix,
            ExprKind::Builtin(Builtin::Ref) | ExprKind::Allocator(_) => Rule::ERef,
            ExprKind::Builtin(Builtin::Raise) => Rule::ERaise1,
            ExprKind::Builtin(Builtin::Inl) => Rule::EInl,
            ExprKind::Builtin(Builtin::Inr) => Rule::EInr,
            ExprKind::Fold(_) => Rule::EFld,
            ExprKind::Unfold(_) => Rule::EUnfld,
            _ => Rule::EApp2,
        },
        ExprKind::Apply(..) => Rule::EApp1,
        ExprKind::Let { .. } => Rule::ELet,
        ExprKind::If(..) => Rule::EIf,
        ExprKind::Try(..) => Rule::ETry,
        ExprKind::Case(..) => Rule::ECase,
        ExprKind::Operator(..) => either(Rule::EOp1, Rule::EOp2),
        ExprKind::Deref(_) => Rule::EDeref,
        ExprKind::Assign(..) => either(Rule::EAssign1, Rule::EAssign2),
        ExprKind::Sequence(_) => Rule::ESeq,
        ExprKind::Record { fields, .. } if part == fields.len() => Rule::EExtn2,
        ExprKind::Record {
            is_extension: true, ..
        } => Rule::EExtn1,
        ExprKind::Record { .. } => Rule::ERcd,
        ExprKind::Project(..) => Rule::EProj,
        ExprKind::Restrict(..) => Rule::ERestrict,
        ExprKind::Variant(..) => Rule::EVariant,
        ExprKind::Ascribe(..) => Rule::EAscribe1,
        ExprKind::Compose { .. } => Rule::EComp2,
        ExprKind::TypeApply(..) => Rule::ETApp,
        ExprKind::TypeLambda(..) => Rule::ETAbs,
        ExprKind::Pack { .. } => Rule::EPack,
        ExprKind::Unpack { .. } => Rule::EUnpack,
        _ => Rule::EAbs,
    }
}
