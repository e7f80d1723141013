//! The terms and written types of one item. They have no positions, so moving or respacing an item
//! leaves its [`Body`] equal.

use std::sync::Arc;

use dashu_int::UBig;
use la_arena::{Arena, Idx};

use lamlens_syntax::Dialect;

use crate::Name;
use crate::kind::Kind;

pub const EXCEPTION: &str = "#exception";

pub type TermId = Idx<Term>;
pub type TypeId = Idx<TypeExpr>;
pub type IdentId = Idx<Ident>;

/// A place in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    Term(TermId),
    /// The keyword or operator of a term.
    Head(TermId),
    Type(TypeId),
    Ident(IdentId),
    /// The first token of the item.
    Start,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    pub item: Item,
    /// Each term comes after its parts.
    pub terms: Arena<Term>,
    pub types: Arena<TypeExpr>,
    pub idents: Arena<Ident>,
    pub type_variables: Vec<WrittenVariable>,
    pub has_syntax_error: bool,
    pub fidelity: Fidelity,
    /// The operations that are spaced as `f n-1` is, as if the operator held tighter than application.
    pub tight_operations: Vec<TermId>,
    pub dialect: Dialect,
    /// Another dialect would read it differently.
    pub is_ambiguous: bool,
    /// Every name that could mean an item above, sorted. [`EXCEPTION`] stands for the type of
    /// payloads.
    pub mentions: Arc<[Name]>,
    /// For each term, the index of the first of its parts.
    pub(crate) first_part: Vec<u32>,
}

/// How a body relates to its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fidelity {
    #[default]
    AsWritten,
    /// The text is in another language's way, and this is surely what it means.
    AsMeant,
    /// It may have meant something else.
    Guessed,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub enum Item {
    Term(TermId),
    /// Without a term it is a declaration.
    Definition {
        binder: Binder,
        term: Option<TermId>,
    },
    /// Without a type it declares a base type.
    TypeDefinition {
        name: IdentId,
        ty: Option<TypeId>,
    },
    /// `X <: T` or `X :: K`
    TypeDeclaration(TypeBinder),
    /// `{X, x} = t`
    Unpack(Unpacking),
    Infer(TermId),
    Subtype(TypeId, TypeId),
    Store,
    Exception(TypeId),
    Reduce(TermId),
    Translate(TermId),
    /// `#calculus`, `#untyped`, `#strategy`, `#without` or `#unsound`, and its arguments.
    Setting(Name, Vec<IdentId>),
    /// `x/`
    FreeVariable(IdentId),
    UnknownDirective(Name),
    /// The name is the path.
    Import(IdentId),
    #[default]
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Term,
    Definition,
    Declaration,
    TypeDefinition,
    /// A directive that has an answer.
    Question,
    Exception,
    Other,
}

impl ItemKind {
    pub fn has_result(self) -> bool {
        matches!(
            self,
            ItemKind::Term | ItemKind::Definition | ItemKind::Question
        )
    }
}

impl Item {
    pub fn term(&self) -> Option<TermId> {
        match *self {
            Item::Term(term) | Item::Infer(term) | Item::Reduce(term) | Item::Translate(term) => {
                Some(term)
            }
            Item::Definition { term, .. } => term,
            Item::Unpack(unpacking) => Some(unpacking.package),
            _ => None,
        }
    }
}

/// An occurrence of a binder's name or of a label.
#[derive(Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    /// False for the label that a field gets from its position.
    pub is_written: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binder {
    pub name: IdentId,
    pub annotation: Option<TypeId>,
}

/// `X`, `X<:T` or `X::K`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeBinder {
    pub name: IdentId,
    pub bound: Option<TypeId>,
    /// It is `*` if none is written. A bound has a kind of its own.
    pub kind: Kind,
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

    /// Whether it has a `with`.
    pub fn has_handler(&self) -> bool {
        match self {
            Term::Let(binding) => binding.handler.is_some(),
            _ => matches!(self, Term::Try { .. }),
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
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Equal,
    AtMost,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Equal => "==",
            Operator::AtMost => "<=",
        }
    }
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
    /// `inl x` or `inr x`
    Injection,
    /// `0` or `succ x`
    Number,
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Ref,
    Source,
    Sink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `∀`
    All,
    /// `∃`
    Some,
}

