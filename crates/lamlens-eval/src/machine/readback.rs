//! Reads a run-time value back as a term: a closure becomes its λ, with the locals that it captured
//! substituted.

use lamlens_core::expr::{Coercion, Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Literal, Name};
use lamlens_syntax::{is_stack_low, with_stack};
use lamlens_types::ty::Type;
use rustc_hash::FxHashMap;

use super::code::{CONTENT, Capture, Function, Passing, Program, Recursion};
use super::heap::{Heap, Kind};
use super::value::Value;
use super::{numbers, strings};
use crate::group::is_lambda;
use crate::reducer::recursion_of;

/// Shared values are unshared here, so a small value may be a vast term: the size is bounded.
pub struct Readback<'a> {
    program: &'a Program,
    heap: &'a Heap,
    remaining: usize,
    has_elided: bool,
    /// By address. A string counts as one node, so it is copied only once.
    strings: FxHashMap<usize, Expr>,
}

/// How a recursive closure's own name occurs: `f` is free in `λx. f x`, and bound in `μf. λx. f x`.
#[derive(Clone, Copy, PartialEq)]
enum OwnName {
    Free,
    Bound,
}

impl<'a> Readback<'a> {
    pub(super) fn new(program: &'a Program, heap: &'a Heap, size: usize) -> Self {
        Readback {
            program,
            heap,
            remaining: size,
            has_elided: false,
            strings: FxHashMap::default(),
        }
    }

    pub fn has_elided(&self) -> bool {
        self.has_elided
    }

    fn bounded(&mut self, size: usize, read: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let Some(remaining) = self.remaining.checked_sub(size).filter(|_| !is_stack_low()) else {
            self.has_elided = true;
            return ExprKind::Elided.into();
        };
        self.remaining = remaining;
        with_stack(|| read(self))
    }

    pub fn value(&mut self, value: Value) -> Expr {
        // Writing out a number takes time in proportion to its digits, at least.
        let heap = self.heap;
        let size = heap
            .tag(value, Kind::Big)
            .map_or(1, |_| 4 * heap.words(value).len());
        self.bounded(size, |this| this.whole_value(value))
    }

    fn whole_value(&mut self, value: Value) -> Expr {
        let (heap, names) = (self.heap, &self.program.names);
        let literal = |literal: Literal| Expr::from(ExprKind::Literal(literal));
        if let Some((label, payload)) = heap.variant(value) {
            return match (&names[label as usize], self.value(payload)) {
                (label, payload) if label == "inl" => Expr::applied(Builtin::Inl, payload),
                (label, payload) if label == "inr" => Expr::applied(Builtin::Inr, payload),
                (label, payload) => ExprKind::Variant(label.clone(), payload).into(),
            };
        }
        let Some(header) = heap.header(value) else {
            return match (value.as_small(), value.as_location()) {
                (Some(number), _) => literal(Literal::Nat(number.into())),
                (_, Some(cell)) => ExprKind::Location(cell).into(),
                _ if value == Value::UNIT => literal(Literal::Unit),
                _ => literal(Literal::Bool(value == Value::TRUE)),
            };
        };
        match header.kind() {
            Kind::Big => literal(Literal::Nat(
                numbers::widen(heap, value).unwrap_or_default(),
            )),
            Kind::Float => literal(Literal::Float(heap.word(value, 0).0)),
            Kind::String => {
                let copy = || literal(Literal::String(strings::text(heap, value).into()));
                self.strings
                    .entry(value.address())
                    .or_insert_with(copy)
                    .clone()
            }
            Kind::Closure => {
                self.substitute(&self.function(value).source.shown, value, OwnName::Free)
            }
            Kind::Record
                if let Some((label, _)) = self.fields(value).next()
                    && label == CONTENT =>
            {
                self.wrapper(value)
            }
            Kind::Record => {
                let shown = self.fields(value).take(self.remaining + 1);
                let fields = shown
                    .map(|(label, value)| (label.clone(), self.value(value)))
                    .collect();
                ExprKind::record(fields, None).into()
            }
            Kind::Variant | Kind::Moved => ExprKind::Elided.into(),
        }
    }

