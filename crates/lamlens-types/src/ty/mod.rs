//! The representation of types. They are immutable and shared, and each part records where in the
//! source it came from.

mod binders;
mod lists;
mod position;

pub use lists::LIST;
pub(crate) use position::Position;

use std::sync::Arc;
use std::{fmt, mem};

use lamlens_hir::{Cell, ItemId, Kind, Literal, Name, Quantifier, Site, Sort};
use lamlens_syntax::{drop_deep, with_stack};
use rustc_hash::FxHashSet;

/// The annotation or term behind a type constructor or a label. It takes no part in equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Unknown,
    /// In the item being checked.
    Here(Site),
    /// A part of another item's signature, by its number. That item keeps the table of what each
    /// number means, so an edit that moves the part and keeps the signature changes nothing here.
    Exported(ItemId, u32),
}

impl From<Site> for Origin {
    fn from(site: Site) -> Origin {
        Origin::Here(site)
    }
}

#[derive(Clone)]
pub struct Type(Arc<Node>);

struct Node {
    kind: TypeKind,
    origin: Origin,
    /// For an abbreviation, what is at the end of its chain of abbreviations.
    expanded: Option<Type>,
    size: u32,
    depth: u32,
    binders_needed: u32,
    newest_local: u32,
    has_recursion: bool,
    has_variables: bool,
    has_error: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Top,
    Bot,
    Unit,
    Bool,
    Nat,
    Float,
    String,
    /// Declared by an item, or else a name that nothing defines.
    Base(Name, Option<ItemId>),
    Arrow(Type, Type),
    Cell(Cell, Type),
    /// Fields, newest first, and a tail: another record, or a variable that ranges over records.
    Record(Vec<Field>, Option<Type>),
    /// Cases, and a variable that stands for further ones. A label that is listed hides the same
    /// label in the tail.
    Variant(Vec<Field>, Option<Type>),
    Variable(Variable),
    Abbreviation(Name, ItemId, Type),
    /// `∀X<:T. U` or `{∃X<:T, U}`, with the bound and the body. See `binders`.
    Quantified(Quantifier, Arc<Parameter>, Type, Type),
    /// `μX. T`
    Recursive(Arc<Parameter>, Type),
    /// `λX::K. T`
    Operator(Arc<Parameter>, Type),
    /// An operator and its argument. It is reduced only when something must look inside it.
    Apply(Type, Type),
    /// The variable of a binder around it: 0 for the nearest.
    Bound(u32),
    Abstract(Arc<Abstract>),
    /// The type of something already reported. It fits everywhere, so that nothing cascades.
    Error,
}

#[derive(Clone, Debug, Eq)]
pub struct Field {
    pub label: Name,
    pub ty: Type,
    pub origin: Origin,
}

/// The high half tells the variables of different items apart. It is 0 in a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub u64);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub id: VariableId,
    pub sort: Sort,
    /// A variable with a written name is rigid. One without is an unknown.
    pub written: Option<Name>,
}

/// What a binder says of its variable. The name is only for printing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    pub kind: Kind,
}

/// A type of which only a kind and a bound are known: the `X` of `λX. t`, of `let {X, x} = …`, or
/// of the item `X <: T`.
#[derive(Debug, PartialEq, Eq)]
pub struct Abstract {
    pub id: AbstractId,
    pub parameter: Arc<Parameter>,
    pub bound: Type,
    /// It tells apart variables of one name that are in scope together.
    pub rank: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AbstractId {
    Declared(ItemId),
    /// Serial numbers count from 1, so a variable is newer than all that are around it.
    Local {
        namespace: u32,
        serial: u32,
    },
}

impl Parameter {
    /// That of a binder that nobody wrote.
    pub(crate) fn anonymous() -> Arc<Parameter> {
        Arc::new(Parameter {
            name: "X".into(),
            kind: Kind::STAR,
        })
    }
}

impl AbstractId {
    pub fn serial(self) -> u32 {
        match self {
            AbstractId::Declared(_) => 0,
            AbstractId::Local { serial, .. } => serial,
        }
    }
}

impl Abstract {
    pub fn with_bound(&self, bound: Type) -> Arc<Abstract> {
        Arc::new(Abstract {
            id: self.id,
            parameter: self.parameter.clone(),
            bound,
            rank: self.rank,
        })
    }
}

/// A type with the variables that each use replaces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    /// Sorted by id.
    pub quantified: Arc<[Variable]>,
    pub ty: Type,
}

