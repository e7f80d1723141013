//! Tuples and lists, which are only certain records and recursive types.

use super::{Sign, Ty, atom, binder, record, variable, variant};

pub(crate) fn tuple(parts: Vec<Ty>) -> Ty {
    record((1..).map(|n: u32| n.to_string()).zip(parts).collect(), None)
}

/// `μL. <nil:Unit, cons:{element, L}>`
pub(crate) fn list(element: Ty) -> Ty {
    let own = variable("the list", atom("Top"));
    let cases = vec![
        ("nil".to_owned(), atom("Unit")),
        ("cons".to_owned(), tuple(vec![element, own.clone()])),
    ];
    binder(Sign::Rec, &own, &variant(cases))
}

impl Ty {
    pub(crate) fn element(&self) -> Option<Ty> {
        let element = self.unfolded()?.field("cons")?.field("1")?;
        (list(element.clone()) == *self).then_some(element)
    }

    /// The parts of a tuple that has at least two.
    pub(crate) fn components(&self) -> Option<Vec<Ty>> {
        let Ty::Record(fields, None) = self else {
            return None;
        };
        let parts = Vec::from_iter(fields.iter().map(|field| field.1.clone()));
        (parts.len() > 1 && tuple(parts.clone()) == *self).then_some(parts)
    }
}
