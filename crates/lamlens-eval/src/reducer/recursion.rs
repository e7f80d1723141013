//! What a name of a `letrec` stands for inside its group: a copy of the group, with that name for its body.
//!
//! A group runs its members before its body, and a copy must not run them all again. So in a copy each
//! member `x = t` that is no value becomes `x = λ_. t`, and is used as `x unit`. The copy is then an
//! ordinary term, which means the same when it is printed and read back.

use std::sync::atomic::AtomicBool;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::Literal;

use super::substitute::{Replacement, substitute};
use crate::{Budget, Meter};

pub(super) struct Recursion<'a> {
    members: &'a [Expr],
    /// The group, with values for all its members.
    delayed: Expr,
}

impl<'a> Recursion<'a> {
    pub(super) fn of(group: &'a Expr, meter: &mut Meter<'_>) -> Recursion<'a> {
        let (bindings, members) = match group.kind() {
            ExprKind::LetRec {
                bindings, terms, ..
            } => (&bindings[..], &terms[..]),
            _ => Default::default(),
        };
        let calls = (bindings.iter().zip(members))
            .filter(|(_, member)| !member.is_value())
            .map(|(binding, _)| {
                Replacement::open(binding.id, called(ExprKind::Local(binding.id).into()))
            });
        let calls = Vec::from_iter(calls);
        let delayed = if calls.is_empty() {
            group.clone()
        } else {
            // A copy has no use for the body.
            (group.selecting(0).with_members_delayed())
                .map(|_, part| substitute(&calls, part, meter))
        };
        Recursion { members, delayed }
    }

    pub(super) fn member(&self, member: usize) -> Expr {
        let selection = self.delayed.selecting(member);
        match self.members.get(member) {
            Some(term) if !term.is_value() => called(selection),
            _ => selection,
        }
    }
}

/// For one member, outside any reduction.
pub(crate) fn recursion_of(group: &Expr, member: usize) -> Expr {
    let never = AtomicBool::new(false);
    Recursion::of(group, &mut Meter::new(Budget::COMMAND_LINE, &never)).member(member)
}

fn called(function: Expr) -> Expr {
    ExprKind::Apply(function, ExprKind::Literal(Literal::Unit).into()).into()
}
