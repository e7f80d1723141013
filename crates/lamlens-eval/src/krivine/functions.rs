//! Applies functions, and unrolls recursion.

use std::slice;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Operator};

use super::closure::{Closure, Environment, Form, is_injection};
use super::heap::Sharing::Copied;
use super::state::{Frame, State};
use super::{Machine, Move, Stop};
use crate::arithmetic::{Operation, as_division, as_operator};
use crate::group::is_lambda;

impl<'a> Machine<'a> {
    /// `v t`
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        function: Closure<'a>,
        argument: &'a Expr,
        environment: Environment,
    ) -> Move<'a> {
        let argument = self.suspend(argument, environment);
        if !argument.is_value() && (self.strategy.is_by_value() || self.needs_argument(function)) {
            self.frames.push(Frame::Argument(function));
            return Ok(State::Evaluate(argument));
        }
        self.apply(function, argument)
    }

    /// A predefined function needs its argument under every strategy, unless it only tags it.
    fn needs_argument(&mut self, function: Closure<'a>) -> bool {
        let builtin = (function.as_builtin()).or_else(|| Some(self.as_applied(function)?.0));
        builtin.is_some_and(|builtin| !is_injection(builtin))
    }

    /// A predefined function, and the argument that it already has.
    fn as_applied(&mut self, function: Closure<'a>) -> Option<(Builtin, Closure<'a>)> {
        let data = self.as_data(function)?;
        match data.form {
            Form::Applied(builtin) => Some((builtin, self.part(data, 0))),
            Form::Record | Form::Variant(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, function: Closure<'a>, argument: Closure<'a>) -> Move<'a> {
        if let Closure::Term(term, environment) = function {
            match term.kind() {
                ExprKind::Lambda(binding, body) => {
                    return self.bind(binding.id, argument, body, environment);
                }
                ExprKind::PatternLambda(_, arm) => {
                    return self.choose(slice::from_ref(arm), argument, environment);
                }
                ExprKind::Builtin(builtin) => return self.apply_builtin(*builtin, argument),
                _ => {}
            }
        }
        let (builtin, first) = self.as_applied(function).ok_or(Stop::NeedsReducer)?;
        let division = as_division(builtin).ok_or(Stop::NeedsReducer)?;
        self.operate(division, first, argument)
    }

    #[inline(always)]
    fn apply_builtin(&mut self, builtin: Builtin, argument: Closure<'a>) -> Move<'a> {
        let (operator, right) = match builtin {
            _ if let Some((operator, right)) = as_operator(builtin) => {
                (operator, Closure::Nat(right.into()))
            }
            Builtin::Not => (Operator::Equal, Closure::Bool(false)),
            Builtin::Fix if let Closure::Term(function, environment) = argument => {
                return self.unroll(function, environment);
            }
            _ => {
                let data = self.applied(builtin, argument).ok_or(Stop::NeedsReducer)?;
                return Ok(State::Return(Closure::Data(data)));
            }
        };
        self.operate(Operation::Infix(operator), argument, right)
    }

    /// E-AppAbs, E-LetV
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        variable: LocalId,
        argument: Closure<'a>,
        body: &'a Expr,
        outer: Environment,
    ) -> Move<'a> {
        self.step()?;
        let inner = self.extended(outer, variable, argument, self.sharing_of(argument));
        Ok(State::Evaluate(Closure::Term(body, inner)))
    }

    /// E-FixBeta
    pub(super) fn unroll(&mut self, function: &'a Expr, outer: Environment) -> Move<'a> {
        let ExprKind::Lambda(binding, body) = function.kind() else {
            return Err(Stop::NeedsReducer);
        };
        self.step()?;
        let inner = self.extended(outer, binding.id, Closure::Fix(function, outer), Copied);
        Ok(State::Evaluate(Closure::Term(body, inner)))
    }

    /// E-LetRec, where the body is the name of a `selected` member, or else the group's own.
    pub(super) fn unroll_group(
        &mut self,
        group: &'a Expr,
        selected: Option<usize>,
        outer: Environment,
    ) -> Move<'a> {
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
        let mut inner = outer;
        for (member, binding) in bindings.iter().enumerate() {
            let member = u16::try_from(member).map_err(|_| Stop::NeedsReducer)?;
            inner = self.extended(
                inner,
                binding.id,
                Closure::Member(group, member, outer),
                Copied,
            );
        }
        Ok(State::Evaluate(Closure::Term(next, inner)))
    }
}
