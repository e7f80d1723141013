//! Names the slip in a link that doesn't hold. No message has the term that should have been written.

use lamlens_core::judgement::State;
use lamlens_hir::{Site, Strategy};
use lamlens_kernel::{Difference, End, Piece, System, Why};
use lamlens_types::problem::Code;

use crate::reachability::{Reach, reaches};
use crate::successors::{Successor, at_any_redex, eta_steps};
use crate::verdict::Finding;
use crate::worked::Worked;

/// For each search for a slip.
const FUEL: u64 = 200_000;

/// A link, with the states on both sides.
pub(crate) struct Link<'l> {
    pub(crate) from: &'l State,
    pub(crate) to: &'l State,
    pub(crate) sign: Site,
    /// The term after it.
    pub(crate) site: Site,
}

impl Link<'_> {
    pub(crate) fn wrong(&self, says: &'static str) -> Finding {
        Finding::saying(Code::WrongStep, self.site, says)
    }

    pub(crate) fn ends_at(&self, system: &System, state: &State) -> bool {
        system.same_states(self.from, state, self.to).is_ok()
    }
}

/// What the last term of a chain is called.
pub(crate) fn name_of_end(system: &System, end: End) -> &'static str {
    match end {
        End::Raised => "an exception",
        _ if system.settings.is_blackboard() && system.settings.strategy == Strategy::Normal => {
            "a normal form"
        }
        End::Value if system.settings.strategy == Strategy::Normal => "a normal form",
        End::Value => "a value",
        End::Stuck | End::Limit => "a stuck term",
    }
}

impl Worked<'_> {
    /// Searches with fuel of its own, since a slip that isn't found is no limit.
    fn search<T>(&self, search: impl FnOnce() -> Option<T>) -> Option<T> {
        let fuel = self.system.fuel();
        self.system.refuel(FUEL.min(fuel));
        let found = search().filter(|_| self.system.fuel() > 0);
        self.system
            .refuel(fuel - (FUEL.min(fuel) - self.system.fuel()) / 2);
        found
    }

    /// For a `⟶` whose term is none of the `successors`.
    pub(crate) fn slip_of_step(
        &self,
        link: &Link<'_>,
        successors: Result<&[Successor], End>,
    ) -> Finding {
        let system = self.system;
        let is_among = |others: Vec<Successor>| {
            others
                .iter()
                .any(|it| link.ends_at(system, &it.to))
                .then_some(())
        };
        if system.has_any_redex()
            && self
                .search(|| is_among(eta_steps(system, link.from)))
                .is_some()
        {
            return link
                .wrong("this is an η-step, and no β-step")
                .with_note("say so with `by Eta`");
        }
        if link.ends_at(system, link.from) {
            let finding = link.wrong("this is the same term, and no step leads to it");
            return finding
                .with_note(
                    "unfolding a name or renaming a variable is no step, and is written with `=`",
                )
                .with_fix(link.sign, "=");
        }
        let differences = successors
            .unwrap_or_default()
            .iter()
            .filter_map(|it| system.same_states(link.from, &it.to, link.to).err());
        let nearest =
            differences.max_by_key(|it| (it.captured.is_some(), it.cell.is_some(), it.parts.len()));
        if let Some(finding) = nearest.as_ref().and_then(|it| self.capture(link, it)) {
            return finding;
        }
        if !system.has_any_redex()
            && self
                .search(|| is_among(at_any_redex(system, link.from)))
                .is_some()
        {
            return link
                .wrong("this reduces a redex that the strategy doesn't take yet")
                .with_note(order_of(system.settings.strategy));
        }
        if let Some(steps) = self.search(|| steps_between(system, link)) {
            let why = Why::new("this takes {} at once", [Piece::Count(steps, "step")]);
            let finding = Finding::new(Code::WrongStep, link.site, why);
            return finding
                .with_note("write the terms in between, or `⟶*` for any number of steps")
                .with_fix(link.sign, "⟶*");
        }
        match (nearest, successors) {
            (Some(difference), _) => {
                self.differing(link, "one step doesn't give this", &difference)
            }
            (None, end) => {
                let end = name_of_end(system, end.err().unwrap_or(End::Stuck));
                Finding::new(
                    Code::WrongStep,
                    link.site,
                    Why::new(
                        "the term before this is {}, and takes no step",
                        [end.into()],
                    ),
                )
            }
        }
    }

    /// For an `=` between two terms that differ.
    pub(crate) fn slip_of_equation(&self, link: &Link<'_>, difference: &Difference) -> Finding {
        let says = "`=` only unfolds, folds or renames, and this takes a step";
        match self.search(|| steps_between(self.system, link)) {
            Some(1) => link.wrong(says).with_fix(link.sign, "⟶"),
            Some(_) => link.wrong(says).with_fix(link.sign, "⟶*"),
            None => (self.capture(link, difference)).unwrap_or_else(|| {
                self.differing(link, "this is not the same term", difference)
                    .with_note("`=` only unfolds, folds or renames, and is not β-conversion")
            }),
        }
    }

    fn capture(&self, link: &Link<'_>, difference: &Difference) -> Option<Finding> {
        let (name, owner) = difference.captured.as_ref()?;
        let why = Why::new(
            "{} is captured: it was free here, and is now bound by another {}",
            [name.into(), name.into()],
        );
        let binder = self.site_of_term(owner).map(|site| match site {
            Site::Term(term) if let Some(binder) = self.body.terms[term].binder() => {
                Site::Ident(binder.name)
            }
            site => site,
        });
        let finding =
            Finding::new(Code::WrongStep, link.site, why).relating(binder, "rename this binder");
        Some(finding.relating(self.site_of(&difference.parts), "this is captured"))
    }

    fn differing(&self, link: &Link<'_>, says: &'static str, difference: &Difference) -> Finding {
        match difference.cell {
            Some((cell, is_written)) => {
                let says = if is_written {
                    "this store has a cell {} that no step made"
                } else {
                    "this store lacks the cell {}"
                };
                Finding::new(
                    Code::WrongStep,
                    link.site,
                    Why::new(says, [Piece::Name(format!("l{}", cell + 1).into())]),
                )
            }
            None => link
                .wrong(says)
                .relating(self.site_of(&difference.parts), "this part differs"),
        }
    }
}

fn steps_between(system: &System, link: &Link<'_>) -> Option<u64> {
    match reaches(system, link.from, link.to) {
        Reach::Yes(steps) => Some(steps),
        Reach::No | Reach::Unsettled => None,
    }
}

fn order_of(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Value | Strategy::LazyRecords => {
            "call by value goes from left to right, makes an argument a value before it is passed, and never goes under a λ"
        }
        Strategy::Name | Strategy::Need => {
            "call by name passes an argument as it is, and never goes under a λ"
        }
        Strategy::Normal => "normal order takes the leftmost of the outermost redexes",
    }
}
