//! Kinding trees, for the definition of a type, and for an annotation that has no kind.

use lamlens_hir::{Body, Item, Rule, Site, TypeExpr, TypeId};
use lamlens_types::check::Facts;
use lamlens_types::problem::{Problem, ProblemKind};

use crate::{Claim, Context, MAX_DEPTH, MAX_NODES, Proof};

/// The tree of the type that an item defines. The facts must be those of `inspect`.
pub fn prove_kinding(body: &Body, facts: &Facts, problems: &[Problem]) -> Option<Proof> {
    let Item::TypeDefinition { ty: Some(ty), .. } = body.item else {
        return None;
    };
    let mut prover = KindProver {
        body,
        facts,
        problems,
        nodes_left: MAX_NODES,
    };
    Some(prover.prove(ty, &Context::default(), 0))
}

pub(crate) struct KindProver<'a> {
    pub(crate) body: &'a Body,
    pub(crate) facts: &'a Facts,
    pub(crate) problems: &'a [Problem],
    pub(crate) nodes_left: usize,
}

impl KindProver<'_> {
    pub(crate) fn prove(&mut self, id: TypeId, context: &Context, depth: usize) -> Proof {
        let (site, written) = (Site::Type(id), &self.body.types[id]);
        let kind = self.facts.kinds.get(id).cloned();
        if depth >= MAX_DEPTH / 2 || self.nodes_left == 0 {
            return Proof::omitted(kind.is_some(), Some(site));
        }
        if *written == TypeExpr::Broken {
            return Proof::new(None, Claim::Unparsed, Some(site), Vec::new());
        }
        self.nodes_left -= 1;
        let mut premises = Vec::new();
        for part in written.parts() {
            let context = match written.binder() {
                Some((binder, body)) if body == part => {
                    context.with_type_variable(self.facts.idents.get(binder.name))
                }
                _ => context.clone(),
            };
            premises.push(self.prove(part, &context, depth + 1));
        }
        let rule = self.facts.kinding_rule(self.body, id);
        // `List` is part of its rule.
        if rule == Some(Rule::KList) && premises[0].holds {
            premises.remove(0);
        }
        for (index, problem) in self.problems.iter().enumerate() {
            if problem.is_error() && self.is_condition_of(problem, id) {
                premises.push(Proof::problem(index, problem.site));
            }
        }
        let kind = kind.filter(|_| premises.iter().all(|premise| premise.holds));
        let (context, ty) = (context.clone(), id);
        let claim = Claim::Kinding { context, ty, kind };
        Proof::new(rule, claim, Some(site), premises)
    }

    /// A part of the wrong kind has a kind of its own. It is the rule around it that fails.
    fn is_condition_of(&self, problem: &Problem, id: TypeId) -> bool {
        match (problem.site, &problem.kind) {
            (Site::Type(at), ProblemKind::KindMismatch { .. }) => {
                self.body.types[id].parts().contains(&at)
            }
            (Site::Type(at), _) => at == id,
            _ => false,
        }
    }
}