#[derive(Debug, PartialEq, Eq)]
pub enum TypeExpr {
    Named(Name),
    /// A name that a binder in this item gives.
    Local(IdentId),
    /// An index into [`Body::type_variables`].
    Variable(usize),
    Arrow(TypeId, TypeId),
    Cell(Cell, TypeId),
    Record(Vec<(IdentId, TypeId)>, Option<TypeId>),
    Variant(Vec<(IdentId, TypeId)>, Option<TypeId>),
    Quantified(Quantifier, TypeBinder, TypeId),
    Recursive(TypeBinder, TypeId),
    Operator(TypeBinder, TypeId),
    Apply(TypeId, TypeId),
    Broken,
}

impl TypeExpr {
    /// The variable of a `∀`, `∃`, `μ` or `λ`, and the body that sees it.
    pub fn binder(&self) -> Option<(&TypeBinder, TypeId)> {
        match self {
            TypeExpr::Quantified(_, binder, body)
            | TypeExpr::Recursive(binder, body)
            | TypeExpr::Operator(binder, body) => Some((binder, *body)),
            _ => None,
        }
    }

    /// The types directly inside, in the order that they are written.
    pub fn parts(&self) -> Vec<TypeId> {
        match *self {
            TypeExpr::Named(_) | TypeExpr::Local(_) | TypeExpr::Variable(_) | TypeExpr::Broken => {
                Vec::new()
            }
            TypeExpr::Arrow(a, b) | TypeExpr::Apply(a, b) => vec![a, b],
            TypeExpr::Cell(_, content) => vec![content],
            TypeExpr::Record(ref fields, tail) | TypeExpr::Variant(ref fields, tail) => {
                fields.iter().map(|&(_, ty)| ty).chain(tail).collect()
            }

            TypeExpr::Quantified(_, ref binder, body)
            | TypeExpr::Recursive(ref binder, body)
            | TypeExpr::Operator(ref binder, body) => {
                binder.bound.into_iter().chain([body]).collect()
            }
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenVariable {
    pub name: Name,
    /// How many `let` bindings hold all its occurrences. It belongs to the innermost.
    pub depth: u32,
    pub sort: Sort,
}

/// What a type variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Type,
    Record,
    /// The further cases of a variant. Such a variable stands only as a tail.
    Variant,
}

impl Body {
    pub fn name(&self, ident: IdentId) -> &Name {
        &self.idents[ident].name
    }

    pub fn contains(&self, outer: TermId, inner: TermId) -> bool {
        let outer = outer.into_raw().into_u32();
        (self.first_part[outer as usize]..=outer).contains(&inner.into_raw().into_u32())
    }

    /// Splits the argument of `inl t as T` into the payload and the ascriptions, innermost first.
    pub fn injected(&self, argument: TermId) -> (TermId, Vec<(TermId, TypeId)>) {
        let (mut payload, mut ascriptions) = (argument, Vec::new());
        while let Term::Ascribe {
            term,
            ty,
            is_parenthesised: false,
        } = self.terms[payload]
        {
            ascriptions.push((payload, ty));
            payload = term;
        }
        ascriptions.reverse();
        (payload, ascriptions)
    }

    pub(crate) fn find_mentions(&self) -> Arc<[Name]> {
        let terms = self.terms.values().filter_map(|term| {
            if let Term::Var(name) = term {
                Some(name)
            } else {
                None
            }
        });
        let types = self.types.values().filter_map(|ty| {
            if let TypeExpr::Named(name) = ty {
                Some(name)
            } else {
                None
            }
        });
        let mut names: Vec<&str> = Vec::with_capacity(self.terms.len() + self.types.len());
        names.extend(terms.chain(types).map(Name::as_str));
        if self.may_use_exceptions() {
            names.push(EXCEPTION);
        }
        // Without types, `K;` is a term if an item above defines `K` as one.
        if let Item::TypeDefinition { name, ty: None } = self.item {
            names.push(self.name(name));
        }
        if let Item::TypeDeclaration(binder) = &self.item {
            names.push(self.name(binder.name));
        }
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(Name::new).collect()
    }

    /// Whether this item itself may make, read or write a cell.
    pub fn may_use_store(&self) -> bool {
        self.item == Item::Store
            || self.terms.values().any(|term| match term {
                Term::Var(name) => name == Builtin::Ref.name(),
                _ => matches!(term, Term::Deref(_) | Term::Assign(..)),
            })
    }

    pub fn kind(&self) -> ItemKind {
        match self.item {
            Item::Term(_) => ItemKind::Term,
            Item::Definition { term: Some(_), .. } | Item::Unpack(_) => ItemKind::Definition,
            Item::Definition { term: None, .. } | Item::FreeVariable(_) => ItemKind::Declaration,
            Item::TypeDefinition { .. } | Item::TypeDeclaration(_) => ItemKind::TypeDefinition,
            Item::Infer(_)
            | Item::Subtype(..)
            | Item::Store
            | Item::Reduce(_)
            | Item::Translate(_) => ItemKind::Question,
            Item::Exception(_) => ItemKind::Exception,
            Item::Import(_) | Item::Setting(..) | Item::UnknownDirective(_) | Item::Broken => {
                ItemKind::Other
            }
        }
    }

    pub fn defined_name(&self) -> Option<IdentId> {
        match self.item {
            Item::Definition {
                binder: Binder { name, .. },
                ..
            }
            | Item::TypeDefinition { name, .. }
            | Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking { name, .. })
            | Item::FreeVariable(name) => Some(name),
            _ => None,
        }
    }

    /// The type name that this item defines, if any. `{X, x} = t` defines a term's name too.
    pub fn defined_type_name(&self) -> Option<IdentId> {
        match self.item {
            Item::TypeDefinition { name, .. }
            | Item::TypeDeclaration(TypeBinder { name, .. })
            | Item::Unpack(Unpacking {
                type_name: name, ..
            }) => Some(name),
            _ => None,
        }
    }

    /// The type variables that terms and types in this item bind.
    pub fn type_binders(&self) -> impl Iterator<Item = IdentId> {
        let in_terms = self
            .terms
            .values()
            .filter_map(|term| Some(term.type_binder()?.0));
        in_terms.chain(
            self.types
                .values()
                .filter_map(|ty| Some(ty.binder()?.0.name)),
        )
    }

    /// Whether this item defines a name as a λ, which takes no evaluation.
    pub fn defines_function(&self) -> bool {
        let Item::Definition {
            term: Some(term), ..
        } = self.item
        else {
            return false;
        };
        let inner = if let Term::Mu(_, body) = self.terms[term] {
            body
        } else {
            term
        };
        matches!(self.terms[inner], Term::Lambda(..) | Term::TypeLambda(..))
    }

    /// Whether checking this item may need the type of exception payloads.
    fn may_use_exceptions(&self) -> bool {
        let is_raise =
            |term: &Term| matches!(term, Term::Var(name) if name == Builtin::Raise.name());
        self.terms
            .values()
            .any(|term| is_raise(term) || term.has_handler())
    }

    /// Whether a term has the variable `name` outside every binder of that name.
    pub fn has_free(&self, name: &str) -> bool {
        let mut pending = Vec::from_iter(self.item.term());
        while let Some(term) = pending.pop() {
            if matches!(&self.terms[term], Term::Var(other) if other == name) {
                return true;
            }
            for (binder, part) in self.terms[term].parts() {
                if binder.is_none_or(|binder| self.name(binder) != name) {
                    pending.push(part);
                }
            }
        }
        false
    }

    /// The binders whose scope reaches the item's `;`.
    pub fn binders_open_at_end(&self) -> impl Iterator<Item = IdentId> {
        let last_part = |&(_, term): &(Option<IdentId>, TermId)| match self.terms[term] {
            Term::Lambda(binder, body)
            | Term::Mu(binder, body)
            | Term::Let(Let { binder, body, .. }) => Some((Some(binder.name), body)),
            Term::Case(_, ref arms) => arms.last().map(|arm| (Some(arm.binder), arm.body)),
            Term::Unpack(unpacking, body) => Some((Some(unpacking.name), body)),
            Term::TypeLambda(_, last)
            | Term::If(_, _, last)
            | Term::Try { handler: last, .. }
            | Term::Assign(_, last) => Some((None, last)),
            _ => None,
        };
        std::iter::successors(self.item.term().map(|term| (None, term)), last_part)
            .filter_map(|(binder, _)| binder)
    }

    /// The name that is written at a site, if one is.
    pub fn name_at(&self, site: Site) -> Option<&Name> {
        match site {
            Site::Term(term) if let Term::Var(name) = &self.terms[term] => Some(name),
            Site::Type(ty) if let TypeExpr::Named(name) = &self.types[ty] => Some(name),
            Site::Type(ty) if let TypeExpr::Local(binder) = self.types[ty] => {
                Some(self.name(binder))
            }
            Site::Type(ty) if let TypeExpr::Variable(index) = self.types[ty] => {
                Some(&self.type_variables[index].name)
            }
            Site::Ident(ident)
                if self.idents[ident].is_written
                    && !matches!(self.item, Item::Import(_) | Item::Setting(..)) =>
            {
                Some(self.name(ident))
            }
            _ => None,
        }
    }

    /// Every name that is written, and where.
    pub fn names(&self) -> impl Iterator<Item = (Site, &Name)> {
        let sites = self
            .idents
            .iter()
            .map(|(id, _)| Site::Ident(id))
            .chain(self.terms.iter().map(|(id, _)| Site::Term(id)));
        sites
            .chain(self.types.iter().map(|(id, _)| Site::Type(id)))
            .filter_map(|site| Some((site, self.name_at(site)?)))
    }

    /// The terms around `inner`, outermost first, each with its part that leads there, and the
    /// binder over that.
    pub fn path_to(&self, inner: TermId) -> Vec<(TermId, Option<IdentId>, TermId)> {
        let step = |outer: TermId| {
            self.terms[outer]
                .parts()
                .into_iter()
                .find(|&(_, part)| self.contains(part, inner))
                .map(|(binder, part)| (outer, binder, part))
        };
        std::iter::successors(self.item.term().and_then(step), |&(.., part)| step(part)).collect()
    }

    /// Whether `ident` is the label of a projection or a restriction.
    pub fn is_selector(&self, ident: IdentId) -> bool {
        self.terms.values().any(|term| match term {
            Term::Project(_, label) | Term::Restrict(_, label) => *label == ident,
            _ => false,
        })
    }
}

/// The predefined names. They are not keywords: any binder or definition hides them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Unit,
    Succ,
    Pred,
    IsZero,
    TimesFloat,
    Fix,
    Ref,
    Raise,
    Error,
    Inl,
    Inr,
    Id,
    Fold,
    Unfold,
}

