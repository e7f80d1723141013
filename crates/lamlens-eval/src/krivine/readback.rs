//! Makes the substitutions that the machine has put off, which gives the reducer's term.

use std::rc::Rc;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Builtin;
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::environment::{Binding, Closure, Environment, find};
use crate::Meter;

/// If the meter runs out the term is wrong, and [`Meter::check`] says so.
pub(super) fn read_back(closure: &Closure<'_>, meter: &mut Meter<'_>) -> Expr {
    let copies = FxHashMap::default();
    Readback { meter, copies }.closure(closure)
}

struct Readback<'r, 'm> {
    meter: &'r mut Meter<'m>,
    /// What each binding has given, by its address, so that what is shared stays shared.
    copies: FxHashMap<usize, Expr>,
}

impl Readback<'_, '_> {
    fn closure(&mut self, closure: &Closure<'_>) -> Expr {
        match closure {
            Closure::Term(term, environment) => self.term(term, environment, &mut Vec::new()),
            Closure::Fix(function, environment) => {
                let function = self.term(function, environment, &mut Vec::new());
                Expr::applied(Builtin::Fix, function)
            }
            Closure::Member(group, member, environment) => {
                let recursion = group.selecting(*member as usize);
                self.term(&recursion, environment, &mut Vec::new())
            }
            Closure::Literal(literal) => ExprKind::Literal((**literal).clone()).into(),
            Closure::Shared(binding) => self.binding(binding),
            Closure::Free(variable) => ExprKind::Local(*variable).into(),
        }
    }

    fn binding(&mut self, binding: &Rc<Binding<'_>>) -> Expr {
        let address = Rc::as_ptr(binding).addr();
        if let Some(copy) = self.copies.get(&address) {
            return copy.clone();
        }
        let copy = with_stack(|| self.closure(&binding.content.borrow())).sealed();
        self.copies.insert(address, copy.clone());
        copy
    }

    /// `bound` has the binders within the closure's term that are around this part of it.
    fn term(
        &mut self,
        term: &Expr,
        environment: &Environment<'_>,
        bound: &mut Vec<LocalId>,
    ) -> Expr {
        match term.kind() {
            _ if environment.is_none() || term.is_sealed() || !self.meter.visit(term) => {
                term.clone()
            }
            ExprKind::Local(variable) => match find(environment, *variable) {
                Some((binding, _)) if !bound.contains(variable) => self.binding(binding),
                _ => term.clone(),
            },
            kind => term.map(|index, part| {
                let depth = bound.len();
                bound.extend(kind.binders_over(index));
                let part = self.term(part, environment, bound);
                bound.truncate(depth);
                part
            }),
        }
    }
}
