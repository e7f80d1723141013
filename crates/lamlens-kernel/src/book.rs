//! Where TAPL's figures are narrower or wider than our rules: its further values, and its names for special cases.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::State;
use lamlens_hir::{Builtin, Literal};

use crate::system::System;
use crate::terms::spelt;

impl System {
    /// Under one of TAPL's calculi, `succ 0` is a spelling of `1`, and `inl v as T` of `inl v`.
    pub fn has_values_of_book(&self) -> bool {
        self.settings.calculus.is_some() && !self.settings.is_blackboard()
    }

    /// The book has those as values, and the reducer takes a step from each. This takes those steps.
    /// `None` if there are none.
    pub fn with_values_of_book(&self, state: &State) -> Option<State> {
        let cells = state.store.iter();
        let settled = State {
            term: self.settled(&state.term),
            store: Vec::from_iter(cells.map(|(cell, content)| (*cell, self.settled(content)))),
        };
        let is_same = settled.terms().zip(state.terms()).all(|(a, b)| a.is(b));
        (!is_same).then_some(settled)
    }

    fn settled(&self, term: &Expr) -> Expr {
        if !self.spend(1) {
            return term.clone();
        }
        let term = term.map(|_, part| self.settled(part));
        match term.kind() {
            ExprKind::Apply(function, argument)
                if function.as_builtin() == Some(Builtin::Succ)
                    && let ExprKind::Literal(Literal::Nat(n)) = self.unfolded(argument).kind() =>
            {
                ExprKind::Literal(Literal::Nat(n + 1_u32)).into()
            }
            ExprKind::Ascribe(inner, _)
                if let variant = spelt(inner)
                    && matches!(variant.kind(), ExprKind::Variant(..))
                    && self.is_value(&variant) =>
            {
                variant
            }
            _ => term,
        }
    }
}

/// Whether a term is of the special case that a rule's name stands for, as `t.1` is for T-Proj1.
pub fn fits_spelling(spelling: &str, term: &Expr) -> bool {
    let is_error = |it: &Expr| it.as_builtin() == Some(Builtin::Error);
    let is_raised = |it: &Expr| matches!(it.bare().kind(), ExprKind::Apply(raise, _) if raise.as_builtin() == Some(Builtin::Raise));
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
    match spelling {
        "T-Proj1" | "E-Proj1" | "E-PairBeta1" => projected == Some("1"),
        "T-Proj2" | "E-Proj2" | "E-PairBeta2" => projected == Some("2"),
        "T-Pair" => first_of_pair.is_some(),
        "E-Pair1" => first_of_pair.is_some_and(|first| !first.is_value()),
        "E-Pair2" => {
            first_of_pair.is_some_and(|first| first.is_value() || first.kind().parts().is_empty())
        }
        "E-AppErr1" => applied.is_some_and(|it| is_error(it.0)),
        "E-AppErr2" => applied.is_some_and(|it| !is_error(it.0) && is_error(it.1)),
        "E-AppRaise1" => applied.is_some_and(|it| is_raised(it.0)),
        "E-AppRaise2" => applied.is_some_and(|it| !is_raised(it.0) && is_raised(it.1)),
        _ => true,
    }
}
