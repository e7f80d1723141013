//! Where TAPL's figures are narrower or wider than our rules: its further values, and its names for special cases.
//!
//! The reducer takes a step from `succ 0` to `1`, and from `inl v as T` to `inl v`. With the book's values, those
//! are no steps, and each pair is two spellings of one term.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::State;
use lamlens_hir::{Builtin, Literal, Rule};

use crate::system::System;
use crate::terms::spelt;

impl System {
    /// At first, it has them under one of TAPL's calculi.
    pub fn has_values_of_book(&self) -> bool {
        self.values_of_book.get()
    }

    /// Does something with the reducer's values in place of the book's, or the other way round.
    pub fn with_other_values<T>(&self, work: impl FnOnce() -> T) -> T {
        self.values_of_book.update(|own| !own);
        let result = work();
        self.values_of_book.update(|own| !own);
        result
    }

    /// From here on, its steps are those of a trace.
    pub fn use_values_of_reducer(&self) {
        self.values_of_book.set(false);
    }

    /// Whether a step of the reducer is none of the book.
    pub(crate) fn only_respells(&self, rule: Rule, redex: &Expr) -> bool {
        self.has_values_of_book()
            && match rule {
                Rule::EOp => is_successor(redex),
                Rule::EAscribe => annotated_variant(redex).is_some(),
                _ => false,
            }
    }

    /// The other spelling of a term, if that has the form of `other`.
    pub(crate) fn respelt(&self, term: &Expr, other: &Expr) -> Option<Expr> {
        match other.kind() {
            _ if !self.has_values_of_book() => None,
            ExprKind::Variant(..) => annotated_variant(term),
            _ if is_successor(other) => Some(Expr::applied(Builtin::Succ, predecessor(term)?)),
            _ => None,
        }
    }

    /// The reducer drops a variant's type. One that is still written must be one that was there.
    pub(crate) fn was_annotated(&self, written: &Expr, before: Option<&State>) -> bool {
        let ExprKind::Ascribe(_, ty) = written.kind() else {
            return true;
        };
        let definitions = self.definitions.values();
        let texts = definitions.flat_map(|it| it.text.iter().chain(&it.value));
        let mut pending = Vec::from_iter(before.into_iter().flat_map(State::terms).chain(texts));
        while let Some(part) = pending.pop().filter(|_| self.spend(1)) {
            if let ExprKind::Ascribe(_, own) = part.kind()
                // Some steps may have put a type for a variable.
                && (self.are_same(own, ty) || own.newest_local() > 0)
            {
                return true;
            }
            pending.extend(part.kind().parts());
        }
        false
    }

    /// Whether a term is of the special case that a rule's name stands for, as `t.1` is for T-Proj1.
    pub fn fits_spelling(&self, spelling: &str, term: &Expr) -> bool {
        let is_error = |it: &Expr| it.as_builtin() == Some(Builtin::Error);
        let first_of_pair = term.fields().and_then(|fields| match fields {
            [(one, first), (two, _)] if one == "1" && two == "2" => Some(first),
            _ => None,
        });
        let projected = match term.bare().kind() {
            ExprKind::Project(_, label) => Some(label.as_str()),
            _ => None,
        };
        let applied = match term.bare().kind() {
            ExprKind::Apply(function, argument) => Some((function, argument)),
            _ => None,
        };
        let is_raised = |it: &Expr| is_application_of(Builtin::Raise, it);
        match spelling {
            "T-Proj1" | "E-Proj1" | "E-PairBeta1" => projected == Some("1"),
            "T-Proj2" | "E-Proj2" | "E-PairBeta2" => projected == Some("2"),
            "T-Pair" => first_of_pair.is_some(),
            "E-Pair1" => first_of_pair.is_some_and(|first| !self.is_value(first)),
            "E-Pair2" => first_of_pair.is_some_and(|first| self.is_value(first)),
            "E-AppErr1" => applied.is_some_and(|it| is_error(it.0)),
            "E-AppErr2" => applied.is_some_and(|it| !is_error(it.0) && is_error(it.1)),
            "E-AppRaise1" => applied.is_some_and(|it| is_raised(it.0)),
            "E-AppRaise2" => applied.is_some_and(|it| !is_raised(it.0) && is_raised(it.1)),
            "E-RaiseRaise" => is_raised(term) && applied.is_some_and(|it| is_raised(it.1)),
            _ => true,
        }
    }
}

fn is_application_of(builtin: Builtin, term: &Expr) -> bool {
    matches!(term.bare().kind(), ExprKind::Apply(function, _) if function.as_builtin() == Some(builtin))
}

fn is_successor(term: &Expr) -> bool {
    is_application_of(Builtin::Succ, term)
}

/// Of a numeral that is not `0`.
pub(crate) fn predecessor(numeral: &Expr) -> Option<Expr> {
    match numeral.kind() {
        ExprKind::Literal(Literal::Nat(n)) if !n.is_zero() => {
            Some(ExprKind::Literal(Literal::Nat(n - 1_u32)).into())
        }
        _ => None,
    }
}

/// The `<l=t>` of `<l=t> as T`.
pub(crate) fn annotated_variant(term: &Expr) -> Option<Expr> {
    match term.bare().kind() {
        ExprKind::Ascribe(inner, _) => {
            Some(spelt(inner)).filter(|it| matches!(it.kind(), ExprKind::Variant(..)))
        }
        _ => None,
    }
}
