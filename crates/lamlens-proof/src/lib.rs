//! Proof trees, put together from what the checker recorded. Nothing is inferred here.
//!
//! This crate is internal to lamlens: its API may change in any release.

mod contexts;
pub mod exact;
mod kinding;
mod patterns;
mod subtyping;
mod typing;

pub use kinding::prove_kinding;
pub use lamlens_core::context::{Context, Entry};
pub use subtyping::prove_subtype;
pub use typing::prove_typing;

use lamlens_core::expr::{Expr, LocalId};
use lamlens_hir::{Kind, Name, PatternTree, Rule, Site, Switches, TypeId};
use lamlens_types::solver::subtype::{Judgement, Reason};
use lamlens_types::ty::Type;

/// A larger tree is cut, with [`Claim::Omitted`] for what is left out.
const MAX_DEPTH: usize = 150;
const MAX_NODES: usize = 4000;

pub struct Proof {
    /// `None` where no rule applies.
    pub rule: Option<Rule>,
    pub claim: Claim,
    pub holds: bool,
    pub site: Option<Site>,
    /// In the order that they are checked.
    pub premises: Vec<Proof>,
}

pub enum Claim {
    /// `Γ ⊢ t : T`
    Typing {
        context: Context,
        term: Expr,
        ty: Type,
    },
    /// `⊢ p : T ⇒ Δ`. It stands just before the premise for the pattern's arm. A `case` whose patterns
    /// are all those of the book's figures has none.
    Pattern {
        pattern: PatternTree,
        ty: Type,
        /// `Δ`, in the order that the pattern numbers them.
        variables: Vec<PatternVariable>,
    },
    /// `Γ ⊢ T :: K`, of a written type. It has no kind if its rule fails.
    Kinding {
        context: Context,
        ty: TypeId,
        kind: Option<Kind>,
    },
    /// With the reason, if no rule gives it.
    Subtype(Judgement, Option<Reason>),
    /// `S ∨ T = J`
    Join {
        branches: Vec<Type>,
        joined: Type,
    },
    /// A condition of the rule that isn't met: an index into the item's problems.
    Problem(usize),
    Unparsed,
    Omitted,
}

pub struct PatternVariable {
    pub id: LocalId,
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Copy, Default)]
pub struct ProofStyle {
    pub without: Switches,
    /// Subtyping by S-Trans and separate rules for width, depth and permutation.
    pub is_declarative: bool,
}

impl Claim {
    fn typing(context: &Context, term: Expr, ty: Type) -> Claim {
        let context = context.clone();
        Claim::Typing { context, term, ty }
    }
}

impl Proof {
    /// It holds if its premises do.
    fn new(
        rule: impl Into<Option<Rule>>,
        claim: Claim,
        site: Option<Site>,
        premises: Vec<Proof>,
    ) -> Proof {
        let is_unmet = matches!(
            claim,
            Claim::Problem(_) | Claim::Unparsed | Claim::Subtype(_, Some(_))
        );
        Proof {
            rule: rule.into(),
            claim,
            site,
            holds: !is_unmet && premises.iter().all(|premise| premise.holds),
            premises,
        }
    }

    pub fn rule_name(&self) -> &'static str {
        self.rule.map_or("", Rule::name)
    }

    fn is_by(&self, rule: Rule) -> bool {
        self.rule == Some(rule)
    }

    fn subtyping(
        rule: Rule,
        judgement: Judgement,
        site: Option<Site>,
        premises: Vec<Proof>,
    ) -> Proof {
        Proof::new(rule, Claim::Subtype(judgement, None), site, premises)
    }

    fn problem(index: usize, site: Site) -> Proof {
        Proof::new(None, Claim::Problem(index), Some(site), Vec::new())
    }

    fn omitted(holds: bool, site: Option<Site>) -> Proof {
        Proof {
            holds,
            ..Proof::new(None, Claim::Omitted, site, Vec::new())
        }
    }

    fn shows_problem(&self, index: usize) -> bool {
        matches!(self.claim, Claim::Problem(shown) if shown == index)
            || self
                .premises
                .iter()
                .any(|premise| premise.shows_problem(index))
    }

    fn size(&self) -> usize {
        1 + self.premises.iter().map(Proof::size).sum::<usize>()
    }
}

fn or_error(ty: Option<&Type>) -> Type {
    ty.cloned().unwrap_or_else(Type::error)
}
