//! The code for calls. A curried function takes both arguments of `f a b` at once, if
//! evaluating `b` before the call `f a` can make no difference.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::Operator;

use super::types::as_term;
use super::{Compiler, Destination, as_function};
use crate::arithmetic::as_operator;
use crate::machine::code::{ARGUMENT, CLOSURE, Entry, Op, Register, Slot, Version};

/// An argument is searched this deep for anything that might have an effect.
const SIMPLE_DEPTH: u32 = 3;
/// A function of more nodes than this is not compiled again, which for n nested λs would take n².
const MAX_RECOMPILED: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Arguments {
    One(Register),
    Two([Register; 2]),
}

impl Compiler<'_> {
    /// `function argument`, where the function is nothing that the compiler knows.
    pub(super) fn ordinary_call(
        &mut self,
        function: &Expr,
        argument: &Expr,
        destination: Destination,
    ) {
        let to = self.current.free;
        if let Some((function, first)) = as_ordinary_call(function)
            && self.is_simple(argument, SIMPLE_DEPTH)
        {
            let function = self.slot(function);
            let arguments = [self.operand(&first), self.operand(argument)];
            self.call(to, function, Arguments::Two(arguments), destination);
        } else {
            let (function, argument) = (self.slot(function), self.operand(argument));
            self.call(to, function, Arguments::One(argument), destination);
        }
    }

    pub(super) fn call(
        &mut self,
        to: Register,
        function: Slot,
        arguments: Arguments,
        destination: Destination,
    ) {
        let is_tail = destination == Destination::Return;
        let (version, both) = match arguments {
            Arguments::One(argument) => (Version::Unary, [argument; 2]),
            Arguments::Two(arguments) => (Version::Binary, arguments),
        };
        let is_own = function == Slot::Register(CLOSURE) && self.current.version == Some(version);
        let (entry, callee) = (Entry::UNKNOWN, function.into());
        self.emit(match (arguments, is_tail) {
            (_, false) if is_own => Op::Recur {
                to,
                entry,
                arguments: both,
            },
            (_, true) if is_own => Op::TailRecur {
                entry,
                arguments: both,
            },
            (Arguments::One(argument), false) => Op::Call {
                to,
                callee,
                argument,
            },
            (Arguments::One(argument), true) => Op::TailCall { callee, argument },
            (Arguments::Two(arguments), false) => Op::CallBinary {
                to,
                callee,
                arguments,
            },
            (Arguments::Two(arguments), true) => Op::TailCallBinary { callee, arguments },
        });
        if !is_tail {
            self.deliver(to, destination);
        }
    }

    /// The code of the binary version of the function with this body. If that is no λ, it is just two
    /// calls.
    pub(super) fn applied_to_second(&mut self, body: &Expr) {
        let second = self.reserve();
        if let Some((parameter, inner)) = as_function(body)
            && is_small(&inner)
        {
            self.under(parameter, second, &inner, Destination::Return);
        } else {
            let to = self.current.free;
            let (own, first) = (Slot::Register(CLOSURE), Arguments::One(ARGUMENT));
            self.call(to, own, first, Destination::Register(to));
            let second = Arguments::One(second);
            self.call(to, Slot::Register(to), second, Destination::Return);
        }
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

fn is_small(term: &Expr) -> bool {
    let mut pending = vec![term];
    let mut size = 0;
    while size <= MAX_RECOMPILED
        && let Some(next) = pending.pop()
    {
        pending.extend(next.kind().parts());
        size += 1;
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
