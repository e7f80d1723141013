//! What is known of a term's values: one shape for each of its branches.

use lamlens_core::expr::{Binding, Expr, LocalId};
use lamlens_hir::{Builtin, Cell};
use lamlens_types::ty::Type;

use crate::model::{Ty, take};

/// With none, it is `Bot`.
pub(super) type Shapes = Vec<Shape>;

#[derive(Clone, Default)]
pub(super) struct Locals {
    pub(super) terms: Vec<(LocalId, Shapes)>,
    /// What each type variable in scope stands for.
    types: Vec<(Ty, Ty)>,
}

impl Locals {
    /// A variable that is not in scope stays, and is equal to no other type.
    pub(super) fn substituted(&self, ty: &Ty) -> Ty {
        ty.replaced(0, &mut |part, _| {
            self.types
                .iter()
                .rfind(|known| known.0 == *part)
                .map(|known| known.1.clone())
        })
    }

    pub(super) fn ty(&self, ty: &Type) -> Ty {
        self.substituted(&Ty::of(ty))
    }

    pub(super) fn annotation(&self, binding: &Binding) -> Option<Ty> {
        binding.annotation.as_ref().map(|ty| self.ty(ty))
    }

    pub(super) fn with_terms(&self, bindings: &[Binding], bound: Vec<Shapes>) -> Locals {
        let mut inner = self.clone();
        inner
            .terms
            .extend(bindings.iter().map(|it| it.id).zip(bound));
        inner
    }

    pub(super) fn with_type(&self, variable: &Ty, ty: &Ty) -> Locals {
        let mut inner = self.clone();
        inner.types.push((variable.clone(), ty.clone()));
        inner
    }
}

#[derive(Clone)]
pub(super) enum Shape {
    Unknown,
    Atom(String),
    Cell(Cell, Ty),
    Record {
        fields: Vec<(String, Shapes)>,
        is_open: bool,
    },
    Tagged(String, Shapes),
    Function(Ty, Shapes),
    /// A λ whose parameter, of this type, has variables.
    Polymorphic(Ty, Expr, Locals),
    Predefined(Builtin),
    /// A term of a binder's type, or of a type variable.
    Typed(Ty),
    /// `λX. t`, with its variable.
    Generic(Ty, Expr, Locals),
}

pub(super) fn shapes(ty: &Ty) -> Shapes {
    vec![match ty {
        Ty::Atom(name) if name == "Bot" => return Vec::new(),
        Ty::Variant(cases, _) => {
            return cases
                .iter()
                .map(|(label, ty)| Shape::Tagged(label.clone(), shapes(ty)))
                .collect();
        }
        Ty::Atom(name) => Shape::Atom(name.clone()),
        Ty::Var(_) => Shape::Unknown,
        Ty::Binder(..) | Ty::Bound(_) | Ty::Abstract(_) | Ty::Apply(..) => Shape::Typed(ty.clone()),
        Ty::Arrow(parameter, result) => Shape::Function(*parameter.clone(), shapes(result)),
        Ty::Cell(kind, content) => Shape::Cell(*kind, *content.clone()),
        Ty::Record(fields, tail) => Shape::Record {
            fields: fields
                .iter()
                .map(|(label, ty)| (label.clone(), shapes(ty)))
                .collect(),
            is_open: tail.is_some(),
        },
    }]
}

pub(super) fn exposed(shape: &Shape) -> Shapes {
    match shape {
        Shape::Typed(ty) if let Some(next) = ty.unfolded().or(ty.promoted()) => {
            shapes(&next).iter().flat_map(exposed).collect()
        }
        _ => vec![shape.clone()],
    }
}

pub(super) fn fits(sub: &Ty, sup: &Ty) -> bool {
    sub.is_below_given(sup, |sub, sup| {
        [sub, sup].into_iter().any(|ty| {
            matches!(
                ty,
                Ty::Var(_) | Ty::Record(_, Some(_)) | Ty::Variant(_, Some(_))
            )
        })
    })
}

/// What `eliminate` gives for each of the shapes.
pub(super) fn each(
    all: &Shapes,
    mut eliminate: impl FnMut(&Shape) -> Option<Shapes>,
) -> Option<Shapes> {
    let results = all.iter().flat_map(exposed).map(|ref shape| {
        if let Shape::Unknown = shape {
            Some(vec![Shape::Unknown])
        } else {
            eliminate(shape)
        }
    });
    Some(results.collect::<Option<Vec<_>>>()?.concat())
}

/// A record's newest field of a label, and the record without it.
pub(super) fn split(shape: &Shape, label: &str) -> Option<[Shapes; 2]> {
    let Shape::Record {
        mut fields,
        is_open,
    } = shape.clone()
    else {
        return None;
    };
    let field = take(&mut fields, label).or(is_open.then(|| vec![Shape::Unknown]))?;
    Some([field, vec![Shape::Record { fields, is_open }]])
}
