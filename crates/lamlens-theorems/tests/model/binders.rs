//! The model's `∀`, `∃`, `μ` and operators: de Bruijn indices with shifting, always in β-normal form.

use std::rc::Rc;

use lamlens_hir::Kind;

use super::{Fields, Ty, arrow, atom, cell};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    All(Kind),
    Some(Kind),
    Rec,
    Operator(Kind),
}

/// A type variable that is in scope.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Abstract {
    pub(crate) id: String,
    pub(crate) bound: Ty,
}

impl PartialEq for Abstract {
    fn eq(&self, other: &Abstract) -> bool {
        self.id == other.id
    }
}

pub(crate) fn variable(id: &str, bound: Ty) -> Ty {
    Ty::Abstract(Rc::new(Abstract {
        id: id.to_owned(),
        bound,
    }))
}

/// The binder of `variable` over `body`.
pub(crate) fn binder(sign: Sign, variable: &Ty, body: &Ty) -> Ty {
    let bound = variable.promoted().unwrap_or(atom("Top"));
    Ty::Binder(sign, bound.into(), body.closed(variable).into())
}

pub(crate) fn applied(operator: Ty, argument: Ty) -> Ty {
    match operator {
        Ty::Binder(Sign::Operator(_), _, body) => body.opened(&argument),
        _ => Ty::Apply(operator.into(), argument.into()),
    }
}

impl Ty {
    /// Replaces each part for which `replace`, told how many binders are around it, gives a type.
    pub(crate) fn replaced(
        &self,
        depth: u32,
        replace: &mut dyn FnMut(&Ty, u32) -> Option<Ty>,
    ) -> Ty {
        if let Some(replacement) = replace(self, depth) {
            return replacement;
        }
        let mut part = |ty: &Ty, binders: u32| ty.replaced(depth + binders, replace);
        let mut each = |fields: &Fields| {
            fields
                .iter()
                .map(|(label, ty)| (label.clone(), part(ty, 0)))
                .collect()
        };
        match self {
            Ty::Record(fields, tail) => Ty::Record(each(fields), *tail),
            Ty::Variant(cases, tail) => Ty::Variant(each(cases), *tail),
            Ty::Arrow(parameter, result) => arrow(part(parameter, 0), part(result, 0)),
            Ty::Cell(kind, content) => cell(*kind, part(content, 0)),
            Ty::Binder(sign, bound, body) => {
                Ty::Binder(sign.clone(), part(bound, 0).into(), part(body, 1).into())
            }
            Ty::Apply(operator, argument) => applied(part(operator, 0), part(argument, 0)),
            Ty::Atom(_) | Ty::Var(_) | Ty::Bound(_) | Ty::Abstract(_) => self.clone(),
        }
    }

    /// This type and every type in it, outermost first.
    pub(crate) fn parts(&self) -> Vec<Ty> {
        let mut all = Vec::new();
        self.replaced(0, &mut |part, _| {
            all.push(part.clone());
            None
        });
        all
    }

    pub(crate) fn abstracts(&self) -> Vec<Ty> {
        let is_abstract = |part: &Ty| matches!(part, Ty::Abstract(_));
        self.parts().into_iter().filter(is_abstract).collect()
    }

    fn shifted(&self, by: u32) -> Ty {
        self.replaced(0, &mut |part, depth| match *part {
            Ty::Bound(index) if index >= depth => Some(Ty::Bound(index + by)),
            _ => None,
        })
    }

    /// `[X ↦ argument] self`, for the body of the binder of `X`.
    pub(crate) fn opened(&self, argument: &Ty) -> Ty {
        self.replaced(0, &mut |part, depth| match *part {
            Ty::Bound(index) if index == depth => Some(argument.shifted(depth)),
            Ty::Bound(index) if index > depth => Some(Ty::Bound(index - 1)),
            _ => None,
        })
    }

    /// This type as the body of a binder whose variable stands for `hidden`.
    pub(crate) fn closed(&self, hidden: &Ty) -> Ty {
        self.replaced(0, &mut |part, depth| {
            (part == hidden).then_some(Ty::Bound(depth))
        })
    }

    pub(crate) fn unfolded(&self) -> Option<Ty> {
        match self {
            Ty::Binder(Sign::Rec, _, body) => Some(body.opened(self)),
            _ => None,
        }
    }

    pub(crate) fn promoted(&self) -> Option<Ty> {
        match self {
            Ty::Abstract(variable) => Some(variable.bound.clone()),
            Ty::Apply(operator, argument) => Some(applied(operator.promoted()?, *argument.clone())),
            _ => None,
        }
    }

    /// The rule for `self <: sup` where one of them is a binder, a variable or an application.
    pub(super) fn binder_rule(&self, sup: &Ty) -> Option<(&'static str, Vec<(Ty, Ty)>)> {
        let both_ways = |s: &Ty, t: &Ty| vec![(s.clone(), t.clone()), (t.clone(), s.clone())];
        Some(match (self, sup) {
            _ if let Some(unfolded) = self.unfolded() => {
                ("S-UnfoldL", vec![(unfolded, sup.clone())])
            }
            _ if let Some(unfolded) = sup.unfolded() => {
                ("S-UnfoldR", vec![(self.clone(), unfolded)])
            }
            (Ty::Binder(sign, s1, s2), Ty::Binder(other, t1, t2)) if sign == other => {
                let taken = [self.abstracts(), sup.abstracts()].concat();
                let mut candidates =
                    (0..).map(|number| variable(&format!("fresh {number} {s1:?}"), *s1.clone()));
                let fresh = candidates.find(|it| !taken.contains(it))?;
                (
                    "S-Binder",
                    [
                        both_ways(s1, t1),
                        vec![(s2.opened(&fresh), t2.opened(&fresh))],
                    ]
                    .concat(),
                )
            }
            (Ty::Apply(s1, s2), Ty::Apply(t1, t2))
                if s1 == t1 && s2.is_below(t2) && t2.is_below(s2) =>
            {
                ("S-App", both_ways(s2, t2))
            }
            _ => ("S-TVar", vec![(self.promoted()?, sup.clone())]),
        })
    }

    /// As source. A binder takes the first name that captures nothing, so names are often hidden,
    /// and a careless substitution has every chance to capture.
    pub(super) fn spelt_binder(&self, sign: &Sign, bound: &Ty, body: &Ty) -> String {
        let taken = self.abstracts();
        let mut names = (0..)
            .map(type_name)
            .map(|name| variable(&name, bound.clone()));
        let name = names.find(|it| !taken.contains(it)).unwrap();
        let body = body.opened(&name);
        match sign {
            Sign::All(_) => format!("(∀{}. {body})", name.declaration()),
            Sign::Some(_) => format!("{{∃{}, {body}}}", name.declaration()),
            Sign::Rec => format!("(μ{name}. {body})"),
            Sign::Operator(_) => format!("(λ{name}. {body})"),
        }
    }

    /// `X` or `X<:T`
    pub(crate) fn declaration(&self) -> String {
        match self.promoted().filter(|bound| *bound != atom("Top")) {
            Some(bound) => format!("{self}<:{bound}"),
            None => self.to_string(),
        }
    }
}

/// `X`, `Y`, `Z`, `X1`, and so on.
pub(crate) fn type_name(number: usize) -> String {
    let letter = ["X", "Y", "Z"][number % 3];
    match number / 3 {
        0 => letter.to_owned(),
        round => format!("{letter}{round}"),
    }
}
