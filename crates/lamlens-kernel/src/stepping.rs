//! Steps, as the reducer takes them. Replacing a name by its value is none.

use std::sync::atomic::AtomicBool;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_core::judgement::State;
use lamlens_eval::reducer::Reducer;
use lamlens_eval::{Budget, Halt, Meter, Reduction, Work};
use lamlens_hir::{Builtin, Calculus, Literal, Rule, Strategy};
use lamlens_syntax::with_stack;

use crate::system::System;
use crate::terms::{hole, spelt};

/// The reducer counts its work in smaller units than fuel.
const WORK_OF_FUEL: u64 = 50;

pub struct Step {
    pub to: State,
    pub rule: Rule,
    /// The congruence rules that lead to the redex, outermost first, each with the part that it enters.
    pub path: Vec<(Rule, usize)>,
}

/// Why no step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Value,
    Raised,
    Stuck,
    Limit,
}

/// A reduction under way.
pub struct Run<'r, 'a> {
    system: &'r System,
    reducer: &'r mut Reducer<'a>,
    /// The indices of the cells that the store started with, and of the first new one.
    cells: &'r [usize],
    first_new: usize,
}

impl Run<'_, '_> {
    pub fn state(&self) -> State {
        let (term, store) = self.reducer.state();
        let is_real = |(cell, _): &(usize, _)| *cell >= self.first_new || self.cells.contains(cell);
        let store = Vec::from_iter(store.cloned().enumerate().filter(is_real));
        self.system
            .spend(4 * (self.reducer.path().count() + self.first_new + store.len()) as u64);
        State { term, store }
    }

    /// Takes a step, and gives its rule.
    pub fn step(&mut self) -> Result<Rule, End> {
        let rule = self.find()?;
        self.reducer.take();
        Ok(rule)
    }

    fn find(&mut self) -> Result<Rule, End> {
        // Of `inl v as T as U`, only the first ascription is part of the value.
        let mut bared: Option<Expr> = None;
        loop {
            match self.reducer.find() {
                _ if self.system.fuel() == 0 => return Err(End::Limit),
                Ok(Some(Rule::EDef)) => self.reducer.take(),
                Ok(Some(rule)) if self.system.only_respells(rule, self.reducer.redex()) => {
                    let inner = self
                        .reducer
                        .redex()
                        .kind()
                        .parts()
                        .first()
                        .map(|&it| it.clone());
                    let is_second = |it: &Expr| bared.as_ref().is_some_and(|own| own.is(it));
                    if rule == Rule::EAscribe && inner.as_ref().is_some_and(is_second) {
                        return Ok(rule);
                    }
                    self.reducer.take();
                    bared = Some(self.reducer.redex().clone());
                }
                Ok(Some(rule)) => return Ok(rule),
                Ok(None) => return Err(End::Value),
                Err(Halt::Raised(_)) => return Err(End::Raised),
                Err(Halt::Stuck(_)) => return Err(End::Stuck),
                Err(Halt::Limit(_) | Halt::Cancelled) => return Err(End::Limit),
            }
        }
    }
}

impl System {
    /// Gives `drive` a reduction of `from`, whose term must be a [copy](Self::copied).
    pub fn run<T>(
        &self,
        from: &State,
        strategy: Strategy,
        drive: impl FnOnce(&mut Run<'_, '_>) -> T,
    ) -> T {
        let cells = Vec::from_iter(from.store.iter().map(|&(cell, _)| cell));
        let mut first_new = cells.iter().max().map_or(0, |cell| cell + 1);
        for term in from.terms() {
            term.walk(|part| {
                if let ExprKind::Location(cell) = *part.kind() {
                    first_new = first_new.max(cell + 1);
                }
            });
        }
        let mut store = vec![hole(); first_new];
        for (cell, content) in &from.store {
            store[*cell] = self.copied(content);
        }
        let (mut world, allowed) = (self.world.borrow_mut(), WORK_OF_FUEL * self.fuel());
        let (work, cancelled) = (Work::new(allowed), AtomicBool::new(false));
        world.set_store(store);
        let meter = Meter::new(Budget::QUICK, &cancelled).within(&work);
        let reducer = &mut world.reduce(from.term.clone(), strategy, meter);
        let (system, cells) = (self, &cells[..]);
        let result = drive(&mut Run {
            system,
            reducer,
            cells,
            first_new,
        });
        self.spend(first_new as u64 + (allowed - work.left()) / WORK_OF_FUEL);
        result
    }

    /// The step that a strategy takes from a [copy](Self::copied).
    pub fn step_by(&self, from: &State, strategy: Strategy) -> Result<Step, End> {
        let step = self.run(from, strategy, |run| {
            let rule = run.find()?;
            let path = run
                .reducer
                .path()
                .map(|(rule, after)| (rule, after - 1))
                .collect();
            run.reducer.take();
            Ok(Step {
                to: run.state(),
                rule,
                path,
            })
        });
        if let Err(End::Limit) = step {
            self.refuel(0);
        }
        step
    }

    /// The step of the file's strategy. There are two if only a type could say whether it calls what
    /// follows a `with`.
    pub fn steps(&self, from: &State) -> Result<Vec<Step>, End> {
        let readings = self.readings(from).into_iter();
        readings
            .map(|it| self.step_by(&it, self.settings.strategy))
            .collect()
    }

