//! Joins a [`Body`] with what checking decided about it, into an [`Expr`].

use std::mem;

use crate::check::{Facts, Meaning};
use crate::expr::{Arm, Binding, Expr, ExprKind, Handler, LocalId};
use crate::term::{Binder, Body, Builtin, IdentId, Item, Let, Term, TermId};
use crate::{Name, with_stack};

/// The environment that `#infer` leaves unknown.
pub const AMBIENT: LocalId = LocalId(u32::MAX);

/// The term of an item. `None` if it has no term, or if part of it has no meaning because of an error.
pub fn elaborate(body: &Body, facts: &Facts) -> Option<Expr> {
    let (term, environment) = match body.item {
        Item::Term(term) | Item::Definition { term: Some(term), .. } => (term, None),
        Item::Infer(term) => (term, Some(AMBIENT)),
        _ => return None,
    };
    Elaboration { body, facts, locals: Vec::new(), environment }.term(term)
}

struct Elaboration<'a> {
    body: &'a Body,
    facts: &'a Facts,
    /// What `id` holds here, outermost first.
    locals: Vec<(Name, Expr)>,
    environment: Option<LocalId>,
}

fn local(ident: IdentId) -> LocalId {
    LocalId(ident.into_raw().into_u32())
}

impl Elaboration<'_> {
    fn term(&mut self, id: TermId) -> Option<Expr> {
        with_stack(|| self.kind(id)).map(Expr::from)
    }

    fn kind(&mut self, id: TermId) -> Option<ExprKind> {
        let (body, facts) = (self.body, self.facts);
        let name = |ident: IdentId| body.name(ident).clone();
        Some(match body.terms[id] {
            Term::Var(ref name) => self.variable(*facts.meanings.get(id)?, name)?,
            Term::Literal(ref literal) => ExprKind::Literal(literal.clone()),
            Term::Hole(ref name) => ExprKind::Hole(name.clone()),
            Term::Inert(ty) => ExprKind::Inert(facts.types[ty].clone()),
            Term::Lambda(binder, term) => ExprKind::Lambda(self.binding(binder), self.under(binder.name, term)?),
            Term::Mu(binder, term) => ExprKind::Mu(self.binding(binder), self.under(binder.name, term)?),
            Term::Apply(function, argument) => self.application(function, argument)?,
            Term::Let(Let { binder, bound, handler, body, .. }) => ExprKind::Let {
                binding: self.binding(binder),
                bound: self.term(bound)?,
                handler: match handler {
                    Some(handler) => Some(self.handler(handler)?),
                    None => None,
                },
                body: self.under(binder.name, body)?,
            },
            Term::If(condition, then, otherwise) => {
                ExprKind::If(self.term(condition)?, self.term(then)?, self.term(otherwise)?)
            }
            Term::Try { body, handler } => ExprKind::Try(self.term(body)?, self.handler(handler)?),
            Term::Case(scrutinee, ref arms) => {
                let scrutinee = self.term(scrutinee)?;
                let arms = arms.iter().map(|arm| {
                    let binding = *self.binding(Binder { name: arm.binder, annotation: None });
                    Some(Arm {
                        kind: arm.kind,
                        label: name(arm.label),
                        binding,
                        body: self.under(arm.binder, arm.body)?,
                    })
                });
                ExprKind::Case(scrutinee, arms.collect::<Option<_>>()?)
            }
            Term::Operator(operator, left, right) => ExprKind::Operator(operator, self.term(left)?, self.term(right)?),
            Term::Deref(cell) => ExprKind::Deref(self.term(cell)?),
            Term::Assign(cell, value) => ExprKind::Assign(self.term(cell)?, self.term(value)?),
            Term::Sequence(ref parts) => {
                ExprKind::Sequence(parts.iter().map(|&part| self.term(part)).collect::<Option<_>>()?)
            }
            Term::Record { ref fields, tail, is_extension } => ExprKind::Record {
                fields: fields
                    .iter()
                    .map(|&(label, term)| Some((name(label), self.term(term)?)))
                    .collect::<Option<_>>()?,
                tail: match tail {
                    Some(tail) => Some(self.term(tail)?),
                    None => None,
                },
                is_extension,
            },
            Term::Project(record, label) => ExprKind::Project(self.term(record)?, name(label)),
            Term::Restrict(record, label) => ExprKind::Restrict(self.term(record)?, name(label)),
            Term::Variant(label, payload) => ExprKind::Variant(name(label), self.term(payload)?),
            Term::Ascribe { term, ty, .. } => ExprKind::Ascribe(self.term(term)?, facts.types[ty].clone()),
            Term::Compose { term, environment } => {
                // Numbered after the binders, so that it is none of them.
                let id = LocalId(body.idents.len() as u32 + id.into_raw().into_u32());
                let environment = self.term(environment)?;
                let outer = (mem::take(&mut self.locals), self.environment.replace(id));
                let term = self.term(term)?;
                (self.locals, self.environment) = outer;
                ExprKind::Compose { id, term, environment }
            }
            Term::OversizedNumber | Term::Broken(_) => return None,
        })
    }

    fn variable(&self, meaning: Meaning, name: &Name) -> Option<ExprKind> {
        let environment = || self.environment.map(|id| Expr::from(ExprKind::Local(id)));
        Some(match meaning {
            Meaning::Local(binder) => ExprKind::Local(local(binder)),
            Meaning::Label(_) => ExprKind::Label(environment()?, name.clone()),
            Meaning::Global(item) => ExprKind::Global(item, name.clone()),
            Meaning::Builtin(Builtin::Id) => {
                let named = self.locals.iter().rev().filter(|(name, _)| name != "_");
                ExprKind::Identity(named.cloned().collect(), environment())
            }
            Meaning::Builtin(builtin) => ExprKind::Builtin(builtin),
        })
    }

    fn application(&mut self, function: TermId, argument: TermId) -> Option<ExprKind> {
        let (argument, ascriptions) = match self.facts.meanings.get(function) {
            Some(Meaning::Builtin(Builtin::Inl | Builtin::Inr)) => self.body.injected(argument),
            _ => (argument, Vec::new()),
        };
        let applied = ExprKind::Apply(self.term(function)?, self.term(argument)?);
        Some(
            ascriptions
                .iter()
                .fold(applied, |inner, &(_, ty)| ExprKind::Ascribe(inner.into(), self.facts.types[ty].clone())),
        )
    }

    fn binding(&self, binder: Binder) -> Box<Binding> {
        let annotation = binder.annotation.map(|ty| self.facts.types[ty].clone());
        Box::new(Binding { id: local(binder.name), name: self.body.name(binder.name).clone(), annotation })
    }

    fn under(&mut self, binder: IdentId, term: TermId) -> Option<Expr> {
        self.locals.push((self.body.name(binder).clone(), ExprKind::Local(local(binder)).into()));
        let expr = self.term(term);
        self.locals.pop();
        expr
    }

    fn handler(&mut self, term: TermId) -> Option<Handler> {
        Some(Handler { expr: self.term(term)?, is_function: self.facts.handlers.contains_idx(term) })
    }
}
