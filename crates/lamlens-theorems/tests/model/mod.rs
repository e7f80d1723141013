//! Types in a normal form, in which equal types are `==`.

mod binders;
mod lists;
pub(crate) mod operators;
pub(crate) mod values;

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

pub(crate) use binders::{Sign, applied, binder, type_name, variable};
use lamlens_hir::{Cell, Quantifier, Sort};
use lamlens_types::ty::{Abstract, Type, TypeKind};
pub(crate) use lists::{list, tuple};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    Atom(String),
    Var(u64),
    Arrow(Box<Ty>, Box<Ty>),
    Cell(Cell, Box<Ty>),
    /// Sorted by label, and newest first within one.
    Record(Fields, Option<u64>),
    Variant(Fields, Option<u64>),
    /// With its bound and its body.
    Binder(Sign, Box<Ty>, Box<Ty>),
    Bound(u32),
    Abstract(Rc<binders::Abstract>),
    /// Never a redex.
    Apply(Box<Ty>, Box<Ty>),
}

pub(crate) type Fields = Vec<(String, Ty)>;

pub(crate) fn atom(name: &str) -> Ty {
    Ty::Atom(name.to_owned())
}

pub(crate) fn arrow(parameter: Ty, result: Ty) -> Ty {
    Ty::Arrow(parameter.into(), result.into())
}

pub(crate) fn cell(kind: Cell, content: Ty) -> Ty {
    Ty::Cell(kind, content.into())
}

pub(crate) fn record(mut fields: Fields, tail: Option<u64>) -> Ty {
    fields.sort_by(|left, right| left.0.cmp(&right.0));
    Ty::Record(fields, tail)
}

pub(crate) fn variant(cases: Fields) -> Ty {
    open_variant(cases, None)
}

pub(crate) fn open_variant(mut cases: Fields, tail: Option<u64>) -> Ty {
    cases.sort_by(|left, right| left.0.cmp(&right.0));
    Ty::Variant(cases, tail)
}

/// The fields of a record or variant, in the order that they are written.
pub(crate) fn listed(ty: &Type) -> Fields {
    ty.fields()
        .map(|field| (field.label.to_string(), Ty::of(&field.ty)))
        .collect()
}

/// Removes the newest field of a label.
pub(crate) fn take<T>(fields: &mut Vec<(String, T)>, label: &str) -> Option<T> {
    fields
        .iter()
        .position(|field| field.0 == label)
        .map(|index| fields.remove(index).1)
}

impl Ty {
    pub(crate) fn of(ty: &Type) -> Ty {
        match ty.expanded().kind() {
            TypeKind::Arrow(parameter, result) => arrow(Ty::of(parameter), Ty::of(result)),
            TypeKind::Cell(kind, content) => cell(*kind, Ty::of(content)),
            TypeKind::Variable(variable) if variable.sort == Sort::Record => {
                Ty::Record(Vec::new(), Some(variable.id.0))
            }
            TypeKind::Variable(variable) if variable.sort == Sort::Variant => {
                Ty::Variant(Vec::new(), Some(variable.id.0))
            }
            TypeKind::Variable(variable) => Ty::Var(variable.id.0),
            TypeKind::Record(..) => record(
                listed(ty),
                ty.record_tail()
                    .and_then(|tail| Ty::of(tail).variables().pop()),
            ),
            TypeKind::Variant(_, tail) => open_variant(
                listed(ty),
                tail.as_ref()
                    .and_then(|tail| Ty::of(tail).variables().pop()),
            ),
            TypeKind::Quantified(quantifier, parameter, bound, body) => {
                let sign = if *quantifier == Quantifier::All {
                    Sign::All
                } else {
                    Sign::Some
                };
                Ty::Binder(
                    sign(parameter.kind.clone()),
                    Ty::of(bound).into(),
                    Ty::of(body).into(),
                )
            }
            TypeKind::Recursive(_, body) => {
                Ty::Binder(Sign::Rec, atom("Top").into(), Ty::of(body).into())
            }
            TypeKind::Operator(parameter, body) => Ty::Binder(
                Sign::Operator(parameter.kind.clone()),
                atom("Top").into(),
                Ty::of(body).into(),
            ),
            TypeKind::Apply(operator, argument) => applied(Ty::of(operator), Ty::of(argument)),
            &TypeKind::Bound(index) => Ty::Bound(index),
            TypeKind::Abstract(it) => Ty::of_abstract(it),
            leaf => Ty::Atom(format!("{leaf:?}")),
        }
    }