impl Scheme {
    pub fn new(quantified: Vec<Variable>, ty: Type) -> Scheme {
        // Most quantify nothing, which takes no memory.
        if quantified.is_empty() {
            return ty.into();
        }
        Scheme {
            quantified: quantified.into(),
            ty,
        }
    }
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Scheme {
        Scheme {
            quantified: Default::default(),
            ty,
        }
    }
}

impl TypeKind {
    pub fn of_literal(literal: &Literal) -> TypeKind {
        match literal {
            Literal::Unit => TypeKind::Unit,
            Literal::Bool(_) => TypeKind::Bool,
            Literal::Nat(_) => TypeKind::Nat,
            Literal::Float(_) => TypeKind::Float,
            Literal::String(_) => TypeKind::String,
        }
    }

    /// A variant with the cases of its tail moved into it.
    fn flat_variant(mut cases: Vec<Field>, tail: Option<Type>) -> TypeKind {
        let Some(TypeKind::Variant(further, end)) = tail.as_ref().map(Type::kind) else {
            return TypeKind::Variant(cases, tail);
        };
        cases.extend_from_slice(further);
        drop_hidden_cases(&mut cases);
        TypeKind::Variant(cases, end.clone())
    }

    /// Which of the [`parts`](Self::parts) is under a binder.
    pub fn index_of_body(&self) -> Option<usize> {
        match self {
            TypeKind::Recursive(..) | TypeKind::Operator(..) => Some(0),
            TypeKind::Quantified(..) => Some(1),
            _ => None,
        }
    }

    /// The types directly inside, in print order. An abbreviation has none.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (fields, others): (&[Field], _) = match self {
            TypeKind::Arrow(a, b) | TypeKind::Quantified(_, _, a, b) | TypeKind::Apply(a, b) => {
                (&[], [Some(a), Some(b)])
            }
            TypeKind::Cell(_, a) | TypeKind::Recursive(_, a) | TypeKind::Operator(_, a) => {
                (&[], [Some(a), None])
            }
            TypeKind::Record(fields, tail) | TypeKind::Variant(fields, tail) => {
                (fields, [tail.as_ref(), None])
            }
            _ => (&[], [None, None]),
        };
        fields
            .iter()
            .map(|field| &field.ty)
            .chain(others.into_iter().flatten())
    }

    /// As [`map`](Self::map), with the index of each part.
    pub(crate) fn map_indexed(&self, mut part: impl FnMut(usize, &Type) -> Type) -> TypeKind {
        let mut indices = 0..;
        self.map(|ty| part(indices.next().unwrap_or(0), ty))
    }

    /// The same constructor over new [`parts`](Self::parts).
    pub fn map(&self, mut part: impl FnMut(&Type) -> Type) -> TypeKind {
        let mut over = |fields: &[Field]| {
            fields
                .iter()
                .map(|field| field.with_type(part(&field.ty)))
                .collect()
        };
        match self {
            TypeKind::Record(fields, tail) => {
                TypeKind::Record(over(fields), tail.as_ref().map(part))
            }
            TypeKind::Variant(cases, tail) => {
                TypeKind::flat_variant(over(cases), tail.as_ref().map(part))
            }
            TypeKind::Arrow(parameter, result) => TypeKind::Arrow(part(parameter), part(result)),
            TypeKind::Cell(cell, content) => TypeKind::Cell(*cell, part(content)),
            TypeKind::Quantified(quantifier, parameter, bound, body) => {
                TypeKind::Quantified(*quantifier, parameter.clone(), part(bound), part(body))
            }
            TypeKind::Recursive(parameter, body) => {
                TypeKind::Recursive(parameter.clone(), part(body))
            }
            TypeKind::Operator(parameter, body) => {
                TypeKind::Operator(parameter.clone(), part(body))
            }
            TypeKind::Apply(operator, argument) => TypeKind::Apply(part(operator), part(argument)),
            leaf => leaf.clone(),
        }
    }
}

/// Keeps the first case of each label.
pub(crate) fn drop_hidden_cases(cases: &mut Vec<Field>) {
    let mut listed = FxHashSet::default();
    cases.retain(|case| listed.insert(case.label.clone()));
}

impl Node {
    fn sum_up_parts(&mut self) {
        self.has_recursion = matches!(self.kind, TypeKind::Recursive(..));
        let body = self.kind.index_of_body();
        for (index, Type(part)) in self.kind.parts().enumerate() {
            let binders_needed = part
                .binders_needed
                .saturating_sub(u32::from(body == Some(index)));
            self.size = self.size.saturating_add(part.size);
            self.depth = self.depth.max(part.depth + 1);
            self.binders_needed = self.binders_needed.max(binders_needed);
            self.newest_local = self.newest_local.max(part.newest_local);
            self.has_recursion |= part.has_recursion;
            self.has_variables |= part.has_variables;
            self.has_error |= part.has_error;
        }
    }
}

