//! Trees in the form that `#prove` accepts. The checker's own compare types up to the order of fields, join
//! their branches, and give a subtyping no context. Here the kernel says what each rule needs, the
//! checker's tree fills in what that leaves open, and T-Sub or T-Eq bridges each difference.

mod types;
mod typing;

use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::Rule;
use lamlens_kernel::{Ancestors, Named, System};
use lamlens_types::ty::{AbstractId, Type};
use rustc_hash::FxHashMap;

use crate::{Context, Proof};

/// For one whole tree: about a second.
const FUEL: u64 = 20_000_000;

pub struct Node {
    pub judgement: Judgement,
    pub rule: Rule,
    pub premises: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Hole,
    Size,
    /// By hand, a label of an environment would be meant instead of a top-level name.
    HiddenName,
    /// The checker has taken a step that the kernel's rules can't follow.
    NoRule,
}

type Found = Result<Node, Obstacle>;

pub struct Prover<'s> {
    system: &'s System,
    is_declarative: bool,
    /// The kernel's variable for each of the checker's.
    variables: FxHashMap<AbstractId, Type>,
}

impl<'s> Prover<'s> {
    pub fn new(system: &'s System, is_declarative: bool) -> Self {
        system.refuel(FUEL);
        Prover {
            system,
            is_declarative,
            variables: FxHashMap::default(),
        }
    }

    /// A typing or a subtyping, from a tree that holds.
    pub fn recast(mut self, proof: &Proof) -> Found {
        let found = match &proof.claim {
            crate::Claim::Typing { context, term, ty } => self.typing(context, term, ty, proof),
            crate::Claim::Subtype(it, _) => self.outright(
                &Context::default(),
                Claim::Subtyping(it.sub.clone(), it.sup.clone()),
            ),
            _ => Err(Obstacle::Size),
        };
        self.within_fuel(found)
    }

    pub fn kinding(self, ty: &Type) -> Found {
        self.within_fuel(self.outright(&Context::default(), Claim::Kinding(ty.clone(), None)))
    }

    fn outright(&self, context: &Context, claim: Claim) -> Found {
        let context = context.clone();
        self.about_types(Judgement { context, claim }, Ancestors::default(), 0)
    }

    fn within_fuel(&self, found: Found) -> Found {
        if self.system.fuel() == 0 {
            Err(Obstacle::Size)
        } else {
            found
        }
    }
}

fn named(rule: Rule) -> Named<'static> {
    Named::Own(rule.name(), rule)
}
