//! The generator's `∀`, `∃`, `μ` and operators.
//!
//! Every type must have a term. So a `∀X` is a function from `X`, an `∃X` has a field `seed:X`, and
//! either is kept in scope as the variable's *witness*. A `μ` is a variant whose case `a` or
//! `nil` doesn't recur.

use lamlens_hir::Kind;

use super::Generator;
use crate::model::{Fields, Sign, Ty, arrow, atom, binder, record, type_name, variable, variant};

const ALL: Sign = Sign::All(Kind::STAR);
const SOME: Sign = Sign::Some(Kind::STAR);

pub(super) fn witness(variable: &Ty) -> String {
    format!("w{variable}")
}

fn package(variable: &Ty, contents: Ty) -> Ty {
    let fields = vec![
        ("seed".to_owned(), variable.clone()),
        ("a".to_owned(), contents),
    ];
    binder(SOME, variable, &record(fields, None))
}

impl Generator {
    pub(super) fn next_variable(&self, bound: Ty) -> Ty {
        variable(&type_name(self.type_variables.len()), bound)
    }

    pub(super) fn with_variable<T>(
        &mut self,
        variable: &Ty,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.type_variables.push(variable.clone());
        self.locals.insert(0, (witness(variable), variable.clone()));
        let result = inside(self);
        self.locals.remove(0);
        self.type_variables.pop();
        result
    }

    pub(super) fn witnesses(&self) -> Fields {
        self.type_variables
            .iter()
            .map(|it| (witness(it), it.clone()))
            .collect()
    }

    fn bound(&mut self) -> Ty {
        if self.has_subtyping && self.choices.one_in(2) {
            self.ty(1)
        } else {
            atom("Top")
        }
    }

    pub(super) fn binder_type(&mut self, depth: usize) -> Ty {
        let (form, bound) = (self.choices.below(3), self.bound());
        if form == 2 {
            return self.recursive_type(depth);
        }
        let own = self.next_variable(bound);
        let inside = self.with_variable(&own, |this| this.ty(depth));
        if form == 0 {
            binder(ALL, &own, &arrow(own.clone(), inside))
        } else {
            package(&own, inside)
        }
    }

    fn recursive_type(&mut self, depth: usize) -> Ty {
        let (own, base) = (self.next_variable(atom("Top")), self.ty(0));
        let more = self.with_variable(&own, |this| this.ty(depth + 1));
        binder(
            Sign::Rec,
            &own,
            &variant(vec![("a".to_owned(), base), ("b".to_owned(), more)]),
        )
    }

    /// It slips by varying a bound, or the body of a `μ` whose variable stands on the left of an arrow.
    pub(super) fn vary_binder(&mut self, sign: &Sign, bound: &Ty, body: &Ty, upwards: bool) -> Ty {
        self.variables += 1;
        let bound = if *sign != Sign::Rec && self.slips() {
            self.vary(bound, !upwards)
        } else {
            bound.clone()
        };
        let own = variable(&format!("varied {}", self.variables), bound);
        match (sign, body.opened(&own)) {
            (Sign::All(_), Ty::Arrow(_, result)) => {
                binder(ALL, &own, &arrow(own.clone(), self.vary(&result, upwards)))
            }
            (Sign::Some(_), fields) => {
                package(&own, self.vary(&fields.field("a").unwrap(), upwards))
            }
            (_, Ty::Variant(cases, _)) => {
                binder(Sign::Rec, &own, &variant(self.vary_each(&cases, upwards)))
            }
            _ => unreachable!("the generator makes no other binder"),
        }
    }

    pub(super) fn binder_introduction(&mut self, ty: &Ty, depth: usize) -> String {
        let Ty::Binder(sign, bound, body) = ty else {
            unreachable!()
        };
        let own = self.next_variable(*bound.clone());
        match (sign, body.opened(&own), ty.unfolded()) {
            (Sign::All(_), Ty::Arrow(_, result), _) => {
                let body = self.with_variable(&own, |this| this.term(&result, depth));
                format!("λ{}. λ{}:{own}. {body}", own.declaration(), witness(&own))
            }
            (.., Some(ref unfolded @ Ty::Variant(ref cases, _))) => {
                let (label, payload) = self.case_of_recursive_type(cases, depth);
                let tagged = format!("(<{label}={}> as {unfolded})", self.term(&payload, depth));
                if self.is_iso_recursive || self.choices.one_in(2) {
                    format!("fold [{ty}] {tagged}")
                } else {
                    format!("{tagged} as {ty}")
                }
            }
            _ => {
                let hidden = self.type_argument(bound);
                format!(
                    "{{*{hidden}, {}}} as {ty}",
                    self.term(&body.opened(&hidden), depth)
                )
            }
        }
    }

    pub(super) fn case_of_recursive_type(&mut self, cases: &Fields, depth: usize) -> (String, Ty) {
        let is_base = |case: &&(String, Ty)| matches!(&case.0[..], "a" | "nil");
        if depth == 0 {
            cases.iter().find(is_base).unwrap().clone()
        } else {
            self.choices.pick(cases)
        }
    }

