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

impl WrittenEntry {
    pub fn name(&self) -> Option<IdentId> {
        match self {
            WrittenEntry::Term { name, .. } => Some(*name),
            WrittenEntry::Type(binder) => Some(binder.name),
            WrittenEntry::Environment(_) => None,
        }
    }

    pub fn type_variable(&self) -> Option<IdentId> {
        self.name()
            .filter(|_| matches!(self, WrittenEntry::Type(_)))
    }

    /// A variable's type, or a type variable's bound.
    fn ty(&self) -> Option<TypeId> {
        match *self {
            WrittenEntry::Term { ty, .. } | WrittenEntry::Environment(ty) => Some(ty),
            WrittenEntry::Type(ref binder) => binder.bound,
        }
    }
}

impl WrittenNode {
    /// The premise that is this node, or has it above. A node comes before all that is above it.
    pub fn premise_toward(&self, index: usize) -> Option<usize> {
        self.premises.iter().copied().rfind(|&it| it <= index)
    }

    pub fn is_step(&self) -> bool {
        matches!(self.judgement, Some(WrittenJudgement::Step(..)))
    }

    /// The term of a typing judgement.
    pub fn subject(&self) -> Option<TermId> {
        match self.judgement {
            Some(WrittenJudgement::Typing(term, _)) => Some(term),
            _ => None,
        }
    }

    fn claims_of(&self, ty: TypeId) -> bool {
        match self.judgement {
            Some(WrittenJudgement::Typing(_, own) | WrittenJudgement::Kinding(own, _)) => own == ty,
            Some(WrittenJudgement::Subtyping(sub, sup)) => sub == ty || sup == ty,
            _ => false,
        }
    }
}

impl ByHand {
    /// Those of every context.
    pub fn entries(&self) -> impl Iterator<Item = &WrittenEntry> {
        self.nodes().iter().flat_map(|node| &node.context.entries)
    }

    /// A node's entries, after those that its `Γ` stands for.
    pub fn context(&self, index: usize) -> Vec<&WrittenEntry> {
        let (nodes, mut entries) = (self.nodes(), Vec::new());
        for at in std::iter::successors(Some(0), |&at| nodes[at].premise_toward(index)) {
            if !nodes[at].context.inherits {
                entries.clear();
            }
            entries.extend(&nodes[at].context.entries);
        }
        entries
    }

    /// The entries in scope at a type that is no part of another, nor of a term.
    pub(crate) fn context_of_type(&self, ty: TypeId) -> Vec<&WrittenEntry> {
        for (index, node) in self.nodes().iter().enumerate() {
            let mut entries = node.context.entries.iter().rev();
            let unseen = entries.position(|it| it.ty() == Some(ty)).map(|at| at + 1);
            if unseen.is_some() || node.claims_of(ty) {
                let mut context = self.context(index);
                context.truncate(context.len() - unseen.unwrap_or(0));
                return context;
            }
        }
        Vec::new()
    }

    /// What follows each `by`.
    pub fn rule_names(&self) -> Vec<IdentId> {
        match &self.work {
            Work::Steps(_, links) => links.iter().filter_map(|link| link.rule).collect(),
            _ => self.nodes().iter().filter_map(|node| node.rule).collect(),
        }
    }

    /// The name that a `#rule` gives.
    pub fn added_name(&self) -> Option<IdentId> {
        match &self.work {
            Work::Rule(nodes) => nodes.first()?.rule,
            _ => None,
        }
    }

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
        let typed = self.nodes().iter().filter_map(WrittenNode::subject);
        let reduced = self.states().into_iter().flat_map(|state| {
            let contents = state.store.iter().map(|&(_, content)| content);
            [state.term].into_iter().chain(contents)
        });
        typed.chain(reduced)
    }
}
