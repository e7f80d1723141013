//! Whether one state comes to another in any number of steps.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::State;
use lamlens_hir::{Rule, Strategy};
use lamlens_kernel::{End, System, has_hole};
use lamlens_syntax::with_stack;

use crate::successors::{added_steps, successors};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// In this many steps.
    Yes(u64),
    No,
    Unsettled,
}

pub(crate) fn reaches(system: &System, from: &State, to: &State) -> Reach {
    let reach = if system.same_states(from, from, to).is_ok() {
        Reach::Yes(0)
    } else if added_steps(system).next().is_some() {
        breadth_first(system, from, to)
    } else if system.has_any_redex() {
        by_any_redex(system, from, to)
    } else {
        let mut readings = system
            .readings(from)
            .into_iter()
            .map(|copy| by_strategy(system, &copy, to));
        readings.find(|it| *it != Reach::No).unwrap_or(Reach::No)
    };
    if system.fuel() == 0 {
        Reach::Unsettled
    } else {
        reach
    }
}

/// `from` is a copy.
fn by_strategy(system: &System, from: &State, to: &State) -> Reach {
    let is_final = system.steps(to).is_err();
    system.run(from, system.settings.strategy, |run| {
        let mut steps = 0;
        loop {
            let stepped = run.step();
            steps += u64::from(stepped.is_ok());
            match stepped {
                Err(End::Limit) => return Reach::Unsettled,
                Ok(_) if is_final => {}
                _ if system.same_states(from, &run.state(), to).is_ok() => {
                    return Reach::Yes(steps);
                }
                Ok(_) => {}
                Err(_) => return Reach::No,
            }
        }
    })
}

fn breadth_first(system: &System, from: &State, to: &State) -> Reach {
    let (mut seen, mut next) = (vec![(from.clone(), 0)], 0);
    while let Some((state, steps)) = seen.get(next).cloned().filter(|_| system.fuel() > 0) {
        for successor in successors(system, &state).unwrap_or_default() {
            let is_same = |other: &State| system.same_states(from, &successor.to, other).is_ok();
            if has_hole(&successor.to.term) {
                return Reach::Unsettled;
            }
            if is_same(to) {
                return Reach::Yes(steps + 1);
            }
            if !seen.iter().any(|(other, _)| is_same(other)) {
                seen.push((successor.to, steps + 1));
            }
        }
        next += 1;
    }
    Reach::No
}

/// Normal order finds any normal form. Otherwise, by the standardisation theorem, it is enough to take steps at
/// the head until the term has the other's shape, and then to do so in each part.
fn by_any_redex(system: &System, from: &State, to: &State) -> Reach {
    let copy = |state: &State| State::from(system.copied(&state.term));
    if system.steps(to).is_err() {
        return by_strategy(system, &copy(from), to);
    }
    let fuel = system.fuel();
    system.refuel(fuel / 4);
    let differ = (normal_form(system, &copy(from)).zip(normal_form(system, &copy(to))))
        .is_some_and(|(a, b)| system.same_terms(&a, &b).is_err() && system.fuel() > 0);
    system.refuel(fuel - fuel / 4 + system.fuel());
    let mut bound = 4;
    while !differ && system.fuel() > 0 {
        match standard(system, &copy(from).term, &copy(to).term, bound) {
            Reach::Unsettled => bound *= 2,
            settled => return settled,
        }
    }
    Reach::No
}

fn normal_form(system: &System, from: &State) -> Option<Expr> {
    system.run(from, Strategy::Normal, |run| {
        loop {
            match run.step() {
                Ok(_) => {}
                Err(End::Limit) => return None,
                Err(_) => return Some(run.state().term),
            }
        }
    })
}

/// With at most `bound` steps at any one head.
fn standard(system: &System, from: &Expr, to: &Expr, bound: u64) -> Reach {
    let (mut term, mut otherwise) = (from.clone(), Reach::No);
    for steps in 0..bound {
        match with_stack(|| by_parts(system, &term, to, bound)) {
            Reach::Yes(more) => return Reach::Yes(steps + more),
            Reach::Unsettled => otherwise = Reach::Unsettled,
            Reach::No => {}
        }
        match system.step_by(&system.copied(&term).into(), Strategy::Name) {
            Ok(step) if step.path.iter().all(|it| it.0 == Rule::EApp1) => term = step.to.term,
            _ => return otherwise,
        }
    }
    Reach::Unsettled
}

fn by_parts(system: &System, from: &Expr, to: &Expr, bound: u64) -> Reach {
    if system.same_terms(from, to).is_ok() {
        return Reach::Yes(0);
    }
    let [from, to] = [from, to].map(|it| system.copied(system.unfolded(it)));
    match (from.kind(), to.kind()) {
        _ if system.fuel() == 0 => Reach::No,
        (ExprKind::Lambda(x, a), ExprKind::Lambda(y, b)) => standard(
            system,
            a,
            &system.substituted(b, y.id, &ExprKind::Local(x.id).into()),
            bound,
        ),
        (ExprKind::Apply(f, a), ExprKind::Apply(g, b)) => match standard(system, f, g, bound) {
            Reach::No => Reach::No,
            first => match (first, standard(system, a, b, bound)) {
                (_, Reach::No) => Reach::No,
                (Reach::Yes(m), Reach::Yes(n)) => Reach::Yes(m + n),
                _ => Reach::Unsettled,
            },
        },
        _ => Reach::No,
    }
}
