//! Patterns, for `case`, `let` and parameters.
//!
//! A list pattern is one for the variants that a list is made of: `h :: t` is `<cons=(h, t)>`. Its
//! [`Spelling`] remembers how it was written.

use la_arena::Idx;

use crate::literal::Literal;
use crate::names::{IdentId, Name};

pub type PatternId = Idx<Pattern>;

/// The labels of `List T`, which is `μL. <nil:Unit, cons:{T, L}>`.
pub const NIL: &str = "nil";
pub const CONS: &str = "cons";

#[derive(Debug, PartialEq, Eq)]
pub enum Pattern {
    /// `_` is a name that binds nothing.
    Name(IdentId),
    Literal(Literal),
    Succ(PatternId),
    Variant(Spelling, IdentId, PatternId),
    Record(Brackets, Vec<(IdentId, PatternId)>),
    Broken,
}

/// How a variant is written, in a term or in a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// `<l=p>`
    #[default]
    Angles,
    /// `inl p` or `inr p`
    Injection,
    /// `h :: t`
    Cons,
    /// `[]` or `[a, b]`, and each tail of that.
    List,
}

/// How a record pattern is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    /// `(p, q)`
    Tuple,
    /// `{p, q}`
    Positional,
    /// `{l=p}` or `{}`
    Labelled,
}

/// A pattern that stands apart from any item: to be run, or to show a value that has no arm. It is
/// at most twice [`lamlens_syntax::MAX_PATTERN_DEPTH`] deep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternTree {
    Wildcard,
    /// Its index among the pattern's variables, from left to right.
    Variable(usize),
    Literal(Literal),
    Succ(Box<PatternTree>),
    Variant(Spelling, Name, Box<PatternTree>),
    Record(Brackets, Vec<(Name, PatternTree)>),
    Broken,
}

impl Spelling {
    pub fn is_list(self) -> bool {
        matches!(self, Spelling::Cons | Spelling::List)
    }
}

impl Pattern {
    /// The patterns directly inside, in the order that they are written.
    pub fn parts(&self) -> Vec<PatternId> {
        match *self {
            Pattern::Name(_) | Pattern::Literal(_) | Pattern::Broken => Vec::new(),
            Pattern::Succ(part) | Pattern::Variant(_, _, part) => vec![part],
            Pattern::Record(_, ref fields) => fields.iter().map(|&(_, part)| part).collect(),
        }
    }
}

impl PatternTree {
    /// Whether it is one of the patterns of TAPL's figures for `case`: `<l=x>`, `inl x` or `inr x`, or
    /// else `0` or `succ x`.
    pub fn is_simple(&self) -> bool {
        use PatternTree::*;
        match self {
            Literal(crate::Literal::Nat(number)) => number.is_zero(),
            Succ(part) | Variant(Spelling::Angles | Spelling::Injection, _, part) => {
                matches!(**part, Wildcard | Variable(_))
            }
            _ => false,
        }
    }
}
