//! The directives that are checked: `#infer`, `#subtype`, `#exception`, `#compare` and the settings.

use lamlens_hir::{IdentId, Name, Settings, Site, Switches, TermId, TypeId};

use super::{Answer, Checker};
use crate::problem::{ExceptionConflict, ProblemKind};
use crate::solver::derivation::are_equivalent;
use crate::solver::subtype::{Judgement, Question};
use crate::solver::{Event, Subject};
use crate::ty::{Origin, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn principal_typing(&mut self, term: TermId) -> Answer {
        let ambient = self.solver.unknown_record(Subject::Other, Site::Start);
        self.scope
            .enter_environment(ambient.clone(), Default::default(), None);
        self.solver
            .record(|_| Event::Assumed(Site::Start, ambient.clone()));
        let ty = self.infer(term);
        let typing = Type::arrow(ambient.clone(), ty.clone(), Site::Start);
        self.end_term(term, Some(&typing));
        let environment = self.finished(&ambient, Site::Start);
        self.facts.ambient = Some(environment.clone());
        Answer::Typing {
            environment,
            ty: self.finished(&ty, Site::Term(term)),
        }
    }

    pub(super) fn subtype_question(&mut self, sub: TypeId, sup: TypeId) -> Answer {
        let (sub, kind) = self.kinded(sub);
        let sup = if sub.is_error() {
            self.kinded(sup).0
        } else {
            self.of_kind(sup, &kind)
        };
        let outcome = self.solver.decide(&sub, &sup, Question::Subtyping);
        self.within_limits(Type::error(), Site::Start);
        Answer::Subtype(outcome.map(|()| Judgement { sub, sup }))
    }

    /// Its parameters and its result must be data.
    pub(super) fn comparison(&mut self, term: TermId) -> Type {
        use TypeKind::{Abstract, Arrow, Base, Bot, Cell, Quantified, Top};
        let ty = self.lone_term(term);
        let (parameters, result) = ty.uncurried();
        let is_opaque = |it: &TypeKind| {
            matches!(
                it,
                Arrow(..) | Cell(..) | Quantified(..) | Abstract(_) | Base(..) | Top | Bot
            )
        };
        if let Some(part) = parameters
            .into_iter()
            .chain([result])
            .find(|it| it.any(is_opaque))
        {
            self.report(Site::Term(term), ProblemKind::NotFirstOrder(part.clone()));
        }
        ty
    }

    pub(super) fn exception(&mut self, written: TypeId) -> Option<Type> {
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

    pub(super) fn setting(&mut self, directive: &Name, arguments: &[IdentId]) {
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
        if self.settings.is_total
            && self.settings.is_untyped
            && directive != "#strategy"
            && self.report.errors == 0
        {
            self.report(Site::Start, ProblemKind::NotTotal);
        }
        for &argument in arguments {
            let word = self.body.name(argument);
            let alone = Settings::default()
                .with_argument(directive, word)
                .unwrap_or_default();
            if self.settings.is_total
                && alone.without.intersection(Switches::NEEDED_FOR_TOTALITY) != Switches::NONE
            {
                self.report(Site::Ident(argument), ProblemKind::NotTotal);
            }
            if self.settings.with_argument(directive, word).is_none() {
                let directive = directive.clone();
                let problem = ProblemKind::UnknownArgument { directive };
                self.report(Site::Ident(argument), problem);
            }
        }
    }
}
