//! Items: definitions, declarations, abbreviations and directives.

use std::mem;

use lamlens_hir::{
    Binder, Fidelity, IdentId, Item, Name, Settings, Site, Switch, TermId, TypeBinder, TypeExpr,
    TypeId, Unpacking,
};

use rustc_hash::FxHashSet;

use super::polymorphism::Contents;
use super::{Answer, Checker, Summary};
use crate::binders::{Abstract, AbstractId, Parameter};
use crate::problem::{ExceptionConflict, Limit, Monomorphic, ProblemKind};
use crate::signature::{Defines, Exported, Signature, export};
use crate::solver::derivation::are_equivalent;
use crate::solver::subtype::{Judgement, Question};
use crate::solver::{Event, Memo, Subject};
use crate::ty::{Origin, Scheme, Type, TypeKind, VariableId};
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
            Item::Unpack(_) if self.settings.is_untyped => {
                Some(self.fail(Site::Start, ProblemKind::NeedsTypes))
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
                self.close_tails(term, &ty, self.allocations == 0 || self.is_value(term));
                Some(self.finished(&ty, Site::Term(term)))
            }
            &Item::Definition { binder, term } => self.definition(binder, term),
            &Item::TypeDefinition { name, ty } => self.type_definition(name, ty),
            Item::TypeDeclaration(binder) => self.type_declaration(binder),
            &Item::Unpack(unpacking) => self.package_definition(unpacking),
            &Item::Exception(ty) => self.exception(ty),
            &Item::Infer(term) => {
                answer = Some(self.principal_typing(term));
                None
            }
            &Item::Subtype(sub, sup) => {
                let (sub, kind) = self.kinded(sub);
                let sup = if sub.is_error() {
                    self.kinded(sup).0
                } else {
                    self.of_kind(sup, &kind)
                };
                answer = Some(Answer::Subtype(
                    self.solver
                        .decide(&sub, &sup, Question::Subtyping)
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
        self.refuse_constructs();
        self.report_suspicions();
        self.complete_suggestions();
        self.report_holes();
        self.solve_annotations();
        self.ty = ty.unwrap_or_else(Type::error);
        let (ty, exported) = self.export(Exported::default());
        let Exported {
            quantified,
            sharing,
            origins,
            variables,
            declared,
        } = exported;
        let defines = match self.body.item {
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) => Defines::Type,
            _ => declared.map_or(Defines::Term, Defines::Both),
        };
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
                by_first_use: None,
                defines,
                allocates: self.allocations > 0,
                open_arguments: self.type_arguments.since(0),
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

    pub(super) fn export(&mut self, found: Exported) -> (Type, Exported) {
        let exported = export(
            self.context.item(),
            &self.ty,
            self.declared.as_ref(),
            found,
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

    /// At the end of an item, a variant stays open only if a type that is generalised consumes it.
    fn close_tails(&mut self, term: TermId, ty: &Type, generalises: bool) {
        if !self.solver.has_made_tails {
            return;
        }
        self.solver.cause = Some(term);
        let quantified = self.facts.quantified.values().flat_map(|all| all.iter());
        let mut kept: FxHashSet<VariableId> = quantified.map(|variable| variable.id).collect();
        if generalises {
            self.solver.level -= 1;
            self.solver.close_produced_tails(ty);
            self.solver.level += 1;
            kept.extend(
                self.solver
                    .free_variables(ty)
                    .iter()
                    .map(|variable| variable.id),
            );
        }
        self.solver.close_other_tails(&kept);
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
        if let Some(term) = term {
            self.close_tails(term, &ty, generalises);
        }
        let mut ty = self.finished(&ty, site);
        self.facts.idents.insert(binder.name, ty.clone());
        if !generalises {
            ty = self.monomorphic(ty, site, Monomorphic::Allocates);
        } else if self.settings.without.has(Switch::Inference) && self.facts.holes.is_empty() {
            ty = self.monomorphic(ty, site, Monomorphic::WithoutInference);
        }
        let is_declared = binder.annotation.is_some() && self.body.fidelity == Fidelity::AsWritten;
        (is_declared || self.is_reliable()).then_some(ty)
    }

    /// The type of a definition that is not generalised, and so may have no variables.
    fn monomorphic(&mut self, ty: Type, site: Site, why: Monomorphic) -> Type {
        if !ty.has_variables() {
            return ty;
        }
        if !self.has_error() && !self.is_poisoned {
            self.report(site, ProblemKind::NotGeneralisable(ty, why));
        }
        Type::error()
    }

    /// `{X, x} = t`, by T-Unpack with the rest of the file for its body.
    fn package_definition(&mut self, unpacking: Unpacking) -> Option<Type> {
        let site = Site::Ident(unpacking.name);
        let Contents { kind, bound, body } = self.contents(unpacking.package);
        self.close_tails(unpacking.package, &body, false);
        let parameter = Parameter {
            name: self.body.name(unpacking.type_name).clone(),
            kind,
        };
        let bound = self.finished(&bound, site);
        let variable = self.declare(unpacking.type_name, parameter, bound);
        let inside = self.solver.open(&body, &variable);
        let ty = self.finished(&inside, site);
        self.facts.idents.insert(unpacking.name, ty.clone());
        let open = if variable.has_variables() {
            variable
        } else {
            ty
        };
        let ty = self.monomorphic(open, site, Monomorphic::Unpacks);
        (!self.has_error()).then_some(ty)
    }

    fn type_declaration(&mut self, binder: &TypeBinder) -> Option<Type> {
        let (parameter, bound) = self.type_parameter(binder);
        self.forbid_written_variables();
        let variable = self.declare(binder.name, parameter, bound);
        (!self.has_error()).then_some(variable)
    }

    /// Makes the abstract type that the items below know by this name.
    fn declare(&mut self, name: IdentId, parameter: Parameter, bound: Type) -> Type {
        let ty = if bound.has_error() {
            Type::error()
        } else {
            let variable = Abstract {
                id: AbstractId::Declared(self.context.item()),
                parameter: parameter.into(),
                bound,
                rank: 0,
            };
            Type::new(TypeKind::Abstract(variable.into()), Site::Ident(name))
        };
        self.facts.idents.insert(name, ty.clone());
        self.declared.insert(ty).clone()
    }

    fn type_definition(&mut self, ident: IdentId, ty: Option<TypeId>) -> Option<Type> {
        let (name, item) = (self.body.name(ident).clone(), self.context.item());
        let kind = match ty {
            None => TypeKind::Base(name, Some(item)),
            Some(ty) => {
                let (expansion, _) = self.kinded(ty);
                self.forbid_written_variables();
                self.facts.idents.insert(ident, expansion.clone());
                // Each use wraps the signature in the abbreviation's name.
                return self.is_reliable().then_some(expansion);
            }
        };
        let base = Type::new(kind, Site::Ident(ident));
        self.facts.idents.insert(ident, base.clone());
        (!self.has_error()).then_some(base)
    }

    /// Reports the first occurrence of each.
    fn forbid_written_variables(&mut self) {
        let mut next = 0;
        for (id, ty) in self.body.types.iter() {
            if *ty == TypeExpr::Variable(next) {
                let name = self.body.type_variables[next].name.clone();
                self.report(Site::Type(id), ProblemKind::VariableInAbbreviation(name));
                next += 1;
            }
        }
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
        } else if let Some(in_force) = self.settings.calculus {
            let words = arguments
                .iter()
                .map(|&argument| self.body.name(argument).as_str());
            let asked = Settings::default()
                .with_directive(directive, words)
                .calculus;
            if asked.is_some_and(|asked| asked != in_force) {
                self.report(Site::Start, ProblemKind::OtherCalculus(in_force));
            }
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
        self.close_tails(
            term,
            &Type::arrow(ambient.clone(), ty.clone(), Site::Start),
            true,
        );
        let environment = self.finished(&ambient, Site::Start);
        self.facts.ambient = Some(environment.clone());
        Answer::Typing {
            environment,
            ty: self.finished(&ty, Site::Term(term)),
        }
    }

    /// Without BaseTypes an annotation has unknowns, and is shown as what they turned out to be.
    fn solve_annotations(&mut self) {
        if !self.undefined_types.is_empty() {
            let memo = &mut Memo::default();
            for ty in self.facts.types.values_mut() {
                *ty = self.solver.solved_with(ty, memo);
            }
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