    pub(super) fn type_argument(&mut self, bound: &Ty) -> Ty {
        if *bound == atom("Top") {
            self.ty(1)
        } else {
            self.vary(bound, false)
        }
    }

    /// A part of `ty` to abstract over, and a bound for it.
    fn part_and_bound(&mut self, ty: &Ty) -> (Ty, Ty) {
        let mut parts = vec![ty.clone()];
        match ty {
            Ty::Arrow(parameter, result) => parts.extend([*parameter.clone(), *result.clone()]),
            Ty::Record(fields, _) | Ty::Variant(fields, _) => {
                parts.extend(fields.iter().map(|field| field.1.clone()))
            }
            _ => parts.extend(ty.abstracts()),
        }
        // `Top` is also the bound of a binder that has none.
        parts.retain(|part| *part != atom("Top"));
        parts.push(atom("Nat"));
        let part = self.choices.pick(&parts);
        let is_bounded = self.has_subtyping && self.choices.one_in(2);
        let bound = if is_bounded {
            self.vary(&part, true)
        } else {
            atom("Top")
        };
        (part, bound)
    }

    /// A term of any type, made with binders.
    pub(super) fn binder_elimination(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let (name, (part, bound)) = (self.choices.name(), self.part_and_bound(ty));
        let operator = Ty::Binder(
            Sign::Operator(Kind::STAR),
            atom("Top").into(),
            ty.closed(&part).into(),
        );
        match self.choices.below(9) {
            0..=2 => {
                let general = Ty::Binder(
                    ALL,
                    bound.into(),
                    arrow(part.clone(), ty.clone()).closed(&part).into(),
                );

                format!(
                    "{} [{part}] {}",
                    self.subsumed(&general, depth),
                    self.term(&part, depth)
                )
            }
            3 | 4 => {
                let own = self.next_variable(bound);
                let contents = self.with_variable(&own, |this| this.ty(2));
                let packed = self.subsumed(&package(&own, contents.clone()), depth);
                let body = self.with_variable(&own, |this| this.under(&name, &contents, ty, depth));
                format!(
                    "let {{{own}, p}} = {packed} in let {name} = p.a in let {} = p.seed in {body}",
                    witness(&own)
                )
            }
            5 => {
                let recursive = self.recursive_type(0);
                let Some(Ty::Variant(cases, _)) = recursive.unfolded() else {
                    unreachable!()
                };
                let mut scrutinee = self.subsumed(&recursive, depth);
                if self.is_iso_recursive || self.choices.one_in(2) {
                    scrutinee = format!("unfold [{recursive}] {scrutinee}");
                }
                let arms = cases.iter().map(|(label, payload)| {
                    format!(
                        "| <{label}={name}> ⇒ {}",
                        self.under(&name, payload, ty, depth)
                    )
                });
                format!("case {scrutinee} of {}", arms.collect::<String>())
            }
            6 => {
                let declaration = if self.has_subtyping && self.choices.one_in(2) {
                    format!("F<:{operator}")
                } else {
                    "F::* ⇒ *".to_owned()
                };
                format!(
                    "(λ{declaration}. λx:F {part}. x) [{operator}] {}",
                    self.term(ty, depth)
                )
            }
            7 => format!("{} as {operator} {part}", self.term(ty, depth)),
            _ => self.trap(ty, other, depth),
        }
    }

    /// Each of these catches out one mistake that implementations are known to make.
    fn trap(&mut self, ty: &Ty, other: &Ty, depth: usize) -> String {
        let (own, foreign) = (self.term(ty, depth), self.term(other, depth));
        match self.choices.below(5) {
            0 if self.features.effects => format!(
                "let make = λQ. ref (λx:Q. x) in (make [{other}] := (λ_:{other}. {foreign}); !(make [{ty}]) {own})"
            ),
            1 if self.slips() => {
                format!("{{let {{Q, q}} = {{*{other}, {foreign}}} as {{∃Q, Q}} in q, {own}}}.2")
            }
            2 if self.slips() => {
                format!("{{λy. λQ. λx:Q. (λsame. {{same y, same x}}) (λz. z), {own}}}.2")
            }
            3 if self.features.effects && self.has_subtyping => {
                let upper = self.recursive_type(1);
                let lower = self.vary(&upper, false);
                format!(
                    "{{λs:{upper}. λr:Ref {lower}. {{if true then s else !r, r := s}}, {own}}}.2"
                )
            }
            _ => format!("(λP. (λQ. λP. λq:Q. λp:P. q) [P]) [{ty}] [{other}] {own} {foreign}"),
        }
    }

    /// Data that shows what `term`, of a binder's type, does.
    pub(super) fn binder_observation(&mut self, term: String, ty: &Ty) -> String {
        match ty {
            Ty::Binder(Sign::All(_), bound, body) => {
                let argument = self.type_argument(bound);
                self.observation(format!("({term} [{argument}])"), &body.opened(&argument))
            }
            _ => format!("(let _ = {term} in 0)"),
        }
    }
}
