//! What typing tells the analysis of coverage: which values there are at each place that patterns look at.

use indexmap::IndexMap;
use lamlens_hir::{Brackets, Name, Spelling};
use lamlens_syntax::with_stack;
use rustc_hash::FxBuildHasher;

use crate::solver::Solver;
use crate::solver::rows::Row;
use crate::ty::Type;

pub(super) type ByLabel<T> = IndexMap<Name, T, FxBuildHasher>;

pub(super) enum Values {
    /// No pattern looks at them, or there are none.
    Unseen,
    Unit,
    Bool,
    Nat,
    String,
    /// With the fields that some pattern names.
    Record(Brackets, ByLabel<Values>),
    Variant(Spelling, ByLabel<Values>, Tail),
}

/// What a variant has besides the cases that it lists.
pub(super) enum Tail {
    Nothing,
    /// A variable that was written, and so any label.
    Written,
    Unknown(Type),
}

impl Tail {
    pub(super) fn of(tail: Option<Type>, solver: &Solver<'_>) -> Tail {
        match tail {
            None => Tail::Nothing,
            Some(tail) if solver.as_unknown(&tail).is_none() => Tail::Written,
            Some(tail) => Tail::Unknown(tail),
        }
    }
}

impl Values {
    /// Reads each unknown tail again, since a later column of the same type may have given it labels, or
    /// closed it. Those that are still unknown are added to `unknown`.
    pub(super) fn refresh(&mut self, solver: &mut Solver<'_>, unknown: &mut Vec<Type>) {
        if let Values::Variant(_, cases, tail) = self
            && let Tail::Unknown(old) = tail
        {
            let Row { fields, tail: new } = solver.cases(old);
            for case in fields {
                cases.entry(case.label).or_insert(Values::Unseen);
            }
            *tail = Tail::of(new, solver);
            if let Tail::Unknown(new) = tail {
                unknown.push(new.clone());
            }
        }
        if let Values::Record(_, parts) | Values::Variant(_, parts, _) = self {
            for part in parts.values_mut() {
                with_stack(|| part.refresh(solver, unknown));
            }
        }
    }
}
