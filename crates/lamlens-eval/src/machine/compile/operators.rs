//! The code for operators, and for conditions, which become jumps.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Builtin, Literal, Operator};
use lamlens_syntax::with_stack;

use super::{Compiler, Destination, Pending};
use crate::arithmetic::{Operation, as_operator};
use crate::machine::code::Op;

impl Compiler<'_> {
    pub(super) fn operation(
        &mut self,
        operation: Operation,
        left: &Expr,
        right: &Expr,
        destination: Destination,
    ) {
        use Operation::Infix;
        match operation {
            Infix(Operator::And) => {
                return self.conditional(left, right, &truth(false), destination);
            }
            Infix(Operator::Or) => return self.conditional(left, &truth(true), right, destination),
            _ => {}
        }
        let left = self.operand(left);
        match (operation, as_small(right)) {
            (Infix(Operator::Add), Some(right)) => {
                self.produce(destination, |to| Op::AddSmall { to, left, right })
            }
            (Infix(Operator::Subtract), Some(right)) => {
                self.produce(destination, |to| Op::SubtractSmall { to, left, right })
            }
            (Infix(Operator::Add), None) => {
                self.unary(right, destination, |to, right| Op::Add { to, left, right })
            }
            _ => self.unary(right, destination, |to, right| Op::Operate {
                operation,
                to,
                left,
                right,
            }),
        }
    }

    pub(super) fn negation(&mut self, operand: &Expr, destination: Destination) {
        self.conditional(operand, &truth(false), &truth(true), destination);
    }

    pub(super) fn conditional(
        &mut self,
        condition: &Expr,
        then: &Expr,
        otherwise: &Expr,
        destination: Destination,
    ) {
        let mut to_otherwise = Vec::new();
        self.jump_unless(condition, &mut to_otherwise);
        self.expr(then, destination);
        let exit = self.leave(destination);
        self.land_all(to_otherwise);
        self.expr(otherwise, destination);
        self.land_all(exit);
    }

    /// Goes on if the condition holds, and otherwise takes one of the `jumps` that this adds.
    fn jump_unless(&mut self, condition: &Expr, jumps: &mut Vec<Pending>) {
        with_stack(|| match condition.kind() {
            ExprKind::Operator(Operator::And, left, right) => {
                self.jump_unless(left, jumps);
                self.jump_unless(right, jumps);
            }
            ExprKind::Operator(Operator::Or, left, right) => {
                let to_end = self.jump_if(left);
                self.jump_unless(right, jumps);
                self.land(to_end);
            }
            ExprKind::Apply(not, operand) if not.as_builtin() == Some(Builtin::Not) => {
                jumps.push(self.jump_if(operand));
            }
            _ => jumps.push(self.jump_unless_true(condition)),
        });
    }

    fn jump_if(&mut self, condition: &Expr) -> Pending {
        let mut to_next = Vec::new();
        self.jump_unless(condition, &mut to_next);
        let jump = self.emit(Op::Jump { by: 0 });
        self.land_all(to_next);
        jump
    }

    /// A comparison with a numeral is one instruction with its jump.
    fn jump_unless_true(&mut self, condition: &Expr) -> Pending {
        let (free, by) = (self.current.free, 0);
        let op = match comparison_with_numeral(condition) {
            Some((Operator::Equal, left, right)) => Op::JumpUnlessEqual {
                left: self.operand(left),
                right,
                by,
            },
            Some((Operator::AtMost, left, right)) => Op::JumpUnlessAtMost {
                left: self.operand(left),
                right,
                by,
            },
            Some((Operator::Above, left, right)) => Op::JumpUnlessAbove {
                left: self.operand(left),
                right,
                by,
            },
            _ => Op::JumpUnless {
                condition: self.operand(condition),
                by,
            },
        };
        self.current.free = free;
        self.emit(op)
    }
}

/// Where it can, this says it with `==`, `<=` or `>`, which have jumps.
fn comparison_with_numeral(condition: &Expr) -> Option<(Operator, &Expr, u32)> {
    match condition.kind() {
        ExprKind::Operator(operator, left, right) => Some(match (*operator, as_small(right)?) {
            (Operator::Below, right @ 1..) => (Operator::AtMost, left, right - 1),
            (Operator::AtLeast, right @ 1..) => (Operator::Above, left, right - 1),
            (Operator::Unequal, 0) => (Operator::Above, left, 0),
            (operator, right) => (operator, left, right),
        }),
        ExprKind::Apply(function, left) => {
            let (operator, right) = as_operator(function.as_builtin()?)?;
            Some((operator, left, right))
        }
        _ => None,
    }
}

fn truth(value: bool) -> Expr {
    ExprKind::Literal(Literal::Bool(value)).into()
}

fn as_small(expr: &Expr) -> Option<u32> {
    if let ExprKind::Literal(Literal::Nat(number)) = expr.kind() {
        u32::try_from(number).ok()
    } else {
        None
    }
}