    /// A package, or an iso-recursive `fold`.
    fn wrapper(&mut self, record: Value) -> Expr {
        let parts: Vec<Value> = self.fields(record).map(|(_, part)| part).collect();
        let types: Vec<Type> = parts[1..].iter().map(|&ty| self.ty(ty)).collect();
        let term = self.value(parts[0]);
        match &types[..] {
            [hidden, ty] => ExprKind::Pack {
                hidden: hidden.clone(),
                term,
                ty: ty.clone(),
            }
            .into(),
            _ => {
                let fold = ExprKind::Fold(Coercion {
                    ty: types[0].clone(),
                    is_iso: true,
                });
                ExprKind::Apply(fold.into(), term).into()
            }
        }
    }

    fn ty(&mut self, value: Value) -> Type {
        match self.value(value).kind() {
            ExprKind::Type(ty) => ty.clone(),
            _ => Type::error(),
        }
    }

    /// `expr` with the type arguments that a closure has captured, in the types that it has itself.
    fn with_captured_types(&mut self, expr: &Expr, closure: Value) -> Expr {
        let (function, values) = (self.function(closure), self.heap.words(closure));
        let mut arguments = Vec::new();
        for variable in expr.kind().type_variables() {
            let is_variable = |capture: &Capture| capture.id == LocalId::of_type(variable);
            if let Some(index) = function.captures.iter().position(is_variable)
                && arguments.iter().all(|(known, _)| *known != variable)
            {
                arguments.push((variable, self.ty(values[index])));
            }
        }
        expr.with_own_types(|variable| {
            let (_, argument) = arguments.iter().find(|(id, _)| *id == variable.id)?;
            Some(argument.clone())
        })
    }

    fn function(&self, closure: Value) -> &'a Function {
        let function = self.heap.tag(closure, Kind::Closure).unwrap_or_default();
        &self.program.functions[function as usize]
    }

    fn fields(&self, record: Value) -> impl Iterator<Item = (&'a Name, Value)> + use<'a> {
        let Program { names, shapes, .. } = self.program;
        let labels = shapes.labels(self.heap, record).into_iter().flatten();
        labels
            .zip(self.heap.words(record))
            .map(move |(label, &value)| (&names[label as usize], value))
    }

    /// The term that a variable stands for.
    fn variable(&mut self, value: Value, passing: Passing) -> Expr {
        if passing == Passing::Value {
            return self.value(value);
        }
        match (passing, &self.function(value).source.recursion) {
            (Passing::Recursive, Recursion::Direct(_, recursion)) => {
                self.substitute(recursion, value, OwnName::Bound)
            }
            (Passing::Alias, &Recursion::SuspendedMember(member)) => match self.value(value) {
                lambda if is_lambda(&lambda) => self.selection(value, member),
                other => other,
            },
            (Passing::Recursive, &Recursion::Member(_, member))
            | (_, &Recursion::SuspendedMember(member)) => self.selection(value, member),
            (_, Recursion::Mu) => self.value(value),
            _ => Expr::applied(Builtin::Fix, self.value(value)),
        }
    }

    /// `letrec … in x`, from the closure of that member.
    fn selection(&mut self, closure: Value, member: usize) -> Expr {
        let words = self.heap.words(closure);
        let group = words[words.len() - 1];
        let selection = self.function(group).source.shown.selecting(member);
        recursion_of(&self.substitute(&selection, group, OwnName::Bound), member)
    }

    fn substitute(&mut self, expr: &Expr, closure: Value, own_name: OwnName) -> Expr {
        let (function, values) = (self.function(closure), self.heap.words(closure));
        let captured = |expr: &Expr| match *expr.kind() {
            ExprKind::Local(id) => function
                .captures
                .iter()
                .zip(values)
                .find(|(capture, _)| capture.id == id),
            _ => None,
        };
        self.bounded(1, |this| {
            match (expr.kind(), captured(expr), &function.source.recursion) {
                (_, Some((capture, &value)), _) => this.variable(value, capture.passing),
                (&ExprKind::Local(id), _, recursion)
                    if recursion.own_name() == Some(id) && own_name == OwnName::Free =>
                {
                    this.variable(closure, Passing::Recursive)
                }
                (ExprKind::Label(environment, label), ..)
                    if let Some((_, &record)) = captured(environment) =>
                {
                    this.fields(record)
                        .find(|&(other, _)| other == label)
                        .map_or_else(|| expr.clone(), |(_, value)| this.value(value))
                }
                _ => this
                    .with_captured_types(expr, closure)
                    .map(|_, part| this.substitute(part, closure, own_name)),
            }
        })
    }
}