impl Builtin {
    /// In the order of the variants.
    pub const ALL: [(Builtin, &str); 14] = [
        (Builtin::Unit, "unit"),
        (Builtin::Succ, "succ"),
        (Builtin::Pred, "pred"),
        (Builtin::IsZero, "iszero"),
        (Builtin::TimesFloat, "timesfloat"),
        (Builtin::Fix, "fix"),
        (Builtin::Ref, "ref"),
        (Builtin::Raise, "raise"),
        (Builtin::Error, "error"),
        (Builtin::Inl, "inl"),
        (Builtin::Inr, "inr"),
        (Builtin::Id, "id"),
        (Builtin::Fold, "fold"),
        (Builtin::Unfold, "unfold"),
    ];

    /// What a name means on its own.
    pub fn named(name: &str) -> Option<Builtin> {
        Self::spelt(name).filter(|builtin| !builtin.is_coercion())
    }

    /// `fold` and `unfold` are predefined only in front of a type argument.
    pub fn coercion_named(name: &str) -> Option<Builtin> {
        Self::spelt(name).filter(|builtin| builtin.is_coercion())
    }

    fn spelt(name: &str) -> Option<Builtin> {
        let &(builtin, _) = Self::ALL.iter().find(|(_, spelling)| *spelling == name)?;
        Some(builtin)
    }

    pub fn is_coercion(self) -> bool {
        matches!(self, Builtin::Fold | Builtin::Unfold)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
