//! `List T`, which is no new kind of type, but a predefined abbreviation of `μL. <nil:Unit, cons:{T, L}>`.

use std::sync::{Arc, LazyLock};

use lamlens_hir::{CONS, ItemId, Kind, NIL};

use super::{Field, Origin, Parameter, Type, TypeKind};

pub const LIST: &str = "List";

/// `λT. μL. <nil:Unit, cons:{T, L}>`
static DEFINITION: LazyLock<Type> = LazyLock::new(|| {
    let new = |kind: TypeKind| Type::new(kind, Origin::Unknown);
    let variable = |name: &str| {
        let (name, kind) = (name.into(), Kind::STAR);
        Arc::new(Parameter { name, kind })
    };
    let cases = cases(&new(TypeKind::Bound(1)), &new(TypeKind::Bound(0)));
    let list = TypeKind::Recursive(variable("L"), new(TypeKind::Variant(cases, None)));
    new(TypeKind::Operator(variable("T"), new(list)))
});

fn cases(element: &Type, list: &Type) -> Vec<Field> {
    let unit = Type::new(TypeKind::Unit, Origin::Unknown);
    let pair = Type::pair(element, list, Origin::Unknown);
    [(NIL, unit), (CONS, pair)]
        .map(|(label, ty)| Field::new(label, ty, Origin::Unknown))
        .into()
}

impl Type {
    /// `List` by itself, of kind `* ⇒ *`.
    pub fn list_operator(origin: impl Into<Origin>) -> Type {
        let kind = TypeKind::Abbreviation(LIST.into(), ItemId::PREDEFINED, DEFINITION.clone());
        Type::new(kind, origin)
    }

    pub fn list(element: Type, origin: impl Into<Origin> + Copy) -> Type {
        let operator = Type::list_operator(origin);
        Type::new(TypeKind::Apply(operator, element), origin)
    }

    pub fn pair(first: &Type, second: &Type, origin: Origin) -> Type {
        let fields = [("1", first), ("2", second)];
        let fields = fields.map(|(label, ty)| Field::new(label, ty.clone(), origin));
        Type::record(fields.into(), None, origin)
    }

    pub fn is_list_operator(&self) -> bool {
        matches!(
            self.kind(),
            TypeKind::Abbreviation(_, ItemId::PREDEFINED, _)
        )
    }

    /// The `T` of `List T`, or of an abbreviation of that.
    pub fn element(&self) -> Option<&Type> {
        match self.expanded().kind() {
            TypeKind::Apply(operator, element) if operator.is_list_operator() => Some(element),
            _ => None,
        }
    }

    /// The cases of a list's unfolding, in which the tail keeps the name of the list.
    pub fn list_cases(&self) -> Option<Vec<Field>> {
        Some(cases(self.element()?, self))
    }
}
