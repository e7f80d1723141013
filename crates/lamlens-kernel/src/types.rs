//! Types, up to abbreviations, the names of bound variables and β. The order of fields counts, and a `μ` is
//! not its unfolding. The error type is a `?`, and is like any.

use std::sync::Arc;

use lamlens_hir::Sort;
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Abstract, Field, Origin, Parameter, Type, TypeKind};

use crate::system::System;

pub(crate) fn any() -> Type {
    Type::error()
}

pub(crate) fn new(kind: TypeKind) -> Type {
    Type::new(kind, Origin::Unknown)
}

pub(crate) fn variable_of(variable: &Arc<Abstract>) -> Type {
    new(TypeKind::Abstract(variable.clone()))
}

pub(crate) fn arrow(parameter: &Type, result: &Type) -> Type {
    Type::arrow(parameter.clone(), result.clone(), Origin::Unknown)
}

/// The fields of a record or the cases of a variant, and the variable that stands for further ones.
pub(crate) struct Row {
    pub(crate) fields: Vec<Field>,
    pub(crate) tail: Option<Type>,
}

impl Row {
    pub(crate) fn get(&self, label: &str) -> Option<&Type> {
        Some(&self.fields.iter().find(|field| field.label == label)?.ty)
    }

    /// Takes out the first field with this label.
    pub(crate) fn remove(&mut self, label: &str) -> Option<Type> {
        let at = self.fields.iter().position(|field| field.label == label)?;
        Some(self.fields.remove(at).ty)
    }

    pub(crate) fn into_record(self) -> Type {
        Type::record(self.fields, self.tail, Origin::Unknown)
    }
}

impl System {
    /// The type, with the abbreviations and the redexes at its head worked out.
    pub(crate) fn head(&self, ty: &Type) -> Type {
        let ty = ty.expanded();
        match ty.kind() {
            TypeKind::Apply(operator, argument) if self.spend(1) => {
                let operator = with_stack(|| self.head(operator));
                match operator.kind() {
                    TypeKind::Operator(_, body) => {
                        with_stack(|| self.head(&self.opened(body, argument)))
                    }
                    TypeKind::Error => operator,
                    _ => Type::new(TypeKind::Apply(operator, argument.clone()), ty.origin()),
                }
            }
            _ => ty.clone(),
        }
    }

    /// `[X ↦ argument] body`
    pub(crate) fn opened(&self, body: &Type, argument: &Type) -> Type {
        self.spend(u64::from(body.size().min(1000)));
        body.with_argument(argument)
    }

    /// `[X ↦ μX. T]T`
    pub(crate) fn unfolding(&self, ty: &Type) -> Option<Type> {
        match self.head(ty).kind() {
            TypeKind::Recursive(_, body) => Some(self.opened(body, ty)),
            TypeKind::Error => Some(any()),
            _ => None,
        }
    }

    /// `B U` for `X U`, where `X <: B`.
    pub(crate) fn promoted(&self, ty: &Type) -> Option<Type> {
        match self.head(ty).kind() {
            TypeKind::Abstract(variable) => Some(variable.bound.clone()),
            TypeKind::Apply(operator, argument) => {
                let operator = with_stack(|| self.promoted(operator))?;
                Some(new(TypeKind::Apply(operator, argument.clone())))
            }
            _ => None,
        }
    }

    pub(crate) fn record(&self, ty: &Type) -> Option<Row> {
        let (mut fields, mut rest) = (Vec::new(), self.head(ty));
        loop {
            let tail = match rest.kind() {
                TypeKind::Record(own, tail) => {
                    self.spend(own.len() as u64);
                    fields.extend_from_slice(own);
                    tail.as_ref().map(|tail| self.head(tail))
                }
                TypeKind::Variable(variable) if variable.sort == Sort::Record => break,
                TypeKind::Error if !fields.is_empty() => break,
                _ => return None,
            };
            let Some(tail) = tail else {
                return Some(Row { fields, tail: None });
            };
            rest = tail;
        }
        let tail = Some(rest);
        Some(Row { fields, tail })
    }

