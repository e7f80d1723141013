//! An item is first checked with each unknown fixed by its first use, as in ML. Where subtyping may
//! make that too hasty, it is checked again with [widening](crate::solver::Widening), and the better
//! outcome stands. So widening never loses a program, or makes a type less general.
//!
//! If an error or a hole is left, the second check goes on with types handed [inward](super::inward).

use std::cmp::Reverse;
use std::mem::{self, discriminant};

use lamlens_hir::{Item, Switch};

use super::inward::Direction;
use super::{Answer, Checker, Summary};
use crate::problem::{Code, Limit, Problem};
use crate::signature::Exported;
use crate::solver::{Seeds, Widener, is_as_general};
use crate::ty::{Origin, Scheme, Type};
use crate::work::{MAX_BORROWED, allowance};

const MAX_WIDENING_CHECKS: usize = 64;

/// One check of an item.
pub(super) struct Attempt<'a> {
    pub(super) checker: Checker<'a>,
    pub(super) summary: Summary,
    /// In the variables of its checker.
    ty: Type,
}

/// The check that stands.
pub(super) fn best<'a>(new_checker: impl Fn() -> Checker<'a>) -> Attempt<'a> {
    let first = Attempt::of(new_checker());
    if first.was_cut_short() {
        return first;
    }
    // This work is not taken from the file's reserve, which first uses may need.
    let budget = 8 * allowance(first.checker.body) + 2 * first.checker.solver.work;
    let work_borrowed = first.summary.work_borrowed;
    let (mut best, mut unfinished, mut has_rechecked) = (first, None, false);
    if best.checker.solver.has_met_hook && best.checker.can_widen() {
        let checks = check_again(&new_checker, Direction::Outward, budget);
        has_rechecked |= checks.best.is_some();
        if let Some(widened) = checks.best.filter(|widened| widened.is_better_than(&best)) {
            best = widened.in_place_of(best);
        }
        unfinished = checks.unfinished;
    }
    if best.checker.report.errors > 0 || !best.checker.facts.holes.is_empty() {
        let checks = check_again(&new_checker, Direction::Both, budget);
        has_rechecked |= checks.best.is_some();
        if let Some(inward) = checks
            .best
            .filter(|inward| inward.explains_more_than(&best))
        {
            best = inward;
        }
        unfinished = unfinished.or(checks.unfinished);
    }
    // An error that widening had mended before it was cut short, or never came to, may be no error at all.
    if let Some(unfinished) = unfinished
        && best.checker.report.errors > 0
        && (!has_rechecked || unfinished.checker.report.progress > best.checker.report.progress)
    {
        best = unfinished;
    }
    best.summary.work_borrowed = work_borrowed;
    best
}

/// What came of checking again.
#[derive(Default)]
struct Checks<'a> {
    best: Option<Attempt<'a>>,
    /// The last check, if it was cut short.
    unfinished: Option<Attempt<'a>>,
}

impl Checker<'_> {
    fn can_widen(&self) -> bool {
        !self.settings.without.has(Switch::Sub)
    }
}

/// Checks again for as long as a check finds an unknown to widen.
fn check_again<'a>(
    new_checker: impl Fn() -> Checker<'a>,
    direction: Direction,
    mut budget: u64,
) -> Checks<'a> {
    let (mut checks, mut seeds) = (Checks::default(), Seeds::default());
    for _ in 0..MAX_WIDENING_CHECKS {
        let mut checker = new_checker();
        checker.direction = direction;
        checker.solver.widener = checker.can_widen().then(|| Widener::new(seeds));
        checker.solver.work_limit = budget;
        let attempt = Attempt::of(checker);
        if attempt.was_cut_short() {
            checks.unfinished = Some(attempt);
            break;
        }
        let solver = &attempt.checker.solver;
        budget = budget.saturating_sub(solver.work);
        let next = (solver.widener.as_ref())
            .and_then(Widener::next_seeds)
            .filter(|_| attempt.checker.report.errors > 0);
        if (checks.best.as_ref()).is_none_or(|best| attempt.rank() > best.rank()) {
            checks.best = Some(attempt);
        }
        let Some(next) = next else { break };
        seeds = next;
    }
    checks
}