impl Type {
    pub fn new(kind: TypeKind, origin: impl Into<Origin>) -> Type {
        let mut node = Node {
            kind,
            origin: origin.into(),
            expanded: None,
            size: 1,
            depth: 0,
            binders_needed: 0,
            newest_local: 0,
            has_recursion: false,
            has_variables: false,
            has_error: false,
        };
        match &node.kind {
            TypeKind::Top
            | TypeKind::Bot
            | TypeKind::Unit
            | TypeKind::Bool
            | TypeKind::Nat
            | TypeKind::Float
            | TypeKind::String
            | TypeKind::Base(..) => {}
            TypeKind::Variable(_) => node.has_variables = true,
            TypeKind::Error => node.has_error = true,

            TypeKind::Bound(index) => node.binders_needed = index + 1,
            TypeKind::Abstract(variable) => {
                node.newest_local = variable.id.serial();
                node.has_variables = variable.bound.has_variables();
                node.depth = variable.bound.depth() + 1;
            }
            TypeKind::Abbreviation(_, _, expansion) => {
                node.expanded = Some(expansion.expanded().clone());
                node.depth = expansion.depth() + 1;
                (node.size, node.has_recursion) = (expansion.size(), expansion.has_recursion());
            }
            _ => node.sum_up_parts(),
        }
        Type(Arc::new(node))
    }

    pub fn error() -> Type {
        Type::new(TypeKind::Error, Origin::Unknown)
    }

    pub fn arrow(parameter: Type, result: Type, origin: impl Into<Origin>) -> Type {
        Type::new(TypeKind::Arrow(parameter, result), origin)
    }

    /// With no fields, a record is its tail.
    pub fn record(fields: Vec<Field>, tail: Option<Type>, origin: impl Into<Origin>) -> Type {
        match tail {
            Some(tail) if fields.is_empty() => tail,
            _ => Type::new(TypeKind::Record(fields, tail), origin),
        }
    }

    /// With no cases, a variant is its tail.
    pub fn variant(cases: Vec<Field>, tail: Option<Type>, origin: impl Into<Origin>) -> Type {
        match tail {
            Some(tail) if cases.is_empty() => tail,
            _ => Type::new(TypeKind::Variant(cases, tail), origin),
        }
    }

    pub fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub fn origin(&self) -> Origin {
        self.0.origin
    }

    /// Its nodes with abbreviations expanded, counting each variable as one.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// How many levels it has below its head, through abbreviations and bounds too.
    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Whether a walk over this type should remember the nodes that it has visited. A large type is
    /// mostly shared parts.
    pub fn is_large(&self) -> bool {
        self.size() > 16
    }

    pub fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// How many binders must be around it for its indices to mean something. It is 0 for any type
    /// that the rules are given.
    pub fn binders_needed(&self) -> u32 {
        self.0.binders_needed
    }

    /// The serial number of its newest local abstract variable, or 0 if it has none.
    pub fn newest_local(&self) -> u32 {
        self.0.newest_local
    }

    pub fn has_recursion(&self) -> bool {
        self.0.has_recursion
    }

    pub fn is_error(&self) -> bool {
        matches!(self.kind(), TypeKind::Error)
    }

    pub fn has_error(&self) -> bool {
        self.0.has_error
    }

    /// Identifies this node for as long as it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// This type, with any abbreviation at its head expanded.
    pub fn expanded(&self) -> &Type {
        self.0.expanded.as_ref().unwrap_or(self)
    }

    /// Whether this head is a record, or a variable that ranges over records.
    pub(crate) fn is_record(&self) -> bool {
        match self.kind() {
            TypeKind::Variable(variable) => variable.sort == Sort::Record,
            kind => matches!(kind, TypeKind::Record(..)),
        }
    }

    /// Whether two types are one name or constant, or the same such applied to the same such.
    pub(crate) fn is_same_name(&self, other: &Type) -> bool {
        match (self.kind(), other.kind()) {
            (TypeKind::Apply(f, a), TypeKind::Apply(g, b)) => {
                !self.is_large() && f.is_same_name(g) && a.is_same_name(b)
            }
            (TypeKind::Abstract(left), TypeKind::Abstract(right)) => left.id == right.id,
            (TypeKind::Abbreviation(..), TypeKind::Abbreviation(..)) => {
                self.expanded().address() == other.expanded().address()
            }
            (left, right) => left.parts().next().is_none() && left == right,
        }
    }

