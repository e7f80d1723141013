//! An environment machine for untyped terms, in the manner of Krivine's. It takes the very steps that
//! the [reducer](crate::reducer) takes, under each strategy, but puts off all substitution to the end.
//!
//! It knows functions, `let`, recursion, operators, conditionals, records, variants and patterns. At
//! anything else, at a stuck term, and if it soon meets the limit on memory or depth, it gives up.
//! Nothing that it does has an effect, so the reducer can then start from the beginning.

mod arena;
mod closure;
mod data;
mod finishing;
mod functions;
mod heap;
mod matching;
mod operators;
mod readback;
mod state;
mod variables;

use std::{mem, slice};

use closure::{Closure, Environment};
use heap::Heap;
use heap::Sharing::Copied;
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Rule, Strategy};
use state::{Frame, State};

use crate::arithmetic::{Operation, decisive_operand};
use crate::buffer::{Buffer, buffer};
use crate::group::selected_member;
use crate::reducer::World;
use crate::{Halt, Limit, Meter};

/// The budget and the heap are looked at after this many moves.
const MOVES_BETWEEN_CHECKS: u32 = 256;
const WORK_OF_MOVE: u64 = 10;

/// How a term ended, and after how many steps. `None` if the reducer is needed.
pub fn evaluate(
    world: &World,
    term: &Expr,
    strategy: Strategy,
    meter: Meter<'_>,
) -> Option<(Result<Expr, Halt<Expr>>, u64)> {
    let mut machine = Machine {
        world,
        strategy,
        meter,
        heap: Heap::new(),
        frames: buffer(),
        finished: Vec::new(),
    };
    let outcome = match machine.run(term) {
        Ok(value) => Ok(value),
        Err(Stop::NeedsReducer) => return None,
        // An environment keeps alive what substitution drops, so the reducer may need less.
        Err(Stop::Limit(Limit::Memory | Limit::Depth)) if machine.meter.could_reduce_further() => {
            return None;
        }
        Err(Stop::Limit(limit)) => Err(Halt::Limit(limit)),
        Err(Stop::Cancelled) => Err(Halt::Cancelled),
    };
    Some((outcome, machine.meter.steps))
}

enum Stop {
    Limit(Limit),
    Cancelled,
    NeedsReducer,
}

impl From<Halt<Expr>> for Stop {
    fn from(halt: Halt<Expr>) -> Stop {
        match halt {
            Halt::Limit(limit) => Stop::Limit(limit),
            Halt::Cancelled => Stop::Cancelled,
            Halt::Raised(_) | Halt::Stuck(_) => Stop::NeedsReducer,
        }
    }
}

type Move<'a> = Result<State<'a>, Stop>;

