//! Makes the substitutions that the machine has put off, which gives the reducer's term.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

use super::arena::Id;
use super::closure::{Closure, Data, Environment, Form};
use super::heap::{Heap, Parts};
use crate::Meter;

/// For each datum besides its term: its entry in the table, the slots that the heap no longer counts,
/// and the stack that dropping a deep term takes.
const BYTES_PER_DATUM: usize = 400;

/// If the meter runs out the term is wrong, and [`Meter::check`] says so.
pub(super) fn read_back<'a>(closure: Closure<'a>, heap: &Heap<'a>, meter: &mut Meter<'_>) -> Expr {
    let mut readback = Readback {
        heap,
        meter,
        of_bindings: FxHashMap::default(),
        of_data: FxHashMap::default(),
    };
    readback.closure(closure)
}

/// Data of this form, with a term in the place of each of its parts.
pub(super) fn with_parts(form: Form, parts: &Parts<'_>, mut terms: Vec<Expr>) -> Expr {
    match form {
        Form::Record => {
            let labels = parts.iter().map(|&(label, _)| label.into());
            ExprKind::record(labels.zip(terms).collect(), None).into()
        }
        Form::Variant(spelling) => {
            Expr::from(ExprKind::Variant(parts[0].0.into(), terms.remove(0))).spelt(spelling)
        }
        Form::Applied(function) => Expr::applied(function, terms.remove(0)),
    }
}

struct Readback<'r, 'a, 'm> {
    heap: &'r Heap<'a>,
    meter: &'r mut Meter<'m>,
    /// What each has given, so that what is shared stays shared.
    of_bindings: FxHashMap<Id, Expr>,
    of_data: FxHashMap<Id, Expr>,
}

impl<'a> Readback<'_, 'a, '_> {
    fn closure(&mut self, closure: Closure<'a>) -> Expr {
        match closure {
            Closure::Term(term, environment) => self.term(term, environment, &mut Vec::new()),
            Closure::Fix(function, environment) => {
                let function = self.term(function, environment, &mut Vec::new());
                Expr::applied(Builtin::Fix, function)
            }
            Closure::Member(group, member, environment) => {
                let recursion = group.selecting(member.into());
                self.term(&recursion, environment, &mut Vec::new())
            }
            Closure::Bool(truth) => ExprKind::Literal(Literal::Bool(truth)).into(),
            Closure::Nat(number) => ExprKind::Literal(Literal::Nat(number.into())).into(),
            Closure::Literal(id) => ExprKind::Literal(self.heap.literals[id].clone()).into(),
            Closure::Data(data) => self.data(data),
            Closure::Shared(binding) => self.binding(binding),
            Closure::Free(variable) => ExprKind::Local(variable).into(),
        }
    }

    /// A list may be far longer than a browser's stack allows, so what is inside is read first.
    fn data(&mut self, outermost: Data) -> Expr {
        let mut pending = vec![outermost];
        while let Some(&data) = pending.last() {
            if self.of_data.contains_key(&data.parts) {
                pending.pop();
                continue;
            }
            let (parts, waiting) = (&self.heap.parts[data.parts], pending.len());
            for &(_, part) in parts {
                if let Closure::Data(inner) = part
                    && !self.of_data.contains_key(&inner.parts)
                {
                    pending.push(inner);
                }
            }
            if pending.len() == waiting {
                let terms = parts.iter().map(|&(_, part)| self.closure(part)).collect();
                let copy = with_parts(data.form, parts, terms);
                self.meter.hold(BYTES_PER_DATUM);
                if !self.meter.visit(&copy) {
                    return copy;
                }
                self.of_data.insert(data.parts, copy);
            }
        }
        self.of_data[&outermost.parts].clone()
    }

    fn binding(&mut self, binding: Id) -> Expr {
        if let Some(copy) = self.of_bindings.get(&binding) {
            return copy.clone();
        }
        if !self.meter.may_go_on() {
            return ExprKind::Elided.into();
        }
        let copy = with_stack(|| self.closure(self.heap.bindings[binding].content)).sealed();
        self.of_bindings.insert(binding, copy.clone());
        copy
    }

    /// `bound` has the binders within the closure's term that are around this part of it.
    fn term(&mut self, term: &Expr, environment: Environment, bound: &mut Vec<LocalId>) -> Expr {
        match term.kind() {
            _ if environment.is_none() || term.is_sealed() => term.clone(),
            // The term itself would be sealed with its variables in it, for all its later uses.
            _ if !self.meter.visit(term) => ExprKind::Elided.into(),
            ExprKind::Local(variable) => match self.heap.find(environment, *variable) {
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
