//! From a value back to a term: a closure becomes its λ, with the locals that it captured substituted.

use dashu_int::ops::BitTest;
use lamlens_types::expr::{Expr, ExprKind};
use lamlens_types::term::{Builtin, Literal};
use lamlens_types::with_stack;

use super::code::{FunctionId, Program, Recursion};
use super::value::{Object, Value};

type Closure = Object<FunctionId>;

/// Shared values are unshared here, so a small value may be a vast term: the size is bounded.
pub struct Readback<'a> {
    program: &'a Program,
    remaining: usize,
    has_elided: bool,
}

impl<'a> Readback<'a> {
    pub(crate) fn new(program: &'a Program, size: usize) -> Self {
        Readback { program, remaining: size, has_elided: false }
    }

    pub fn has_elided(&self) -> bool {
        self.has_elided
    }

    fn bounded(&mut self, size: usize, read: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let Some(remaining) = self.remaining.checked_sub(size) else {
            self.has_elided = true;
            return ExprKind::Elided.into();
        };
        self.remaining = remaining;
        with_stack(|| read(self))
    }

    pub fn value(&mut self, value: &Value) -> Expr {
        // Writing out a number takes time in proportion to its digits, at least.
        let size = if let Value::Big(big) = value { big.0.bit_len() / 16 } else { 1 };
        self.bounded(size, |this| this.whole_value(value))
    }

    fn whole_value(&mut self, value: &Value) -> Expr {
        let program = self.program;
        let applied = |builtin: Builtin, argument: Expr| ExprKind::Apply(ExprKind::Builtin(builtin).into(), argument);
        Expr::from(match value {
            Value::Unit => ExprKind::Literal(Literal::Unit),
            Value::False => ExprKind::Literal(Literal::Bool(false)),
            Value::True => ExprKind::Literal(Literal::Bool(true)),
            Value::Nat(number) => ExprKind::Literal(Literal::Nat((*number).into())),
            Value::Big(big) => ExprKind::Literal(Literal::Nat(big.0.clone())),
            Value::Float(bits) => ExprKind::Literal(Literal::Float(*bits)),
            Value::String(text) => ExprKind::Literal(Literal::String((**text).clone())),
            Value::Location(index) => ExprKind::Location(*index),
            Value::Closure(closure) => return self.substitute(&program.function(closure.head).source, closure),
            Value::Fix(closure) => match &program.function(closure.head).recursion {
                Recursion::BodyOf(mu) => return self.substitute(mu, closure),
                _ => applied(Builtin::Fix, self.value(&Value::Closure(closure.clone()))),
            },
            Value::Record(record) => {
                let shown = record.head.iter().zip(&record.parts).take(self.remaining + 1);
                let fields = shown.map(|(&label, value)| (program.name(label).clone(), self.value(value)));
                ExprKind::Record { fields: fields.collect(), tail: None, is_extension: false }
            }
            Value::Variant(variant) => match (program.name(variant.head), self.value(&variant.parts[0])) {
                (label, payload) if label == "inl" => applied(Builtin::Inl, payload),
                (label, payload) if label == "inr" => applied(Builtin::Inr, payload),
                (label, payload) => ExprKind::Variant(label.clone(), payload),
            },
        })
    }

    /// The `μ` or `fix` that a recursive closure stands for.
    fn folded(&mut self, closure: &Closure) -> Expr {
        match &self.program.function(closure.head).recursion {
            Recursion::Direct(_, recursion) => self.substitute_under(recursion, closure, true),
            _ => ExprKind::Elided.into(),
        }
    }

    fn substitute(&mut self, expr: &Expr, closure: &Closure) -> Expr {
        self.substitute_under(expr, closure, false)
    }

    /// With `own_name_is_bound`, `expr` is inside the binder of the closure's own name, which then stays a variable.
    fn substitute_under(&mut self, expr: &Expr, closure: &Closure, own_name_is_bound: bool) -> Expr {
        let function = self.program.function(closure.head);
        let captured = |expr: &Expr| match *expr.kind() {
            ExprKind::Local(id) => function.captures.iter().zip(&closure.parts).find(|(capture, _)| capture.id == id),
            _ => None,
        };
        self.bounded(1, |this| match (expr.kind(), captured(expr), &function.recursion) {
            (_, Some((capture, Value::Closure(recursive))), _) if capture.is_recursive => this.folded(recursive),
            (_, Some((_, value)), _) => this.value(value),
            (ExprKind::Local(id), _, Recursion::Direct(own, _)) if id == own && !own_name_is_bound => {
                this.folded(closure)
            }
            (ExprKind::Label(environment, label), ..)
                if let Some((_, Value::Record(record))) = captured(environment) =>
            {
                let mut fields = record.head.iter().zip(&record.parts);
                let field = fields.find(|&(&other, _)| this.program.name(other) == label);
                field.map_or_else(|| expr.clone(), |(_, value)| this.value(value))
            }
            _ => expr.map(|_, part| this.substitute_under(part, closure, own_name_is_bound)),
        })
    }
}
