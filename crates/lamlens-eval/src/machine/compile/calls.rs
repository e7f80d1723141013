//! The code for calls. A curried function takes both arguments of `f a b` at once, if
//! evaluating `b` before the call `f a` can make no difference. One that is known to have three
//! parameters takes three.

use lamlens_core::expr::{Arm, Binding, Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Operator};

use super::types::as_term;
use super::{Compiler, Destination, LATER_ARGUMENTS, SUBJECT, as_function, parameters_of};
use crate::arithmetic::as_operator;
use crate::group::is_lambda;
use crate::machine::code::{ARGUMENT, CLOSURE, Entry, Op, Passing, Register, Slot, Version};
use crate::machine::heap::Kind;

/// An argument is searched this deep for anything that might have an effect.
const SIMPLE_DEPTH: u32 = 3;
/// A function whose inner functions have more nodes than this is not compiled again, which for n
/// nested λs would take n².
const MAX_RECOMPILED: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Arguments {
    One(Register),
    Two([Register; 2]),
    Three([Register; 3]),
}

impl Compiler<'_> {
    /// `function argument`, where the function has no code of its own.
    pub(super) fn ordinary_call(&mut self, function: &Expr, last: &Expr, destination: Destination) {
        let to = self.current.free;
        let earlier = as_ordinary_call(function);
        let (function, arguments) = if let Some((inner, second)) = &earlier
            && let Some((function, first)) = as_ordinary_call(inner)
            && self.arity(function) >= 3
        {
            let function = self.slot(function);
            let arguments = [&first, second, last].map(|argument| self.operand(argument));
            (function, Arguments::Three(arguments))
        } else if let Some((function, first)) = &earlier
            && (self.arity(function) >= 2 || self.is_simple(last, SIMPLE_DEPTH))
        {
            let function = self.slot(function);
            let arguments = [first, last].map(|argument| self.operand(argument));
            (function, Arguments::Two(arguments))
        } else {
            (self.slot(function), Arguments::One(self.operand(last)))
        };
        self.call(to, function, arguments, destination);
    }

    /// How many arguments a term's value is known to take before it does anything.
    pub(super) fn arity(&self, term: &Expr) -> u8 {
        match term.kind() {
            ExprKind::Local(id) => self.variables.get(id).map_or(0, |variable| variable.arity),
            ExprKind::Global(item, name) => (self.program.global(*item, name))
                .and_then(|index| {
                    self.heap
                        .tag(self.program.constants[index as usize], Kind::Closure)
                })
                .map_or(0, |function| {
                    1 + parameters_of(&self.program.functions[function as usize].source.body)
                }),
            ExprKind::Mu(_, body) => parameters_of(body),
            ExprKind::Apply(fix, function)
                if fix.as_builtin() == Some(Builtin::Fix)
                    && let ExprKind::Lambda(_, body) = function.kind() =>
            {
                parameters_of(body)
            }
            _ => parameters_of(term),
        }
    }

    pub(super) fn call(
        &mut self,
        to: Register,
        function: Slot,
        arguments: Arguments,
        destination: Destination,
    ) {
        use Arguments::{One, Three, Two};
        let is_tail = destination == Destination::Return;
        let version = match arguments {
            One(_) => Version::Unary,
            Two(_) => Version::Binary,
            Three(_) => Version::Ternary,
        };
        let is_own = function == Slot::Register(CLOSURE) && self.current.version == Some(version);
        let (entry, callee) = (Entry::UNKNOWN, function.into());
        self.emit(match (arguments, is_tail) {
            (One(argument), false) if is_own => Op::Recur {
                to,
                entry,
                argument,
            },
            (One(argument), true) if is_own => Op::TailRecur {
                entry,
                arguments: [argument; 3],
            },
            (Two(arguments), false) if is_own => Op::RecurBinary {
                to,
                entry,
                arguments,
            },
            (Two([first, second]), true) if is_own => Op::TailRecur {
                entry,
                arguments: [first, second, second],
            },
            (Three(arguments), true) if is_own => Op::TailRecur { entry, arguments },
            (One(argument), false) => Op::Call {
                to,
                callee,
                argument,
            },
            (One(argument), true) => Op::TailCall { callee, argument },
            (Two(arguments), false) => Op::CallBinary {
                to,
                callee,
                arguments,
            },
            (Two(arguments), true) => Op::TailCallBinary { callee, arguments },
            (Three(arguments), false) => Op::CallTernary {
                to,
                callee: Box::new(callee),
                arguments,
            },
            (Three(arguments), true) => Op::TailCallTernary { callee, arguments },
        });
        if !is_tail {
            self.deliver(to, destination);
        }
    }

    /// The code of the version of the function with this body that takes one or two `more` arguments.
    /// If the body is not that many λs, it is just two calls.
    pub(super) fn applied_to_more(&mut self, body: &Expr, more: usize) {
        let (later, second) = (&LATER_ARGUMENTS[..more], self.current.free);
        for &id in later {
            let register = self.reserve();
            self.bind(id, register, Passing::Value);
        }
        if let Some(inner) = given(body, later).filter(has_small_functions) {
            return self.expr(&inner, Destination::Return);
        }
        let to = self.current.free;
        let earlier = match more {
            1 => Arguments::One(ARGUMENT),
            _ => Arguments::Two([ARGUMENT, second]),
        };
        self.call(
            to,
            Slot::Register(CLOSURE),
            earlier,
            Destination::Register(to),
        );
        self.call(
            to,
            Slot::Register(to),
            Arguments::One(to - 1),
            Destination::Return,
        );
    }

    /// Whether a term ends, has no effect and depends on none, so that it may be evaluated early.
    fn is_simple(&mut self, term: &Expr, depth: u32) -> bool {
        let operands = match term.kind() {
            ExprKind::Local(_) => return self.plain_variable(term).is_some(),
            ExprKind::Global(item, name) => return self.program.global(*item, name).is_some(),
            ExprKind::Type(_) => return true,
            _ if term.is_value() => return true,
            ExprKind::Apply(function, operand)
                if function.as_builtin().and_then(as_operator).is_some() =>
            {
                vec![operand]
            }
            ExprKind::Project(record, _) | ExprKind::Label(record, _) => vec![record],
            ExprKind::Variant(_, payload) => vec![payload],
            ExprKind::Record { tail: None, .. } => term.kind().parts().into_vec(),
            ExprKind::Operator(Operator::Add | Operator::Subtract, left, right) => {
                vec![left, right]
            }
            _ => return false,
        };
        depth > 0
            && operands
                .into_iter()
                .all(|operand| self.is_simple(operand, depth - 1))
    }
}

