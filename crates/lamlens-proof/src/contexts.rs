//! The context that each part of a term is typed in.

use lamlens_core::elaborate::{environment_of, local};
use lamlens_hir::{Body, IdentId, Term, TermId};
use lamlens_types::check::Facts;
use lamlens_types::ty::Scheme;

use crate::{Context, Entry, or_error};

#[derive(Clone, Copy)]
pub(crate) struct Contexts<'a> {
    pub(crate) body: &'a Body,
    pub(crate) facts: &'a Facts,
}

impl Contexts<'_> {
    /// That of `part`, which `parent` puts under `binders`.
    pub(crate) fn of(
        self,
        parent: TermId,
        part: TermId,
        binders: &[IdentId],
        outer: &Context,
    ) -> Context {
        let term = &self.body.terms[parent];
        let outer = match term.type_binder() {
            Some((variable, scope)) if scope == part => {
                outer.with_type_variable(self.facts.idents.get(variable))
            }
            _ => outer.clone(),
        };
        match *term {
            Term::Compose { term, .. } if term == part => {
                let ty = or_error(self.facts.environments.get(parent));
                let environment = Entry::Environment(environment_of(self.body, parent), ty);
                outer.type_variables().with(environment)
            }
            // Inside their own terms, recursive names are not yet generalised.
            Term::LetRec(ref group) if group.body != Some(part) => {
                binders.iter().fold(outer, |context, &binder| {
                    self.with(
                        context,
                        binder,
                        or_error(self.facts.idents.get(binder)).into(),
                    )
                })
            }
            _ => self.with_bound(outer, binders),
        }
    }

    /// `outer`, and then these names with the types that their binders give them.
    pub(crate) fn with_bound(self, outer: Context, binders: &[IdentId]) -> Context {
        binders.iter().fold(outer, |context, &binder| {
            let quantified = self.facts.quantified.get(binder).cloned();
            let scheme = Scheme {
                quantified: quantified.unwrap_or_default(),
                ty: or_error(self.facts.idents.get(binder)),
            };
            self.with(context, binder, scheme)
        })
    }

    fn with(self, outer: Context, binder: IdentId, scheme: Scheme) -> Context {
        match self.body.name(binder) {
            name if name == "_" => outer,
            name => outer.with(Entry::Local(local(binder), name.clone(), scheme)),
        }
    }
}
