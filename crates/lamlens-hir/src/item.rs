//! Items: the definitions, terms and directives that a file is a list of.

use crate::by_hand::ByHand;
use crate::names::{IdentId, Name};
use crate::term::{Binder, TermId, Unpacking};
use crate::type_expr::{TypeBinder, TypeId};

/// Stands for an item, wherever edits move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u32);

impl ItemId {
    /// No item has it. It is where the abbreviation `List` comes from.
    pub const PREDEFINED: ItemId = ItemId(u32::MAX);
}

#[derive(Debug, Default, PartialEq, Eq)]
pub enum Item {
    Term(TermId),
    /// Without a term it is a declaration.
    Definition {
        binder: Binder,
        term: Option<TermId>,
    },
    /// `letrec f = a and g = b`. The term is a [`Term::LetRec`](crate::Term::LetRec) with no body. A
    /// `letrec` of one name is the definition of a `μ`, whose variable is that very name.
    Group(TermId),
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
    /// `#question "Title" 4`, with the points as they are written.
    Question {
        title: Name,
        points: Name,
    },
    Hidden,
    Compare(TermId),
    /// One of the [`DIRECTIVES`](crate::DIRECTIVES), and its arguments.
    Setting(Name, Vec<IdentId>),
    /// `#steps`, `#prove` or `#rule`
    ByHand(Box<ByHand>),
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
    /// A `#steps` or a `#prove`, which has a verdict.
    ByHand,
    Exception,
    Other,
}

impl ItemKind {
    pub fn has_result(self) -> bool {
        matches!(
            self,
            ItemKind::Term | ItemKind::Definition | ItemKind::Question | ItemKind::ByHand
        )
    }
}

impl Item {
    pub fn by_hand(&self) -> Option<&ByHand> {
        match self {
            Item::ByHand(by_hand) => Some(by_hand),
            _ => None,
        }
    }

    pub fn term(&self) -> Option<TermId> {
        match *self {
            Item::Term(term)
            | Item::Group(term)
            | Item::Infer(term)
            | Item::Compare(term)
            | Item::Reduce(term)
            | Item::Translate(term) => Some(term),
            Item::Definition { term, .. } => term,
            Item::Unpack(unpacking) => Some(unpacking.package),
            _ => None,
        }
    }
}
