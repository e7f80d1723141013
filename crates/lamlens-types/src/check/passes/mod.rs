//! What is found after typing, from the body and the [`Facts`]: warnings, and what the settings forbid.
//! No rule knows of these.

mod allocations;
pub(super) mod restrictions;
mod shadowing;
mod suspicions;
pub(super) mod unsound;
mod warnings;

use lamlens_hir::{Body, Builtin, ItemId, Settings, Site, Switch, Term, TermId};

use super::report::Report;
use super::{Checker, Context, Facts, Meaning};
use crate::problem::{Problem, ProblemKind};
use crate::solver::Solver;
use crate::ty::Type;

/// An item that has been typed.
pub(super) struct TypedItem<'c, 'a> {
    body: &'a Body,
    context: &'a dyn Context,
    settings: Settings,
    facts: &'c mut Facts,
    /// It knows what the unknowns in the facts have become.
    solver: &'c mut Solver<'a>,
    /// What the rules found.
    report: &'c Report,
    found: Vec<Problem>,
}

impl TypedItem<'_, '_> {
    /// `owner` is the term whose rule the problem belongs to, in a derivation.
    fn report(&mut self, owner: impl Into<Option<TermId>>, site: Site, kind: ProblemKind) {
        let owner = owner.into();
        self.found.push(Problem { site, owner, kind });
    }
}

impl Checker<'_> {
    pub(super) fn run(&mut self, pass: fn(&mut TypedItem<'_, '_>)) {
        let mut item = TypedItem {
            body: self.body,
            context: self.context,
            settings: self.settings,
            facts: &mut self.facts,
            solver: &mut self.solver,
            report: &self.report,
            found: Vec::new(),
        };
        pass(&mut item);
        for problem in item.found {
            self.current = problem.owner;
            self.report(problem.site, problem.kind);
        }
        self.current = None;
    }

    pub(super) fn run_last_passes(&mut self) {
        let is_typed = self.infers_types();
        if is_typed {
            self.run(warnings::find);
        }
        if is_typed && self.settings.without.has(Switch::Shadowing) {
            self.run(shadowing::forbid);
            self.within_limits(Type::error(), Site::Start);
        }
        self.run(restrictions::require_rules);
        if is_typed && !self.has_error() {
            self.run(suspicions::find);
        }
        if !self.has_error() {
            self.run(allocations::find);
        }
        self.run(warnings::holes);
    }
}

/// The terms that use a cell or an exception, each with the definition that has it, if it names one.
pub(super) fn effects<'a>(
    body: &'a Body,
    facts: &'a Facts,
    context: &'a dyn Context,
) -> impl Iterator<Item = (TermId, Option<ItemId>)> {
    use Builtin::{Error, Raise, Ref};
    body.terms
        .iter()
        .filter_map(|(id, term)| match (term, facts.meanings.get(id)) {
            _ if !facts.rules.contains_idx(id) => None,
            (Term::Var(name), Some(&Meaning::Global(item))) => {
                let (_, signature) = context.lookup(name)?;
                (signature.has_effects && !signature.has_error).then_some((id, Some(item)))
            }
            (_, Some(Meaning::Builtin(Ref | Raise | Error))) => Some((id, None)),
            (Term::Deref(_) | Term::Assign(..), _) => Some((id, None)),
            _ => term.handler().is_some().then_some((id, None)),
        })
}
