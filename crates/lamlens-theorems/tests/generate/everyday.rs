//! Lists, tuples, strings, the operators, and the terms that have patterns.

use lamlens_hir::PatternTree;

use super::Generator;
use super::patterns::{Reach, Written, cover, written};
use crate::model::{Ty, arrow, atom};

/// A longer cover ends in a catch-all.
const MAX_ARMS: usize = 5;

impl Generator {
    /// `None` leaves it to the book's forms.
    pub(super) fn everyday_introduction(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        Some(match ty {
            Ty::Atom(name) if name == "String" && (depth == 0 || self.choices.one_in(2)) => {
                format!("{:?}", self.choices.pick(&["a", "", "other"]))
            }
            Ty::Atom(name) if name == "String" => self.operation(ty, &["++"], depth),
            _ if let Some(parts) = ty.components() => {
                let parts = Vec::from_iter(parts.iter().map(|part| self.term(part, depth)));
                format!("({})", parts.join(", "))
            }
            _ if let Some(element) = ty.element().filter(|_| !self.choices.one_in(8)) => {
                let list = if depth > 0 && self.choices.one_in(2) {
                    format!(
                        "({} :: {})",
                        self.term(&element, depth),
                        self.term(ty, depth)
                    )
                } else {
                    let count = self.choices.pick(&[0, 1, 2, 1, 3]);
                    let elements =
                        Vec::from_iter((0..count).map(|_| self.term(&element, depth / 2)));
                    format!("[{}]", elements.join(", "))
                };
                list + &self.annotation(" as ", ty)
            }
            _ if !self.choices.one_in(2) => return None,
            Ty::Atom(name) if name == "Bool" => self.condition(depth),
            Ty::Atom(name) if name == "Nat" && (depth > 0 || self.choices.one_in(4)) => {
                let function = self.choices.pick(&["div", "mod"]);
                format!("{function} {} {}", self.term(ty, depth), self.term(ty, 0))
            }
            Ty::Arrow(parameter, result) => {
                let Written { text, bound, .. } = self.irrefutable(parameter);
                let annotation = self.annotation(":", parameter);
                let body = self.with_locals(&bound, |this| this.term(result, depth));
                format!("λ({text}{annotation}). {body}")
            }
            _ => return None,
        })
    }

    fn operation(&mut self, operand: &Ty, operators: &[&str], depth: usize) -> String {
        let (left, right) = (self.term(operand, depth), self.term(operand, depth));
        format!("{left} {} {right}", self.choices.pick(operators))
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.choices.below(6) {
            0 | 1 => self.operation(&atom("Nat"), &["<", ">", ">=", "≥", "!=", "≠"], depth),
            2 => self.operation(&atom("String"), &["==", "!="], depth),
            3 => format!("not {}", self.term(&atom("Bool"), depth)),
            _ => self.operation(&atom("Bool"), &["&&", "||", "&&", "||", "==", "!="], depth),
        }
    }

    pub(super) fn everyday_elimination(&mut self, ty: &Ty, depth: usize) -> String {
        match self.choices.below(12) {
            0..=2 => self.nested_case(depth, |this| this.subsumed(ty, depth)),
            3 => self.pattern_let(depth, |this| this.term(ty, depth)),
            4 => {
                let other = self.everyday_type(2);
                let function = self.term(&arrow(other.clone(), ty.clone()), depth);
                format!("{function} {}", self.subsumed(&other, depth))
            }
            5 => self.local_function(ty, depth),
            6 | 7 => self.local_recursion(ty, depth),
            8 | 9 => self.use_of_signature(ty, depth),
            _ => self.everyday_polymorphism(ty, depth),
        }
    }

    /// A term to take apart, which is often a local, and its type.
    fn scrutinee(&mut self, depth: usize) -> (String, Ty) {
        let ty = match self.choices.below(3) {
            1 if let Some(local) = self.locals.first().filter(|it| it.1 != atom("Hidden")) => {
                return local.clone();
            }
            2 => self.ty(2),
            _ => self.everyday_type(2),
        };
        // The arms are for all of `ty`, so the term's own type must have all its labels.
        let term = self.subsumed(&ty, depth);
        (format!("({term} as {ty})"), ty)
    }

    /// It slips by leaving out an arm.
    pub(super) fn nested_case(
        &mut self,
        depth: usize,
        mut body: impl FnMut(&mut Self) -> String,
    ) -> String {
        let (scrutinee, ty) = self.scrutinee(depth);
        let reach = if self.is_iso_recursive {
            Reach::UpToFolds
        } else {
            Reach::Everything
        };
        let mut patterns = cover(&mut self.choices, &ty, reach, 3);
        if patterns.len() > MAX_ARMS {
            patterns.splice(MAX_ARMS - 1.., [PatternTree::Wildcard]);
        }
        if self.choices.one_in(3) {
            let overlapping = cover(&mut self.choices, &ty, reach, 3);
            patterns.insert(0, self.choices.pick(&overlapping));
        }
        if patterns.len() > 1 && self.choices.one_in(16) {
            patterns.remove(self.choices.below(patterns.len()));
        }
        let arms = patterns.into_iter().map(|pattern| {
            let Written { text, bound, .. } = written(&mut self.choices, pattern, &ty);
            format!("{text} ⇒ {}", self.with_locals(&bound, &mut body))
        });
        format!("case {scrutinee} of {}", Vec::from_iter(arms).join(" | "))
    }

    pub(super) fn pattern_let(
        &mut self,
        depth: usize,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let (term, ty) = self.scrutinee(depth);
        let Written { text, bound, .. } = self.irrefutable(&ty);
        format!("let {text} = {term} in {}", self.with_locals(&bound, body))
    }

    /// It slips into a pattern that can fail.
    pub(super) fn irrefutable(&mut self, ty: &Ty) -> Written {
        let reach = if self.choices.one_in(60) {
            Reach::UpToFolds
        } else {
            Reach::Irrefutable
        };
        let pattern = cover(&mut self.choices, ty, reach, 3).remove(0);
        written(&mut self.choices, pattern, ty)
    }
}
