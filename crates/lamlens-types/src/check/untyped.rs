//! Terms that get no type: those of an `#untyped` file or of work by hand, where only names are resolved, and those of
//! `#reduce` and `#translate`, where only the form is checked.

use lamlens_hir::{Builtin, Calculus, IdentId, Name, Site, Term, TermId};
use lamlens_syntax::with_stack;

use super::rules::rule_of_form;
use super::scope::Found;
use super::{Checker, Meaning, passes};
use crate::problem::ProblemKind;
use crate::ty::Type;

impl Checker<'_> {
    pub(super) fn infers_types(&self) -> bool {
        !self.settings.is_untyped && self.body.item.by_hand().is_none()
    }

    pub(super) fn untyped_item(&mut self) {
        let names = self.body.defined_names().iter();
        self.scope.defining.extend(names.map(|&name| (name, false)));
        if let Some(term) = self.body.item.term() {
            self.resolve(term);
            self.run(passes::restrictions::require_call_by_value);
        }
    }

    pub(super) fn resolve(&mut self, id: TermId) {
        self.select_rule(id);
        self.forbid_impure_term(id);
        with_stack(|| match self.body.terms[id] {
            Term::Var(ref name) => self.resolve_name(id, name),
            Term::Compose { term, environment } => {
                self.resolve(environment);
                self.scope
                    .enter_environment(Type::error(), Default::default(), Some(id));
                self.resolve(term);
                self.scope.leave_environment();
            }
            Term::OversizedNumber if !self.settings.is_blackboard() => {
                self.infer(id);
            }
            Term::TypeLambda(..) | Term::TypeApply(..) | Term::Pack { .. } | Term::Unpack(..)
                if !self.settings.is_blackboard() =>
            {
                if self.settings.is_untyped {
                    self.report(Site::Term(id), ProblemKind::NeedsTypes);
                } else {
                    self.resolve_with_types(id);
                }
            }
            ref term => {
                if let Some(handler) = term.handler()
                    && !(self.settings.calculus).is_some_and(Calculus::has_only_fallbacks)
                {
                    self.facts.handlers.insert(handler, ());
                }
                if let Term::Record { fields, .. } = term {
                    self.fields(fields, |_, _, _| Type::error());
                }
                if let Term::LetRec(group) = term {
                    self.forbid_repeated_binders(&group.names);
                }
                for arm in term.arms() {
                    self.forbid_repeats(arm);
                }
                self.ignore_annotation(term);
                for (binders, part) in term.parts() {
                    self.under(binders, |this| this.resolve(part));
                }
            }
        });
    }

    /// An annotation is kept to be printed, whatever is wrong with it. Only a judgement depends on it.
    fn ignore_annotation(&mut self, term: &Term) {
        let was_muted = self.report.is_muted;
        self.report.is_muted |= self.settings.is_untyped || self.body.item.by_hand().is_none();
        for annotation in term.annotations() {
            self.annotation(annotation);
        }
        self.report.is_muted = was_muted;
    }

    pub(super) fn under(&mut self, binders: &[IdentId], visit: impl FnOnce(&mut Self)) {
        for &binder in binders {
            self.scope
                .bind(self.monomorphic_local(binder, &Type::error()));
        }
        visit(self);
        for _ in binders {
            self.scope.unbind();
        }
    }

    /// On the left of `∘`, any name that isn't bound there is first looked for in the environment,
    /// at run time.
    fn resolve_name(&mut self, id: TermId, name: &Name) {
        if self
            .scope
            .may_be_free(name, || self.context.lookup(name).is_some())
        {
            return;
        }
        let is_searched = self.scope.environment().is_some()
            && !matches!(self.scope.find(name), Found::Visible(_));
        if is_searched {
            self.facts.searched.insert(id, ());
        }
        self.variable(id, name);
    }

    /// Sees that a term has only `x`, λ, application, `id`, `·` and `∘`.
    pub(super) fn pure_term(&mut self, id: TermId, directive: &'static str) {
        let term = &self.body.terms[id];
        self.facts.rules.insert(id, rule_of_form(term));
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
                for (binders, part) in term.parts() {
                    with_stack(|| self.under(binders, |this| this.pure_term(part, directive)));
                }
            }
            _ => self.report(Site::Term(id), ProblemKind::NotPure(directive)),
        }
    }
}
