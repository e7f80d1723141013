//! What the machine is doing, and what waits for it.

use lamlens_core::expr::{Arm, Expr, LocalId};
use lamlens_hir::Operator;

use super::arena::Id;
use super::closure::{Closure, Data, Environment};
use super::heap::Pointer;

#[derive(Clone, Copy)]
pub(super) enum State<'a> {
    Evaluate(Closure<'a>),
    /// A value, for the innermost frame.
    Return(Closure<'a>),
    /// A part of the result has been finished, and nothing in it is left to reduce.
    Finished,
}

/// The evaluation context: what waits for the part in focus.
#[derive(Clone, Copy)]
pub(super) enum Frame<'a> {
    /// `□ t`
    Function(&'a Expr, Environment),
    /// `v □`
    Argument(Closure<'a>),
    /// `let x = □ in t`
    Let(LocalId, &'a Expr, Environment),
    /// `if □ then t else t`
    If(&'a Expr, &'a Expr, Environment),
    /// `□ + t`
    Left(Operator, &'a Expr, Environment),
    /// `v + □`
    Right(Operator, Closure<'a>),
    /// The part at this index, of data that nothing else holds.
    Part(Data, usize),
    /// `□.l`
    Project(&'a str),
    /// `□ ∖ l`
    Restrict(&'a str),
    /// `{□ | t}`
    Fields(&'a Expr, Environment),
    /// `{v | □}`
    Tail(Closure<'a>),
    /// `case □ of …`, or the pattern of a λ or a `let`.
    Case(&'a [Arm], Environment),
    /// The argument that this binding shares.
    Shared(Id),
    /// As `Part`, in data that is a part of the result.
    Inside(Data, usize),
    /// In normal order, `λx. □` for this λ, whose variables have new ids in this environment.
    Under(&'a Expr, Environment),
    /// In normal order, `x t t □`.
    Neutral,
}

impl State<'_> {
    pub(super) fn pointer(self) -> Option<Pointer> {
        match self {
            State::Evaluate(closure) | State::Return(closure) => Pointer::of(closure),
            State::Finished => None,
        }
    }
}

impl Frame<'_> {
    pub(super) fn pointer(self) -> Option<Pointer> {
        match self {
            Frame::Function(_, environment)
            | Frame::Let(_, _, environment)
            | Frame::If(_, _, environment)
            | Frame::Left(_, _, environment)
            | Frame::Fields(_, environment)
            | Frame::Case(_, environment)
            | Frame::Under(_, environment) => environment.map(Pointer::Binding),
            Frame::Argument(value) | Frame::Right(_, value) | Frame::Tail(value) => {
                Pointer::of(value)
            }
            Frame::Part(data, _) | Frame::Inside(data, _) => Some(Pointer::Parts(data.parts)),
            Frame::Shared(binding) => Some(Pointer::Binding(binding)),
            Frame::Project(_) | Frame::Restrict(_) | Frame::Neutral => None,
        }
    }
}
