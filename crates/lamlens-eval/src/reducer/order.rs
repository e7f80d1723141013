//! The congruence rules: which part of a term is reduced first, under each strategy.

use lamlens_core::expr::{Coercion, Expr, ExprKind};
use lamlens_hir::{Builtin, Rule, Strategy};

use super::Reducer;
use super::forms::wrapped;
use crate::arithmetic::{decisive_operand, is_binary};

impl Reducer<'_> {
    fn is_by_value(&self) -> bool {
        self.world.strategy.is_by_value()
    }

    /// Whether this is a value under the strategy.
    pub(super) fn is_result(&self, mut expr: &Expr) -> bool {
        while !expr.is_value() && self.world.strategy != Strategy::Value {
            match wrapped(expr) {
                Some(payload) if self.is_by_value() => expr = payload,
                Some(_) => return true,
                None => return matches!(expr.kind(), ExprKind::Record { tail: None, .. }),
            }
        }
        expr.is_value() || self.world.is_declared_free(expr)
    }

    /// Whether the focus needs this part to be a result before any rule applies to the whole.
    fn is_strict_in(&self, part: usize) -> bool {
        match self.focus.kind() {
            ExprKind::Apply(function, _) if part == 1 => {
                self.is_by_value() || needs_argument(function)
            }
            ExprKind::Operator(operator, ..) => part == 0 || decisive_operand(*operator).is_none(),
            ExprKind::Apply(..) | ExprKind::Assign(..) => true,
            ExprKind::If(..) | ExprKind::Sequence(_) | ExprKind::Try(..) => part == 0,
            ExprKind::Deref(_)
            | ExprKind::Project(..)
            | ExprKind::Restrict(..)
            | ExprKind::TypeApply(..)
            | ExprKind::Ascribe(..) => true,
            ExprKind::Unpack { .. } => part == 0,
            // Otherwise a pattern says how much it needs.
            ExprKind::Case(..)
            | ExprKind::PatternLet(..)
            | ExprKind::Let { .. }
            | ExprKind::Variant(..)
            | ExprKind::Pack { .. } => part == 0 && self.is_by_value(),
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
        Some((part, congruence(self.focus.kind(), part)?))
    }

    /// The next part of a term whose head is settled. Only normal order goes under a binder, or
    /// into a stuck term.
    pub(super) fn next_inner_part(&self) -> Option<(usize, Rule)> {
        let kind = self.focus.kind();
        let is_normal = self.world.strategy == Strategy::Normal;
        let part = match kind {
            _ if (self.focus.is_value() || self.world.is_blackboard) && !is_normal => return None,
            // The left of `∘` means nothing until the environment is a record.
            ExprKind::Compose { .. } => self.progress.next_part.max(1),
            _ => self.progress.next_part,
        };
        kind.parts().get(part)?;
        Some((part, congruence(kind, part)?))
    }
}

/// A predefined function needs its argument under every strategy, unless it only tags it.
fn needs_argument(function: &Expr) -> bool {
    match function.kind() {
        ExprKind::Builtin(builtin) => !matches!(builtin, Builtin::Inl | Builtin::Inr),
        ExprKind::Unfold(Coercion { is_iso, .. }) => *is_iso,
        ExprKind::Apply(inner, _) => inner.as_builtin().is_some_and(is_binary),
        _ => false,
    }
}

/// The rule that reduces within this part. `None` if there is no such rule.
pub(super) fn congruence(kind: &ExprKind, part: usize) -> Option<Rule> {
    use ExprKind::*;
    let either = |first: Rule, second: Rule| if part == 0 { first } else { second };
    Some(match kind {
        Apply(function, _) if part == 1 => argument_rule(function),
        Apply(..) => Rule::EApp1,
        Let { .. } | PatternLet(..) | LetRec { .. } => Rule::ELet,
        If(..) => Rule::EIf,
        Try(..) => Rule::ETry,
        Case(..) => Rule::ECase,
        Operator(..) => either(Rule::EOp1, Rule::EOp2),
        Deref(_) => Rule::EDeref,
        Assign(..) => either(Rule::EAssign1, Rule::EAssign2),
        Sequence(_) => Rule::ESeq,
        Record { fields, .. } if part == fields.len() => Rule::EExtn2,
        Record {
            is_extension: true, ..
        } => Rule::EExtn1,
        Record { .. } => Rule::ERcd,
        Project(..) => Rule::EProj,
        Restrict(..) => Rule::ERestrict,
        Variant(..) => Rule::EVariant,
        Ascribe(..) => Rule::EAscribe1,
        Compose { .. } => Rule::EComp2,
        TypeApply(..) => Rule::ETApp,
        TypeLambda(..) => Rule::ETAbs,
        Pack { .. } => Rule::EPack,
        Unpack { .. } => Rule::EUnpack,
        Lambda(..) | PatternLambda(..) | Mu(..) => Rule::EAbs,
        // Their parts are not terms of the program.
        Label(..) | Search { .. } | Instance(..) | Identity(..) | Marked(_) => return None,
        Local(_) | Global(..) | Plain(_) | Builtin(_) | Allocator(_) | Literal(_) | Location(_)
        | Shared(_) | Hole(_) | Inert(_) | Fold(_) | Unfold(_) | Type(_) | Elided => return None,
    })
}

/// The book has a rule for the argument of each predefined function.
fn argument_rule(function: &Expr) -> Rule {
    match function.kind() {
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
    }
}
