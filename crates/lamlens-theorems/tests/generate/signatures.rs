//! Terms whose parameters have no annotations, since their types are handed inward.

use proptest::prelude::*;

use super::binders::witness;
use super::patterns::Written;
use super::{EVERYTHING, Features, Generator, choices};
use crate::model::{Sign, Ty, arrow};

/// A definition with a signature: first with its parameters annotated as well, and then without. It has
/// no `∘`, under which a type can change what a name means.
pub(crate) fn definitions_under_signatures() -> impl Strategy<Value = [String; 2]> {
    choices().prop_map(|choices| {
        [true, false].map(|repeats_signatures| {
            let features = Features {
                environments: false,
                ..EVERYTHING
            };
            let mut generator = Generator::new(choices.clone(), features);
            generator.repeats_signatures = repeats_signatures;
            let ty = generator.signature();
            format!("it : {ty} = {};", generator.known(&ty, 3))
        })
    })
}

impl Generator {
    /// Often a type that inference would not find.
    fn parameter_type(&mut self) -> Ty {
        if self.features.binders && !self.choices.one_in(3) {
            self.binder_type(0)
        } else {
            self.ty(2)
        }
    }

    pub(super) fn signature(&mut self) -> Ty {
        arrow(self.parameter_type(), self.ty(2))
    }

    /// A call of a function that learns its type in one of the ways that there are.
    pub(super) fn use_of_signature(&mut self, ty: &Ty, depth: usize) -> String {
        let parameter = self.parameter_type();
        let own = arrow(parameter.clone(), ty.clone());
        let (function, argument) = (self.known(&own, depth + 1), self.known(&parameter, depth));
        match self.choices.below(5) {
            0 => format!("({function} as {own}) {argument}"),
            1 => format!("let signed : {own} = {function} in signed {argument}"),
            2 => format!("letrec signed : {own} = {function} in signed {argument}"),
            3 => format!("(μsigned:{own}. {function}) {argument}"),
            _ => format!("(λsigned:{own}. signed {argument}) {function}"),
        }
    }

    fn known_annotation(&self, ty: &Ty) -> String {
        if self.repeats_signatures {
            format!(":{ty}")
        } else {
            String::new()
        }
    }

    /// A term for a place where `ty` is known.
    pub(super) fn known(&mut self, ty: &Ty, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let term = match self.choices.below(if depth < 2 { 1 } else { 12 }) {
            1 => format!(
                "if true then {} else {}",
                self.known(ty, inner),
                self.known(ty, inner)
            ),
            2 => self.nested_case(0, |this| this.known(ty, inner)),
            3 => self.pattern_let(0, |this| this.known(ty, inner)),
            4 => format!(
                "fix (λagain{}. {})",
                self.known_annotation(ty),
                self.known(ty, inner)
            ),
            5 => format!(
                "letrec one x = x and two y = one y in {}",
                self.known(ty, inner)
            ),
            _ => self.known_introduction(ty, inner),
        };
        format!("({term})")
    }

    fn known_introduction(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Arrow(parameter, result) => {
                let Written { text, bound, .. } = self.irrefutable(parameter);
                let body = self.with_locals(&bound, |this| {
                    let uses = bound
                        .iter()
                        .map(|(name, ty)| this.observation(name.clone(), ty));
                    let uses = Vec::from_iter(uses).join(", ");
                    format!("let _ = {{{uses}}} in {}", this.known(result, depth))
                });
                format!("λ({text}{}). {body}", self.known_annotation(parameter))
            }
            Ty::Binder(Sign::All(_), bound, body) => {
                let own = self.next_variable(*bound.clone());
                let Ty::Arrow(_, result) = body.opened(&own) else {
                    unreachable!("a `∀` is a function from its variable")
                };
                let body = self.with_variable(&own, |this| this.known(&result, depth));
                let annotation = self.known_annotation(&own);
                format!(
                    "λ{}. λ{}{annotation}. {body}",
                    own.declaration(),
                    witness(&own)
                )
            }
            _ if let Some(element) = ty.element() => match self.choices.below(3) {
                0 => format!("[{}]", self.known(&element, depth)),
                1 if depth > 0 => format!(
                    "{} :: {}",
                    self.known(&element, depth),
                    self.known(ty, depth)
                ),
                _ => "[]".to_owned(),
            },
            Ty::Record(fields, _) if fields.windows(2).all(|pair| pair[0].0 != pair[1].0) => {
                let fields = fields
                    .iter()
                    .map(|(label, ty)| format!("{label}={}", self.known(ty, depth)));
                format!("{{{}}}", Vec::from_iter(fields).join(", "))
            }
            Ty::Variant(cases, _) => {
                let (label, payload) = self.choices.pick(cases);
                format!("<{label}={}>", self.known(&payload, depth))
            }
            _ if let Some(Ty::Variant(cases, _)) = ty.unfolded()
                && !self.is_iso_recursive =>
            {
                let (label, payload) = self.case_of_recursive_type(&cases, depth);
                format!("<{label}={}>", self.known(&payload, depth))
            }
            _ => self.term(ty, depth),
        }
    }
}
