//! All that one step can make of a state: by the strategy or at any redex, and by the added rules.

use lamlens_core::expr::Expr;
use lamlens_core::judgement::{Claim, State};
use lamlens_hir::{Name, Rule};
use lamlens_kernel::{AddedRule, End, Named, System};

/// How many premises deep an added rule is followed.
const MAX_DEPTH: usize = 50;

pub(crate) struct Successor {
    pub(crate) to: State,
    pub(crate) by: By,
    /// The congruence rules that lead to the redex, where the strategy has one.
    pub(crate) path: Vec<Rule>,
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

/// The error says why there is none.
pub(crate) fn successors(system: &System, from: &State) -> Result<Vec<Successor>, End> {
    within_depth(system, from, MAX_DEPTH)
}

fn within_depth(system: &System, from: &State, depth: usize) -> Result<Vec<Successor>, End> {
    let (mut all, mut end) = (Vec::new(), End::Value);
    if system.has_any_redex() {
        all = at_any_redex(system, from);
    } else {
        match system.steps(from) {
            Ok(steps) => all.extend(steps.into_iter().map(|step| Successor {
                to: step.to,
                by: By::Own(step.rule),
                path: step.path.into_iter().map(|(rule, _)| rule).collect(),
            })),
            Err(why) => end = why,
        }
    }
    if depth == 0 {
        system.refuel(0);
    } else if added_steps(system).next().is_some() {
        let next = |part: &State| {
            let found = within_depth(system, part, depth - 1).unwrap_or_default();
            found.into_iter().map(|it| it.to).collect()
        };
        let enters =
            |whole: &Expr, part| system.has_any_redex() || system.way_into(whole, part).is_some();
        system.each_part(&from.term, &enters, &mut |part, around| {
            for rule in added_steps(system) {
                for to in system.steps_by_added(rule, &from.with_term(part.clone()), &next) {
                    let (to, by) = (to.with_term(around(&to.term)), By::Added(rule.name.clone()));
                    all.push(Successor {
                        to,
                        by,
                        path: Vec::new(),
                    });
                }
            }
        });
    }
    match system.fuel() {
        0 => Err(End::Limit),
        _ if all.is_empty() => Err(end),
        _ => Ok(all),
    }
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
