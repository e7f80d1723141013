//! Reductions and derivations that are written by hand. A judgement, a state, a link's sign and a rule's
//! name each have an ident that is not a name, and only says where it is.

use crate::kind::Kind;
use crate::names::IdentId;
use crate::term::TermId;
use crate::type_expr::{TypeBinder, TypeId};

/// The highest number of a cell, as in `l12`.
const MAX_CELL: usize = 10_000;

#[derive(Debug, PartialEq, Eq)]
pub struct ByHand {
    pub work: Work,
    /// Each `?` for a type. Its type is [`TypeExpr::Broken`](crate::TypeExpr::Broken).
    pub type_holes: Vec<TypeId>,
    /// Each `[x ↦ v]t`. Its term is `let x = v in t`.
    pub substitutions: Vec<TermId>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Work {
    Steps(Option<WrittenState>, Vec<WrittenLink>),
    /// Each node comes before its premises.
    Prove(Vec<WrittenNode>),
    Rule(Vec<WrittenNode>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenState {
    pub place: IdentId,
    pub term: TermId,
    pub store: Vec<(IdentId, TermId)>,
    pub has_syntax_error: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenLink {
    /// `None` if it doesn't parse.
    pub sign: Option<LinkSign>,
    pub place: IdentId,
    pub to: Option<WrittenState>,
    pub rule: Option<IdentId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkSign {
    /// `⟶`
    OneStep,
    /// `⟶*`
    AnySteps,
    /// `=`
    NoStep,
    /// `⟶ …`
    AndSoOn,
}

#[derive(Debug, PartialEq, Eq)]
pub struct WrittenNode {
    pub place: IdentId,
    /// `None` if nothing of it parses.
    pub judgement: Option<WrittenJudgement>,
    pub context: WrittenContext,
    pub has_syntax_error: bool,
    /// What follows `by`, which may be `?`.
    pub rule: Option<IdentId>,
    pub premises: Vec<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum WrittenJudgement {
    Typing(TermId, TypeId),
    Subtyping(TypeId, TypeId),
    /// With no kind for a `?`.
    Kinding(TypeId, Option<Kind>),
    Step(WrittenState, WrittenState),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct WrittenContext {
    /// It starts with `Γ`, or is left out with its `⊢`.
    pub inherits: bool,
    pub entries: Vec<WrittenEntry>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum WrittenEntry {
    /// `x:∀α β. T`
    Term {
        name: IdentId,
        quantified: Vec<TypeId>,
        ty: TypeId,
    },
    Type(TypeBinder),
    /// The record that is the context on the left of `∘`.
    Environment(TypeId),
}

/// The index of the cell that a name such as `l1` stands for.
pub fn cell_named(name: &str) -> Option<usize> {
    let digits = name
        .strip_prefix('l')
        .filter(|it| !it.starts_with(['0', '+']))?;
    let number: usize = digits.parse().ok()?;
    (number <= MAX_CELL).then(|| number - 1)
}

impl ByHand {
    pub fn nodes(&self) -> &[WrittenNode] {
        match &self.work {
            Work::Steps(..) => &[],
            Work::Prove(nodes) | Work::Rule(nodes) => nodes,
        }
    }

    /// Those of a chain, or of the judgements about steps.
    pub fn states(&self) -> Vec<&WrittenState> {
        if let Work::Steps(first, links) = &self.work {
            return first
                .iter()
                .chain(links.iter().flat_map(|link| &link.to))
                .collect();
        }
        let pairs = self
            .nodes()
            .iter()
            .filter_map(|node| match &node.judgement {
                Some(WrittenJudgement::Step(from, to)) => Some([from, to]),
                _ => None,
            });
        pairs.flatten().collect()
    }

    /// The terms that are no part of another.
    pub fn terms(&self) -> impl Iterator<Item = TermId> {
        let typed = self.nodes().iter().filter_map(|node| match node.judgement {
            Some(WrittenJudgement::Typing(term, _)) => Some(term),
            _ => None,
        });
        let reduced = self.states().into_iter().flat_map(|state| {
            let contents = state.store.iter().map(|&(_, content)| content);
            [state.term].into_iter().chain(contents)
        });
        typed.chain(reduced)
    }
}