    pub(crate) fn of_abstract(it: &Abstract) -> Ty {
        variable(&format!("{:?}", it.id), Ty::of(&it.bound))
    }

    pub(crate) fn field(&self, label: &str) -> Option<Ty> {
        let (Ty::Record(fields, _) | Ty::Variant(fields, _)) = self else {
            return None;
        };
        take(&mut fields.clone(), label)
    }

    pub(crate) fn variables(&self) -> Vec<u64> {
        let own = |part: Ty| match part {
            Ty::Var(id) | Ty::Record(_, Some(id)) | Ty::Variant(_, Some(id)) => Some(id),
            _ => None,
        };
        self.parts().into_iter().filter_map(own).collect()
    }

    /// Whether replacing `quantified` in this type can give `other`.
    pub(crate) fn has_instance(&self, quantified: &[u64], other: &Ty) -> bool {
        self.matches(
            other,
            &mut quantified.iter().map(|&id| (id, None)).collect(),
        )
    }

    fn matches(&self, other: &Ty, chosen: &mut BTreeMap<u64, Option<Ty>>) -> bool {
        match (self, other) {
            (Ty::Var(id), _) if chosen.contains_key(id) => {
                chosen
                    .get_mut(id)
                    .unwrap()
                    .get_or_insert_with(|| other.clone())
                    == other
            }
            (Ty::Arrow(a, b), Ty::Arrow(c, d)) | (Ty::Apply(a, b), Ty::Apply(c, d)) => {
                a.matches(c, chosen) && b.matches(d, chosen)
            }
            (Ty::Binder(sign, a, b), Ty::Binder(other, c, d)) => {
                sign == other && a.matches(c, chosen) && b.matches(d, chosen)
            }
            (Ty::Cell(kind, a), Ty::Cell(other, b)) => kind == other && a.matches(b, chosen),
            (Ty::Variant(cases, tail), Ty::Variant(others, other_tail)) => {
                let mut rest = others.clone();
                cases.iter().all(|(label, ty)| {
                    take(&mut rest, label).is_some_and(|other| ty.matches(&other, chosen))
                }) && match tail {
                    // What a tail stands for may have further labels that `cases` hides.
                    Some(id) if chosen.contains_key(id) => true,
                    _ => rest.is_empty() && tail == other_tail,
                }
            }
            (Ty::Record(fields, tail), Ty::Record(others, other_tail)) => {
                let mut rest = others.clone();
                fields.iter().all(|(label, ty)| {
                    take(&mut rest, label).is_some_and(|other| ty.matches(&other, chosen))
                }) && match tail {
                    Some(id) if chosen.contains_key(id) => {
                        Ty::Var(*id).matches(&Ty::Record(rest, *other_tail), chosen)
                    }
                    _ => rest.is_empty() && tail == other_tail,
                }
            }
            _ => self == other,
        }
    }