/// The body of `function` where its parameters are these variables. `None` if it has too few.
fn given(function: &Expr, arguments: &[LocalId]) -> Option<Expr> {
    let [argument, others @ ..] = arguments else {
        return Some(function.clone());
    };
    if let ExprKind::PatternLet(subject, arm) = function.kind()
        && matches!(subject.kind(), ExprKind::Local(SUBJECT))
    {
        let body = given(&arm.body, arguments)?;
        let arm = Arm {
            body,
            ..(**arm).clone()
        };
        return Some(ExprKind::PatternLet(subject.clone(), arm.into()).into());
    }
    let (parameter, body) = as_function(function)?;
    Some(Expr::from(ExprKind::Let {
        binding: Binding::untyped(parameter, "_".into()),
        bound: ExprKind::Local(*argument).into(),
        handler: None,
        body: given(&body, others)?,
    }))
}

fn has_small_functions(term: &Expr) -> bool {
    let (mut pending, mut size) = (vec![(term, false)], 0);
    while size <= MAX_RECOMPILED
        && let Some((next, is_inner)) = pending.pop()
    {
        let is_inner = is_inner
            || is_lambda(next)
            || matches!(next.kind(), ExprKind::Mu(..) | ExprKind::LetRec { .. });
        pending.extend(next.kind().parts().into_iter().map(|part| (part, is_inner)));
        size += usize::from(is_inner);
    }
    size <= MAX_RECOMPILED
}

/// The function and the argument, unless the call has code of its own, as those of `fix` and `succ` do.
fn as_ordinary_call(term: &Expr) -> Option<(&Expr, Expr)> {
    let is_predefined = |function: &Expr| {
        matches!(
            function.kind(),
            ExprKind::Builtin(_) | ExprKind::Fold(_) | ExprKind::Unfold(_)
        )
    };
    match term.kind() {
        ExprKind::Apply(function, argument) if !is_predefined(function) => {
            Some((function, argument.clone()))
        }
        ExprKind::TypeApply(function, ty) => Some((function, as_term(ty))),
        _ => None,
    }
}
