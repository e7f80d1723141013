//! Typing trees. Each node is one term, with the type that the checker gave it; T-Sub stands
//! wherever the checker used a term at a different type.

mod binders;

use la_arena::ArenaMap;
use lamlens_core::elaborate::{AMBIENT, elaborate_parts};
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Body, Rule, Site, Switch, Term, TermId, TypeId};
use lamlens_types::check::Facts;
use lamlens_types::problem::{Problem, ProblemKind};
use lamlens_types::solver::derivation::derive;
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::{Type, TypeKind};
use lamlens_types::work::MAX_BORROWED;
use rustc_hash::FxHashMap;

use crate::contexts::Contexts;
use crate::kinding::KindProver;
use crate::subtyping::{convert, deriving};
use crate::{Claim, Context, Entry, MAX_DEPTH, MAX_NODES, Proof, ProofStyle, or_error};

/// The tree of an item's term, or of `subterm` in its context. The facts must be those of
/// `inspect`.
pub fn prove_typing(
    body: &Body,
    facts: &Facts,
    problems: &[Problem],
    subterm: Option<TermId>,
    style: ProofStyle,
) -> Option<Proof> {
    let whole = body
        .item
        .term()
        .filter(|&term| facts.terms.contains_idx(term))?;
    let mut unmet: FxHashMap<TermId, Vec<usize>> = FxHashMap::default();
    for (index, problem) in problems.iter().enumerate() {
        // A mismatch shows as a subtyping that fails.
        let is_mismatch = matches!(
            problem.kind,
            ProblemKind::Mismatch(_) | ProblemKind::OutsideBound { .. }
        );
        if problem.is_error() && !is_mismatch {
            let owner = problem.owner.unwrap_or(whole);
            unmet.entry(owner).or_default().push(index);
        }
    }
    let mut prover = Prover {
        body,
        facts,
        problems,
        contexts: Contexts { body, facts },
        unmet,
        exprs: elaborate_parts(body, facts),
        style,
        depth: 0,
        nodes_left: MAX_NODES,
        work_left: MAX_BORROWED / 2,
    };
    let mut context = facts.ambient.iter().fold(Context::default(), |empty, ty| {
        empty.with(Entry::Environment(AMBIENT, ty.clone()))
    });
    let mut at = whole;
    while let Some(target) = subterm.filter(|&target| target != at) {
        let (binders, part) = body.terms[at]
            .parts()
            .into_iter()
            .find(|&(_, part)| body.contains(part, target))?;
        // In `inl t as S as T`, each ascription stands for the whole injection.
        if !prover.exprs.contains_idx(part) && !prover.exprs.contains_idx(target) {
            break;
        }
        (context, at) = (prover.contexts.of(at, part, binders, &context), part);
    }
    Some(prover.used(at, &context))
}

struct Prover<'a> {
    body: &'a Body,
    facts: &'a Facts,
    problems: &'a [Problem],
    contexts: Contexts<'a>,
    /// The problems that arose in each term's own rule.
    unmet: FxHashMap<TermId, Vec<usize>>,
    exprs: ArenaMap<TermId, Expr>,
    style: ProofStyle,
    depth: usize,
    nodes_left: usize,
    /// For all the subtypings that the checker accepted.
    work_left: u64,
}

/// What the checker made of a subtyping.
#[derive(Clone, Copy)]
enum Verdict {
    Accepted,
    /// It may have failed.
    Doubtful,
}

