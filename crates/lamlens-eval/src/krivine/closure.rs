//! Closures: a term, and the substitutions that the reducer would have made in it.
//!
//! A closure is two words, and is copied freely. Whatever is larger is on the heap, by its [`Id`].

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal, Spelling};

use super::arena::Id;

/// The innermost binding, which leads to the others.
pub(super) type Environment = Option<Id>;

/// What a variable stands for.
#[derive(Clone, Copy)]
pub(super) enum Closure<'a> {
    /// A term, evaluated or not, with its free variables.
    Term(&'a Expr, Environment),
    /// `fix` of this λ.
    Fix(&'a Expr, Environment),
    /// `letrec … in x` for this member of this group.
    Member(&'a Expr, u16, Environment),
    Bool(bool),
    Nat(u64),
    /// Any other result of an operation.
    Literal(Id),
    Data(Data),
    /// By need, the argument that this binding holds.
    Shared(Id),
    /// In normal order, the variable of a λ whose body is being reduced.
    Free(LocalId),
}

/// A value that has parts, such as a record or a variant, with a closure for each.
#[derive(Clone, Copy)]
pub(super) struct Data {
    pub(super) form: Form,
    pub(super) parts: Id,
    /// All its parts are values.
    pub(super) is_value: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Record,
    Variant(Spelling),
    /// `inl t` or `inr t`, or a function such as `div` with the first of its two arguments.
    Applied(Builtin),
}

impl Closure<'_> {
    /// Stands in for what is not needed any more, and keeps nothing alive.
    pub(super) const VACANT: Self = Closure::Bool(false);

    /// Whether call by value has nothing left to do here.
    pub(super) fn is_value(self) -> bool {
        match self {
            Closure::Term(term, _) => is_value(term),
            Closure::Bool(_) | Closure::Nat(_) | Closure::Literal(_) => true,
            Closure::Data(data) => data.is_value,
            Closure::Fix(..) | Closure::Member(..) | Closure::Shared(_) | Closure::Free(_) => false,
        }
    }

    pub(super) fn as_builtin(self) -> Option<Builtin> {
        match self {
            Closure::Term(term, _) => term.as_builtin(),
            _ => None,
        }
    }

    pub(super) fn as_bool(self) -> Option<bool> {
        match self {
            Closure::Bool(truth) => Some(truth),
            Closure::Term(term, _) if let ExprKind::Literal(Literal::Bool(truth)) = term.kind() => {
                Some(*truth)
            }
            _ => None,
        }
    }

    /// `None` also for a number that doesn't fit a word.
    pub(super) fn as_nat(self) -> Option<u64> {
        match self {
            Closure::Nat(number) => Some(number),
            Closure::Term(term, _) if let ExprKind::Literal(Literal::Nat(number)) = term.kind() => {
                number.try_into().ok()
            }
            _ => None,
        }
    }
}

/// A free variable is no value here, since normal order must go on past it.
fn is_value(term: &Expr) -> bool {
    term.is_value() && !matches!(term.kind(), ExprKind::Plain(_))
}

pub(super) fn is_injection(function: Builtin) -> bool {
    matches!(function, Builtin::Inl | Builtin::Inr)
}
