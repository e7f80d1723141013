//! The representation of types. They are immutable and shared, and each part records where in the
//! source it came from.

use std::sync::Arc;
use std::{fmt, mem};

use lamlens_hir::term::{Cell, Literal, Site};
use lamlens_hir::{ItemId, Name};
use lamlens_syntax::with_stack;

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
    unfolded: Option<Type>,
    size: u32,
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
    Variant(Vec<Field>),
    Variable(Variable),
    Abbreviation(Name, ItemId, Type),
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
    pub is_record: bool,
    /// A variable with a written name is rigid. One without is an unknown.
    pub written: Option<Name>,
}

/// A type with the variables that each use replaces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    /// Sorted by id.
    pub quantified: Arc<[Variable]>,
    pub ty: Type,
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
    /// The types directly inside, in print order. An abbreviation has none.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (fields, others): (&[Field], _) = match self {
            TypeKind::Arrow(parameter, result) => (&[], [Some(parameter), Some(result)]),
            TypeKind::Cell(_, content) => (&[], [Some(content), None]),
            TypeKind::Record(fields, tail) => (fields, [tail.as_ref(), None]),
            TypeKind::Variant(fields) => (fields, [None, None]),
            _ => (&[], [None, None]),
        };
        fields
            .iter()
            .map(|field| &field.ty)
            .chain(others.into_iter().flatten())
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
            TypeKind::Variant(fields) => TypeKind::Variant(over(fields)),
            TypeKind::Arrow(parameter, result) => TypeKind::Arrow(part(parameter), part(result)),
            TypeKind::Cell(cell, content) => TypeKind::Cell(*cell, part(content)),
            leaf => leaf.clone(),
        }
    }
}

impl Type {
    pub fn new(kind: TypeKind, origin: impl Into<Origin>) -> Type {
        let origin = origin.into();
        let mut size: u32 = 1;
        let (mut has_variables, mut has_error) = (
            matches!(kind, TypeKind::Variable(_)),
            matches!(kind, TypeKind::Error),
        );
        for part in kind.parts() {
            size = size.saturating_add(part.size());
            has_variables |= part.has_variables();
            has_error |= part.has_error();
        }
        let unfolded = if let TypeKind::Abbreviation(_, _, expansion) = &kind {
            Some(expansion.unfolded().clone())
        } else {
            None
        };
        let size = unfolded.as_ref().map_or(size, Type::size);
        Type(Arc::new(Node {
            kind,
            origin,
            unfolded,
            size,
            has_variables,
            has_error,
        }))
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

    pub fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub fn origin(&self) -> Origin {
        self.0.origin
    }

    /// Its nodes with abbreviations unfolded, counting each variable as one.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// Whether a walk over this type should remember the nodes that it has visited. A large type is
    /// mostly shared parts.
    pub fn is_large(&self) -> bool {
        self.size() > 16
    }

    pub fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    pub fn has_error(&self) -> bool {
        self.0.has_error
    }

    /// Identifies this node for as long as it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// This type, with any abbreviation at its head expanded.
    pub fn unfolded(&self) -> &Type {
        self.0.unfolded.as_ref().unwrap_or(self)
    }

    /// What a record ends in, behind all its fields: a variable, or nothing if it is closed.
    pub fn record_tail(&self) -> Option<&Type> {
        let mut rest = self.unfolded();
        while let TypeKind::Record(_, tail) = rest.kind() {
            rest = tail.as_ref()?.unfolded();
        }
        Some(rest)
    }

    /// Equal with abbreviations unfolded, and with the fields in the same order.
    pub fn has_layout_of(&self, other: &Type) -> bool {
        let (this, other) = (self.unfolded(), other.unfolded());
        let same_fields = || {
            this.fields().count() == other.fields().count()
                && this
                    .fields()
                    .zip(other.fields())
                    .all(|(a, b)| a.label == b.label && a.ty.has_layout_of(&b.ty))
        };
        this.address() == other.address()
            || with_stack(|| match (this.kind(), other.kind()) {
                (TypeKind::Record(..), TypeKind::Record(..)) => {
                    this.record_tail() == other.record_tail() && same_fields()
                }
                (TypeKind::Variant(_), TypeKind::Variant(_)) => same_fields(),
                (TypeKind::Arrow(a, b), TypeKind::Arrow(c, d)) => {
                    a.has_layout_of(c) && b.has_layout_of(d)
                }
                (TypeKind::Cell(cell, a), TypeKind::Cell(other, b)) => {
                    cell == other && a.has_layout_of(b)
                }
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
        let segments = std::iter::successors(Some(self.unfolded()), |ty| match ty.kind() {
            TypeKind::Record(_, tail) => tail.as_ref().map(Type::unfolded),
            _ => None,
        });
        segments.flat_map(|ty| match ty.kind() {
            TypeKind::Record(fields, _) | TypeKind::Variant(fields) => &fields[..],
            _ => &[],
        })
    }
}

impl Field {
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
        // A chain of abbreviations is deep though its size is small.
        if self.size > 16 || matches!(self.kind, TypeKind::Abbreviation(..)) {
            with_stack(|| {
                drop((
                    self.unfolded.take(),
                    mem::replace(&mut self.kind, TypeKind::Error),
                ))
            });
        }
    }
}
