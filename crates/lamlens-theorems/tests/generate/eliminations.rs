//! The terms that can have any type.

use lamlens_hir::Cell;

use super::Generator;
use crate::model::{Ty, arrow, atom, cell, record, variant};

impl Generator {
    /// A form that can have any type.
    pub(super) fn elimination(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        if self.is_everyday(3) {
            return Some(self.everyday_elimination(ty, depth));
        }
        let (name, other, nat) = (
            self.choices.name(),
            self.ty(1 + usize::from(depth > 1)),
            atom("Nat"),
        );
        Some(match self.choices.below(30) {
            29 if self.features.binders && self.features.effects => {
                self.polymorphic_cell(ty, &other, depth)
            }
            24.. if self.features.binders => self.binder_elimination(ty, &other, depth),
            1 | 2 => {
                format!(
                    "{} {}",
                    self.term(&arrow(other.clone(), ty.clone()), depth),
                    self.subsumed(&other, depth)
                )
            }
            3 | 4 => format!(
                "let {name} = {} in {}",
                self.term(&other, depth),
                self.under(&name, &other, ty, depth)
            ),
            5 => format!(
                "if {} then {} else {}",
                self.term(&atom("Bool"), depth),
                self.subsumed(ty, depth),
                self.subsumed(ty, depth)
            ),
            6 => format!(
                "{}.{name}",
                self.term(
                    &record(
                        vec![
                            (name.clone(), ty.clone()),
                            (self.choices.clone().name(), other)
                        ],
                        None
                    ),
                    depth
                )
            ),
            7 => format!(
                "({} ∖ {name}).{name}",
                self.term(
                    &record(
                        vec![(name.clone(), other), (name.clone(), ty.clone())],
                        None
                    ),
                    depth
                )
            ),
            8 => {
                let cases = vec![("inl".to_owned(), other), ("inr".to_owned(), nat)];
                let scrutinee = self.term(&variant(cases.clone()), depth);
                let arms = cases.iter().map(|(label, payload)| {
                    format!(
                        "| <{label}={name}> ⇒ {}{}",
                        self.under(&name, payload, ty, depth),
                        self.unreachable_arm(&["0", "succ _", "<e=_>"], ty)
                    )
                });
                format!("case {scrutinee} of {}", arms.collect::<String>())
            }
            9 => format!(
                "(μloop{}. λn. case n of 0 ⇒ {}{} | succ k ⇒ let {name} = loop k in {}{}) {}",
                self.annotation(":", &arrow(nat, ty.clone())),
                self.term(ty, depth),
                self.unreachable_arm(&["<a=_>", "<succ=_>", "inl _"], ty),
                self.under(&name, ty, ty, depth),
                self.unreachable_arm(&["<a=_>", "0", "succ _"], ty),
                self.choices.below(3),
            ),
            10 | 11 => format!("{} as {ty}", self.subsumed(ty, depth)),
            12 | 13 => self.polymorphism(ty, &other, depth),
            14..=18 if self.features.effects => self.effect(ty, &other, depth),
            19..=21 if self.features.environments => self.composition(ty, &other, depth),
            _ => return None,
        })
    }

    /// Now and then, an arm with one of these patterns, which no value reaches.
    fn unreachable_arm(&mut self, patterns: &[&str], ty: &Ty) -> String {
        if self.choices.one_in(4) {
            format!(" | {} ⇒ {}", self.choices.pick(patterns), self.term(ty, 0))
        } else {
            String::new()
        }
    }

    fn polymorphism(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        self.variables += 1;
        let (label, own, foreign) = (
            self.choices.name(),
            self.term(ty, depth),
            self.term(other, depth),
        );
        let (any, row) = (
            self.annotation(":", &Ty::Var(self.variables)),
            record(Vec::new(), Some(self.variables)),
        );
        match self.choices.below(6) {
            0 => format!("let same = λx{any}. x in {{same {foreign}, same {own}}}.2"),
            1 => format!(
                "let get = λr. r.{label} in {{get {{{label}={own}}}, get {{e=1, {label}={foreign}}}}}.1"
            ),
            2 => format!(
                "(((λr{}. {{{label}={foreign} | r}}) {{{label}={own}}}) ∖ {label}).{label}",
                self.annotation(":", &row)
            ),
            3 if self.slips() => format!(
                "((λr:{row}. {{{label}={foreign} | r}} as {row}) {{{label}={own}}}).{label}"
            ),
            3 if self.slips() => {
                format!(
                    "((λr. if true then {{{label}={foreign} | r}} else r) {{{label}={own}}}).{label}"
                )
            }
            4 if self.features.effects => {
                format!("let make = λx{any}. ref x in {{make {foreign}, !(make {own})}}.2")
            }
            5 if self.features.effects && self.slips() => {
                format!("let box = ref (λx. x) in (box := (λ_. {foreign}); !box {own})")
            }
            _ => format!("let twice = λf x. f (f x) in twice (λx. x) {own}"),
        }
    }

    fn effect(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let (name, nat, reference) = (
            self.choices.name(),
            atom("Nat"),
            cell(Cell::Ref, other.clone()),
        );
        match self.choices.below(8) {
            0 => format!("!{}", self.subsumed(&cell(Cell::Ref, ty.clone()), depth)),
            1 => format!(
                "{} := {}; {}",
                self.subsumed(&reference, depth),
                self.subsumed(other, depth),
                self.term(ty, depth)
            ),
            2 | 3 => format!(
                "let {name} = {} in ({name} := {}; {})",
                self.term(&reference, depth),
                self.under(&name, &reference, other, depth),
                self.under(&name, &reference, ty, depth),
            ),
            4 => format!(
                "try {} with λ{name}. {}",
                self.risky(ty, depth),
                self.under(&name, &nat, ty, depth)
            ),
            5 if !matches!(ty, Ty::Arrow(..)) => format!(
                "try {} with {}",
                self.risky(ty, depth),
                self.term(ty, depth)
            ),
            6 => format!(
                "let {name} = {} with λ_. {} in {}",
                self.risky(other, depth),
                self.term(ty, depth),
                self.under(&name, other, ty, depth)
            ),
            _ => self.risky(ty, depth),
        }
    }

    fn risky(&mut self, ty: &Ty, depth: usize) -> String {
        let failure = if self.choices.one_in(4) {
            "error".to_owned()
        } else {
            format!("raise {}", self.term(&atom("Nat"), 0))
        };
        format!(
            "(if {} then {} else {failure})",
            self.term(&atom("Bool"), depth),
            self.term(ty, depth)
        )
    }

    fn composition(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let name = self.choices.name();
        let extended = [&[(name.clone(), other.clone())][..], &self.locals].concat();
        let (environment, labels) = match self.choices.below(4) {
            0 => ("id".to_owned(), self.locals.clone()),
            1 => (format!("({}/{name})·id", self.term(other, depth)), extended),
            2 => (
                format!(
                    "(λ{name}{}. id) {}",
                    self.annotation(":", other),
                    self.term(other, depth)
                ),
                extended,
            ),
            _ => {
                let fields = [self.fields(1), self.witnesses()].concat();
                (self.subsumed(&record(fields.clone(), None), depth), fields)
            }
        };
        let outer = std::mem::replace(&mut self.locals, labels);
        let term = self.term(ty, depth);
        self.locals = outer;
        if self.choices.one_in(3) {
            format!("(λenv. {term} ∘ env) ({environment})")
        } else {
            format!("{term} ∘ {environment}")
        }
    }
}
