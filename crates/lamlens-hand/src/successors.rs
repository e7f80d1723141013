//! All that one step can make of a state: by the strategy or at any redex, and by the added rules.

use std::cell::RefCell;

use lamlens_core::expr::Expr;
use lamlens_core::judgement::{Claim, State};
use lamlens_hir::{Name, Rule};
use lamlens_kernel::{AddedRule, End, Named, System, has_hole};

/// How many premises deep an added rule is followed.
const MAX_DEPTH: usize = 50;

pub(crate) struct Successor {
    pub(crate) to: State,
    pub(crate) by: By,
    /// The congruence rules that lead to the redex, where the strategy has one, each with the part that it enters.
    pub(crate) path: Vec<(Rule, usize)>,
}

impl Successor {
    /// The part of `from` that the path leads to.
    pub(crate) fn redex<'t>(&self, system: &'t System, from: &'t State) -> Option<&'t Expr> {
        let enter = |whole: &'t Expr, &(_, part): &(Rule, usize)| {
            Some(system.unfolded(whole.kind().parts().get(part)?))
        };
        self.path
            .iter()
            .try_fold(system.unfolded(&from.term), enter)
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum By {
    Own(Rule),
    Added(Name),
}

pub(crate) fn added_steps(system: &System) -> impl Iterator<Item = &AddedRule> {
    // A later rule hides an earlier one of its name.
    let is_visible = |rule: &&AddedRule| matches!(system.rule(&rule.name), Some(Named::Added(it)) if it.item == rule.item);
    let rules = system
        .added
        .iter()
        .filter(|it| !it.has_error && matches!(it.conclusion.claim, Claim::Step(..)));
    rules.filter(is_visible)
}

/// The error says why there is none. A successor has a `?` where an added rule leaves it open.
pub(crate) fn successors(system: &System, from: &State) -> Result<Vec<Successor>, End> {
    let search = Search {
        system,
        known: RefCell::default(),
    };
    search.successors(from, MAX_DEPTH)
}

struct Search<'s> {
    system: &'s System,
    /// The steps of the parts that premises have asked about. A congruence rule asks at every level.
    known: RefCell<Vec<(State, Vec<State>)>>,
}

impl Search<'_> {
    fn successors(&self, from: &State, depth: usize) -> Result<Vec<Successor>, End> {
        let system = self.system;
        let (mut all, end) = match by_own_rules(system, from) {
            Ok(all) => (all, End::Value),
            Err(end) => (Vec::new(), end),
        };
        if depth == 0 {
            system.refuel(0);
        } else if added_steps(system).next().is_some() {
            all.extend(self.by_added_rules(from, depth));
        }
        match system.fuel() {
            0 => Err(End::Limit),
            _ if all.is_empty() => Err(end),
            _ => Ok(all),
        }
    }

    fn by_added_rules(&self, from: &State, depth: usize) -> Vec<Successor> {
        let (system, mut all) = (self.system, Vec::new());
        let next = |part: &State| self.for_premise(part, depth - 1);
        let enters =
            |whole: &Expr, part| system.has_any_redex() || system.way_into(whole, part).is_some();
        system.each_part(&from.term, &enters, &mut |part, around| {
            for rule in added_steps(system) {
                let results = system.steps_by_added(rule, &from.with_term(part.clone()), &next);
                all.extend(results.into_iter().map(|to| Successor {
                    to: to.with_term(around(&to.term)),
                    by: By::Added(rule.name.clone()),
                    path: Vec::new(),
                }));
            }
        });
        all
    }

    fn for_premise(&self, from: &State, depth: usize) -> Vec<State> {
        let is_same =
            |one: &State, other: &State| self.system.same_states(from, one, other).is_ok();
        if let Some((_, found)) = self.known.borrow().iter().find(|it| is_same(&it.0, from)) {
            return found.clone();
        }
        let mut found: Vec<State> = Vec::new();
        for Successor { to, .. } in self.successors(from, depth).unwrap_or_default() {
            if has_hole(&to.term) || !found.iter().any(|it| is_same(it, &to)) {
                found.push(to);
            }
        }
        self.known.borrow_mut().push((from.clone(), found.clone()));
        found
    }
}

fn by_own_rules(system: &System, from: &State) -> Result<Vec<Successor>, End> {
    if system.has_any_redex() {
        return Ok(at_any_redex(system, from));
    }
    let steps = system.steps(from)?.into_iter().map(|step| Successor {
        to: step.to,
        by: By::Own(step.rule),
        path: step.path,
    });
    Ok(steps.collect())
}

/// The step of each redex, whatever the strategy.
pub(crate) fn at_any_redex(system: &System, from: &State) -> Vec<Successor> {
    let mut all = Vec::new();
    system.each_part(&from.term, &|_, _| true, &mut |part, around| {
        all.extend(
            system
                .contracted(&from.with_term(part.clone()))
                .map(|step| Successor {
                    to: step.to.with_term(around(&step.to.term)),
                    by: By::Own(step.rule),
                    path: Vec::new(),
                }),
        );
    });
    all
}

pub(crate) fn eta_steps(system: &System, from: &State) -> Vec<Successor> {
    let mut all = Vec::new();
    system.each_part(&from.term, &|_, _| true, &mut |part, around| {
        all.extend(system.eta_reduct(part).map(|term| Successor {
            to: from.with_term(around(&term)),
            by: By::Own(Rule::Eta),
            path: Vec::new(),
        }));
    });
    all
}