impl Prover<'_> {
    fn ty(&self, term: TermId) -> Type {
        or_error(self.facts.terms.get(term))
    }

    fn expr(&self, term: TermId) -> Expr {
        self.exprs
            .get(term)
            .cloned()
            .unwrap_or_else(|| ExprKind::Elided.into())
    }

    fn subtype(&mut self, judgement: Judgement, verdict: Verdict, site: Option<Site>) -> Proof {
        let work = match verdict {
            Verdict::Accepted => &mut self.work_left,
            Verdict::Doubtful => &mut { MAX_BORROWED },
        };
        let mut how = deriving(self.style, self.nodes_left);
        how.needs_equality = how.without.has(Switch::Sub);
        let proof = convert(derive(judgement, how, work), self.style, site);
        if let (Verdict::Accepted, 0) = (verdict, self.work_left) {
            self.nodes_left = 0;
            return Proof::omitted(true, site);
        }
        self.nodes_left = self.nodes_left.saturating_sub(proof.size());
        proof
    }

    /// Whether the checker found fault with a term's own rule, or with its use.
    fn verdict(&self, id: TermId) -> Verdict {
        let is_faulty = |problem: &Problem| problem.owner == Some(id) && problem.is_error();
        if self.facts.rejected.contains_idx(id) || self.problems.iter().any(is_faulty) {
            Verdict::Doubtful
        } else {
            Verdict::Accepted
        }
    }

    /// T-Sub, unless the two types are equal.
    fn subsumed(&mut self, proof: Proof, judgement: Judgement, verdict: Verdict) -> Proof {
        let Claim::Typing { context, term, .. } = &proof.claim else {
            return proof;
        };
        let claim = Claim::typing(context, term.clone(), judgement.sup.clone());
        let is_permutation = self.style.is_declarative && {
            let mut algorithmic = deriving(self.style, 0);
            algorithmic.minds_order = false;
            let derivation = derive(judgement.clone(), algorithmic, &mut self.work_left);
            matches!(derivation.rule, Ok(Rule::SRefl)) && self.work_left > 0
        };
        match self.subtype(judgement, verdict, proof.site) {
            subtyping if is_permutation || subtyping.is_by(Rule::SRefl) => proof,
            subtyping if self.style.without.has(Switch::Sub) && subtyping.holds => {
                Proof::new(Rule::TEq, claim, proof.site, vec![proof, subtyping])
            }
            subtyping => Proof::new(Rule::TSub, claim, proof.site, vec![proof, subtyping]),
        }
    }

    /// A term at the type that it is used at.
    fn used(&mut self, id: TermId, context: &Context) -> Proof {
        let proof = self.own(id, context);
        let accepted = || Some(Judgement::new(&self.ty(id), self.facts.used_at.get(id)?));
        match self.facts.rejected.get(id).cloned().or_else(accepted) {
            Some(judgement) => self.subsumed(proof, judgement, self.verdict(id)),
            None => proof,
        }
    }

    /// A term at its own type.
    fn own(&mut self, id: TermId, context: &Context) -> Proof {
        let site = Some(Site::Term(id));
        if self.depth >= MAX_DEPTH / 2 || self.nodes_left == 0 {
            let errors = self.problems.iter().filter(|problem| problem.is_error());
            let mut owners = errors.filter_map(|problem| problem.owner);
            return Proof::omitted(!owners.any(|owner| self.body.contains(id, owner)), site);
        }
        if let Term::Broken(_) = self.body.terms[id] {
            return Proof::new(None, Claim::Unparsed, site, Vec::new());
        }
        (self.depth, self.nodes_left) = (self.depth + 1, self.nodes_left - 1);
        let (rule, mut premises) = self.rule(id, context);
        self.depth -= 1;
        let is_omitted = |proof: &Proof| matches!(proof.claim, Claim::Omitted);
        premises.dedup_by(|later, earlier| is_omitted(later) && is_omitted(earlier) && later.holds);
        let mut unmet = self.unmet.get(&id).cloned().unwrap_or_default();
        if let Some(kinding) = self.failed_kinding(id, context) {
            unmet.retain(|&index| !kinding.shows_problem(index));
            premises.insert(0, kinding);
        }
        for index in unmet {
            premises.push(Proof::problem(index, self.problems[index].site));
        }
        let claim = Claim::typing(context, self.expr(id), self.ty(id));
        Proof::new(rule, claim, site, premises)
    }

    /// Kinding is shown only where it is what failed: the tree of the first such type in a term's
    /// own rule.
    fn failed_kinding(&mut self, id: TermId, context: &Context) -> Option<Proof> {
        let indices = self.unmet.get(&id)?.iter();
        let mut unmet = indices.map(|&index| &self.problems[index]);
        let at = unmet.find_map(|problem| match (problem.site, &problem.kind) {
            (Site::Type(at), ProblemKind::KindMismatch { .. }) => Some(at),
            _ => None,
        })?;
        // A type comes after its parts.
        let annotations = self.body.terms[id].annotations().into_iter();
        let root = annotations.filter(|&root| root >= at).min()?;
        let mut prover = KindProver {
            body: self.body,
            facts: self.facts,
            problems: self.problems,
            nodes_left: self.nodes_left,
        };
        let proof = prover.prove(root, &context.type_variables(), 0);
        self.nodes_left = prover.nodes_left;
        Some(proof)
    }

    /// The rule that the checker applied to a term, and a tree for each premise.
    fn rule(&mut self, id: TermId, context: &Context) -> (Rule, Vec<Proof>) {
        let rule = self.facts.rules[id];
        let premises = match (rule, &self.body.terms[id]) {
            (_, &Term::Mu(binder, body)) => {
                vec![self.function_under_mu(id, binder.name, body, context)]
            }
            (Rule::TInl | Rule::TInr, &Term::Apply(function, argument)) => {
                return self.injection(id, function, argument, context);
            }
            // What is wrong with `fold [T]` itself is shown in a node of its own.
            (Rule::TFld | Rule::TUnfld, Term::Apply(function, _))
                if self.unmet.contains_key(function) =>
            {
                return (Rule::TApp, self.premises(id, context));
            }
            (Rule::TApp | Rule::TAppBot, _) => self.premises(id, context),
            (_, &Term::Apply(name, argument)) => {
                self.take_problems(id, name);
                vec![self.used(argument, context)]
            }
            (Rule::TFld | Rule::TUnfld, _) => {
                self.take_problems(id, id);
                Vec::new()
            }
            // The checker took a variant and its ascription as one.
            (_, &Term::Ascribe { term, .. }) if rule != Rule::TAscribe => {
                let inner = self.rule(term, context);
                self.take_problems(id, term);
                return inner;
            }
            (_, &Term::TypeApply(_, ty) | &Term::Pack { hidden: ty, .. }) => {
                self.premises_and_bound(id, ty, context)
            }
            (_, Term::LetRec(group)) if group.body.is_none() => {
                let mut premises = self.premises(id, context);
                premises.extend(self.record_of_group(id, &group.names, context));
                premises
            }
            _ => self.premises(id, context),
        };
        (rule, premises)
    }

    /// Shows under `id` the problems of a part that has no node of its own, as `succ` has none in `succ t`.
    fn take_problems(&mut self, id: TermId, part: TermId) {
        if let Term::TypeApply(name, _) = self.body.terms[part] {
            self.take_problems(id, name);
        }
        let unmet = self.unmet.remove(&part).unwrap_or_default();
        self.unmet.entry(id).or_default().extend(unmet);
    }

    /// A term's premises, and then that its type argument is below the bound, if there is one.
    fn premises_and_bound(
        &mut self,
        id: TermId,
        argument: TypeId,
        context: &Context,
    ) -> Vec<Proof> {
        let mut premises = self.premises(id, context);
        if let Some(judgement) = self.facts.bounds.get(argument) {
            let site = Some(Site::Type(argument));
            premises.push(self.subtype(judgement.clone(), self.verdict(id), site));
        }
        premises
    }

    /// A premise for each part of a term, and then the join of its branches if they differ.
    fn premises(&mut self, id: TermId, context: &Context) -> Vec<Proof> {
        let (mut parts, joined) = (self.body.terms[id].parts(), self.facts.joins.get(id));
        if let Term::Compose { .. } = self.body.terms[id] {
            parts.reverse();
        }
        let first_branch = parts.len() - joined.map_or(0, Vec::len);
        let arms = self.arms_to_derive(id);
        let first_arm = parts.len() - arms.len();
        let mut premises = Vec::new();
        for (index, (binders, part)) in parts.into_iter().enumerate() {
            if let Some(arm) = index.checked_sub(first_arm) {
                premises.push(self.pattern(id, &arms[arm]));
            }
            let context = self.contexts.of(id, part, binders, context);
            let enters_join = index >= first_branch
                && !self.facts.handlers.contains_idx(part)
                && !self.facts.rejected.contains_idx(part);
            premises.push(if enters_join {
                self.own(part, &context)
            } else {
                self.used(part, &context)
            });
        }
        let is_rejected = |premise: &Proof| premise.is_by(Rule::TSub) && !premise.holds;
        let Some(branches) = joined.filter(|_| !premises.iter().any(is_rejected)) else {
            return premises;
        };
        let (site, joined) = (Some(Site::Term(id)), self.ty(id));
        let verdict = self.verdict(id);
        let below_join = |branch| self.subtype(Judgement::new(branch, &joined), verdict, site);
        let bounds: Vec<Proof> = branches.iter().map(below_join).collect();
        if bounds.iter().any(|bound| !bound.is_by(Rule::SRefl)) {
            let branches = branches.clone();
            let claim = Claim::Join { branches, joined };
            premises.push(Proof::new(Rule::Join, claim, site, bounds));
        }
        premises
    }

    /// `inl t`, and any ascriptions after it, of which the first is part of T-Inl if its type has
    /// the label.
    fn injection(
        &mut self,
        id: TermId,
        function: TermId,
        argument: TermId,
        context: &Context,
    ) -> (Rule, Vec<Proof>) {
        let (payload, ascriptions) = self.body.injected(argument);
        for part in ascriptions.iter().map(|&(own, _)| own).chain([function]) {
            self.take_problems(id, part);
        }
        let mut step = (self.facts.rules[id], vec![self.used(payload, context)]);
        let mut term = Expr::from(ExprKind::Apply(self.expr(function), self.expr(payload)));
        let mut ty = if let TypeKind::Arrow(_, sum) = self.ty(function).kind() {
            sum.clone()
        } else {
            Type::error()
        };
        for &(ascription, _) in ascriptions.iter().take(MAX_DEPTH / 4) {
            let ascribed = self.ty(ascription);
            if self.facts.rules[ascription] == Rule::TAscribe {
                let claim = Claim::typing(context, term.clone(), ty.clone());
                let inner = Proof::new(step.0, claim, Some(Site::Term(id)), step.1);
                let premise =
                    self.subsumed(inner, Judgement::new(&ty, &ascribed), self.verdict(id));
                step = (Rule::TAscribe, vec![premise]);
            }
            (term, ty) = (ExprKind::Ascribe(term, ascribed.clone()).into(), ascribed);
        }
        step
    }
}
