//! The code for the terms that have types in them.
//!
//! Evaluation never looks at a type, but a value prints with its type arguments substituted. So a
//! type is passed as a value is: `λX. t` is a function, and `t [T]` a call. The value of `T` is a
//! closure over the type variables in it, which is never called. A package, and an iso-recursive
//! `fold`, are records with labels that no program can write.

use lamlens_core::expr::{Binding, Coercion, Expr, ExprKind, LocalId};
use lamlens_hir::Literal;
use lamlens_types::ty::{Abstract, AbstractId, Type};

use super::{Compiler, Destination, FIRST, source};
use crate::machine::code::{CONTENT, FOLDED_AS, HIDDEN, Op, PACKED_AS, Passing, Version, push};
use crate::machine::heap::Kind;

/// A type as a term. A variable is the local that holds its value.
pub(super) fn as_term(ty: &Type) -> Expr {
    match ty.as_abstract().map(|variable| variable.id) {
        Some(id @ AbstractId::Local { .. }) => ExprKind::Local(LocalId::of_type(id)).into(),
        _ => ExprKind::Type(ty.clone()).into(),
    }
}

impl Compiler<'_> {
    /// Has the function being compiled capture the type variables that `term` prints with.
    pub(super) fn capture_types(&mut self, term: &Expr) {
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            if !part.has_abstract_types() {
                continue;
            }
            for variable in part.kind().type_variables() {
                self.find(LocalId::of_type(variable));
            }
            pending.extend(part.kind().parts());
        }
    }

    pub(super) fn type_value(&mut self, ty: &Expr, destination: Destination) {
        let source = source(ty, FIRST, &ExprKind::Literal(Literal::Unit).into());
        if ty.has_abstract_types() {
            return self.closure(source, destination);
        }
        let function = self.function(source, Version::Unary);
        let closure = self.heap.make(Kind::Closure, function, std::iter::empty());
        let index = push(&mut self.program.constants, closure);
        self.produce(destination, |to| Op::Constant { to, index });
    }

    pub(super) fn pack(&mut self, hidden: &Type, term: &Expr, ty: &Type, destination: Destination) {
        let fields = [
            (CONTENT.into(), term.clone()),
            (HIDDEN.into(), as_term(hidden)),
            (PACKED_AS.into(), as_term(ty)),
        ];
        self.record(&fields, None, destination);
    }

    /// Binds the two names of `let {X, x} = package`.
    pub(super) fn unpack(&mut self, variable: &Abstract, binding: &Binding, package: &Expr) {
        let record = self.operand(package);
        for (id, label) in [
            (LocalId::of_type(variable.id), HIDDEN),
            (binding.id, CONTENT),
        ] {
            let to = self.reserve();
            self.project(record, label, Destination::Register(to));
            self.bind(id, to, Passing::Value);
        }
    }

    pub(super) fn fold(&mut self, coercion: &Coercion, term: &Expr, destination: Destination) {
        if !coercion.is_iso {
            return self.expr(term, destination);
        }
        let fields = [
            (CONTENT.into(), term.clone()),
            (FOLDED_AS.into(), as_term(&coercion.ty)),
        ];
        self.record(&fields, None, destination);
    }

    pub(super) fn unfold(&mut self, coercion: &Coercion, term: &Expr, destination: Destination) {
        if !coercion.is_iso {
            return self.expr(term, destination);
        }
        let content = ExprKind::Project(term.clone(), CONTENT.into());
        self.expr(&content.into(), destination);
    }

    /// `fold [T]` or `unfold [T]` as a value is `λx. f x`, which prints as `f`.
    pub(super) fn coercion(&mut self, function: &Expr, destination: Destination) {
        let body = ExprKind::Apply(function.clone(), ExprKind::Local(FIRST).into());
        self.closure(source(function, FIRST, &body.into()), destination);
    }
}
