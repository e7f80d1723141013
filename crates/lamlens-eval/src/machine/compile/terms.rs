//! The code for each construct. Environments cost nothing here: `id` is a record of locals, and
//! `M ∘ N` is a `let` whose labels are projections.

use std::cell::Cell;

use lamlens_core::expr::{Binding, Expr, ExprKind, Handler, LocalId};
use lamlens_hir::{Builtin, Literal, Name};
use lamlens_syntax::with_stack;

use super::calls::Arguments;
use super::types::as_term;
use super::{Compiler, Destination, FIRST, SECOND, as_function, source};
use crate::Stuck;
use crate::arithmetic::{Operation, as_division, as_operator, is_binary};
use crate::machine::code::{
    Op, Passing, Recursion, Register, Slot, Source, Uncommon, Version, push,
};
use crate::machine::heap::{Header, Kind};
use crate::machine::records::Offset;
use crate::machine::value::Value;
use crate::machine::{numbers, strings};

type Pair = [(Name, Expr); 2];

impl Compiler<'_> {
    /// Leaves as many registers free as it found.
    pub(super) fn expr(&mut self, expr: &Expr, destination: Destination) {
        let free = self.current.free;
        with_stack(|| self.construct(expr, destination));
        self.current.free = free;
    }

    fn construct(&mut self, expr: &Expr, destination: Destination) {
        match expr.kind() {
            &ExprKind::Local(id) => self.variable(id, destination),
            ExprKind::Global(item, name) => match self.program.global(*item, name) {
                Some(index) => self.produce(destination, |to| Op::Constant { to, index }),
                None => self.stuck(Stuck::NoValue(name.clone())),
            },
            ExprKind::Literal(literal) => self.literal(literal, destination),
            ExprKind::Builtin(Builtin::Unit) => self.literal(&Literal::Unit, destination),
            ExprKind::Builtin(Builtin::Error) => {
                self.emit(Uncommon::Error);
            }
            &ExprKind::Builtin(builtin) => self.predefined(builtin, destination),
            ExprKind::Lambda(..) | ExprKind::PatternLambda(..) | ExprKind::TypeLambda(..) => {
                if let Some((parameter, body)) = as_function(expr) {
                    self.closure(source(expr, parameter, &body), destination);
                }
            }
            ExprKind::LetRec {
                bindings,
                terms,
                body,
            } => self.group(expr, bindings, terms, body, destination),
            ExprKind::Mu(own, body) => {
                let mut outer = source(expr, own.id, body);
                outer.recursion = Recursion::Mu;
                self.recursion(expr, outer, destination)
            }
            ExprKind::Apply(function, argument) => {
                self.application(expr, function, argument, destination)
            }
            ExprKind::Ascribe(term, _) => self.expr(term, destination),
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, destination)
            }
            ExprKind::PatternLet(bound, arm) => {
                self.case(bound, std::slice::from_ref(arm), destination)
            }
            ExprKind::Case(scrutinee, arms) => self.case(scrutinee, arms, destination),
            ExprKind::Sequence(parts) => {
                for part in &parts[..parts.len() - 1] {
                    self.expr(part, Destination::Register(self.current.free));
                }
                self.expr(&parts[parts.len() - 1], destination);
            }
            ExprKind::Let {
                binding,
                bound,
                handler,
                body,
            } => match handler {
                None => {
                    let (arity, value) = (self.arity(bound), self.operand(bound));
                    self.bind(binding.id, value, Passing::Value);
                    self.note_arity(binding.id, arity);
                    self.expr(body, destination);
                }
                Some(handler) => self.guarded(bound, handler, destination, |this, value| {
                    this.under(binding.id, value, body, destination)
                }),
            },
            ExprKind::Compose {
                id,
                term,
                environment,
            } => {
                let value = self.operand(environment);
                self.under(*id, value, term, destination);
            }
            ExprKind::Try(body, handler) => {
                self.guarded(body, handler, destination, |this, value| {
                    this.deliver(value, destination)
                })
            }
            ExprKind::Operator(operator, left, right) => {
                self.operation(Operation::Infix(*operator), left, right, destination)
            }
            ExprKind::Deref(cell) => {
                self.unary(cell, destination, |to, cell| Op::Deref { to, cell })
            }
            ExprKind::Assign(cell, content) => {
                let (cell, content) = (self.operand(cell), self.operand(content));
                self.produce(destination, |to| Op::Assign { to, cell, content });
            }
            ExprKind::Record { fields, tail, .. } | ExprKind::Identity(fields, tail) => {
                self.record(fields, tail.as_ref(), destination)
            }
            ExprKind::Project(record, label) | ExprKind::Label(record, label) => {
                let record = self.operand(record);
                self.project(record, label, destination);
            }
            ExprKind::Restrict(record, label) => {
                let label = self.program.intern(label);
                self.unary(record, destination, |to, record| Uncommon::Restrict {
                    to,
                    record,
                    label,
                });
            }
            ExprKind::Variant(label, payload) => self.variant(label, payload, destination),
            ExprKind::TypeApply(function, ty) => {
                self.application(expr, function, &as_term(ty), destination)
            }
            ExprKind::Type(_) => self.type_value(expr, destination),
            ExprKind::Pack { hidden, term, ty } => self.pack(hidden, term, ty, destination),
            ExprKind::Unpack {
                variable,
                binding,
                package,
                body,
            } => {
                self.unpack(variable, binding, package);
                self.expr(body, destination);
            }
            ExprKind::Fold(_) | ExprKind::Unfold(_) => self.coercion(expr, destination),
            ExprKind::Hole(name) => self.stuck(Stuck::Hole(name.clone())),
            ExprKind::Inert(_) => self.stuck(Stuck::Inert),
            // These arise only in the reducer, without types, or after an error.
            ExprKind::Search { .. }
            | ExprKind::Plain(_)
            | ExprKind::Allocator(_)
            | ExprKind::Instance(..)
            | ExprKind::Location(_)
            | ExprKind::Shared(_)
            | ExprKind::Marked(_)
            | ExprKind::Elided => self.stuck(Stuck::NoRule),
        }
    }

    pub(super) fn unary<O: Into<Op>>(
        &mut self,
        operand: &Expr,
        destination: Destination,
        op: impl FnOnce(Register, Register) -> O,
    ) {
        let operand = self.operand(operand);
        self.produce(destination, |to| op(to, operand));
    }

    fn under(&mut self, id: LocalId, value: Register, body: &Expr, destination: Destination) {
        self.bind(id, value, Passing::Value);
        self.expr(body, destination);
    }

    /// Where a term's value is, if the term is a variable that needs nothing done.
    pub(super) fn plain_variable(&mut self, expr: &Expr) -> Option<Slot> {
        let ExprKind::Local(id) = *expr.kind() else {
            return None;
        };
        self.find(id)
            .filter(|&(_, passing)| !passing.is_suspended())
            .map(|(slot, _)| slot)
    }

    fn variable(&mut self, id: LocalId, destination: Destination) {
        match self.find(id) {
            Some((function, passing)) if passing.is_suspended() => {
                self.fix(self.current.free, function, destination)
            }
            Some((Slot::Register(from), _)) => self.deliver(from, destination),
            Some((Slot::Captured(index), _)) => {
                self.produce(destination, |to| Op::Captured { to, index })
            }
            None => self.stuck(Stuck::NoRule),
        }
    }

    pub(super) fn fix(&mut self, to: Register, function: Slot, destination: Destination) {
        self.emit(Op::Fix {
            to: (destination != Destination::Return).then_some(to),
            callee: function.into(),
        });
        self.deliver(to, destination);
    }

    fn application(
        &mut self,
        whole: &Expr,
        function: &Expr,
        argument: &Expr,
        destination: Destination,
    ) {
        let free = self.current.free;
        if let Some((operator, right)) = function.as_builtin().and_then(as_operator) {
            let (operation, right) = (Operation::Infix(operator), Expr::number(right));
            return self.operation(operation, argument, &right, destination);
        }
        match function.kind() {
            ExprKind::Builtin(Builtin::Fix)
                if let ExprKind::Lambda(own, body) = argument.kind() =>
            {
                self.recursion(whole, source(argument, own.id, body), destination);
            }
            ExprKind::Builtin(Builtin::Fix) => {
                let function = self.slot(argument);
                self.fix(free, function, destination);
            }
            ExprKind::Fold(coercion) => self.fold(coercion, argument, destination),
            ExprKind::Unfold(coercion) => self.unfold(coercion, argument, destination),
            ExprKind::Builtin(Builtin::Ref) => self.unary(argument, destination, |to, content| {
                Uncommon::Ref { to, content }
            }),
            ExprKind::Builtin(Builtin::Raise) => self.unary(argument, destination, |_, payload| {
                Uncommon::Raise { payload }
            }),
            ExprKind::Builtin(injection @ (Builtin::Inl | Builtin::Inr)) => {
                self.variant(injection.name(), argument, destination)
            }
            ExprKind::Builtin(Builtin::Not) => self.negation(argument, destination),
            ExprKind::Apply(function, left)
                if let Some(division) = function.as_builtin().and_then(as_division) =>
            {
                self.operation(division, left, argument, destination)
            }
            ExprKind::Apply(times, left) if times.as_builtin() == Some(Builtin::TimesFloat) => {
                let (left, right) = (self.operand(left), self.operand(argument));
                self.produce(destination, |to| Uncommon::TimesFloat { to, left, right });
            }
            _ => self.ordinary_call(function, argument, destination),
        }
    }

    pub(super) fn closure(&mut self, source: Source, destination: Destination) {
        let function = self.function(source, Version::Unary);
        self.make_closure(function, destination);
    }

    /// `whole` is a `μ`, or `fix` of a λ, and `outer` the function whose fixed point it is.
    fn recursion(&mut self, whole: &Expr, outer: Source, destination: Destination) {
        if let Some((parameter, body)) = as_function(&outer.body) {
            let mut inner = source(&outer.body, parameter, &body);
            inner.recursion = Recursion::Direct(outer.parameter, whole.clone());
            return self.closure(inner, destination);
        }
        let (to, function) = (self.current.free, self.function(outer, Version::UnderFix));
        self.make_closure(function, Destination::Register(to));
        self.fix(to, Slot::Register(to), destination);
    }

    /// A predefined function as a value is `λx. f x`, which prints as its name.
    fn predefined(&mut self, builtin: Builtin, destination: Destination) {
        if !self.program.builtins.contains_key(&builtin) {
            let shown = ExprKind::Builtin(builtin).into();
            let mut body = Expr::applied(builtin, ExprKind::Local(FIRST).into());
            if is_binary(builtin) {
                let call = ExprKind::Apply(body, ExprKind::Local(SECOND).into());
                body = ExprKind::Lambda(Binding::untyped(SECOND, "_".into()), call.into()).into();
            }
            let function = self.function(source(&shown, FIRST, &body), Version::Unary);
            self.program.builtins.insert(builtin, function);
        }
        self.make_closure(self.program.builtins[&builtin], destination);
    }

    /// Runs `term` under a handler, and then `on_success` with its value, and the handler gone.
    fn guarded(
        &mut self,
        term: &Expr,
        handler: &Handler,
        destination: Destination,
        on_success: impl FnOnce(&mut Self, Register),
    ) {
        let payload = self.current.free;
        let to_handler = self.emit(Uncommon::Try {
            payload,
            by: 0,
            catches_error: !handler.is_function,
        });
        let value = self.pushed(term);
        self.emit(Uncommon::EndTry);
        on_success(self, value);
        let exit = self.leave(destination);
        self.land(to_handler);
        if handler.is_function {
            let function = self.slot(&handler.expr);
            self.call(payload, function, Arguments::One(payload), destination);
        } else {
            self.expr(&handler.expr, destination);
        }
        self.land_all(exit);
    }

    pub(super) fn record(
        &mut self,
        fields: &[(Name, Expr)],
        tail: Option<&Expr>,
        destination: Destination,
    ) {
        let Some(tail) = tail else {
            return self.fields(fields, destination);
        };
        let newer = self.reserve();
        self.fields(fields, Destination::Register(newer));
        self.unary(tail, destination, |to, older| Uncommon::Extend {
            to,
            newer,
            older,
        });
    }

    fn fields(&mut self, fields: &[(Name, Expr)], destination: Destination) {
        let words = fields.iter().map(|(_, value)| self.slot(value)).collect();
        let shape = self.program.shape(fields.iter().map(|(label, _)| label));
        self.object(Kind::Record, shape, words, destination);
    }

    pub(super) fn project(&mut self, record: Register, label: &str, destination: Destination) {
        let (label, last) = (self.program.intern(label), Cell::new(Offset::UNKNOWN));
        self.produce(destination, |to| Op::Project {
            to,
            record,
            label,
            last,
        });
    }

    fn variant(&mut self, label: &str, payload: &Expr, destination: Destination) {
        if let Some(pair) = as_pair(payload) {
            return self.labelled_pairs(label, pair, destination);
        }
        let label = self.program.intern(label);
        self.unary(payload, destination, |to, payload| Op::Variant {
            to,
            label,
            payload,
        });
    }

    /// Goes along the second parts in a loop, since a list is far deeper than its text.
    fn labelled_pairs<'e>(
        &mut self,
        mut label: &'e str,
        mut pair: &'e Pair,
        mut destination: Destination,
    ) {
        let mut waiting = Vec::new();
        loop {
            let [(first, left), (second, right)] = pair;
            let interned = self.program.intern(label);
            let header = Header::new(Kind::Record, 2, self.program.shape([first, second]));
            let left = self.operand(left);
            let op = |right| Op::LabelledPair {
                to: destination.register(),
                header,
                words: [left, right],
                label: interned,
            };
            if let ExprKind::Variant(next_label, payload) = right.kind()
                && let Some(next) = as_pair(payload)
            {
                let rest = self.current.free;
                waiting.push((op(rest), rest));
                (label, pair, destination) = (next_label, next, Destination::Register(rest));
            } else {
                let right = self.operand(right);
                self.emit(op(right));
                break;
            }
        }
        for (op, rest) in waiting.into_iter().rev() {
            self.current.free = rest + 1;
            self.emit(op);
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, destination: Destination) {
        let value = match literal {
            Literal::Unit => Value::UNIT,
            Literal::Bool(value) => Value::from(*value),
            Literal::Nat(number) => numbers::nat(self.heap, number),
            Literal::Float(bits) => self.heap.make(Kind::Float, 0, [Value(*bits)].into_iter()),
            Literal::String(text) => strings::make(self.heap, text.as_bytes()),
        };
        // The collector moves objects, and doesn't look in the code.
        if value.is_object() {
            let index = push(&mut self.program.constants, value);
            self.produce(destination, |to| Op::Constant { to, index });
        } else {
            self.produce(destination, |to| Op::Immediate { to, value });
        }
    }
}

fn as_pair(payload: &Expr) -> Option<&Pair> {
    payload.fields()?.try_into().ok()
}
