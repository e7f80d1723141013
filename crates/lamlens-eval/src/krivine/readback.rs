//! Makes the substitutions that the machine has put off, which gives the reducer's term.

use std::rc::Rc;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Builtin;
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::closure::{Binding, Closure, Data, Environment, Form, find};
use crate::Meter;

/// If the meter runs out the term is wrong, and [`Meter::check`] says so.
pub(super) fn read_back(closure: &Closure<'_>, meter: &mut Meter<'_>) -> Expr {
    let copies = FxHashMap::default();
    Readback { meter, copies }.closure(closure)
}

struct Readback<'r, 'm> {
    meter: &'r mut Meter<'m>,
    /// What each binding or datum has given, by its address, so that what is shared stays shared.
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
            Closure::Literal(computed) => ExprKind::Literal(computed.0.clone()).into(),
            Closure::Data(data) => self.data(data),
            Closure::Shared(binding) => self.binding(binding),
            Closure::Free(variable) => ExprKind::Local(*variable).into(),
            Closure::Normal(term) => term.clone(),
        }
    }

    /// A list may be far longer than a browser's stack allows, so what is inside is read first.
    fn data(&mut self, outermost: &Rc<Data<'_>>) -> Expr {
        let mut pending = vec![outermost];
        while let Some(&data) = pending.last() {
            if self.copies.contains_key(&address(data)) {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            for (_, part) in data.parts() {
                if let Closure::Data(inner) = part
                    && !self.copies.contains_key(&address(inner))
                {
                    pending.push(inner);
                }
            }
            if pending.len() == waiting {
                let copy = self.with_parts_read(data);
                if !self.meter.visit(&copy) {
                    return copy;
                }
                self.copies.insert(address(data), copy);
            }
        }
        self.copies[&address(outermost)].clone()
    }

    fn with_parts_read(&mut self, data: &Data<'_>) -> Expr {
        let parts = data.parts().iter();
        let mut parts =
            Vec::from_iter(parts.map(|(label, part)| ((*label).into(), self.closure(part))));
        match data.form {
            Form::Record => ExprKind::record(parts, None).into(),
            Form::Variant(spelling) => {
                let (tag, payload) = parts.remove(0);
                Expr::from(ExprKind::Variant(tag, payload)).spelt(spelling)
            }
            Form::Applied(function) => Expr::applied(function, parts.remove(0).1),
        }
    }

    fn binding(&mut self, binding: &Rc<Binding<'_>>) -> Expr {
        if let Some(copy) = self.copies.get(&address(binding)) {
            return copy.clone();
        }
        let copy = with_stack(|| self.closure(&binding.content.borrow())).sealed();
        self.copies.insert(address(binding), copy.clone());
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

fn address<T>(shared: &Rc<T>) -> usize {
    Rc::as_ptr(shared).addr()
}
