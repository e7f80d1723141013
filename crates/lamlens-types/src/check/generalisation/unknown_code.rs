//! Whether a term can run polymorphic code that comes from a parameter, and so may be anything.

use lamlens_hir::{Builtin, IdentId, Term, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Checker, Meaning};
use crate::ty::Type;
use crate::work::COST_OF_LOOKUP;

use super::flow::Flow;

/// The locals that some terms use.
#[derive(Default)]
struct Mentions {
    binders: FxHashSet<IdentId>,
    has_label: bool,
    has_id: bool,
}

impl Checker<'_> {
    /// Whether `term` uses, itself or through `let`s, a local that may be any polymorphic function.
    pub(super) fn reaches_unknown_polymorphism(&mut self, term: TermId) -> bool {
        let (mut mentions, mut unknown) = (Mentions::default(), Vec::new());
        self.add_mentions(term, &mut mentions);
        let locals: Vec<_> = (self.scope.locals())
            .map(|local| (local.binder, local.code, local.scheme.ty.clone()))
            .collect();
        self.solver.spend(COST_OF_LOOKUP * locals.len() as u64);
        for (binder, code, ty) in locals {
            match code {
                _ if !mentions.has_id && !mentions.binders.contains(&binder) => {}
                Some(term) => self.add_mentions(term, &mut mentions),
                None if self
                    .argument_for(binder)
                    .is_some_and(|given| self.is_known(vec![given])) => {}
                None => unknown.push(ty),
            }
        }
        if (mentions.has_id || mentions.has_label) && !self.is_known(Vec::new()) {
            unknown.extend(self.scope.environment().map(|outer| outer.ty.clone()));
        }
        // Unknown code of any type can also raise.
        if !unknown.is_empty() {
            unknown.extend(self.payload());
        }
        let parts = unknown.into_iter().map(|ty| (ty, Flow::Returned));
        self.may_carry_polymorphism(parts.collect(), Flow::Returned)
    }

    /// What a parameter is given, if its λ is applied on the spot.
    fn argument_for(&self, parameter: IdentId) -> Option<TermId> {
        let arguments = self.cells.arguments.get_or_init(|| {
            // For each application, the λ that it gives, if any. A term comes after its parts.
            let (mut results, mut arguments) = (FxHashMap::default(), FxHashMap::default());
            for (id, term) in self.body.terms.iter() {
                let (Term::Apply(function, _) | Term::TypeApply(function, _)) = *term else {
                    continue;
                };
                let function = *results.get(&function).unwrap_or(&function);
                match (&self.body.terms[function], term) {
                    (&Term::Lambda(binder, body), &Term::Apply(_, argument)) => {
                        arguments.insert(binder.name, argument);
                        results.insert(id, body);
                    }
                    (&Term::TypeLambda(_, body), _) => _ = results.insert(id, body),
                    _ => {}
                }
            }
            arguments
        });
        arguments.get(&parameter).copied()
    }

    /// Whether these terms, and the environments around, are known code that makes no cell. An
    /// argument is checked after its function, so a name counts as all that it could mean here.
    fn is_known(&mut self, mut pending: Vec<TermId>) -> bool {
        for environment in self.scope.environments() {
            match environment.composition.map(|id| &self.body.terms[id]) {
                Some(&Term::Compose { environment, .. }) => pending.push(environment),
                _ => return false,
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop().filter(|_| self.solver.spend(COST_OF_LOOKUP)) {
            let term = &self.body.terms[id];
            pending.extend(term.parts().into_iter().map(|(_, part)| part));
            let Term::Var(name) = term else { continue };
            let global = self.context.lookup(name);
            if name == Builtin::Ref.name() || global.is_some_and(|(_, global)| global.allocates) {
                return false;
            }
            if !seen.insert(name) {
                continue;
            }
            for local in self.scope.all_locals() {
                self.solver.spend(1);
                if local.name == *name || name == Builtin::Id.name() {
                    match local.code.or_else(|| self.argument_for(local.binder)) {
                        Some(code) => pending.push(code),
                        None => return false,
                    }
                }
            }
        }
        true
    }

    fn add_mentions(&mut self, term: TermId, mentions: &mut Mentions) {
        let mut pending = vec![term];
        while let Some(id) = pending.pop().filter(|_| self.solver.spend(COST_OF_LOOKUP)) {
            match self.facts.meanings.get(id) {
                Some(&Meaning::Local(binder)) => _ = mentions.binders.insert(binder),
                Some(Meaning::Label(_)) => mentions.has_label = true,
                Some(Meaning::Builtin(Builtin::Id)) => mentions.has_id = true,
                _ => {}
            }
            let parts = self.body.terms[id].parts();
            pending.extend(parts.into_iter().map(|(_, part)| part));
        }
    }

    pub(super) fn payload(&self) -> Option<Type> {
        let (_, signature) = self.context.exception()?;
        Some(signature.scheme.ty.clone())
    }
}