    pub(crate) fn variant(&self, ty: &Type) -> Option<Row> {
        match self.head(ty).kind() {
            TypeKind::Variant(cases, tail) => Some(Row {
                fields: cases.clone(),
                tail: tail.clone(),
            }),
            _ => None,
        }
    }

    pub(crate) fn fresh_variable(&self, parameter: &Arc<Parameter>) -> Type {
        let top = Type::top(&parameter.kind, Origin::Unknown);
        Type::at_level(self.fresh() as usize, parameter.clone(), top, 0)
    }

    pub fn are_same(&self, one: &Type, other: &Type) -> bool {
        self.same_types(one, other).is_ok()
    }

    /// The error has the parts of `written` that lead to the difference, innermost first.
    pub(crate) fn same_types(&self, wanted: &Type, written: &Type) -> Result<(), Vec<Type>> {
        if wanted.expanded().address() == written.expanded().address() {
            return Ok(());
        }
        let pairs = self.parts_to_compare(wanted, written);
        let mut pairs = pairs.ok_or_else(|| vec![written.clone()])?.into_iter();
        let compared = pairs.try_for_each(|(a, b)| with_stack(|| self.same_types(&a, &b)));
        compared.map_err(|mut parts| {
            parts.push(written.clone());
            parts
        })
    }

    /// `None` if the two have different constructors.
    pub(crate) fn parts_to_compare(&self, one: &Type, other: &Type) -> Option<Vec<(Type, Type)>> {
        use TypeKind::*;
        let (one, other) = (self.head(one), self.head(other));
        let pair = |a: &Type, b: &Type| (a.clone(), b.clone());
        let under = |parameter, a: &Type, b: &Type| {
            let variable = self.fresh_variable(parameter);
            (self.opened(a, &variable), self.opened(b, &variable))
        };
        Some(match (one.kind(), other.kind()) {
            _ if !self.spend(1) => return None,
            (Error, _) | (_, Error) => Vec::new(),
            (Arrow(a, b), Arrow(c, d)) | (Apply(a, b), Apply(c, d)) => vec![pair(a, c), pair(b, d)],
            (Cell(ours, a), Cell(theirs, b)) if ours == theirs => vec![pair(a, b)],
            (Record(..), Record(..)) => in_step(self.record(&one)?, self.record(&other)?)?,
            (Variant(..), Variant(..)) => in_step(self.variant(&one)?, self.variant(&other)?)?,
            (Quantified(ours, x, a, b), Quantified(theirs, y, c, d))
                if ours == theirs && x.kind == y.kind =>
            {
                vec![pair(a, c), under(x, b, d)]
            }
            (Recursive(x, a), Recursive(y, b)) | (Operator(x, a), Operator(y, b))
                if x.kind == y.kind =>
            {
                vec![under(x, a, b)]
            }
            (Abstract(x), Abstract(y)) if x.id == y.id => Vec::new(),
            // A definition's `α` becomes the item's, as if its text stood there.
            (Variable(x), Variable(y))
                if x.id == y.id || x.written.is_some() && x.written == y.written =>
            {
                Vec::new()
            }
            (leaf @ (Top | Bot | Unit | Bool | Nat | Float | String | Base(..)), same)
                if leaf == same =>
            {
                Vec::new()
            }
            _ => return None,
        })
    }
}

/// The fields and the tails, if the labels are the same and in the same order.
pub(crate) fn in_step(one: Row, other: Row) -> Option<Vec<(Type, Type)>> {
    let labels = |row: &Row| Vec::from_iter(row.fields.iter().map(|field| field.label.clone()));
    if labels(&one) != labels(&other) || one.tail.is_some() != other.tail.is_some() {
        return None;
    }
    let fields = (one.fields.into_iter().zip(other.fields)).map(|(a, b)| (a.ty, b.ty));
    Some(fields.chain(one.tail.zip(other.tail)).collect())
}
