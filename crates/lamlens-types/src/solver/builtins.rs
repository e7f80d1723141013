//! The types of the predefined names.

use lamlens_hir::{Builtin, Cell, Switch, Switches};

use super::{Solver, Subject};
use crate::ty::{Field, Origin, Scheme, Type, TypeKind};

impl Solver<'_> {
    /// `payload` is what exceptions carry, if that is known. `id`, `fold` and `unfold` have no
    /// one type, and get an unknown.
    pub fn builtin_scheme(
        &mut self,
        builtin: Builtin,
        payload: Option<Type>,
        at: Origin,
    ) -> Scheme {
        let ty = |kind: TypeKind| Type::new(kind, at);
        let arrow = |parameter: Type, result: Type| Type::arrow(parameter, result, at);
        let (has_subtyping, mut quantified) = (!self.without.has(Switch::Sub), Vec::new());
        let mut any = || {
            let unknown = self.unknown(Subject::Other, at);
            if let Some(variable) = self.as_unknown(&unknown).cloned() {
                quantified.push(variable);
            }
            unknown
        };
        let general = match builtin {
            Builtin::Unit => ty(TypeKind::Unit),
            Builtin::Error if has_subtyping => ty(TypeKind::Bot),
            Builtin::Error | Builtin::Id | Builtin::Fold | Builtin::Unfold => any(),
            Builtin::Succ | Builtin::Pred => arrow(ty(TypeKind::Nat), ty(TypeKind::Nat)),
            Builtin::IsZero => arrow(ty(TypeKind::Nat), ty(TypeKind::Bool)),
            Builtin::Not => arrow(ty(TypeKind::Bool), ty(TypeKind::Bool)),
            Builtin::Div | Builtin::Mod => arrow(
                ty(TypeKind::Nat),
                arrow(ty(TypeKind::Nat), ty(TypeKind::Nat)),
            ),
            Builtin::TimesFloat => arrow(
                ty(TypeKind::Float),
                arrow(ty(TypeKind::Float), ty(TypeKind::Float)),
            ),
            Builtin::Raise => arrow(payload.unwrap_or_else(&mut any), any()),
            Builtin::Fix => {
                let a = any();
                arrow(arrow(a.clone(), a.clone()), a)
            }
            Builtin::Ref => {
                let a = any();
                arrow(a.clone(), ty(TypeKind::Cell(Cell::Ref, a)))
            }
            Builtin::Inl | Builtin::Inr => {
                let (payload, other) = (any(), any());
                arrow(payload.clone(), sum(builtin, payload, other, at))
            }
        };
        Scheme::new(quantified, general)
    }
}

/// The scheme of a predefined name, apart from any item.
pub fn scheme_of_builtin(builtin: Builtin, payload: &Type) -> Scheme {
    let mut solver = Solver::new(0, Switches::of(&[Switch::Sub]), &|| {});
    solver.builtin_scheme(builtin, Some(payload.clone()), Origin::Unknown)
}

/// `payload + other` for `inl`, and `other + payload` for `inr`.
pub(crate) fn sum(injection: Builtin, payload: Type, other: Type, origin: Origin) -> Type {
    let (left, right) = if injection == Builtin::Inl {
        (payload, other)
    } else {
        (other, payload)
    };
    let cases = [("inl", left), ("inr", right)].map(|(label, ty)| Field::new(label, ty, origin));
    Type::variant(cases.into(), None, origin)
}
