//! Types as they are written.

use la_arena::Idx;

use crate::kind::Kind;
use crate::names::{IdentId, Name};

pub type TypeId = Idx<TypeExpr>;

/// `X`, `X<:T` or `X::K`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeBinder {
    pub name: IdentId,
    pub bound: Option<TypeId>,
    /// It is `*` if none is written. A bound has a kind of its own.
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Ref,
    Source,
    Sink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `∀`
    All,
    /// `∃`
    Some,
}

#[derive(Debug, PartialEq, Eq)]
pub enum TypeExpr {
    Named(Name),
    /// A name that a binder in this item gives.
    Local(IdentId),
    /// An index into [`Body::type_variables`].
    Variable(usize),
    Arrow(TypeId, TypeId),
    Cell(Cell, TypeId),
    Record(Vec<(IdentId, TypeId)>, Option<TypeId>),
    Variant(Vec<(IdentId, TypeId)>, Option<TypeId>),
    Quantified(Quantifier, TypeBinder, TypeId),
    Recursive(TypeBinder, TypeId),
    Operator(TypeBinder, TypeId),
    Apply(TypeId, TypeId),
    Broken,
}

impl TypeExpr {
    /// The variable of a `∀`, `∃`, `μ` or `λ`, and the body that sees it.
    pub fn binder(&self) -> Option<(&TypeBinder, TypeId)> {
        match self {
            TypeExpr::Quantified(_, binder, body)
            | TypeExpr::Recursive(binder, body)
            | TypeExpr::Operator(binder, body) => Some((binder, *body)),
            _ => None,
        }
    }

    /// The types directly inside, in the order that they are written.
    pub fn parts(&self) -> Vec<TypeId> {
        match *self {
            TypeExpr::Named(_) | TypeExpr::Local(_) | TypeExpr::Variable(_) | TypeExpr::Broken => {
                Vec::new()
            }
            TypeExpr::Arrow(a, b) | TypeExpr::Apply(a, b) => vec![a, b],
            TypeExpr::Cell(_, content) => vec![content],
            TypeExpr::Record(ref fields, tail) | TypeExpr::Variant(ref fields, tail) => {
                fields.iter().map(|&(_, ty)| ty).chain(tail).collect()
            }

            TypeExpr::Quantified(_, ref binder, body)
            | TypeExpr::Recursive(ref binder, body)
            | TypeExpr::Operator(ref binder, body) => {
                binder.bound.into_iter().chain([body]).collect()
            }
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenVariable {
    pub name: Name,
    /// How many `let` bindings hold all its occurrences. It belongs to the innermost.
    pub depth: u32,
    pub sort: Sort,
}

/// What a type variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Type,
    Record,
    /// The further cases of a variant. Such a variable stands only as a tail.
    Variant,
}
