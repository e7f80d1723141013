//! Decides where a term needs parentheses.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Operator, Quantifier};
use lamlens_syntax::operators::{ASSIGN, COMPOSE, Precedence as Level};
use lamlens_types::ty::{Type, TypeKind};

use super::{Enclosure, Next, Printer, injection};
use crate::Notation;

impl Printer<'_, '_> {
    pub(super) fn level(&self, expr: &Expr) -> Level {
        use ExprKind::*;
        let kind = expr.kind();
        match kind {
            Marked(inner) => self.level(inner),
            Variant(..) if let Some(spine) = self.spine(expr) => spine.level(),
            Mu(..) if self.style.notation == Notation::Ascii => Level::Application,
            Lambda(..) | Mu(..) | Let { .. } => Level::Open,
            PatternLambda(..) | PatternLet(..) | LetRec { .. } => Level::Open,
            If(..) | Try(..) | Case(..) => Level::Open,
            TypeLambda(..) | Unpack { .. } => Level::Open,
            TypeApply(..) | Fold(_) | Unfold(_) => Level::Application,
            Assign(..) => ASSIGN.precedence,
            Compose { .. } => COMPOSE.precedence,
            Record {
                is_extension: true, ..
            } => Level::Extension,
            Operator(operator, ..) => operator.infix().precedence,
            Apply(..) if self.hidden_injection(kind).is_none() => Level::Application,
            Ascribe(term, _) if injection(term.bare().kind()).is_some() => Level::Application,
            Deref(_) => Level::Deref,
            Local(_) | Label(..) | Global(..) | Plain(_) | Builtin(_) | Allocator(_)
            | Instance(..) | Identity(..) | Literal(_) | Location(_) | Shared(_) | Hole(_)
            | Inert(_) | Apply(..) | Sequence(_) | Project(..) | Restrict(..) | Variant(..)
            | Ascribe(..) | Type(_) | Elided => Level::Postfix,
            Search { .. } | Record { .. } | Pack { .. } => Level::Postfix,
        }
    }

    /// For a term that stands where one of level `context` may, and before `next`.
    pub(super) fn needs_parentheses(&self, expr: &Expr, context: Level, next: Next) -> bool {
        match (self.level(expr), expr.bare().kind()) {
            (_, ExprKind::Operator(Operator::Above | Operator::AtLeast, ..))
                if self.enclosure == Enclosure::Variant =>
            {
                true
            }
            (_, ExprKind::Operator(Operator::Below, ..)) if next == Next::Angle => true,
            (_, ExprKind::Case(..)) if next == Next::Bar => true,
            // In a judgement more can go on a type: `x as Nat < 0 : Bool` starts like a variant.
            _ if self.types.reads_back && next != Next::Nothing && ends_in_type(expr).is_some() => {
                true
            }
            _ if next == Next::TypeOperator && ends_in_type(expr).is_some() => true,
            // The type could take the argument as its own.
            _ if next == Next::Argument && ends_in_type(expr).is_some_and(may_take_argument) => {
                true
            }
            // These may be an operator's last operand. A λ could be a last argument too, but no
            // book writes it so.
            (Level::Open, _) => {
                !matches!(next, Next::Nothing | Next::Bar) || context > Level::Application
            }
            (level, _) => level < context,
        }
    }
}

/// The type after the `as` of an ascription or a package.
fn ends_in_type(expr: &Expr) -> Option<&Type> {
    match expr.bare().kind() {
        ExprKind::Ascribe(_, ty) | ExprKind::Pack { ty, .. } => Some(ty),
        _ => None,
    }
}

/// Whether a type ends in an application, or in a binder's body.
fn may_take_argument(mut ty: &Type) -> bool {
    while let TypeKind::Arrow(_, result) = ty.kind() {
        ty = result;
    }
    matches!(
        ty.kind(),
        TypeKind::Apply(..) | TypeKind::Recursive(..) | TypeKind::Quantified(Quantifier::All, ..)
    )
}
