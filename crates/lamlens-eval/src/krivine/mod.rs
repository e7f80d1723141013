//! An environment machine for untyped terms, in the manner of Krivine's. It takes the very steps that
//! the [reducer](crate::reducer) takes, under each strategy, but puts off all substitution to the end.
//!
//! It knows what encodings are made of: functions, `let`, recursion, numbers, booleans and conditionals.
//! None of that has effects, so at anything else it gives up, and the reducer starts from the beginning.

mod environment;
mod readback;
mod values;

use std::rc::Rc;

use environment::Sharing::{self, Copied, Shared};
use environment::{Binding, Closure, Environment, bytes_in_use, extended, find};
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal, Operator, Rule, Strategy};
use values::{as_builtin, as_literal, is_value};

use crate::arithmetic::{Operation, as_division, as_operator, decisive_operand, operate};
use crate::group::{is_lambda, selected_member};
use crate::reducer::World;
use crate::{Halt, Meter};

/// The budget is looked at after this many moves.
const MOVES_BETWEEN_CHECKS: u32 = 256;
const WORK_OF_MOVE: u64 = 10;
/// Passing this many bindings in search of a variable is one unit of work.
const BINDINGS_PER_UNIT: u64 = 8;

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
        frames: Vec::new(),
    };
    let outcome = match machine.run(term) {
        Ok(value) => Ok(value),
        Err(Stop::Halt(halt)) => Err(*halt),
        Err(Stop::NeedsReducer) => return None,
    };
    Some((outcome, machine.meter.steps))
}

enum Stop {
    Halt(Box<Halt<Expr>>),
    NeedsReducer,
}

impl From<Halt<Expr>> for Stop {
    fn from(halt: Halt<Expr>) -> Stop {
        Stop::Halt(halt.into())
    }
}

