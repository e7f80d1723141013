//! Why a step is no instance of its rule.

use lamlens_core::context::Context;
use lamlens_core::expr::Expr;
use lamlens_core::judgement::Judgement;
use lamlens_hir::{Kind, Name, PatternTree};
use lamlens_types::ty::Type;

/// A sentence that follows the name of the rule.
#[derive(Clone)]
pub struct Why {
    /// It has a `{}` for each piece.
    pub says: &'static str,
    pub pieces: Vec<Piece>,
    /// The premise that is at fault, if it is not the conclusion.
    pub premise: Option<usize>,
    /// The part to mark, and then those around it, since it may not be written itself.
    pub parts: Vec<Piece>,
}

#[derive(Clone)]
pub enum Piece {
    Words(&'static str),
    /// With a noun, as in "3 steps".
    Count(u64, &'static str),
    Name(Name),
    Term(Context, Expr),
    Type(Type),
    Kind(Kind),
    Pattern(PatternTree),
    Context(Context),
    Judgement(Judgement),
}

pub(crate) type Checked<T = ()> = Result<T, Box<Why>>;

impl Why {
    pub fn new(says: &'static str, pieces: impl IntoIterator<Item = Piece>) -> Box<Why> {
        Box::new(Why {
            says,
            pieces: pieces.into_iter().collect(),
            premise: None,
            parts: Vec::new(),
        })
    }

    pub(crate) fn in_premise(mut self: Box<Self>, premise: Option<usize>) -> Box<Why> {
        self.premise = premise;
        self
    }

    pub(crate) fn marking(mut self: Box<Self>, parts: impl IntoIterator<Item = Piece>) -> Box<Why> {
        self.parts.extend(parts);
        self
    }
}

/// For a conclusion that is not of the rule's form.
pub(crate) fn other_form(wanted: &'static str, part: Piece) -> Box<Why> {
    Why::new(
        "is for {}, and {} is not one",
        [wanted.into(), part.clone()],
    )
    .marking([part])
}

pub(crate) fn type_is_not(form: &'static str, ty: &Type) -> Box<Why> {
    Why::new(
        "needs the type to be {}, and {} is not",
        [form.into(), ty.into()],
    )
    .marking([ty.into()])
}

/// A side condition.
pub(crate) fn require<const N: usize>(
    holds: bool,
    says: &'static str,
    pieces: [Piece; N],
) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Why::new(says, pieces))
    }
}

impl From<&Type> for Piece {
    fn from(ty: &Type) -> Piece {
        Piece::Type(ty.clone())
    }
}

impl From<&Name> for Piece {
    fn from(name: &Name) -> Piece {
        Piece::Name(name.clone())
    }
}

impl From<&Kind> for Piece {
    fn from(kind: &Kind) -> Piece {
        Piece::Kind(kind.clone())
    }
}

impl From<&'static str> for Piece {
    fn from(words: &'static str) -> Piece {
        Piece::Words(words)
    }
}