struct Machine<'a> {
    world: &'a World,
    strategy: Strategy,
    meter: Meter<'a>,
    heap: Heap<'a>,
    frames: Buffer<Frame<'a>>,
    /// The parts of the result that are finished, and not yet put together.
    finished: Vec<Expr>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, term: &'a Expr) -> Result<Expr, Stop> {
        let mut state = State::Evaluate(Closure::Term(term, None));
        loop {
            for _ in 0..MOVES_BETWEEN_CHECKS {
                state = match state {
                    State::Evaluate(closure) if !closure.is_value() => self.evaluate(closure)?,
                    State::Evaluate(value) | State::Return(value) => self.give(value)?,
                    State::Finished if let Some(frame) = self.frames.pop() => {
                        self.assemble(frame)?
                    }
                    State::Finished => {
                        self.meter.check(0)?;
                        return self.take_finished();
                    }
                };
            }
            // Between two moves, nothing but the state and the frames points into the heap.
            if self.heap.is_full() {
                let roots = self.frames.iter().map(|frame| frame.pointer());
                self.heap.collect(roots.chain([state.pointer()]));
            }
            self.meter
                .spend_work(WORK_OF_MOVE * u64::from(MOVES_BETWEEN_CHECKS));
            self.check_limits()?;
        }
    }

    fn check_limits(&mut self) -> Result<(), Stop> {
        let bytes = size_of_val(&self.frames[..]) + self.heap.bytes();
        Ok(self.meter.check(bytes)?)
    }

    /// Counts one use of a rule.
    fn step(&mut self) -> Result<(), Stop> {
        self.meter.allow_step()?;
        self.meter.steps += 1;
        Ok(())
    }

    /// Counts a use of a rule that is no step in every calculus.
    fn step_by(&mut self, rule: Rule) -> Result<(), Stop> {
        if self.world.is_step(rule) {
            return self.step();
        }
        self.meter.spend(1);
        Ok(())
    }

    fn evaluate(&mut self, closure: Closure<'a>) -> Move<'a> {
        match closure {
            Closure::Term(term, environment) => self.term(term, environment),
            Closure::Fix(function, environment) => self.unroll(function, environment),
            Closure::Member(group, member, environment) => {
                self.unroll_group(group, Some(member.into()), environment)
            }
            Closure::Bool(_) | Closure::Nat(_) | Closure::Literal(_) => Ok(State::Return(closure)),
            Closure::Data(data) => Ok(self.evaluate_data(data)),
            Closure::Shared(binding) => {
                let content = &mut self.heap.bindings[binding].content;
                self.frames.push(Frame::Shared(binding));
                Ok(State::Evaluate(mem::replace(content, Closure::VACANT)))
            }
            Closure::Free(variable) => Ok(self.leave(ExprKind::Local(variable).into())),
        }
    }

    fn term(&mut self, term: &'a Expr, environment: Environment) -> Move<'a> {
        let (frame, first) = match term.kind() {
            ExprKind::Local(_) => return Ok(State::Evaluate(self.suspend(term, environment))),
            ExprKind::Apply(function, argument) => {
                self.meter.spend(1);
                let function = self.suspend(function, environment);
                if function.is_value() {
                    return self.call(function, argument, environment);
                }
                self.frames.push(Frame::Function(argument, environment));
                return Ok(State::Evaluate(function));
            }
            ExprKind::Plain(_) if self.strategy == Strategy::Normal => {
                return Ok(self.leave(term.clone()));
            }
            // E-Def
            ExprKind::Global(item, name) => {
                let value = self.world.value_of(*item, name).ok_or(Stop::NeedsReducer)?;
                self.step_by(Rule::EDef)?;
                return Ok(State::Evaluate(Closure::Term(value, None)));
            }
            // E-FixBeta
            ExprKind::Mu(binding, body) => {
                self.step()?;
                let recursion = Closure::Term(term, environment);
                let inner = self.extended(environment, binding.id, recursion, Copied);
                return Ok(State::Evaluate(Closure::Term(body, inner)));
            }
            ExprKind::LetRec {
                bindings,
                terms,
                body,
            } => {
                let selected = selected_member(bindings, terms, body);
                return self.unroll_group(term, selected, environment);
            }
            ExprKind::Let {
                binding,
                bound,
                handler: None,
                body,
            } => {
                if !self.strategy.is_by_value() {
                    let argument = self.suspend(bound, environment);
                    return self.bind(binding.id, argument, body, environment);
                }
                (Frame::Let(binding.id, body, environment), bound)
            }
            ExprKind::If(condition, then, otherwise) => {
                (Frame::If(then, otherwise, environment), condition)
            }
            ExprKind::Operator(operator, left, right) => {
                (Frame::Left(*operator, right, environment), left)
            }
            ExprKind::Record { fields, tail, .. } => {
                if let Some(tail) = tail {
                    self.frames.push(Frame::Fields(tail, environment));
                }
                let record = self.record(fields, environment);
                return Ok(self.evaluate_parts(record, 0));
            }
            ExprKind::Variant(..) if let Some(variant) = self.construct(term, environment) => {
                return Ok(self.evaluate_parts(variant, 0));
            }
            ExprKind::Project(record, label) => (Frame::Project(label), record),
            ExprKind::Restrict(record, label) => (Frame::Restrict(label), record),
            ExprKind::Case(subject, arms) => return self.case(subject, arms, environment),
            ExprKind::PatternLet(subject, arm) => {
                return self.case(subject, slice::from_ref(arm), environment);
            }
            _ => return Err(Stop::NeedsReducer),
        };
        self.meter.spend(1);
        self.frames.push(frame);
        Ok(State::Evaluate(self.suspend(first, environment)))
    }

    /// Gives a value to the innermost frame.
    fn give(&mut self, value: Closure<'a>) -> Move<'a> {
        let Some(frame) = self.frames.pop() else {
            return Ok(self.finish(value));
        };
        match frame {
            Frame::Function(argument, environment) => self.call(value, argument, environment),
            Frame::Argument(function) => self.apply(function, value),
            Frame::Let(variable, body, environment) => {
                self.bind(variable, value, body, environment)
            }
            // E-IfTrue, E-IfFalse
            Frame::If(then, otherwise, environment) => {
                let holds = value.as_bool().ok_or(Stop::NeedsReducer)?;
                self.step()?;
                let branch = if holds { then } else { otherwise };
                Ok(State::Evaluate(Closure::Term(branch, environment)))
            }
            // E-Op, for `&&` and `||`
            Frame::Left(operator, right, environment)
                if let Some(decisive) = decisive_operand(operator) =>
            {
                let truth = value.as_bool().ok_or(Stop::NeedsReducer)?;
                self.step()?;
                Ok(if truth == decisive {
                    State::Return(value)
                } else {
                    State::Evaluate(Closure::Term(right, environment))
                })
            }
            Frame::Left(operator, right, environment) => {
                self.frames.push(Frame::Right(operator, value));
                Ok(State::Evaluate(self.suspend(right, environment)))
            }
            Frame::Right(operator, left) => self.operate(Operation::Infix(operator), left, value),
            Frame::Part(data, index) => {
                self.heap.parts[data.parts][index].1 = value;
                Ok(self.evaluate_parts(data, index + 1))
            }
            Frame::Project(label) => self.project(value, label),
            Frame::Restrict(label) => self.restrict(value, label),
            Frame::Fields(tail, environment) => {
                self.frames.push(Frame::Tail(value));
                Ok(State::Evaluate(Closure::Term(tail, environment)))
            }
            Frame::Tail(fields) => self.extend(fields, value),
            Frame::Case(arms, environment) => self.choose(arms, value, environment),
            // E-Need
            Frame::Shared(binding) => {
                let value = self.with_shared_parts(value)?;
                self.step_by(Rule::ENeed)?;
                self.heap.bindings[binding].content = value;
                Ok(State::Return(value))
            }
            Frame::Inside(data, index) if self.strategy != Strategy::Normal && value.is_value() => {
                self.heap.parts[data.parts][index].1 = value;
                Ok(self.finish_parts(data, index + 1))
            }
            Frame::Inside(..) | Frame::Under(..) | Frame::Neutral => {
                self.frames.push(frame);
                Ok(self.finish(value))
            }
        }
    }
}
