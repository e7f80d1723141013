//! Terms that get no type: those of an `#untyped` file, where only names are resolved, and those of
//! `#reduce` and `#translate`, where only the form is checked.

use lamlens_hir::{Builtin, IdentId, ItemId, Let, Name, Site, Strategy, Term, TermId};
use lamlens_syntax::with_stack;

use super::scope::{Found, Local};
use super::{Checker, Meaning};
use crate::problem::ProblemKind;
use crate::ty::Type;

impl Checker<'_> {
    pub(super) fn resolve(&mut self, id: TermId) {
        self.require_call_by_value(id);
        with_stack(|| match self.body.terms[id] {
            Term::Var(ref name) => self.resolve_name(id, name),
            Term::Compose { term, environment } => {
                self.resolve(environment);
                self.scope
                    .enter_environment(Type::error(), Default::default(), Some(id));
                self.resolve(term);
                self.scope.leave_environment();
            }
            Term::OversizedNumber => {
                self.infer(id);
            }
            Term::TypeLambda(..) | Term::TypeApply(..) | Term::Pack { .. } | Term::Unpack(..) => {
                self.report(Site::Term(id), ProblemKind::NeedsTypes);
            }
            ref term => {
                if let Term::Try { handler, .. }
                | Term::Let(Let {
                    handler: Some(handler),
                    ..
                }) = *term
                {
                    self.facts.handlers.insert(handler, ());
                }
                if let Term::Record { fields, .. } = term {
                    self.fields(fields, |_, _| Type::error());
                }
                self.ignore_annotation(term);
                for (binder, part) in term.parts() {
                    self.under(binder, |this| this.resolve(part));
                }
            }
        });
    }

    /// An annotation is kept to be printed, whatever is wrong with it.
    fn ignore_annotation(&mut self, term: &Term) {
        let (problems, errors) = (self.problems.len(), self.errors);
        for annotation in term.annotations() {
            self.annotation(annotation);
        }
        self.problems.truncate(problems);
        self.errors = errors;
    }

    fn under(&mut self, binder: Option<IdentId>, visit: impl FnOnce(&mut Self)) {
        let Some(binder) = binder else {
            return visit(self);
        };
        self.scope.bind(Local::new(
            self.body.name(binder),
            binder,
            Type::error().into(),
        ));
        visit(self);
        self.scope.unbind();
    }

    /// On the left of `∘`, any name that isn't bound there is first looked for in the environment,
    /// at run time.
    fn resolve_name(&mut self, id: TermId, name: &Name) {
        let is_searched = self.scope.environment().is_some()
            && !matches!(self.scope.find(name), Found::Visible { .. });
        if is_searched {
            self.facts.searched.insert(id, ());
        }
        self.variable(id, name);
    }

    /// Sees that a term has only `x`, λ, application, `id`, `·` and `∘`.
    pub(super) fn pure_term(&mut self, id: TermId, directive: &'static str) {
        let term = &self.body.terms[id];
        match term {
            Term::Var(name)
                if name == "id"
                    && self.context.lookup(name).is_none()
                    && matches!(self.scope.find(name), Found::Nowhere) =>
            {
                self.facts
                    .meanings
                    .insert(id, Meaning::Builtin(Builtin::Id));
            }
            Term::Var(_) | Term::Broken(_) => {}
            Term::Lambda(..)
            | Term::Apply(..)
            | Term::Compose { .. }
            | Term::Record {
                is_extension: true, ..
            } => {
                self.ignore_annotation(term);
                for (binder, part) in term.parts() {
                    with_stack(|| self.under(binder, |this| this.pure_term(part, directive)));
                }
            }
            _ => self.report(Site::Term(id), ProblemKind::NotPure(directive)),
        }
    }

    /// References and exceptions depend on the order of evaluation, which only call by value fixes.
    pub(super) fn require_call_by_value(&mut self, id: TermId) {
        if matches!(
            self.body.terms[id],
            Term::Deref(_)
                | Term::Assign(..)
                | Term::Try { .. }
                | Term::Let(Let {
                    handler: Some(_),
                    ..
                })
        ) {
            self.effect(Site::Head(id), None);
        }
    }

    /// Notes a cell or an exception that is written at `site`, or is inside the `definition` that
    /// is named there.
    pub(super) fn effect(&mut self, site: Site, definition: Option<ItemId>) {
        let (strategy, is_first) = (self.settings.strategy, !self.has_effects);
        self.has_effects = true;
        // The strategy is the one mistake, however many effects the item has.
        if strategy != Strategy::Value && is_first {
            self.report(
                site,
                ProblemKind::NeedsCallByValue {
                    strategy,
                    definition,
                },
            );
        }
    }
}