    /// Copies of a state, in which such a term is a handler, and in which it is a fallback.
    pub fn readings(&self, from: &State) -> Vec<State> {
        let term = self.copied(&from.term);
        let has_only_fallbacks = self
            .settings
            .calculus
            .is_some_and(Calculus::has_only_fallbacks);
        if self.settings.is_untyped || has_only_fallbacks || self.fuel() == 0 {
            return vec![from.with_term(term)];
        }
        let mut is_in_doubt = false;
        let first = self.with_handlers(&term, &mut || {
            is_in_doubt = true;
            true
        });
        let second = is_in_doubt.then(|| self.with_handlers(&self.copied(&term), &mut || false));
        [first]
            .into_iter()
            .chain(second)
            .map(|term| from.with_term(term))
            .collect()
    }

    fn with_handlers(&self, term: &Expr, guess: &mut dyn FnMut() -> bool) -> Expr {
        let term = term.map(|_, part| self.with_handlers(part, guess));
        let Some(handler) = term.kind().handler() else {
            return term;
        };
        let is_function = match spelt(self.unfolded(&handler.expr)).kind() {
            ExprKind::Lambda(..) | ExprKind::PatternLambda(..) => true,
            ExprKind::Builtin(builtin) if *builtin != Builtin::Error => true,
            ExprKind::Apply(function, _)
                if matches!(
                    function.as_builtin(),
                    Some(
                        Builtin::Succ
                            | Builtin::Pred
                            | Builtin::IsZero
                            | Builtin::Not
                            | Builtin::Ref
                    )
                ) =>
            {
                false
            }
            ExprKind::Location(_)
            | ExprKind::Literal(_)
            | ExprKind::Record { .. }
            | ExprKind::Variant(..)
            | ExprKind::Operator(..) => false,
            _ => guess(),
        };
        let mut kind = term.kind().clone();
        if let ExprKind::Try(_, handler)
        | ExprKind::Let {
            handler: Some(handler),
            ..
        } = &mut kind
        {
            handler.is_function = is_function;
        }
        term.with_kind(kind)
    }

    pub fn is_value(&self, term: &Expr) -> bool {
        let strategy = if self.settings.strategy.is_by_value() {
            self.settings.strategy
        } else {
            Strategy::Value
        };
        let from = || State::from(self.copied(term));
        term.is_value() || matches!(self.step_by(&from(), strategy), Err(End::Value))
    }

    /// The congruence rule by which the strategy would enter this part, if that could take a step.
    pub fn way_into(&self, whole: &Expr, part: usize) -> Option<Rule> {
        let truth = ExprKind::Literal(Literal::Bool(true));
        let redex = ExprKind::If(truth.into(), hole(), hole());
        let probe = State::from(self.copied(&whole.with_part(part, &redex.into())));
        let step = self.step_by(&probe, self.settings.strategy).ok()?;
        let &(rule, entered) = step.path.first()?;
        // Normal order looks at a function only while it is no λ.
        let is_redex = || self.contracted(&State::from(whole.clone())).is_some();
        (entered == part && !(self.settings.strategy == Strategy::Normal && is_redex()))
            .then_some(rule)
    }

    /// The step of a term that is itself a redex, whatever the strategy.
    pub fn contracted(&self, from: &State) -> Option<Step> {
        let is_settled = |term: &Expr| term.is_value() || term.kind().parts().is_empty();
        if is_settled(self.unfolded(&from.term)) {
            return None;
        }
        let copy = from.with_term(self.copied(&from.term));
        self.step_by(&copy, Strategy::Name)
            .ok()
            .filter(|step| step.path.is_empty())
    }

    /// Calls `visit` on each part that `enters` leads to, outermost first, with a way to put another in its place.
    pub fn each_part(
        &self,
        term: &Expr,
        enters: &dyn Fn(&Expr, usize) -> bool,
        visit: &mut Visitor<'_>,
    ) {
        self.each_part_within(&self.copied(term), &Expr::clone, enters, visit)
    }

    fn each_part_within(
        &self,
        term: &Expr,
        whole: &dyn Fn(&Expr) -> Expr,
        enters: &dyn Fn(&Expr, usize) -> bool,
        visit: &mut Visitor<'_>,
    ) {
        let term = match self.unfolded(term) {
            value if value.is(term) => term.clone(),
            value => self.copied(value),
        };
        visit(&term, whole);
        for (index, part) in term.kind().parts().into_iter().enumerate() {
            if self.spend(1) && enters(&term, index) {
                let around = |new: &Expr| {
                    self.spend(2);
                    with_stack(|| whole(&term.with_part(index, new)))
                };
                with_stack(|| self.each_part_within(part, &around, enters, visit));
            }
        }
    }

    /// `t` for `λx. t x`, if `x` is not free in it.
    pub fn eta_reduct(&self, term: &Expr) -> Option<Expr> {
        let ExprKind::Lambda(x, body) = self.unfolded(term).kind() else {
            return None;
        };
        let ExprKind::Apply(function, argument) = body.kind() else {
            return None;
        };
        let is_closed = || self.substituted(function, x.id, &hole()).is(function);
        (matches!(*argument.kind(), ExprKind::Local(id) if id == x.id) && is_closed())
            .then(|| function.clone())
    }
}

type Visitor<'v> = dyn FnMut(&Expr, &dyn Fn(&Expr) -> Expr) + 'v;
