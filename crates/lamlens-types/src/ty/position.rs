//! Variance: whether a part of a type describes values that come out of a term, or go into it.

use lamlens_hir::Cell;

use super::TypeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Position {
    /// Covariant
    Produced,
    /// Contravariant
    Consumed,
    /// Invariant
    Both,
}

impl Position {
    pub(crate) fn opposite(self) -> Position {
        match self {
            Position::Produced => Position::Consumed,
            Position::Consumed => Position::Produced,
            Position::Both => Position::Both,
        }
    }

    /// The position of one of the [parts](TypeKind::parts) of a type that is in this position. That
    /// of a `μ`'s body would depend on where its variable is, so it counts as invariant.
    pub(crate) fn of_part(self, kind: &TypeKind, index: usize) -> Position {
        match (kind, index) {
            (TypeKind::Arrow(..), 0) | (TypeKind::Cell(Cell::Sink, _), _) => self.opposite(),
            (TypeKind::Arrow(..) | TypeKind::Quantified(..), 1)
            | (TypeKind::Record(..) | TypeKind::Variant(..) | TypeKind::Cell(Cell::Source, _), _) => {
                self
            }
            (TypeKind::Apply(operator, _), 1) if operator.is_list_operator() => self,
            _ => Position::Both,
        }
    }
}
