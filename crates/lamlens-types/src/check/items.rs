//! Items: definitions, declarations, abbreviations and directives.

use std::mem;

use lamlens_hir::Name;
use lamlens_hir::settings::Switch;
use lamlens_hir::term::{Binder, IdentId, Item, Site, TermId, TypeExpr, TypeId};

use super::{Answer, Checker, Summary};
use crate::problem::{ExceptionConflict, Limit, ProblemKind};
use crate::signature::{Exported, Signature, export};
use crate::solver::derivation::are_equivalent;
use crate::solver::subtype::Judgement;
use crate::solver::{Event, Memo, Subject};
use crate::ty::{Origin, Scheme, Type, TypeKind};
use crate::work::allowance;

impl Checker<'_> {
    pub(super) fn item(&mut self) -> Summary {
        let mut answer = None;
        let ty = match &self.body.item {
            &Item::Term(term) if self.settings.is_untyped => {
                self.resolve(term);
                None
            }
            &Item::Definition { binder, term } if self.settings.is_untyped => {
                self.defining.push((binder.name, false));
                if let Some(term) = term {
                    self.resolve(term);
                }
                None
            }
            Item::Infer(_) | Item::Exception(_) if self.settings.is_untyped => {
                Some(self.fail(Site::Start, ProblemKind::WrongCalculus { is_untyped: true }))
            }
            Item::FreeVariable(_) if !self.settings.is_untyped => Some(self.fail(
                Site::Start,
                ProblemKind::WrongCalculus { is_untyped: false },
            )),
            &Item::Reduce(term) | &Item::Translate(term) => {
                self.pure_term(
                    term,
                    if matches!(self.body.item, Item::Reduce(_)) {
                        "#reduce"
                    } else {
                        "#translate"
                    },
                );
                None
            }
            Item::Setting(directive, arguments) => {
                self.setting(directive, arguments);
                None
            }
            &Item::Term(term) => {
                let ty = self.infer(term);
                Some(self.finished(&ty, Site::Term(term)))
            }
            &Item::Definition { binder, term } => self.definition(binder, term),
            &Item::TypeDefinition { name, ty } => self.type_definition(name, ty),
            &Item::Exception(ty) => self.exception(ty),
            &Item::Infer(term) => {
                answer = Some(self.principal_typing(term));
                None
            }
            &Item::Subtype(sub, sup) => {
                let (sub, sup) = (self.annotation(sub), self.annotation(sup));
                answer = Some(Answer::Subtype(
                    self.solver
                        .subtype(&sub, &sup, false)
                        .map(|()| Judgement { sub, sup }),
                ));
                self.within_limits(Type::error(), Site::Start);
                None
            }
            Item::UnknownDirective(name) => {
                Some(self.fail(Site::Start, ProblemKind::UnknownDirective(name.clone())))
            }
            &Item::Import(path) => self
                .context
                .import_fault()
                .map(|fault| self.fail(Site::Ident(path), ProblemKind::Import(fault))),
            Item::Store | Item::FreeVariable(_) | Item::Broken => None,
        };
        if self.settings.without.has(Switch::Shadowing) && !self.settings.is_untyped {
            self.forbid_shadowing();
        }
        self.report_holes();
        let (ty, exported) = self.export(ty);
        let Exported {
            quantified,
            sharing,
            origins,
            variables,
        } = exported;
        self.uses.sort_unstable_by_key(|item| item.0);
        self.uses.dedup();
        self.problems.shrink_to_fit();
        let naming = self.naming_for_summary(&variables);
        Summary {
            signature: Signature {
                sharing: sharing.into(),
                scheme: Scheme {
                    quantified: quantified.into(),
                    ty,
                },
                allocates: self.allocations > 0,
                has_effects: self.has_effects,
                has_error: self.has_error(),
            },
            origins,
            quantified: variables.iter().map(|variable| variable.id).collect(),
            naming,
            work_borrowed: self.solver.work.saturating_sub(allowance(self.body)),
            problems: mem::take(&mut self.problems),
            uses: mem::take(&mut self.uses),
            uses_exceptions: self.uses_exceptions,
            uses_store: self.body.may_use_store(),
            kind: self.body.kind(),
            name: self
                .body
                .defined_name()
                .map(|name| self.body.name(name).clone()),
            defines_function: self.body.defines_function(),
            answer: answer.map(Box::new),
        }
    }

    fn export(&mut self, ty: Option<Type>) -> (Type, Exported) {
        let exported = export(
            self.context.item(),
            &ty.unwrap_or_else(Type::error),
            &mut self.solver,
        );
        if self.solver.is_exhausted() {
            return (
                self.hit_limit(Site::Start, Limit::Work),
                Exported::default(),
            );
        }
        exported
    }

    /// An item's type once nothing more can be solved.
    fn finished(&mut self, ty: &Type, site: Site) -> Type {
        let solved = self.solver.solved(ty);
        self.within_limits(solved, site)
    }

    /// Gives the type that later items see. With an error, that is only what the author wrote down:
    /// a type inferred from a faulty term would spread the fault.
    fn definition(&mut self, binder: Binder, term: Option<TermId>) -> Option<Type> {
        let site = Site::Ident(binder.name);
        let (ty, generalises) = match term {
            Some(term) => self.bound_term(binder, term),
            None => (self.annotation(binder.annotation?), true),
        };
        let mut ty = self.finished(&ty, site);
        self.facts.idents.insert(binder.name, ty.clone());
        if ty.has_variables() && !generalises {
            if !self.has_error() && !self.is_poisoned {
                self.report(site, ProblemKind::NotGeneralisable(ty.clone()));
            }
            ty = Type::error();
        }
        (binder.annotation.is_some() || !self.has_error()).then_some(ty)
    }

    fn type_definition(&mut self, ident: IdentId, ty: Option<TypeId>) -> Option<Type> {
        let (name, item) = (self.body.name(ident).clone(), self.context.item());
        let kind = match ty {
            None => TypeKind::Base(name, Some(item)),
            Some(ty) => {
                let expansion = self.annotation(ty);
                for (site, variable) in self.first_occurrences_of_variables() {
                    self.report(
                        site,
                        ProblemKind::VariableInAbbreviation(
                            self.body.type_variables[variable].name.clone(),
                        ),
                    );
                }
                self.facts.idents.insert(ident, expansion.clone());
                // Each use wraps the signature in the abbreviation's name.
                return (!self.has_error()).then_some(expansion);
            }
        };
        let base = Type::new(kind, Site::Ident(ident));
        self.facts.idents.insert(ident, base.clone());
        (!self.has_error()).then_some(base)
    }

    fn first_occurrences_of_variables(&self) -> Vec<(Site, usize)> {
        let mut found = Vec::new();
        for (id, ty) in self.body.types.iter() {
            if *ty == TypeExpr::Variable(found.len()) {
                found.push((Site::Type(id), found.len()));
            }
        }
        found
    }

    fn exception(&mut self, written: TypeId) -> Option<Type> {
        let ty = self.annotation(written);
        let in_force = self.context.exception().map_or(
            Type::new(TypeKind::Nat, Origin::Unknown),
            |(_, signature)| signature.scheme.ty.clone(),
        );
        let problem = match self.context.exception_conflict() {
            Some(ExceptionConflict::Imported(import)) => {
                (!are_equivalent(&ty, &in_force)).then(|| ProblemKind::ImportedException {
                    import,
                    theirs: in_force.clone(),
                })
            }
            conflict => conflict.map(ProblemKind::LateException),
        };
        if let Some(problem) = problem {
            self.report(Site::Start, problem);
            // That type stays in force for the items below.
            return Some(in_force);
        }
        if ty.has_variables() {
            self.report(Site::Type(written), ProblemKind::OpenExceptionType);
        }
        (!self.has_error()).then_some(ty)
    }

    fn setting(&mut self, directive: &Name, arguments: &[IdentId]) {
        if let Some((after, is_repeated)) = self.context.setting_conflict() {
            self.report(Site::Start, ProblemKind::LateSetting { after, is_repeated });
        }
        for &argument in arguments {
            if self
                .settings
                .with_argument(directive, self.body.name(argument))
                .is_none()
            {
                self.report(
                    Site::Ident(argument),
                    ProblemKind::UnknownArgument {
                        directive: directive.clone(),
                    },
                );
            }
        }
    }

    fn principal_typing(&mut self, term: TermId) -> Answer {
        let ambient = self.solver.unknown_record(Subject::Other, Site::Start);
        self.scope
            .enter_environment(ambient.clone(), Default::default(), None);
        self.solver
            .record(|_| Event::Assumed(Site::Start, ambient.clone()));
        let ty = self.infer(term);
        let environment = self.finished(&ambient, Site::Start);
        self.facts.ambient = Some(environment.clone());
        Answer::Typing {
            environment,
            ty: self.finished(&ty, Site::Term(term)),
        }
    }

    /// What is wanted of a hole is only known at the end.
    fn report_holes(&mut self) {
        let mut holes = mem::take(&mut self.facts.holes);
        let memo = &mut Memo::default();
        for (term, hole) in &mut holes {
            let wanted = self.facts.used_at.get(*term).unwrap_or(&hole.wanted);
            hole.wanted = self.solver.solved_with(wanted, memo);
            for (_, ty) in &mut hole.bindings {
                *ty = self.solver.solved_with(ty, memo);
            }
            self.report(Site::Term(*term), ProblemKind::Hole(hole.clone()));
        }
        self.facts.holes = holes;
    }
}
