//! Let-polymorphism: from a type to a scheme, and back.

use super::{COST_OF_NODE, Solver, State, Subject};
use crate::term::{Site, TermId};
use crate::ty::{Kind, Scheme, Type};
use crate::with_stack;

impl Solver<'_> {
    /// Quantifies the variables that only the binding just left can reach.
    pub(crate) fn generalise(&mut self, ty: &Type) -> Scheme {
        let mut quantified = self.free_variables(ty);
        quantified
            .retain(|variable| matches!(self.entry(variable.id).state, State::Free { level } if level > self.level));
        let ty = if quantified.is_empty() { ty.clone() } else { self.solved(ty) };
        Scheme { quantified, ty }
    }

    /// Hands the variables of a binding that doesn't generalise to the binding around it.
    pub(crate) fn keep_monomorphic(&mut self, ty: &Type, why: Subject) -> Scheme {
        for variable in self.free_variables(ty) {
            self.lower(&variable, self.level, Some(why));
        }
        ty.clone().into()
    }

    /// Gives the instance, and the unknown that stands for each quantified variable.
    pub(crate) fn instantiate(&mut self, scheme: &Scheme, at: TermId) -> (Type, Vec<Type>) {
        if scheme.quantified.is_empty() {
            return (scheme.ty.clone(), Vec::new());
        }
        let (subject, origin) = (Subject::Instance(at), Site::Term(at).into());
        let fresh: Vec<Type> = scheme
            .quantified
            .iter()
            .map(|old| self.variable(old.is_record, None, self.level, subject, origin))
            .collect();
        (self.substitute(&scheme.ty, scheme, &fresh), fresh)
    }

    fn substitute(&mut self, ty: &Type, scheme: &Scheme, fresh: &[Type]) -> Type {
        match ty.kind() {
            _ if !ty.has_variables() => ty.clone(),
            _ if !self.spend(COST_OF_NODE) => Type::error(),
            Kind::Variable(variable) => match scheme.quantified.binary_search_by_key(&variable.id, |it| it.id) {
                Ok(index) => fresh[index].clone(),
                Err(_) => ty.clone(),
            },
            kind => {
                self.spend(kind.parts().count() as u64);
                Type::new(kind.map(|part| with_stack(|| self.substitute(part, scheme, fresh))), ty.origin())
            }
        }
    }
}
