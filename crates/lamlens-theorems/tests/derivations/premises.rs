//! Takes the premises of a typing rule, each in the context that the rule gives it.

use std::collections::BTreeMap;

use lamlens_core::expr::{Arm, Binding, Expr, Handler};
use lamlens_hir::{Builtin, Cell, Name};
use lamlens_proof::{Claim, Proof};

use super::claims::{Gamma, ensure, gamma, subtyping};
use super::patterns::{bound_by, bound_without_premise};
use crate::model::operators::simple_type_of;
use crate::model::{Ty, arrow, cell, variant};
use crate::reducts::covers;

/// What the items above have given.
pub(super) struct File {
    pub(super) globals: BTreeMap<(u32, Name), (Vec<u64>, Ty)>,
    pub(super) payload: Ty,
    pub(super) has_subtyping: bool,
}

/// Whether a rule may generalise the names that it binds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    Monomorphic,
    Polymorphic,
}

/// One use of a typing rule. Its premises are taken in order, and none may be left.
pub(super) struct Step<'a> {
    pub(super) file: &'a File,
    pub(super) gamma: Gamma,
    pub(super) ty: Ty,
    pub(super) premises: std::iter::Peekable<std::slice::Iter<'a, Proof>>,
}

impl Step<'_> {
    pub(super) fn premise_in(&mut self, wanted: &Gamma, part: &Expr) -> Option<Ty> {
        let Claim::Typing { context, term, ty } = &self.premises.next()?.claim else {
            return None;
        };
        let (own, parts) = (term.kind().parts(), part.kind().parts());
        let is_rebuilt = !own.is_empty()
            && own
                .iter()
                .zip(parts)
                .all(|(a, b)| a.is(b) || !a.kind().parts().is_empty());
        ensure(gamma(context) == *wanted && (term.is(part) || is_rebuilt)).map(|()| Ty::of(ty))
    }

    pub(super) fn premise(&mut self, part: &Expr) -> Option<Ty> {
        self.premise_in(&self.gamma.clone(), part)
    }

    pub(super) fn premise_at(&mut self, part: &Expr, ty: Ty) -> Option<()> {
        ensure(self.premise(part)? == ty)
    }

    pub(super) fn premise_under(
        &mut self,
        binding: &Binding,
        ty: Ty,
        names: Names,
        part: &Expr,
    ) -> Option<Ty> {
        self.premise_under_all(std::slice::from_ref(binding), vec![ty], names, part)
    }

    fn premise_under_all(
        &mut self,
        bindings: &[Binding],
        types: Vec<Ty>,
        names: Names,
        part: &Expr,
    ) -> Option<Ty> {
        let (claimed, mut wanted) = (self.next_gamma()?, self.gamma.clone());
        let is_free = |id: &u64| {
            (self.gamma.iter()).any(|it| it.3.variables().contains(id) && !it.2.contains(id))
        };
        ensure(bindings.len() == types.len())?;
        for (binding, ty) in bindings.iter().zip(types) {
            ensure((binding.annotation.as_ref()).is_none_or(|written| Ty::of(written) == ty))?;
            if binding.name != "_" {
                let quantified = claimed.iter().find(|it| it.0 == binding.id)?.2.clone();
                ensure(
                    quantified
                        .iter()
                        .all(|id| names == Names::Polymorphic && !is_free(id)),
                )?;
                wanted.insert(
                    0,
                    (binding.id, Some(binding.name.to_string()), quantified, ty),
                );
            }
        }
        self.premise_in(&wanted, part)
    }

    pub(super) fn next_gamma(&mut self) -> Option<Gamma> {
        match &self.premises.peek()?.claim {
            Claim::Typing { context, .. } => Some(gamma(context)),
            _ => None,
        }
    }

    /// The type of each arm, where they are tried on values of `ty` and must take them all.
    pub(super) fn arms(&mut self, ty: &Ty, arms: &[Arm], names: Names) -> Option<Vec<Ty>> {
        ensure(covers(ty, arms))?;
        let is_pattern = |proof: &&Proof| matches!(proof.claim, Claim::Pattern { .. });
        let branch = |arm: &Arm| {
            let types = match self.premises.next_if(is_pattern) {
                Some(proof) => bound_by(proof, arm, ty)?,
                None => bound_without_premise(arm, ty)?,
            };
            self.premise_under_all(&arm.bindings, types, names, &arm.body)
        };
        arms.iter().map(branch).collect()
    }

    /// The type of the body of a `letrec`.
    pub(super) fn group(
        &mut self,
        bindings: &[Binding],
        terms: &[Expr],
        body: &Expr,
    ) -> Option<Ty> {
        let claimed = self.next_gamma()?;
        let assumed =
            |binding: &Binding| Some(claimed.iter().find(|it| it.0 == binding.id)?.3.clone());
        let assumed = bindings.iter().map(assumed).collect::<Option<Vec<_>>>()?;
        for (term, ty) in terms.iter().zip(&assumed) {
            ensure(
                self.premise_under_all(bindings, assumed.clone(), Names::Monomorphic, term)? == *ty,
            )?;
        }
        self.premise_under_all(bindings, assumed, Names::Polymorphic, body)
    }

    pub(super) fn handler(&mut self, handler: &Handler) -> Option<Ty> {
        match self.premise(&handler.expr)? {
            Ty::Arrow(payload, result) if handler.is_function => {
                (*payload == self.file.payload).then_some(*result)
            }
            ty => (!handler.is_function).then_some(ty),
        }
    }

    pub(super) fn join(&mut self, types: Vec<Ty>) -> Option<Ty> {
        let Some(proof) = self.premises.next() else {
            return types
                .iter()
                .all(|ty| *ty == types[0])
                .then(|| types[0].clone());
        };
        let Claim::Join { branches, joined } = &proof.claim else {
            return None;
        };
        branches
            .iter()
            .map(Ty::of)
            .eq(types)
            .then(|| Ty::of(joined))
    }

    /// `[X ↦ argument] body`, after the premise that the argument is below the bound.
    pub(super) fn opened(&mut self, bound: &Ty, body: &Ty, argument: Ty) -> Option<Ty> {
        if let Some(proof) = self.premises.next() {
            ensure(subtyping(proof)? == (argument.clone(), bound.clone()))?;
        }
        argument.is_below(bound).then(|| body.opened(&argument))
    }

    pub(super) fn instance(&self, quantified: &[u64], general: &Ty) -> Option<Ty> {
        general
            .has_instance(quantified, &self.ty)
            .then(|| self.ty.clone())
    }

    pub(super) fn environment(&self) -> Option<&Ty> {
        self.gamma
            .last()
            .filter(|entry| entry.1.is_none())
            .map(|entry| &entry.3)
    }

    pub(super) fn predefined(&self, builtin: Builtin) -> Option<Ty> {
        let (a, b) = (|| Ty::Var(0), || Ty::Var(1));
        let sum = || variant(vec![("inl".into(), a()), ("inr".into(), b())]);
        let general = match builtin {
            Builtin::Fix => arrow(arrow(a(), a()), a()),
            Builtin::Ref => arrow(a(), cell(Cell::Ref, a())),
            Builtin::Raise => arrow(self.file.payload.clone(), a()),
            Builtin::Inl => arrow(a(), sum()),
            Builtin::Inr => arrow(b(), sum()),
            _ => simple_type_of(builtin)?,
        };
        self.instance(&[0, 1], &general)
    }
}
