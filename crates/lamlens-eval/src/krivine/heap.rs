//! Bindings, the parts of data, and large literals, with a collector that marks and sweeps.

use std::borrow::Cow;

use lamlens_core::expr::{ExprKind, LocalId};
use lamlens_hir::Literal;

use super::arena::{Arena, Id};
use super::closure::{Closure, Data, Environment, Form};
use crate::buffer::{Buffer, buffer};

/// It is small, so that a loop stays in the processor's cache, and a short test meets the collector.
const FIRST_COLLECTION: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    /// Each use of the variable has a copy of the content.
    Copied,
    /// The content is an argument that is worked out once, and then replaced by its value.
    Shared,
}

#[derive(Clone, Copy)]
pub(super) struct Binding<'a> {
    pub(super) variable: LocalId,
    pub(super) content: Closure<'a>,
    pub(super) sharing: Sharing,
    pub(super) outer: Environment,
}

impl<'a> Binding<'a> {
    /// One that is in no environment, and that no variable will look for.
    pub(super) fn cell(content: Closure<'a>) -> Self {
        Binding {
            variable: LocalId(0),
            content,
            sharing: Sharing::Shared,
            outer: None,
        }
    }
}

/// The fields of a record. The other forms have one part, under their tag or their function's name.
pub(super) type Parts<'a> = Vec<(&'a str, Closure<'a>)>;

/// What keeps a slot of the heap alive.
#[derive(Clone, Copy)]
pub(super) enum Pointer {
    Binding(Id),
    Parts(Id),
    Literal(Id),
}

impl Pointer {
    pub(super) fn of(closure: Closure<'_>) -> Option<Pointer> {
        match closure {
            // Or the `1` of `{a=1 | r}` would keep `r` alive.
            Closure::Term(term, _)
                if let ExprKind::Literal(_) | ExprKind::Builtin(_) = term.kind() =>
            {
                None
            }
            Closure::Term(_, environment)
            | Closure::Fix(_, environment)
            | Closure::Member(_, _, environment) => environment.map(Pointer::Binding),
            Closure::Shared(binding) => Some(Pointer::Binding(binding)),
            Closure::Data(data) => Some(Pointer::Parts(data.parts)),
            Closure::Literal(literal) => Some(Pointer::Literal(literal)),
            Closure::Bool(_) | Closure::Nat(_) | Closure::Free(_) => None,
        }
    }
}

pub(super) struct Heap<'a> {
    pub(super) bindings: Arena<Binding<'a>>,
    pub(super) parts: Arena<Parts<'a>>,
    pub(super) literals: Arena<Literal>,
    /// Of what the last collection left, and of all that has been made since.
    bytes: usize,
    next_collection: usize,
}

impl<'a> Heap<'a> {
    pub(super) fn new() -> Self {
        Heap {
            bindings: Arena::new(),
            parts: Arena::new(),
            literals: Arena::new(),
            bytes: 0,
            next_collection: FIRST_COLLECTION,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, binding: Binding<'a>) -> Id {
        self.bytes += size_of::<Binding>();
        self.bindings.insert(binding)
    }

    /// The binding of a variable, and how many others were passed.
    pub(super) fn find(&self, environment: Environment, variable: LocalId) -> Option<(Id, u64)> {
        let (mut id, mut passed) = (environment?, 0);
        while self.bindings[id].variable != variable {
            (id, passed) = (self.bindings[id].outer?, passed + 1);
        }
        Some((id, passed))
    }

    /// What the reducer has substituted for a binding's variable.
    pub(super) fn meaning(&self, id: Id) -> Closure<'a> {
        match self.bindings[id].sharing {
            Sharing::Copied => self.bindings[id].content,
            Sharing::Shared => Closure::Shared(id),
        }
    }

    pub(super) fn data(&mut self, form: Form, parts: Parts<'a>) -> Data {
        self.bytes += bytes_of_parts(&parts);
        Data {
            form,
            is_value: are_values(&parts),
            parts: self.parts.insert(parts),
        }
    }

    /// Data whose parts have been replaced.
    pub(super) fn updated(&self, data: Data) -> Closure<'a> {
        let is_value = are_values(&self.parts[data.parts]);
        Closure::Data(Data { is_value, ..data })
    }

    /// The result of an operation.
    pub(super) fn computed(&mut self, literal: Literal) -> Closure<'a> {
        match &literal {
            Literal::Bool(truth) => Closure::Bool(*truth),
            Literal::Nat(number) if let Ok(small) = number.try_into() => Closure::Nat(small),
            _ => {
                self.bytes += bytes_of_literal(&literal);
                Closure::Literal(self.literals.insert(literal))
            }
        }
    }

    pub(super) fn literal(&self, closure: Closure<'a>) -> Option<Cow<'_, Literal>> {
        match closure {
            Closure::Bool(truth) => Some(Cow::Owned(Literal::Bool(truth))),
            Closure::Nat(number) => Some(Cow::Owned(Literal::Nat(number.into()))),
            Closure::Literal(id) => Some(Cow::Borrowed(&self.literals[id])),
            Closure::Term(term, _) if let ExprKind::Literal(literal) = term.kind() => {
                Some(Cow::Borrowed(literal))
            }
            _ => None,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes >= self.next_collection
    }

    /// Frees all that can't be reached from the roots.
    pub(super) fn collect(&mut self, roots: impl Iterator<Item = Option<Pointer>>) {
        self.bytes = 0;
        let (mut pending, mut bytes_of_roots) = (buffer(), 0);
        for root in roots {
            bytes_of_roots += size_of::<Pointer>();
            pending.extend(root);
            while let Some(pointer) = pending.pop() {
                self.mark(pointer, &mut pending);
            }
        }
        self.bindings.sweep(&Binding::cell(Closure::VACANT));
        self.parts.sweep(&Vec::new());
        self.literals.sweep(&Literal::Unit);
        // What is made until the next collection must pay for its marking and its sweeping.
        let slots = self.bindings.bytes() + self.parts.bytes() + self.literals.bytes();
        self.next_collection = (2 * self.bytes + bytes_of_roots)
            .max(slots / 2)
            .max(FIRST_COLLECTION);
    }

    fn mark(&mut self, pointer: Pointer, pending: &mut Buffer<Pointer>) {
        match pointer {
            Pointer::Binding(id) if self.bindings.mark(id) => {
                let Binding { content, outer, .. } = self.bindings[id];
                self.bytes += size_of::<Binding>();
                pending.extend(outer.map(Pointer::Binding));
                pending.extend(Pointer::of(content));
            }
            Pointer::Parts(id) if self.parts.mark(id) => {
                let parts = &self.parts[id];
                self.bytes += bytes_of_parts(parts);
                pending.extend(parts.iter().filter_map(|&(_, part)| Pointer::of(part)));
            }
            Pointer::Literal(id) if self.literals.mark(id) => {
                self.bytes += bytes_of_literal(&self.literals[id]);
            }
            _ => {}
        }
    }
}

fn are_values(parts: &Parts<'_>) -> bool {
    parts.iter().all(|(_, part)| part.is_value())
}

fn bytes_of_parts(parts: &Parts<'_>) -> usize {
    with_overhead(size_of::<Parts>() + size_of_val(&parts[..]))
}

fn bytes_of_literal(literal: &Literal) -> usize {
    with_overhead(size_of::<Literal>() + literal.heap_bytes())
}

/// The global allocator rounds sizes up, and keeps what is freed for a while.
fn with_overhead(bytes: usize) -> usize {
    bytes + bytes / 3
}