    /// The algorithmic rule that concludes `self <: sup`, and its premises.
    pub(crate) fn rule(&self, sup: &Ty) -> Option<(&'static str, Vec<(Ty, Ty)>)> {
        let pair = |s: &Ty, t: &Ty| (s.clone(), t.clone());
        Some(match (self, sup) {
            _ if self == sup => ("S-Refl", Vec::new()),
            _ if *sup == atom("Top") => ("S-Top", Vec::new()),
            _ if *self == atom("Bot") => ("S-Bot", Vec::new()),
            (Ty::Arrow(s1, s2), Ty::Arrow(t1, t2)) => ("S-Arrow", vec![pair(t1, s1), pair(s2, t2)]),
            (Ty::Record(have, tail), Ty::Record(want, wanted_tail)) => {
                let mut rest = have.clone();
                let premises = want
                    .iter()
                    .map(|(label, ty)| Some((take(&mut rest, label)?, ty.clone())));
                let premises = premises.collect::<Option<_>>()?;
                (wanted_tail.is_none() || rest.is_empty() && tail == wanted_tail)
                    .then_some(("S-Rcd", premises))?
            }
            (Ty::Variant(cases, tail), Ty::Variant(allowed, allowed_tail))
                if tail.is_none() || tail == allowed_tail && cases.len() == allowed.len() =>
            {
                let premises = cases
                    .iter()
                    .map(|(label, ty)| Some((ty.clone(), sup.field(label)?)));
                ("S-Variant", premises.collect::<Option<_>>()?)
            }
            (Ty::Cell(from, s), Ty::Cell(to, t)) => match (from, to) {
                (Cell::Ref, Cell::Ref) => ("S-Ref", vec![pair(s, t), pair(t, s)]),
                (Cell::Source, Cell::Source) => ("S-Source", vec![pair(s, t)]),
                (Cell::Sink, Cell::Sink) => ("S-Sink", vec![pair(t, s)]),
                (Cell::Ref, Cell::Source) => ("S-RefSource", vec![pair(s, t)]),
                (Cell::Ref, Cell::Sink) => ("S-RefSink", vec![pair(t, s)]),
                _ => return None,
            },
            _ => return self.binder_rule(sup),
        })
    }

    pub(crate) fn is_below(&self, sup: &Ty) -> bool {
        self.is_below_given(sup, |_, _| false)
    }

    /// Coinductively: no pair that the rules lead to lacks a rule, unless it is `granted`.
    pub(crate) fn is_below_given(&self, sup: &Ty, granted: fn(&Ty, &Ty) -> bool) -> bool {
        let (mut pending, mut met) = (vec![(self.clone(), sup.clone())], Vec::new());
        while let Some(pair) = pending.pop() {
            if granted(&pair.0, &pair.1) || met.contains(&pair) {
                continue;
            }
            let Some((_, premises)) = pair.0.rule(&pair.1) else {
                return false;
            };
            pending.extend(premises);
            met.push(pair);
        }
        true
    }
}

/// As source, with every parenthesis.
impl fmt::Display for Ty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            _ if let Some(element) = self.element() => write!(out, "(List {element})"),
            Ty::Atom(name) => write!(out, "{name}"),
            Ty::Var(id) => write!(out, "α{id}"),
            Ty::Binder(sign, bound, body) => out.write_str(&self.spelt_binder(sign, bound, body)),
            Ty::Bound(index) => write!(out, "#{index}"),
            Ty::Abstract(variable) => out.write_str(&variable.id),
            Ty::Apply(operator, argument) => write!(out, "({operator} {argument})"),
            Ty::Arrow(parameter, result) => write!(out, "({parameter} → {result})"),
            Ty::Cell(kind, content) => write!(out, "({kind:?} {content})"),
            Ty::Record(fields, tail) => {
                let tail = tail.map_or("{}".to_owned(), |id| format!("ρ{id}"));
                out.write_str(&fields.iter().rfold(tail, |older, (label, ty)| {
                    format!("{{{label}:{ty} | {older}}}")
                }))
            }
            Ty::Variant(cases, tail) => write!(
                out,
                "<{}{}>",
                cases
                    .iter()
                    .map(|(label, ty)| format!("{label}:{ty}"))
                    .collect::<Vec<_>>()
                    .join(", "),
                tail.map_or(String::new(), |id| format!(" | σ{id}"))
            ),
        }
    }
}
