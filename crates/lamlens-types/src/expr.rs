//! Elaborated terms. They keep what checking decided: what each name means, and the kind of each `with`.
//!
//! These are what is evaluated, and values are read back into them to be printed.

use std::mem;
use std::sync::Arc;

use crate::term::{Builtin, Literal, Operator, PatternKind};
use crate::ty::Type;
use crate::{ItemId, Name, with_stack};

#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node(ExprKind);

/// Identifies a binder within its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(pub u32);

#[derive(Clone)]
pub struct Binding {
    pub id: LocalId,
    pub name: Name,
    pub annotation: Option<Type>,
}

#[derive(Clone)]
pub enum ExprKind {
    Local(LocalId),
    /// A name that is a label of the enclosing environment.
    Label(Expr, Name),
    Global(ItemId, Name),
    /// Never `id`, which is [`ExprKind::Identity`].
    Builtin(Builtin),
    /// What `id` holds: the locals, innermost first, and then the enclosing environment.
    Identity(Vec<(Name, Expr)>, Option<Expr>),
    /// `term ∘ environment`, where `term` knows the environment as the local `id`.
    Compose {
        id: LocalId,
        term: Expr,
        environment: Expr,
    },
    Literal(Literal),
    /// A cell of the store, counted from 0.
    Location(usize),
    Hole(Name),
    Inert(Type),
    Lambda(Box<Binding>, Expr),
    Mu(Box<Binding>, Expr),
    Apply(Expr, Expr),
    Let {
        binding: Box<Binding>,
        bound: Expr,
        handler: Option<Handler>,
        body: Expr,
    },
    If(Expr, Expr, Expr),
    Try(Expr, Handler),
    Case(Expr, Vec<Arm>),
    Operator(Operator, Expr, Expr),
    Deref(Expr),
    Assign(Expr, Expr),
    Sequence(Vec<Expr>),
    /// In a value that was read back, a label may repeat.
    Record {
        fields: Vec<(Name, Expr)>,
        tail: Option<Expr>,
        is_extension: bool,
    },
    Project(Expr, Name),
    Restrict(Expr, Name),
    Variant(Name, Expr),
    Ascribe(Expr, Type),
    /// The part of a value that is too large to show.
    Elided,
}

#[derive(Clone)]
pub struct Handler {
    pub expr: Expr,
    /// A function gets the payload of `raise`, and lets `error` pass. Otherwise it is a fallback value for both.
    pub is_function: bool,
}

#[derive(Clone)]
pub struct Arm {
    pub kind: PatternKind,
    pub label: Name,
    pub binding: Binding,
    pub body: Expr,
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr(Arc::new(Node(kind)))
    }
}

impl Expr {
    pub fn kind(&self) -> &ExprKind {
        &self.0.0
    }

    /// The same construct over new subterms.
    pub fn map(&self, mut part: impl FnMut(&Expr) -> Expr) -> Expr {
        let mut kind = self.kind().clone();
        let mut replace = |expr: &mut Expr| *expr = with_stack(|| part(expr));
        match &mut kind {
            ExprKind::Local(_)
            | ExprKind::Global(..)
            | ExprKind::Builtin(_)
            | ExprKind::Literal(_)
            | ExprKind::Location(_)
            | ExprKind::Hole(_)
            | ExprKind::Inert(_)
            | ExprKind::Elided => return self.clone(),
            ExprKind::Label(a, _)
            | ExprKind::Lambda(_, a)
            | ExprKind::Mu(_, a)
            | ExprKind::Deref(a)
            | ExprKind::Project(a, _)
            | ExprKind::Restrict(a, _)
            | ExprKind::Variant(_, a)
            | ExprKind::Ascribe(a, _) => replace(a),
            ExprKind::Compose { term: a, environment: b, .. }
            | ExprKind::Apply(a, b)
            | ExprKind::Try(a, Handler { expr: b, .. })
            | ExprKind::Operator(_, a, b)
            | ExprKind::Assign(a, b) => [a, b].into_iter().for_each(replace),
            ExprKind::If(a, b, c) => [a, b, c].into_iter().for_each(replace),
            ExprKind::Let { bound, handler, body, .. } => {
                [bound].into_iter().chain(handler.iter_mut().map(|it| &mut it.expr)).chain([body]).for_each(replace);
            }
            ExprKind::Case(scrutinee, arms) => {
                [scrutinee].into_iter().chain(arms.iter_mut().map(|arm| &mut arm.body)).for_each(replace);
            }
            ExprKind::Sequence(parts) => parts.iter_mut().for_each(replace),
            ExprKind::Identity(fields, tail) | ExprKind::Record { fields, tail, .. } => {
                fields.iter_mut().map(|(_, expr)| expr).chain(tail).for_each(replace);
            }
        }
        kind.into()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        with_stack(|| drop(mem::replace(&mut self.0, ExprKind::Elided)));
    }
}
