//! Applies functions, binds variables, and unrolls recursion.

use std::slice;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal, Operator};

use super::closure::Sharing::{self, Copied};
use super::closure::{Closure, Environment, Form, extended};
use super::data::{applied, is_injection};
use super::{Frame, Machine, State, Stop};
use crate::arithmetic::{Operation, as_division, as_operator};
use crate::group::is_lambda;

impl<'a> Machine<'a> {
    /// `v t`
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        function: Closure<'a>,
        argument: &'a Expr,
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let argument = self.suspend(argument, &environment);
        if !argument.is_value() && (self.strategy.is_by_value() || self.needs_argument(&function)) {
            self.frames.push(Frame::Argument(function));
            return Ok(State::Evaluate(argument));
        }
        self.apply(function, argument)
    }

    /// A predefined function needs its argument under every strategy, unless it only tags it.
    fn needs_argument(&mut self, function: &Closure<'a>) -> bool {
        let builtin = match function.as_builtin() {
            None if let Some(data) = self.data(function)
                && let Form::Applied(builtin) = data.form =>
            {
                Some(builtin)
            }
            builtin => builtin,
        };
        builtin.is_some_and(|builtin| !is_injection(builtin))
    }

    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        function: Closure<'a>,
        argument: Closure<'a>,
    ) -> Result<State<'a>, Stop> {
        match function {
            Closure::Term(term, environment)
                if let ExprKind::Lambda(binding, body) = term.kind() =>
            {
                self.bind(binding.id, argument, body, environment)
            }
            Closure::Term(term, environment)
                if let ExprKind::PatternLambda(_, arm) = term.kind() =>
            {
                self.choose(slice::from_ref(arm), argument, environment)
            }
            _ if let Some(builtin) = function.as_builtin() => self.apply_builtin(builtin, argument),
            _ if let Some(data) = self.data(&function)
                && let Form::Applied(builtin) = data.form
                && let Some(division) = as_division(builtin) =>
            {
                self.operate(
                    division,
                    data.parts()[0].1.as_literal(),
                    argument.as_literal(),
                )
            }
            _ => Err(Stop::NeedsReducer),
        }
    }

    fn apply_builtin(
        &mut self,
        builtin: Builtin,
        argument: Closure<'a>,
    ) -> Result<State<'a>, Stop> {
        let (operator, right) = match builtin {
            _ if let Some((operator, right)) = as_operator(builtin) => {
                (operator, Literal::Nat(right.into()))
            }
            Builtin::Not => (Operator::Equal, Literal::Bool(false)),
            Builtin::Fix if let Closure::Term(function, environment) = argument => {
                return self.unroll(function, environment);
            }
            _ => {
                let data = applied(builtin, argument).ok_or(Stop::NeedsReducer)?;
                return Ok(State::Return(Closure::Data(data)));
            }
        };
        self.operate(
            Operation::Infix(operator),
            argument.as_literal(),
            Some(&right),
        )
    }

    /// E-AppAbs, E-LetV
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        variable: LocalId,
        argument: Closure<'a>,
        body: &'a Expr,
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        self.step()?;
        let sharing = self.sharing_of(&argument);
        Ok(self.enter(variable, argument, sharing, body, environment))
    }

    /// E-FixBeta
    pub(super) fn unroll(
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
    pub(super) fn unroll_group(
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
            environment = Some(extended(environment, binding.id, recursion, Copied));
        }
        Ok(State::Evaluate(Closure::Term(next, environment)))
    }

    /// Goes into a body, with one more binding.
    pub(super) fn enter(
        &mut self,
        variable: LocalId,
        content: Closure<'a>,
        sharing: Sharing,
        body: &'a Expr,
        outer: Environment<'a>,
    ) -> State<'a> {
        self.meter.spend(1);
        let environment = extended(outer, variable, content, sharing);
        State::Evaluate(Closure::Term(body, Some(environment)))
    }
}
