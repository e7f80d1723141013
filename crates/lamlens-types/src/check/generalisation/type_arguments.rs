//! Whether the variables in a type argument may end up in the type of a cell that is shared.

use lamlens_hir::{Quantifier, Term, TermId, TypeId};

use crate::check::Checker;
use crate::check::operands::Quantified;
use crate::signature::OpenArguments;
use crate::ty::{Origin, Type, TypeKind};

use super::flow::Flow;

impl Checker<'_> {
    /// The type that `application` gives to `function`. Its variables may no longer be generalisable.
    pub(crate) fn type_argument(
        &mut self,
        application: TermId,
        function: TermId,
        polymorphic: &Quantified,
        written: TypeId,
    ) -> Type {
        let argument = self.of_kind(written, &polymorphic.x.kind);
        if !argument.has_variables() || self.stays_in_known_code(function) {
            return argument;
        }
        let is_transient = self.starts_closed(function)
            && !self.takes_back(polymorphic, self.further_arguments(application));
        let fate = if is_transient {
            OpenArguments::Transient
        } else {
            OpenArguments::Retained
        };
        self.cells
            .note_arguments(std::slice::from_ref(&argument), fate);
        argument
    }

    /// Whether `function` has no unknown polymorphic code, and can't be given any.
    fn stays_in_known_code(&mut self, function: TermId) -> bool {
        let ty = self
            .solver
            .exposed(&self.facts.terms[function])
            .into_owned();
        let mut parts = vec![(ty, Flow::Returned)];
        parts.extend(self.payload().map(|payload| (payload, Flow::Taken)));
        !self.may_carry_polymorphism(parts, Flow::Taken)
            && !self.reaches_unknown_polymorphism(function)
    }

    /// Whether `function`, or a term that is applied to give it, has a type with no variables.
    fn starts_closed(&mut self, mut function: TermId) -> bool {
        while !(self.solver.free_variables(&self.facts.terms[function])).is_empty() {
            match self.body.terms[function] {
                Term::Apply(inner, _) | Term::TypeApply(inner, _) => function = inner,
                _ => return false,
            }
        }
        true
    }

    /// How many terms and types `function` is applied to.
    fn further_arguments(&self, function: TermId) -> usize {
        let applications = self.cells.applications.get_or_init(|| {
            let applied = self.body.terms.iter().filter_map(|(id, term)| match *term {
                Term::Apply(function, _) | Term::TypeApply(function, _) => Some((function, id)),
                _ => None,
            });
            applied.collect()
        });
        std::iter::successors(applications.get(&function), |id| applications.get(id)).count()
    }

    /// Whether a function of type `∀X. T` can be handed an `X` once it has had these many arguments.
    fn takes_back(&mut self, Quantified { x, bound, body }: &Quantified, arguments: usize) -> bool {
        let variable = self.solver.fresh(x, Some(bound), Origin::Unknown);
        let (mut parts, mut result) = (Vec::new(), self.solver.open(body, &variable));
        for _ in 0..arguments {
            let head = self.solver.head(&result).into_owned();
            result = match head.kind() {
                TypeKind::Arrow(parameter, result) => {
                    parts.push((parameter.clone(), Flow::Given));
                    result.clone()
                }
                TypeKind::Quantified(Quantifier::All, parameter, bound, body) => {
                    parts.push((bound.clone(), Flow::Given));
                    let other = self.solver.fresh(parameter, None, Origin::Unknown);
                    self.solver.open(body, &other)
                }
                _ => break,
            };
        }
        parts.push((result, Flow::Returned));
        self.has_part(parts, |part, flow| flow == Flow::Taken && *part == variable)
    }
}
