//! What a line of a derivation by hand claims. A `?` is a hole in a term, and the error type in a type.

use lamlens_hir::Kind;
use lamlens_types::ty::Type;

use crate::context::Context;
use crate::expr::Expr;

#[derive(Clone)]
pub struct Judgement {
    pub context: Context,
    pub claim: Claim,
}

#[derive(Clone)]
pub enum Claim {
    /// `t : T`
    Typing(Expr, Type),
    /// `S <: T`
    Subtyping(Type, Type),
    /// `T :: K`, with no kind for a `?`.
    Kinding(Type, Option<Kind>),
    /// `s ⟶ s'`
    Step(State, State),
}

/// A term and its store.
#[derive(Clone)]
pub struct State {
    pub term: Expr,
    /// Each cell's index and content.
    pub store: Vec<(usize, Expr)>,
}

impl From<Expr> for State {
    fn from(term: Expr) -> State {
        let store = Vec::new();
        State { term, store }
    }
}

impl State {
    pub fn with_term(&self, term: Expr) -> State {
        let store = self.store.clone();
        State { term, store }
    }

    /// The term, and then the contents of the store.
    pub fn terms(&self) -> impl Iterator<Item = &Expr> {
        [&self.term]
            .into_iter()
            .chain(self.store.iter().map(|(_, content)| content))
    }
}