impl<'a> Attempt<'a> {
    fn of(mut checker: Checker<'a>) -> Attempt<'a> {
        let (summary, ty) = checker.summary();
        Attempt {
            checker,
            summary,
            ty,
        }
    }

    /// Too many errors don't count, since one widening may mend them all.
    fn was_cut_short(&self) -> bool {
        let Checker { report, solver, .. } = &self.checker;
        solver.is_exhausted() || report.limit.is_some_and(|limit| limit != Limit::Problems)
    }

    /// A widening that only moves an error to an earlier term has broken what was right.
    fn rank(&self) -> (Reverse<usize>, u32) {
        (
            Reverse(self.checker.report.errors),
            self.checker.report.progress,
        )
    }

    fn is_better_than(&self, first: &Attempt) -> bool {
        if self.checker.report.errors > 0 || first.checker.report.errors > 0 {
            return self.rank() > first.rank()
                || self.rank() == first.rank() && first.checker.facts.uses.first_types;
        }
        let (new, old, without) = (self.typing(), first.typing(), self.checker.settings.without);
        if matches!(self.checker.body.item, Item::Unpack(_))
            || !self.means_the_same_as(first)
            || !is_as_general(&new, &old, without)
        {
            return false;
        }
        let looks_the_same =
            new == old && self.summary.problems.len() == first.summary.problems.len();
        looks_the_same
            || first.checker.facts.uses.first_types
            || !is_as_general(&old, &new, without)
    }

    /// Whether this check, which handed types inward, should stand for one that has an error or a hole.
    fn explains_more_than(&self, other: &Attempt) -> bool {
        let (ours, theirs) = (self.checker.report.errors, other.checker.report.errors);
        if theirs == 0 {
            let without = self.checker.settings.without;
            return ours == 0
                && self.means_the_same_as(other)
                && is_as_general(&self.typing(), &other.typing(), without);
        }
        ours <= theirs || self.errors_of_inference() < other.errors_of_inference()
    }

    /// How many errors are of a sort that an annotation may mend.
    fn errors_of_inference(&self) -> usize {
        use Code::{EscapingType, InfiniteType, NotAPackage, NotPolymorphic};
        let is_such = |problem: &&Problem| {
            let code = problem.kind.code();
            matches!(
                code,
                InfiniteType | EscapingType | NotPolymorphic | NotAPackage
            )
        };
        self.summary.problems.iter().filter(is_such).count()
    }

    /// The item's type. That of an `#infer` is a function of its environment.
    fn typing(&self) -> Type {
        match self.summary.answer.as_deref() {
            Some(Answer::Typing { environment, ty }) => {
                Type::arrow(environment.clone(), ty.clone(), Origin::Unknown)
            }
            _ => self.summary.signature.scheme.ty.clone(),
        }
    }

    /// Types decide which terms are handlers, and which names are labels of an environment.
    fn means_the_same_as(&self, other: &Attempt) -> bool {
        let (ours, theirs) = (&self.checker.facts, &other.checker.facts);
        let meanings = ours.meanings.values().map(discriminant);
        ours.handlers.iter().eq(theirs.handlers.iter())
            && meanings.eq(theirs.meanings.values().map(discriminant))
    }

    /// Keeps the type that `first` gave beside this one's, for the first check of later items.
    fn in_place_of(mut self, mut first: Attempt) -> Attempt<'a> {
        let summary = &mut self.summary;
        let signature = &mut summary.signature;
        if first.checker.report.errors > 0 || signature.scheme == first.summary.signature.scheme {
            return self;
        }
        let open_arguments = first.summary.signature.open_arguments;
        signature.open_arguments = signature.open_arguments.max(open_arguments);
        first.checker.solver.work_limit += MAX_BORROWED;
        let found = Exported {
            sharing: signature.sharing.to_vec(),
            origins: mem::take(&mut summary.origins),
            ..Exported::default()
        };
        let (ty, exported) = first.checker.export(&first.ty, found);
        signature.by_first_use = Some(Scheme::new(exported.quantified, ty).into());
        (signature.sharing, summary.origins) = (exported.sharing.into(), exported.origins);
        self
    }
}
