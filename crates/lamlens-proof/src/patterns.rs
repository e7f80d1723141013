//! Trees of `⊢ p : T ⇒ Δ`, for patterns as they are written.

use lamlens_core::elaborate::local;
use lamlens_hir::{Body, Literal, Pattern, PatternId, Rule, Site, Spelling};
use lamlens_types::check::Facts;
use lamlens_types::problem::{Problem, ProblemKind};
use lamlens_types::solver::derivation::{are_equivalent, derive};
use lamlens_types::solver::reduce::exposed;
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::{Type, TypeKind};

use crate::subtyping::{convert, deriving};
use crate::{Claim, MAX_DEPTH, PatternVariable, Proof, ProofStyle, or_error};

pub(crate) struct PatternProver<'a> {
    pub(crate) body: &'a Body,
    pub(crate) facts: &'a Facts,
    pub(crate) problems: &'a [Problem],
    /// Those of the term that has the pattern. The ones that a pattern shows are taken out.
    pub(crate) unmet: &'a mut Vec<usize>,
    pub(crate) style: ProofStyle,
    pub(crate) nodes_left: &'a mut usize,
    pub(crate) work_left: &'a mut u64,
}

impl PatternProver<'_> {
    /// A pattern that is tried on values of type `tried`.
    pub(crate) fn prove(&mut self, id: PatternId, tried: &Type, depth: usize) -> Proof {
        let site = Some(Site::Pattern(id));
        if depth >= MAX_DEPTH / 2 || *self.nodes_left == 0 {
            let parts = self.within(id);
            let is_faulty = |&index: &usize| {
                (parts.iter()).any(|&part| self.is_about(&self.problems[index], part))
            };
            return Proof::omitted(!self.unmet.iter().any(is_faulty), site);
        }
        if self.body.patterns[id] == Pattern::Broken {
            return Proof::new(None, Claim::Unparsed, site, Vec::new());
        }
        *self.nodes_left -= 1;
        let faults = self.take_faults(id);
        let ty = if faults.is_empty() {
            self.needed(id, tried)
        } else {
            tried.clone()
        };
        let head = exposed(&ty, self.style.without);
        let (rule, parts) = match self.rule(id, &ty, &head) {
            _ if faults.is_empty() && self.never_matches(id, &head) => (Rule::PNever, Vec::new()),
            // The parts of a pattern of the wrong sort are tried on nothing.
            (rule, _) if faults.iter().any(|fault| fault.site == site) => (rule, Vec::new()),
            found => found,
        };
        let mut premises = Vec::new();
        for (part, ty) in parts {
            let premise = self.prove(part, &ty, depth + 2);
            let is_omitted = |proof: &Proof| matches!(proof.claim, Claim::Omitted);
            if !(premise.holds && is_omitted(&premise) && premises.last().is_some_and(is_omitted)) {
                premises.push(premise);
            }
        }
        premises.extend(faults);
        let proof = Proof::new(rule, self.claim(id, &ty), site, premises);
        if ty.address() == tried.address() {
            return proof;
        }
        let how = deriving(self.style, *self.nodes_left);
        let derivation = derive(Judgement::new(tried, &ty), how, self.work_left);
        let subtyping = match *self.work_left {
            0 => Proof::omitted(true, site),
            _ => convert(derivation, self.style, site),
        };
        *self.nodes_left = self.nodes_left.saturating_sub(subtyping.size());
        let premises = vec![proof, subtyping];
        Proof::new(Rule::PSub, self.claim(id, tried), site, premises)
    }

    /// The type that the pattern's own rule needs. It is `tried` itself, unless that is smaller.
    fn needed(&self, id: PatternId, tried: &Type) -> Type {
        let Some(own) = self.facts.patterns.get(id) else {
            return tried.clone();
        };
        let needed = match self.body.patterns[id] {
            Pattern::Variant(spelling, ..) if spelling.is_list() => own.clone(),
            Pattern::Name(_) => own.clone(),
            _ => exposed(own, self.style.without),
        };
        let is_same = needed.has_error() || needed == *tried || are_equivalent(&needed, tried);
        if is_same { tried.clone() } else { needed }
    }

    /// Whether no value of the type with this head matches, though the pattern is allowed.
    fn never_matches(&self, id: PatternId, head: &Type) -> bool {
        match (&self.body.patterns[id], head.kind()) {
            (Pattern::Name(_), _) => false,
            (_, TypeKind::Bot)
            | (Pattern::Variant(..), TypeKind::Nat)
            | (Pattern::Succ(_) | Pattern::Literal(Literal::Nat(_)), TypeKind::Variant(..)) => true,
            (&Pattern::Variant(_, label, _), TypeKind::Variant(cases, None)) => cases
                .iter()
                .all(|case| case.label != *self.body.name(label)),
            _ => false,
        }
    }

    /// The rule for a pattern's form, and each written part with the type that it is tried on.
    fn rule(&self, id: PatternId, ty: &Type, head: &Type) -> (Rule, Vec<(PatternId, Type)>) {
        let labelled = |&(label, part): &(_, PatternId)| {
            let label = self.body.name(label);
            let field = head.fields().find(|field| field.label == *label);
            (part, or_error(field.map(|field| &field.ty)))
        };
        let own = self.facts.patterns.get(id);
        let element = || or_error(ty.element().or(own.and_then(Type::element)));
        match self.body.patterns[id] {
            Pattern::Name(_) | Pattern::Broken => (Rule::PVar, Vec::new()),
            Pattern::Literal(_) => (Rule::PConst, Vec::new()),
            Pattern::Succ(part) => (Rule::PSucc, vec![(part, ty.clone())]),
            Pattern::Record(_, ref fields) => (Rule::PRcd, fields.iter().map(labelled).collect()),
            Pattern::Variant(Spelling::Angles | Spelling::Injection, label, part) => {
                (Rule::PVariant, vec![labelled(&(label, part))])
            }
            Pattern::Variant(Spelling::Cons, ..) => {
                let parts = self.head_and_tail(id).into_iter().flatten();
                (Rule::PCons, parts.zip([element(), ty.clone()]).collect())
            }
            Pattern::Variant(Spelling::List, ..) => {
                let links = std::iter::successors(self.head_and_tail(id), |&[_, tail]| {
                    self.head_and_tail(tail)
                });
                (
                    Rule::PList,
                    links.map(|[head, _]| (head, element())).collect(),
                )
            }
        }
    }

    fn head_and_tail(&self, list: PatternId) -> Option<[PatternId; 2]> {
        let &payload = self.body.patterns[list].parts().first()?;
        self.body.patterns[payload].parts().try_into().ok()
    }

    /// A pattern and all those in it, in the order that they are written.
    fn within(&self, id: PatternId) -> Vec<PatternId> {
        let (mut all, mut pending) = (Vec::new(), vec![id]);
        while let Some(next) = pending.pop() {
            all.push(next);
            pending.extend(self.body.patterns[next].parts().into_iter().rev());
        }
        all
    }

    fn claim(&self, id: PatternId, ty: &Type) -> Claim {
        let variable = |part: PatternId| match self.body.patterns[part] {
            Pattern::Name(name) if self.body.name(name) != "_" => Some(PatternVariable {
                id: local(name),
                name: self.body.name(name).clone(),
                ty: or_error(self.facts.idents.get(name)),
            }),
            _ => None,
        };
        Claim::Pattern {
            pattern: self.body.subpattern_tree(id),
            ty: ty.clone(),
            variables: self.within(id).into_iter().filter_map(variable).collect(),
        }
    }

    fn is_about(&self, problem: &Problem, id: PatternId) -> bool {
        match (&problem.kind, &self.body.patterns[id]) {
            (ProblemKind::PatternMismatch { pattern, .. }, _) => *pattern == id,
            (ProblemKind::MissingPatternField { .. }, Pattern::Record(_, fields)) => {
                (fields.iter()).any(|&(label, _)| problem.site == Site::Ident(label))
            }
            _ => false,
        }
    }

    /// The conditions of the pattern's own rule that aren't met.
    fn take_faults(&mut self, id: PatternId) -> Vec<Proof> {
        let (own, others): (Vec<usize>, _) =
            (self.unmet.iter()).partition(|&&index| self.is_about(&self.problems[index], id));
        *self.unmet = others;
        let fault = |index: usize| Proof::problem(index, self.problems[index].site);
        own.into_iter().map(fault).collect()
    }
}
