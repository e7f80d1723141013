//! An environment machine for untyped terms, in the manner of Krivine's. It takes the very steps that
//! the [reducer](crate::reducer) takes, under each strategy, but puts off all substitution to the end.
//!
//! It knows functions, `let`, recursion, operators, conditionals, records, variants and patterns. None
//! of that has effects, so at anything else it gives up, and the reducer starts from the beginning.

mod closure;
mod data;
mod finishing;
mod functions;
mod matching;
mod readback;

use std::rc::Rc;
use std::slice;

use closure::Sharing::{self, Copied, Shared};
use closure::{Binding, Closure, Data, Environment, bytes_in_use, find, is_value};
use lamlens_core::expr::{Arm, Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal, Operator, Rule, Strategy};

use crate::arithmetic::{Operation, decisive_operand, operate};
use crate::group::selected_member;
use crate::reducer::World;
use crate::{Halt, Limit, Meter};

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
        // An environment keeps alive what substitution drops, so the reducer may need less.
        Err(Stop::Halt(halt)) if let Halt::Limit(Limit::Memory | Limit::Depth) = *halt => {
            return None;
        }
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
    Left(Operator, &'a Expr, Environment<'a>),
    /// `v + □`
    Right(Operator, Closure<'a>),
    /// Data, with a hole for the part at this index.
    Part(Rc<Data<'a>>, usize),
    /// `□.l`
    Project(&'a str),
    /// `□ \ l`
    Restrict(&'a str),
    /// `{□ | t}`
    Fields(&'a Expr, Environment<'a>),
    /// `{v | □}`
    Tail(Closure<'a>),
    /// `case □ of …`, or a pattern of a λ or a `let`.
    Case(&'a [Arm], Environment<'a>),
    /// The argument that this binding shares.
    Shared(Rc<Binding<'a>>),
    /// As `Part`, in data that is a part of the result.
    Inside(Rc<Data<'a>>, usize),
    /// In normal order, `λx. □`, with new ids for its variables.
    Under(Box<ExprKind>),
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
            Closure::Data(data) => Ok(self.evaluate_parts(data, 0)),
            Closure::Shared(binding) => {
                let content = binding.take_content();
                self.frames.push(Frame::Shared(binding));
                Ok(State::Evaluate(content))
            }
            Closure::Free(variable) => Ok(State::Finished(ExprKind::Local(variable).into())),
            Closure::Normal(term) => Ok(State::Finished(term)),
        }
    }

    fn term(&mut self, term: &'a Expr, environment: Environment<'a>) -> Result<State<'a>, Stop> {
        let (frame, first) = match term.kind() {
            _ if is_value(term) => return Ok(State::Return(Closure::Term(term, environment))),
            ExprKind::Apply(function, argument) => {
                self.meter.spend(1);
                let function = self.suspend(function, &environment);
                if function.is_value() {
                    return self.call(function, argument, environment);
                }
                self.frames.push(Frame::Function(argument, environment));
                return Ok(State::Evaluate(function));
            }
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
            ExprKind::Operator(operator, left, right) => {
                (Frame::Left(*operator, right, environment.clone()), left)
            }
            ExprKind::Record {
                fields,
                tail: Some(tail),
                ..
            } => {
                let fields = self.record(fields, &environment);
                self.frames.push(Frame::Fields(tail, environment));
                return Ok(self.evaluate_parts(fields, 0));
            }
            ExprKind::Record { .. } | ExprKind::Variant(..)
                if let Some(data) = self.construct(term, &environment) =>
            {
                return Ok(self.evaluate_parts(data, 0));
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
        Ok(State::Evaluate(Closure::Term(first, environment)))
    }

    /// Gives a value to the innermost frame.
    fn give(&mut self, mut value: Closure<'a>) -> Result<State<'a>, Stop> {
        match self.frames.pop() {
            Some(Frame::Function(argument, environment)) => self.call(value, argument, environment),
            Some(Frame::Argument(function)) => self.apply(function, value),
            Some(Frame::Let(variable, body, environment)) => {
                self.bind(variable, value, body, environment)
            }
            // E-IfTrue, E-IfFalse
            Some(Frame::If(then, otherwise, environment)) => {
                let Some(&Literal::Bool(holds)) = value.as_literal() else {
                    return Err(Stop::NeedsReducer);
                };
                self.step()?;
                let branch = if holds { then } else { otherwise };
                Ok(State::Evaluate(Closure::Term(branch, environment)))
            }
            // E-Op, for `&&` and `||`
            Some(Frame::Left(operator, right, environment))
                if let Some(decisive) = decisive_operand(operator) =>
            {
                let Some(&Literal::Bool(truth)) = value.as_literal() else {
                    return Err(Stop::NeedsReducer);
                };
                self.step()?;
                Ok(if truth == decisive {
                    State::Return(value)
                } else {
                    State::Evaluate(Closure::Term(right, environment))
                })
            }
            Some(Frame::Left(operator, right, environment)) => {
                self.frames.push(Frame::Right(operator, value));
                Ok(State::Evaluate(Closure::Term(right, environment)))
            }
            Some(Frame::Right(operator, left)) => self.operate(
                Operation::Infix(operator),
                left.as_literal(),
                value.as_literal(),
            ),
            Some(Frame::Part(mut data, index)) => {
                Rc::make_mut(&mut data).replace(index, value);
                Ok(self.evaluate_parts(data, index + 1))
            }
            Some(Frame::Project(label)) => self.project(&value, label),
            Some(Frame::Restrict(label)) => self.restrict(&value, label),
            Some(Frame::Fields(tail, environment)) => {
                self.frames.push(Frame::Tail(value));
                Ok(State::Evaluate(Closure::Term(tail, environment)))
            }
            Some(Frame::Tail(fields)) => self.extend(&fields, &value),
            Some(Frame::Case(arms, environment)) => self.choose(arms, value, environment),
            // E-Need
            Some(Frame::Shared(binding)) => {
                self.share_parts(&mut value)?;
                self.step_by(Rule::ENeed)?;
                binding.content.replace(value.clone());
                Ok(State::Return(value))
            }
            Some(Frame::Inside(mut data, index))
                if self.strategy != Strategy::Normal && value.is_value() =>
            {
                Rc::make_mut(&mut data).replace(index, value);
                Ok(self.finish_parts(data, index + 1))
            }
            Some(frame @ (Frame::Inside(..) | Frame::Under(_) | Frame::Neutral(_))) => {
                self.frames.push(frame);
                Ok(self.finish(value))
            }
            None => Ok(self.finish(value)),
        }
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
        Ok(State::Return(Closure::computed(result)))
    }

    /// A term as it stands. A variable is what has been substituted for it. Substitution can make a
    /// value of data, and so that is constructed at once.
    #[inline(always)]
    fn suspend(&mut self, term: &'a Expr, environment: &Environment<'a>) -> Closure<'a> {
        if let ExprKind::Local(variable) = *term.kind() {
            let binding = self.binding(variable, environment);
            return binding.map_or(Closure::Free(variable), Binding::meaning);
        }
        let has_substitutions = environment.is_some() && !term.is_sealed();
        if has_substitutions
            && !term.is_value()
            && let Some(data) = self.construct(term, environment)
        {
            return Closure::Data(data);
        }
        Closure::Term(term, environment.clone())
    }

    /// The predefined function that a term is, or has been substituted for it.
    fn builtin(&mut self, term: &Expr, environment: &Environment<'a>) -> Option<Builtin> {
        match *term.kind() {
            ExprKind::Local(variable) => {
                self.binding(variable, environment)?.meaning().as_builtin()
            }
            _ => term.as_builtin(),
        }
    }

    #[inline(always)]
    fn binding<'e>(
        &mut self,
        variable: LocalId,
        environment: &'e Environment<'a>,
    ) -> Option<&'e Rc<Binding<'a>>> {
        let (binding, passed) = find(environment, variable)?;
        self.meter.spend(passed / BINDINGS_PER_UNIT);
        Some(binding)
    }

    /// By need, an argument with work left in it is shared.
    fn sharing_of(&self, argument: &Closure<'a>) -> Sharing {
        let is_shared = self.strategy == Strategy::Need
            && !argument.is_value()
            && !matches!(argument, Closure::Shared(_));
        if is_shared { Shared } else { Copied }
    }
}
