//! Types, and their subtypes and supertypes.

use lamlens_hir::Cell;

use super::Generator;
use crate::model::{Fields, Ty, arrow, atom, cell, list, record, tuple, variant};

impl Generator {
    pub(super) fn fields(&mut self, depth: usize) -> Fields {
        (0..self.choices.below(4))
            .map(|_| (self.choices.name(), self.ty(depth)))
            .collect()
    }

    pub(crate) fn ty(&mut self, depth: usize) -> Ty {
        if !self.type_variables.is_empty() && self.choices.one_in(3) {
            return self.choices.pick(&self.type_variables);
        }
        if self.is_everyday(if depth == 0 { 8 } else { 4 }) {
            return self.everyday_type(depth);
        }
        match self.choices.below(if depth == 0 { 4 } else { 14 }) {
            12 | 13 if self.features.binders => self.binder_type(depth - 1),
            1 => atom("Bool"),
            2 => atom("Unit"),
            3 if self.has_subtyping => atom("Top"),
            4..=6 => arrow(self.ty(depth - 1), self.ty(depth - 1)),
            7 | 8 => record(self.fields(depth - 1), None),
            9 => {
                let labels = self.choices.pick(&[
                    &["a"][..],
                    &["a", "b"],
                    &["inl", "inr"],
                    &["b", "c", "d"],
                ]);
                variant(
                    labels
                        .iter()
                        .map(|label| (label.to_string(), self.ty(depth - 1)))
                        .collect(),
                )
            }
            10 | 11 if self.features.effects => {
                let kind = if self.has_subtyping {
                    self.choices
                        .pick(&[Cell::Ref, Cell::Ref, Cell::Source, Cell::Sink])
                } else {
                    Cell::Ref
                };
                cell(kind, self.ty(depth - 1))
            }
            _ => atom("Nat"),
        }
    }

    pub(super) fn everyday_type(&mut self, depth: usize) -> Ty {
        match self.choices.below(6) {
            _ if depth == 0 => atom("String"),
            0..=2 if !self.is_iso_recursive => list(self.ty(depth - 1)),
            3 => tuple((0..3).map(|_| self.ty(depth - 1)).collect()),
            _ => tuple((0..2).map(|_| self.ty(depth - 1)).collect()),
        }
    }

    /// A subtype, or with `upwards` a supertype, unless it slips on a variance.
    pub(crate) fn vary(&mut self, ty: &Ty, upwards: bool) -> Ty {
        match ty {
            _ if !self.has_subtyping || self.choices.below(4) == 0 => ty.clone(),
            _ if upwards && self.choices.one_in(5) => atom("Top"),
            Ty::Atom(name) if name == "Top" && !upwards => self.ty(1),
            Ty::Abstract(variable) if upwards => variable.bound.clone(),
            _ if let Some(element) = ty.element() => list(self.vary(&element, upwards)),
            Ty::Binder(sign, bound, body) => self.vary_binder(sign, bound, body, upwards),
            Ty::Atom(_) | Ty::Var(_) | Ty::Abstract(_) | Ty::Bound(_) | Ty::Apply(..) => ty.clone(),
            Ty::Arrow(parameter, result) => {
                let parameter_upwards = upwards == self.slips();
                arrow(
                    self.vary(parameter, parameter_upwards),
                    self.vary(result, upwards),
                )
            }
            Ty::Cell(Cell::Ref, content) if self.slips() => {
                cell(Cell::Ref, self.vary(content, upwards))
            }
            Ty::Cell(Cell::Ref, content) if upwards => cell(
                self.choices.pick(&[Cell::Source, Cell::Sink]),
                *content.clone(),
            ),
            Ty::Cell(Cell::Ref, _) => ty.clone(),
            Ty::Cell(kind, content) => cell(
                *kind,
                self.vary(content, upwards == (*kind == Cell::Source)),
            ),
            Ty::Record(fields, tail) => {
                let mut fields = self.vary_each(fields, upwards);
                if upwards {
                    fields.pop();
                } else {
                    fields.extend(self.fields(0));
                }
                record(fields, *tail)
            }
            Ty::Variant(cases, _) => {
                let mut cases = self.vary_each(cases, upwards);
                cases.truncate(if upwards {
                    cases.len()
                } else {
                    1 + self.choices.below(cases.len())
                });
                cases.extend(
                    (upwards && ty.field("e").is_none()).then(|| ("e".to_owned(), atom("Nat"))),
                );
                variant(cases)
            }
        }
    }

    pub(super) fn vary_each(&mut self, fields: &Fields, upwards: bool) -> Fields {
        fields
            .iter()
            .map(|(label, ty)| (label.clone(), self.vary(ty, upwards)))
            .collect()
    }
}