enum State<'a> {
    Evaluate(Closure<'a>),
    /// A value, for the innermost frame.
    Return(Closure<'a>),
    /// A part of the result, in which nothing is left to reduce.
    Finished(Expr),
}

/// The evaluation context: what waits for the part in focus.
enum Frame<'a> {
    /// `□ t`
    Function(&'a Expr, Environment<'a>),
    /// `v □`
    Argument(Closure<'a>),
    /// `let x = □ in t`
    Let(LocalId, &'a Expr, Environment<'a>),
    /// `if □ then t else t`
    If(&'a Expr, &'a Expr, Environment<'a>),
    /// `□ + t`
    Left(Operation, &'a Expr, Environment<'a>),
    /// `v + □`
    Right(Operation, Closure<'a>),
    /// The argument that this binding shares.
    Shared(Rc<Binding<'a>>),
    /// In normal order, `λx. □` for this λ, with a new id for its variable.
    Under(&'a Expr, LocalId),
    /// In normal order, `x t t □`.
    Neutral(Expr),
}

struct Machine<'a> {
    world: &'a World,
    strategy: Strategy,
    meter: Meter<'a>,
    frames: Vec<Frame<'a>>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, term: &'a Expr) -> Result<Expr, Stop> {
        let mut state = State::Evaluate(Closure::Term(term, None));
        loop {
            for _ in 0..MOVES_BETWEEN_CHECKS {
                state = match state {
                    State::Evaluate(closure) => self.evaluate(closure)?,
                    State::Return(value) => self.give(value)?,
                    State::Finished(part) => match self.frames.pop() {
                        Some(frame) => self.assemble(part, frame)?,
                        None => {
                            self.meter.check(0)?;
                            return Ok(part);
                        }
                    },
                };
            }
            self.meter
                .spend_work(WORK_OF_MOVE * u64::from(MOVES_BETWEEN_CHECKS));
            self.meter
                .check(size_of_val(&self.frames[..]) + bytes_in_use())?;
        }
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

    fn evaluate(&mut self, closure: Closure<'a>) -> Result<State<'a>, Stop> {
        match closure {
            Closure::Term(term, environment) => self.term(term, environment),
            Closure::Fix(function, environment) => self.unroll(function, environment),
            Closure::Member(group, member, environment) => {
                self.unroll_group(group, Some(member as usize), environment)
            }
            Closure::Literal(_) => Ok(State::Return(closure)),
            Closure::Shared(binding) => {
                let content = binding.take_content();
                self.frames.push(Frame::Shared(binding));
                Ok(State::Evaluate(content))
            }
            Closure::Free(variable) => Ok(State::Finished(ExprKind::Local(variable).into())),
        }
    }

    fn term(&mut self, term: &'a Expr, environment: Environment<'a>) -> Result<State<'a>, Stop> {
        let (frame, first) = match term.kind() {
            ExprKind::Apply(function, argument) => {
                self.meter.spend(1);
                let function = self.suspend(function, &environment);
                if function.is_value() {
                    return self.call(function, argument, environment);
                }
                self.frames.push(Frame::Function(argument, environment));
                return Ok(State::Evaluate(function));
            }
            ExprKind::Builtin(builtin) if let Some(division) = as_division(*builtin) => {
                return self.divide(division);
            }
            _ if is_value(term) => return Ok(State::Return(Closure::Term(term, environment))),
            ExprKind::Local(_) => return Ok(State::Evaluate(self.suspend(term, &environment))),
            ExprKind::Plain(_) if self.strategy == Strategy::Normal => {
                return Ok(State::Finished(term.clone()));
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
                let recursion = Closure::Term(term, environment.clone());
                return Ok(self.enter(binding.id, recursion, Copied, body, environment));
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
                    let argument = self.suspend(bound, &environment);
                    return self.bind(binding.id, argument, body, environment);
                }
                (Frame::Let(binding.id, body, environment.clone()), bound)
            }
            ExprKind::If(condition, then, otherwise) => {
                (Frame::If(then, otherwise, environment.clone()), condition)
            }
            // The memory of strings is counted only in terms.
            ExprKind::Operator(operator, left, right) if *operator != Operator::Append => (
                Frame::Left(Operation::Infix(*operator), right, environment.clone()),
                left,
            ),
            _ => return Err(Stop::NeedsReducer),
        };
        self.meter.spend(1);
        self.frames.push(frame);
        Ok(State::Evaluate(Closure::Term(first, environment)))
    }

    /// Gives a value to the innermost frame.
    fn give(&mut self, value: Closure<'a>) -> Result<State<'a>, Stop> {
        match self.frames.pop() {
            Some(Frame::Function(argument, environment)) => self.call(value, argument, environment),
            Some(Frame::Argument(function)) => self.apply(function, value),
            Some(Frame::Let(variable, body, environment)) => {
                self.bind(variable, value, body, environment)
            }
            // E-IfTrue, E-IfFalse
            Some(Frame::If(then, otherwise, environment)) => {
                let Some(&Literal::Bool(holds)) = as_literal(&value) else {
                    return Err(Stop::NeedsReducer);
                };
                self.step()?;
                let branch = if holds { then } else { otherwise };
                Ok(State::Evaluate(Closure::Term(branch, environment)))
            }
            // E-Op, for `&&` and `||`
            Some(Frame::Left(Operation::Infix(operator), right, environment))
                if let Some(decisive) = decisive_operand(operator) =>
            {
                let Some(&Literal::Bool(truth)) = as_literal(&value) else {
                    return Err(Stop::NeedsReducer);
                };
                self.step()?;
                Ok(if truth == decisive {
                    State::Return(value)
                } else {
                    State::Evaluate(Closure::Term(right, environment))
                })
            }
            Some(Frame::Left(operation, right, environment)) => {
                self.frames.push(Frame::Right(operation, value));
                Ok(State::Evaluate(Closure::Term(right, environment)))
            }
            Some(Frame::Right(operation, left)) => {
                self.operate(operation, as_literal(&left), as_literal(&value))
            }
            // E-Need
            Some(Frame::Shared(binding)) => {
                self.step_by(Rule::ENeed)?;
                binding.content.replace(value.clone());
                Ok(State::Return(value))
            }
            Some(frame @ (Frame::Under(..) | Frame::Neutral(_))) => {
                self.frames.push(frame);
                Ok(self.finish(value))
            }
            None => Ok(self.finish(value)),
        }
    }

    /// `v t`. A predefined function needs its argument under every strategy.
    #[inline(always)]
    fn call(
        &mut self,
        function: Closure<'a>,
        argument: &'a Expr,
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let argument = self.suspend(argument, &environment);
        let is_strict = self.strategy.is_by_value() || as_builtin(&function).is_some();
        if is_strict && !argument.is_value() {
            self.frames.push(Frame::Argument(function));
            return Ok(State::Evaluate(argument));
        }
        self.apply(function, argument)
    }

    #[inline(always)]
    fn apply(&mut self, function: Closure<'a>, argument: Closure<'a>) -> Result<State<'a>, Stop> {
        let (operator, right) = match (as_builtin(&function), function) {
            (_, Closure::Term(term, environment))
                if let ExprKind::Lambda(binding, body) = term.kind() =>
            {
                return self.bind(binding.id, argument, body, environment);
            }
            (Some(Builtin::Fix), _) if let Closure::Term(function, environment) = argument => {
                return self.unroll(function, environment);
            }
            (Some(builtin), _) if let Some((operator, right)) = as_operator(builtin) => {
                (operator, Literal::Nat(right.into()))
            }
            (Some(Builtin::Not), _) => (Operator::Equal, Literal::Bool(false)),
            _ => return Err(Stop::NeedsReducer),
        };
        self.operate(
            Operation::Infix(operator),
            as_literal(&argument),
            Some(&right),
        )
    }

    /// E-AppAbs, E-LetV
    #[inline(always)]
    fn bind(
        &mut self,
        variable: LocalId,
        argument: Closure<'a>,
        body: &'a Expr,
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        self.step()?;
        let is_shared = self.strategy == Strategy::Need
            && !argument.is_value()
            && !matches!(argument, Closure::Shared(_));
        let sharing = if is_shared { Shared } else { Copied };
        Ok(self.enter(variable, argument, sharing, body, environment))
    }

    /// E-FixBeta
    fn unroll(
        &mut self,
        function: &'a Expr,
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let ExprKind::Lambda(binding, body) = function.kind() else {
            return Err(Stop::NeedsReducer);
        };
        self.step()?;
        let recursion = Closure::Fix(function, environment.clone());
        Ok(self.enter(binding.id, recursion, Copied, body, environment))
    }

    /// E-LetRec, where the body is the name of a `selected` member, or else the group's own.
    fn unroll_group(
        &mut self,
        group: &'a Expr,
        selected: Option<usize>,
        outer: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let ExprKind::LetRec {
            bindings,
            terms,
            body,
        } = group.kind()
        else {
            return Err(Stop::NeedsReducer);
        };
        let next = match selected {
            Some(member) => &terms[member],
            None if terms.iter().all(is_lambda) => body,
            None => return Err(Stop::NeedsReducer),
        };
        self.step()?;
        self.meter.spend(bindings.len() as u64);
        let mut environment = outer.clone();
        for (member, binding) in (0..).zip(bindings) {
            let recursion = Closure::Member(group, member, outer.clone());
            environment = extended(environment, binding.id, recursion, Copied);
        }
        Ok(State::Evaluate(Closure::Term(next, environment)))
    }

    /// `div` or `mod`, if both arguments are waiting. With one it is a value, which the machine
    /// doesn't know.
    fn divide(&mut self, division: Operation) -> Result<State<'a>, Stop> {
        let (Some(Frame::Function(left, of_left)), Some(Frame::Function(right, of_right))) =
            (self.frames.pop(), self.frames.pop())
        else {
            return Err(Stop::NeedsReducer);
        };
        self.frames.push(Frame::Left(division, right, of_right));
        Ok(State::Evaluate(Closure::Term(left, of_left)))
    }

    /// E-Op, and the rules of `pred` and `iszero`
    fn operate(
        &mut self,
        operation: Operation,
        left: Option<&Literal>,
        right: Option<&Literal>,
    ) -> Result<State<'a>, Stop> {
        let (left, right) = left.zip(right).ok_or(Stop::NeedsReducer)?;
        let result = operate(operation, left, right, &mut self.meter).map_err(Halt::Limit)?;
        let result = result.ok_or(Stop::NeedsReducer)?;
        self.step()?;
        Ok(State::Return(Closure::Literal(result.into())))
    }

    /// Goes into a body, with one more binding.
    fn enter(
        &mut self,
        variable: LocalId,
        content: Closure<'a>,
        sharing: Sharing,
        body: &'a Expr,
        outer: Environment<'a>,
    ) -> State<'a> {
        self.meter.spend(1);
        let environment = extended(outer, variable, content, sharing);
        State::Evaluate(Closure::Term(body, environment))
    }

    /// A term as it stands. A variable is what has been substituted for it.
    #[inline(always)]
    fn suspend(&mut self, term: &'a Expr, environment: &Environment<'a>) -> Closure<'a> {
        let ExprKind::Local(variable) = *term.kind() else {
            return Closure::Term(term, environment.clone());
        };
        let Some((binding, passed)) = find(environment, variable) else {
            return Closure::Free(variable);
        };
        self.meter.spend(passed / BINDINGS_PER_UNIT);
        binding.meaning()
    }

    /// A value that nothing will take apart. Normal order goes on under its λ.
    fn finish(&mut self, value: Closure<'a>) -> State<'a> {
        match value {
            Closure::Term(term, environment)
                if self.strategy == Strategy::Normal
                    && let ExprKind::Lambda(binding, body) = term.kind() =>
            {
                let renamed = LocalId(self.world.fresh_id());
                self.frames.push(Frame::Under(term, renamed));
                self.enter(
                    binding.id,
                    Closure::Free(renamed),
                    Copied,
                    body,
                    environment,
                )
            }
            _ => State::Finished(readback::read_back(&value, &mut self.meter)),
        }
    }

    /// Puts a finished part into its frame.
    fn assemble(&mut self, part: Expr, frame: Frame<'a>) -> Result<State<'a>, Stop> {
        self.meter.visit(&part);
        match frame {
            Frame::Function(argument, environment) => {
                self.frames.push(Frame::Neutral(part));
                Ok(State::Evaluate(Closure::Term(argument, environment)))
            }
            Frame::Neutral(function) => Ok(State::Finished(ExprKind::Apply(function, part).into())),
            Frame::Under(lambda, renamed) if let ExprKind::Lambda(binding, _) = lambda.kind() => {
                let mut binding = binding.clone();
                binding.id = renamed;
                Ok(State::Finished(ExprKind::Lambda(binding, part).into()))
            }
            _ => Err(Stop::NeedsReducer),
        }
    }
}
