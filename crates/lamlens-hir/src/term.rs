//! Terms.

use dashu_int::UBig;
use la_arena::Idx;
pub use lamlens_syntax::operators::Operator;

use crate::names::{IdentId, Name};
use crate::type_expr::{TypeBinder, TypeId};

pub type TermId = Idx<Term>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binder {
    pub name: IdentId,
    pub annotation: Option<TypeId>,
}

/// `{X, x} = package`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unpacking {
    pub type_name: IdentId,
    pub name: IdentId,
    pub package: TermId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Term {
    Var(Name),
    Literal(Literal),
    OversizedNumber,
    Hole(Name),
    Inert(TypeId),
    Lambda(Binder, TermId),
    Mu(Binder, TermId),
    Apply(TermId, TermId),
    Let(Let),
    If(TermId, TermId, TermId),
    Try {
        body: TermId,
        handler: TermId,
    },
    Case(TermId, Vec<Arm>),
    Operator(Operator, TermId, TermId),
    Deref(TermId),
    Assign(TermId, TermId),
    Sequence(Vec<TermId>),
    /// `{l=t, … | tail}`, or with `is_extension`, `(t/l)·tail`.
    Record {
        fields: Vec<(IdentId, TermId)>,
        tail: Option<TermId>,
        is_extension: bool,
    },
    Project(TermId, IdentId),
    Restrict(TermId, IdentId),
    Variant(IdentId, TermId),
    /// Parentheses count here: `inl t as T` ascribes the injection, and `inl (t as T)` its payload.
    Ascribe {
        term: TermId,
        ty: TypeId,
        is_parenthesised: bool,
    },
    Compose {
        term: TermId,
        environment: TermId,
    },
    TypeLambda(TypeBinder, TermId),
    TypeApply(TermId, TypeId),
    /// `{*hidden, term} as ty`
    Pack {
        hidden: TypeId,
        term: TermId,
        ty: TypeId,
    },
    /// `let {X, x} = t in body`
    Unpack(Unpacking, TermId),
    /// A term that didn't parse, with the parts of it that did.
    Broken(Vec<TermId>),
}

impl Term {
    /// The subterms in the order that they are written, each with the binder that it alone sees.
    pub fn parts(&self) -> Vec<(Option<IdentId>, TermId)> {
        let plain = |parts: &[TermId]| parts.iter().map(|&part| (None, part)).collect();
        match *self {
            Term::Var(_)
            | Term::Literal(_)
            | Term::OversizedNumber
            | Term::Hole(_)
            | Term::Inert(_) => Vec::new(),
            Term::Lambda(binder, body) | Term::Mu(binder, body) => vec![(Some(binder.name), body)],
            Term::Let(Let {
                binder,
                bound,
                handler,
                body,
                ..
            }) => [bound]
                .into_iter()
                .chain(handler)
                .map(|part| (None, part))
                .chain([(Some(binder.name), body)])
                .collect(),
            Term::Case(scrutinee, ref arms) => [(None, scrutinee)]
                .into_iter()
                .chain(arms.iter().map(|arm| (Some(arm.binder), arm.body)))
                .collect(),
            Term::Unpack(Unpacking { name, package, .. }, body) => {
                vec![(None, package), (Some(name), body)]
            }
            Term::TypeLambda(_, a)
            | Term::TypeApply(a, _)
            | Term::Pack { term: a, .. }
            | Term::Deref(a)
            | Term::Project(a, _)
            | Term::Restrict(a, _)
            | Term::Variant(_, a)
            | Term::Ascribe { term: a, .. } => plain(&[a]),
            Term::Apply(a, b)
            | Term::Try {
                body: a,
                handler: b,
            }
            | Term::Operator(_, a, b)
            | Term::Assign(a, b)
            | Term::Compose {
                term: a,
                environment: b,
            } => plain(&[a, b]),
            Term::If(a, b, c) => plain(&[a, b, c]),
            Term::Sequence(ref parts) | Term::Broken(ref parts) => plain(parts),
            Term::Record {
                ref fields, tail, ..
            } => fields
                .iter()
                .map(|&(_, field)| field)
                .chain(tail)
                .map(|part| (None, part))
                .collect(),
        }
    }

    /// The term after its `with`.
    pub fn handler(&self) -> Option<TermId> {
        match *self {
            Term::Let(binding) => binding.handler,
            Term::Try { handler, .. } => Some(handler),
            _ => None,
        }
    }

    /// The binder of a λ, `μ` or `let`.
    pub fn binder(&self) -> Option<Binder> {
        match *self {
            Term::Lambda(binder, _) | Term::Mu(binder, _) | Term::Let(Let { binder, .. }) => {
                Some(binder)
            }
            _ => None,
        }
    }

    /// The type variable that this term binds, and the part that sees it.
    pub fn type_binder(&self) -> Option<(IdentId, TermId)> {
        match *self {
            Term::TypeLambda(TypeBinder { name, .. }, body)
            | Term::Unpack(
                Unpacking {
                    type_name: name, ..
                },
                body,
            ) => Some((name, body)),
            _ => None,
        }
    }

    /// The types that are written in this term itself.
    pub fn annotations(&self) -> Vec<TypeId> {
        match *self {
            Term::Inert(ty) | Term::Ascribe { ty, .. } | Term::TypeApply(_, ty) => vec![ty],
            Term::Pack { hidden, ty, .. } => vec![hidden, ty],
            Term::TypeLambda(TypeBinder { bound, .. }, _) => Vec::from_iter(bound),
            _ => Vec::from_iter(self.binder().and_then(|binder| binder.annotation)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Let {
    pub binder: Binder,
    pub bound: TermId,
    pub handler: Option<TermId>,
    pub body: TermId,
    /// If the body runs on past a `;`, the last term before it.
    pub before_semicolon: Option<TermId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Nat(UBig),
    /// The bits of an `f64`.
    Float(u64),
    String(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arm {
    pub kind: PatternKind,
    pub label: IdentId,
    pub binder: IdentId,
    pub body: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    /// `<l=x>`
    Variant,
    Inl,
    Inr,
    Zero,
    Succ,
    Broken,
}

impl PatternKind {
    pub fn is_number(self) -> bool {
        matches!(self, PatternKind::Zero | PatternKind::Succ)
    }
}