    /// The types of a function's parameters, and that of its result.
    pub fn uncurried(&self) -> (Vec<&Type>, &Type) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let TypeKind::Arrow(parameter, rest) = result.expanded().kind() {
            parameters.push(parameter);
            result = rest;
        }
        (parameters, result)
    }

    /// What a record ends in, behind all its fields: a variable, or nothing if it is closed.
    pub fn record_tail(&self) -> Option<&Type> {
        let mut rest = self.expanded();
        while let TypeKind::Record(_, tail) = rest.kind() {
            rest = tail.as_ref()?.expanded();
        }
        Some(rest)
    }

    /// The variable that an open variant ends in.
    pub fn variant_tail(&self) -> Option<&Type> {
        match self.expanded().kind() {
            TypeKind::Variant(_, tail) => tail.as_ref(),
            _ => None,
        }
    }

    /// Equal with abbreviations expanded, and with the fields in the same order.
    pub fn has_layout_of(&self, other: &Type) -> bool {
        let (this, other) = (self.expanded(), other.expanded());
        let same_fields = || {
            this.fields().count() == other.fields().count()
                && this
                    .fields()
                    .zip(other.fields())
                    .all(|(a, b)| a.label == b.label && a.ty.has_layout_of(&b.ty))
        };
        let same_parts = || {
            let mut pairs = this.kind().parts().zip(other.kind().parts());
            pairs.all(|(ours, theirs)| ours.has_layout_of(theirs))
        };
        this.address() == other.address()
            || with_stack(|| match (this.kind(), other.kind()) {
                (TypeKind::Record(..), TypeKind::Record(..)) => {
                    this.record_tail() == other.record_tail() && same_fields()
                }
                (TypeKind::Variant(_, ours), TypeKind::Variant(_, theirs)) => {
                    ours == theirs && same_fields()
                }
                (TypeKind::Arrow(a, b), TypeKind::Arrow(c, d)) => {
                    a.has_layout_of(c) && b.has_layout_of(d)
                }
                (TypeKind::Cell(cell, a), TypeKind::Cell(other, b)) => {
                    cell == other && a.has_layout_of(b)
                }
                (TypeKind::Quantified(ours, ..), TypeKind::Quantified(theirs, ..)) => {
                    ours == theirs && same_parts()
                }
                (TypeKind::Recursive(..), TypeKind::Recursive(..))
                | (TypeKind::Operator(..), TypeKind::Operator(..))
                | (TypeKind::Apply(..), TypeKind::Apply(..)) => same_parts(),
                (TypeKind::Abstract(ours), TypeKind::Abstract(theirs)) => ours.id == theirs.id,
                (left, right) => left == right,
            })
    }

    /// This type with some of its variables replaced.
    pub fn substituted(&self, replacement: &impl Fn(VariableId) -> Option<Type>) -> Type {
        match self.kind() {
            _ if !self.has_variables() => self.clone(),
            TypeKind::Variable(variable) => {
                replacement(variable.id).unwrap_or_else(|| self.clone())
            }
            kind => Type::new(
                kind.map(|part| with_stack(|| part.substituted(replacement))),
                self.origin(),
            ),
        }
    }

    /// The fields of a variant, or of a record and the records in its tail.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        let segments = std::iter::successors(Some(self.expanded()), |ty| match ty.kind() {
            TypeKind::Record(_, tail) => tail.as_ref().map(Type::expanded),
            _ => None,
        });
        segments.flat_map(|ty| match ty.kind() {
            TypeKind::Record(fields, _) | TypeKind::Variant(fields, _) => &fields[..],
            _ => &[],
        })
    }
}

impl Field {
    pub fn new(label: &str, ty: Type, origin: impl Into<Origin>) -> Field {
        let (label, origin) = (label.into(), origin.into());
        Field { label, ty, origin }
    }

    pub fn with_type(&self, ty: Type) -> Field {
        Field {
            label: self.label.clone(),
            ty,
            origin: self.origin,
        }
    }
}

/// Equal as written: abbreviations and the order of fields count.
impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.size() == other.size() && with_stack(|| self.kind() == other.kind())
    }
}

impl Eq for Type {}

impl PartialEq for Field {
    fn eq(&self, other: &Field) -> bool {
        self.label == other.label && self.ty == other.ty
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| self.kind().fmt(formatter))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // A chain of abbreviations, or of bounds, is deep though its size is small.
        if self.size > 16
            || matches!(
                self.kind,
                TypeKind::Abbreviation(..) | TypeKind::Abstract(_)
            )
        {
            drop_deep((
                self.expanded.take(),
                mem::replace(&mut self.kind, TypeKind::Error),
            ));
        }
    }
}
