//! E-Op, and the rules of `pred` and `iszero`.

use lamlens_hir::{Literal, Operator};

use super::closure::Closure;
use super::state::State;
use super::{Machine, Move, Stop};
use crate::arithmetic::{Operation, operate};

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        operation: Operation,
        left: Closure<'a>,
        right: Closure<'a>,
    ) -> Move<'a> {
        let result = if let (Some(left), Some(right)) = (left.as_nat(), right.as_nat())
            && let Some(result) = on_words(operation, left, right)
        {
            self.meter.spend(1);
            result
        } else {
            self.on_literals(operation, left, right)?
        };
        self.step()?;
        Ok(State::Return(result))
    }

    fn on_literals(
        &mut self,
        operation: Operation,
        left: Closure<'a>,
        right: Closure<'a>,
    ) -> Result<Closure<'a>, Stop> {
        let operands = self.heap.literal(left).zip(self.heap.literal(right));
        let (left, right) = operands.ok_or(Stop::NeedsReducer)?;
        let result = operate(operation, &left, &right, &mut self.meter).map_err(Stop::Limit)?;
        self.computed(result.ok_or(Stop::NeedsReducer)?)
    }

    /// A few large ones could fill the memory, so that is looked at each time.
    pub(super) fn computed(&mut self, literal: Literal) -> Result<Closure<'a>, Stop> {
        self.check_limits()?;
        Ok(self.heap.computed(literal))
    }
}

/// `None` if the general arithmetic is needed.
#[inline(always)]
fn on_words<'a>(operation: Operation, left: u64, right: u64) -> Option<Closure<'a>> {
    use Operation::{Div, Infix, Mod};
    Some(match operation {
        Infix(Operator::Add) => Closure::Nat(left.checked_add(right)?),
        Infix(Operator::Subtract) => Closure::Nat(left.saturating_sub(right)),
        Infix(Operator::Multiply) => Closure::Nat(left.checked_mul(right)?),
        Infix(Operator::Equal) => Closure::Bool(left == right),
        Infix(Operator::Below) => Closure::Bool(left < right),
        Infix(Operator::AtMost) => Closure::Bool(left <= right),
        Infix(Operator::Unequal) => Closure::Bool(left != right),
        Infix(Operator::Above) => Closure::Bool(left > right),
        Infix(Operator::AtLeast) => Closure::Bool(left >= right),
        Div => Closure::Nat(left.checked_div(right)?),
        Mod => Closure::Nat(left.checked_rem(right)?),
        _ => return None,
    })
}
