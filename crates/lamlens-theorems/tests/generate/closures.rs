//! Values that are functions, and terms that show what a value does.

use lamlens_hir::Cell;
use proptest::prelude::*;

use super::{EVERYTHING, Generator, choices};
use crate::model::{Ty, arrow, atom};

/// Polymorphic definitions with written variables, which evaluation doesn't instantiate.
const COMBINATORS: &str = "compose = λf:β → γ. λg:α → β. λx:α. f (g x);
keep = λx:α. λy:β. x;
box = λx:α. λy:β. !(ref x);
rescue = λx:α. λn:Nat. try (if iszero n then x else raise n) with x;
inside = λe:{a:α | ρ}. λn:Nat. {succ 1, a}.2 ∘ e;
";

/// Definitions, then a term whose value is a function with values substituted into it, and then a
/// term that turns `subject`, a value of that type, into data.
pub(crate) fn closures() -> impl Strategy<Value = (String, String, String)> {
    choices().prop_map(|choices| {
        let mut generator = Generator::new(choices, EVERYTHING);
        generator.choose_style();
        let ty = generator.ty(2);
        let mut above = format!("{COMBINATORS}first = {};\n", generator.term(&ty, 2));
        generator.globals.push(("first".to_owned(), ty));
        let (parameter, result) = (generator.ty(1), generator.ty(2));
        let (mut term, ty) = generator.closure(parameter, result);
        let observer = generator.observation("subject".to_owned(), &ty);
        if generator.choices.one_in(3) {
            let hidden = generator
                .choices
                .pick(&["first", "succ", "unit", "ref", "inl", "id", "raise"]);
            above += &format!("made = {term};\nvisible = λsubject. {observer};\n{hidden} = 7;\n");
            term = "made".to_owned();
            return (above, term, "visible subject".to_owned());
        }
        (above, term, observer)
    })
}

impl Generator {
    /// A partial application, and its type.
    fn closure(&mut self, parameter: Ty, result: Ty) -> (String, Ty) {
        let (other, name) = (self.ty(1), self.choices.name());
        let (function, from_nat) = (
            arrow(parameter.clone(), result.clone()),
            arrow(atom("Nat"), result.clone()),
        );
        match self.choices.below(8) {
            1 => {
                let (outer, inner) = (arrow(other.clone(), result), arrow(parameter, other));
                (
                    format!("compose {} {}", self.term(&outer, 2), self.term(&inner, 2)),
                    function,
                )
            }
            2 => (
                format!(
                    "{} {}",
                    self.choices.pick(&["keep", "box"]),
                    self.term(&result, 2)
                ),
                function,
            ),
            3 => (format!("rescue {}", self.term(&result, 2)), from_nat),
            4 => (
                format!(
                    "inside {{a={}, {}=2}}",
                    self.term(&result, 2),
                    self.choices.pick(&["b", "succ"])
                ),
                from_nat,
            ),
            5 => {
                let fallback = format!(
                    "(λ{name}:Top. λn:Nat. try raise n with {name}) {}",
                    self.term(&other, 2)
                );
                (fallback, arrow(atom("Nat"), atom("Top")))
            }
            _ => {
                let annotation = self.annotation(":", &other);
                let body = self.under(&name, &other, &function, 3);
                (
                    format!("(λ{name}{annotation}. {body}) {}", self.subsumed(&other, 2)),
                    function,
                )
            }
        }
    }

    /// Data that shows what `term` does.
    pub(super) fn observation(&mut self, term: String, ty: &Ty) -> String {
        match ty {
            Ty::Atom(name) if name == "Top" => format!("(let _ = {term} in 0)"),
            Ty::Cell(Cell::Sink, _) => format!("(let _ = {term} in 0)"),
            _ if let Some(element) = ty.element() => {
                let first = self.observation("p".to_owned(), &element);
                format!("(case {term} of [] ⇒ [] | p :: _ ⇒ [{first}])")
            }
            Ty::Binder(..) => self.binder_observation(term, ty),
            Ty::Atom(_) | Ty::Var(_) | Ty::Abstract(_) | Ty::Bound(_) | Ty::Apply(..) => term,
            Ty::Arrow(parameter, result) => {
                let call = format!("({term} {})", self.term(parameter, 1));
                self.observation(call, result)
            }
            Ty::Cell(_, content) => self.observation(format!("(!{term})"), content),
            Ty::Record(fields, _) => {
                let newest = fields.chunk_by(|a, b| a.0 == b.0).map(|same| &same[0]);
                let parts: Vec<_> = newest
                    .map(|(label, ty)| self.observation(format!("r.{label}"), ty))
                    .collect();
                format!("(let r = {term} in {{{}}})", parts.join(", "))
            }
            Ty::Variant(cases, _) => {
                let arms = cases.iter().map(|(label, ty)| {
                    format!(
                        "| <{label}=p> ⇒ <{label}={}> as Top",
                        self.observation("p".to_owned(), ty)
                    )
                });
                format!("(case {term} of {})", arms.collect::<String>())
            }
        }
    }
}
