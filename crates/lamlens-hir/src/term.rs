//! Terms.

use std::slice;

use la_arena::Idx;
pub use lamlens_syntax::operators::{Class, Operator};

use crate::literal::Literal;
use crate::names::{IdentId, Name};
use crate::pattern::PatternId;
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
    /// `λ(p:T). t`, where `p` is more than a name.
    PatternLambda(Option<TypeId>, Arm),
    Mu(Binder, TermId),
    Apply(TermId, TermId),
    Let(Let),
    /// `let p = t in u`
    PatternLet(TermId, Arm),
    LetRec(Group),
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
    List(Vec<TermId>),
    Cons(TermId, TermId),
    Ascribe {
        term: TermId,
        ty: TypeId,
        form: Ascription,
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
    /// The subterms in the order that they are written, each with the binders that this term puts over it.
    pub fn parts(&self) -> Vec<(&[IdentId], TermId)> {
        let plain = |parts: &[TermId]| parts.iter().map(|&part| (&[][..], part)).collect();
        let with = |before: &[TermId], last| [plain(before), vec![last]].concat();
        match *self {
            Term::Var(_)
            | Term::Literal(_)
            | Term::OversizedNumber
            | Term::Hole(_)
            | Term::Inert(_) => Vec::new(),
            Term::Lambda(ref binder, body) | Term::Mu(ref binder, body) => {
                vec![(slice::from_ref(&binder.name), body)]
            }
            Term::Let(ref binding) => {
                let before = Vec::from_iter([binding.bound].into_iter().chain(binding.handler));
                let name = slice::from_ref(&binding.binder.name);
                with(&before, (name, binding.body))
            }
            Term::PatternLambda(_, ref arm) => vec![(&arm.binders, arm.body)],
            Term::PatternLet(bound, ref arm) => with(&[bound], (&arm.binders, arm.body)),
            Term::LetRec(ref group) => (group.members.iter().map(|&(_, term)| term))
                .chain(group.body)
                .map(|part| (&group.names[..], part))
                .collect(),
            Term::Case(scrutinee, ref arms) => [(&[][..], scrutinee)]
                .into_iter()
                .chain(arms.iter().map(|arm| (&arm.binders[..], arm.body)))
                .collect(),
            Term::Unpack(ref unpacking, body) => with(
                &[unpacking.package],
                (slice::from_ref(&unpacking.name), body),
            ),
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
            | Term::Cons(a, b)
            | Term::Assign(a, b)
            | Term::Compose {
                term: a,
                environment: b,
            } => plain(&[a, b]),
            Term::If(a, b, c) => plain(&[a, b, c]),
            Term::Sequence(ref parts) | Term::List(ref parts) | Term::Broken(ref parts) => {
                plain(parts)
            }
            Term::Record {
                ref fields, tail, ..
            } => (fields.iter().map(|&(_, field)| field).chain(tail))
                .map(|part| (&[][..], part))
                .collect(),
        }
    }

    /// The arms of a `case`, or the one arm that a λ or a `let` with a pattern is.
    pub fn arms(&self) -> &[Arm] {
        match self {
            Term::Case(_, arms) => arms,
            Term::PatternLambda(_, arm) | Term::PatternLet(_, arm) => slice::from_ref(arm),
            _ => &[],
        }
    }

    /// Whether it is a λ of any sort.
    pub fn is_abstraction(&self) -> bool {
        matches!(
            self,
            Term::Lambda(..) | Term::PatternLambda(..) | Term::TypeLambda(..)
        )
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
            Term::PatternLambda(annotation, _) => Vec::from_iter(annotation),
            Term::LetRec(ref group) => (group.members.iter())
                .filter_map(|(binder, _)| binder.annotation)
                .collect(),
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

/// A pattern, and the term that sees its names.
#[derive(Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: PatternId,
    /// The pattern's names from left to right, without `_`.
    pub binders: Vec<IdentId>,
    pub body: TermId,
}

/// `letrec f = a and g = b in body`, with two names or more.
#[derive(Debug, PartialEq, Eq)]
pub struct Group {
    pub members: Vec<(Binder, TermId)>,
    /// Those of the members.
    pub names: Vec<IdentId>,
    /// An item has none, and gives the record of its members.
    pub body: Option<TermId>,
}

/// How an ascription is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ascription {
    /// `inl t as T` ascribes the injection.
    Bare,
    /// `inl (t as T)` ascribes its payload.
    Parenthesised,
    /// `f x : T = t` is `f = λx. (t as T)`. This is the `f`.
    Result(IdentId),
}
