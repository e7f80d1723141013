//! Typing trees. Each node is one term, with the type that the checker gave it; T-Sub stands
//! wherever the checker used a term at a different type.

use la_arena::ArenaMap;
use lamlens_core::elaborate::{AMBIENT, elaborate_parts, environment_of, local};
use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Body, IdentId, Rule, Site, Switch, Term, TermId, TypeId};
use lamlens_types::check::Facts;
use lamlens_types::problem::{Problem, ProblemKind};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::{Origin, Scheme, Type, TypeKind};
use lamlens_types::work::MAX_BORROWED;
use rustc_hash::FxHashMap;

use crate::kinding::KindProver;
use crate::subtyping::prove_within;
use crate::{Claim, Context, Entry, MAX_DEPTH, MAX_NODES, Proof, ProofStyle};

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
    // A mismatch shows as a subtyping that fails.
    let is_condition = |problem: &Problem| {
        !problem.kind.code().is_warning()
            && !matches!(
                problem.kind,
                ProblemKind::Mismatch(_) | ProblemKind::OutsideBound { .. }
            )
    };
    for (index, problem) in problems
        .iter()
        .enumerate()
        .filter(|(_, problem)| is_condition(problem))
    {
        unmet
            .entry(problem.owner.unwrap_or(whole))
            .or_default()
            .push(index);
    }
    let mut prover = Prover {
        body,
        facts,
        problems,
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
        let (binder, part) = body.terms[at]
            .parts()
            .into_iter()
            .find(|&(_, part)| body.contains(part, target))?;
        // In `inl t as T`, the ascription is the injection.
        if part == target && !prover.exprs.contains_idx(part) {
            break;
        }
        (context, at) = (prover.context_of(at, part, binder, &context), part);
    }
    Some(prover.used(at, &context))
}

struct Prover<'a> {
    body: &'a Body,
    facts: &'a Facts,
    problems: &'a [Problem],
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
        self.facts
            .terms
            .get(term)
            .cloned()
            .unwrap_or_else(Type::error)
    }

    fn expr(&self, term: TermId) -> Expr {
        self.exprs
            .get(term)
            .cloned()
            .unwrap_or_else(|| ExprKind::Elided.into())
    }

    fn context_of(
        &self,
        parent: TermId,
        part: TermId,
        binder: Option<IdentId>,
        outer: &Context,
    ) -> Context {
        let outer = &match self.body.terms[parent].type_binder() {
            Some((variable, scope)) if scope == part => {
                outer.with_type_variable(self.facts.idents.get(variable))
            }
            _ => outer.clone(),
        };
        match (
            binder.filter(|&binder| self.body.name(binder) != "_"),
            &self.body.terms[parent],
        ) {
            (Some(binder), _) => {
                let ty = self
                    .facts
                    .idents
                    .get(binder)
                    .cloned()
                    .unwrap_or_else(Type::error);
                let scheme = Scheme {
                    quantified: self
                        .facts
                        .quantified
                        .get(binder)
                        .cloned()
                        .unwrap_or_default(),
                    ty,
                };
                outer.with(Entry::Local(
                    local(binder),
                    self.body.name(binder).clone(),
                    scheme,
                ))
            }
            (None, &Term::Compose { term, .. }) if term == part => {
                let ty = self
                    .facts
                    .environments
                    .get(parent)
                    .cloned()
                    .unwrap_or_else(Type::error);
                outer
                    .type_variables()
                    .with(Entry::Environment(environment_of(self.body, parent), ty))
            }
            _ => outer.clone(),
        }
    }

    fn subtype(&mut self, judgement: Judgement, verdict: Verdict, site: Option<Site>) -> Proof {
        let work = match verdict {
            Verdict::Accepted => &mut self.work_left,
            Verdict::Doubtful => &mut { MAX_BORROWED },
        };
        let needs_equality = self.style.without.has(Switch::Sub);
        let proof = prove_within(
            judgement,
            self.style,
            needs_equality,
            site,
            self.nodes_left,
            work,
        );
        if let (Verdict::Accepted, 0) = (verdict, self.work_left) {
            self.nodes_left = 0;
            return Proof::omitted(true, site);
        }
        self.nodes_left = self.nodes_left.saturating_sub(proof.size());
        proof
    }

    /// Whether the checker found fault with a term's own rule, or with its use.
    fn verdict(&self, id: TermId) -> Verdict {
        let is_faulty =
            |problem: &Problem| problem.owner == Some(id) && !problem.kind.code().is_warning();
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
        let claim = Claim::Typing {
            context: context.clone(),
            term: term.clone(),
            ty: judgement.sup.clone(),
        };
        let is_permutation = self.style.is_declarative && {
            let algorithmic = ProofStyle {
                is_declarative: false,
                ..self.style
            };
            let work = &mut self.work_left;
            prove_within(judgement.clone(), algorithmic, false, None, 0, work).is_by(Rule::SRefl)
                && *work > 0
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
        let accepted = || {
            self.facts.used_at.get(id).map(|sup| Judgement {
                sub: self.ty(id),
                sup: sup.clone(),
            })
        };
        match self.facts.rejected.get(id).cloned().or_else(accepted) {
            Some(judgement) => self.subsumed(proof, judgement, self.verdict(id)),
            None => proof,
        }
    }

    /// A term at its own type.
    fn own(&mut self, id: TermId, context: &Context) -> Proof {
        let site = Some(Site::Term(id));
        if self.depth >= MAX_DEPTH / 2 || self.nodes_left == 0 {
            let is_inside = |problem: &Problem| {
                problem
                    .owner
                    .is_some_and(|owner| self.body.contains(id, owner))
            };
            return Proof::omitted(
                !self
                    .problems
                    .iter()
                    .any(|problem| !problem.kind.code().is_warning() && is_inside(problem)),
                site,
            );
        }
        if let Term::Broken(_) = self.body.terms[id] {
            return Proof::new(None, Claim::Unparsed, site, Vec::new());
        }
        (self.depth, self.nodes_left) = (self.depth + 1, self.nodes_left - 1);
        let (rule, mut premises) = self.rule(id, context);
        self.depth -= 1;
        premises.dedup_by(|later, earlier| {
            matches!(
                (&later.claim, &earlier.claim),
                (Claim::Omitted, Claim::Omitted)
            ) && later.holds
        });
        let mut unmet = self.unmet.get(&id).cloned().unwrap_or_default();
        if let Some(kinding) = self.failed_kinding(id, context) {
            unmet.retain(|&index| !kinding.shows_problem(index));
            premises.insert(0, kinding);
        }
        premises.extend(
            unmet
                .into_iter()
                .map(|index| Proof::problem(index, self.problems[index].site)),
        );
        Proof::new(
            rule,
            Claim::Typing {
                context: context.clone(),
                term: self.expr(id),
                ty: self.ty(id),
            },
            site,
            premises,
        )
    }

    /// Kinding is shown only where it is what failed: the tree of the first such type in a term's
    /// own rule.
    fn failed_kinding(&mut self, id: TermId, context: &Context) -> Option<Proof> {
        let mut unmet = self
            .unmet
            .get(&id)?
            .iter()
            .map(|&index| &self.problems[index]);
        let at = unmet.find_map(|problem| match (problem.site, &problem.kind) {
            (Site::Type(at), ProblemKind::KindMismatch { .. }) => Some(at),
            _ => None,
        })?;
        // A type comes after its parts.
        let root = self.body.terms[id]
            .annotations()
            .into_iter()
            .filter(|&root| root >= at)
            .min()?;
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
                // The predefined name has no node of its own to carry its problems.
                let unmet = self.unmet.remove(&name).unwrap_or_default();
                self.unmet.entry(id).or_default().extend(unmet);
                vec![self.used(argument, context)]
            }
            (Rule::TFld | Rule::TUnfld, _) => Vec::new(),
            // The checker took a variant and its ascription as one.
            (_, &Term::Ascribe { term, .. }) if rule != Rule::TAscribe => {
                return self.rule(term, context);
            }
            (_, &Term::TypeApply(_, ty) | &Term::Pack { hidden: ty, .. }) => {
                self.premises_and_bound(id, ty, context)
            }
            _ => self.premises(id, context),
        };
        (rule, premises)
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
            premises.push(self.subtype(
                judgement.clone(),
                self.verdict(id),
                Some(Site::Type(argument)),
            ));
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
        let mut premises = Vec::new();
        for (index, (binder, part)) in parts.into_iter().enumerate() {
            let context = self.context_of(id, part, binder, context);
            let enters_join = index >= first_branch
                && !self.facts.handlers.contains_idx(part)
                && !self.facts.rejected.contains_idx(part);
            premises.push(if enters_join {
                self.own(part, &context)
            } else {
                self.used(part, &context)
            });
        }
        let Some(branches) = joined.filter(|_| {
            premises
                .iter()
                .all(|premise| !premise.is_by(Rule::TSub) || premise.holds)
        }) else {
            return premises;
        };
        let (site, joined) = (Some(Site::Term(id)), self.ty(id));
        let bounds: Vec<Proof> = branches
            .iter()
            .map(|branch| {
                self.subtype(
                    Judgement {
                        sub: branch.clone(),
                        sup: joined.clone(),
                    },
                    self.verdict(id),
                    site,
                )
            })
            .collect();
        if bounds.iter().any(|bound| !bound.is_by(Rule::SRefl)) {
            premises.push(Proof::new(
                Rule::Join,
                Claim::Join {
                    branches: branches.clone(),
                    joined,
                },
                site,
                bounds,
            ));
        }
        premises
    }

    /// `μx. t` is `fix (λx. t)`, and T-Fix needs that function at `T → T`.
    fn function_under_mu(
        &mut self,
        id: TermId,
        binder: IdentId,
        body: TermId,
        context: &Context,
    ) -> Proof {
        let premise = self.own(body, &self.context_of(id, body, Some(binder), context));
        let ExprKind::Mu(binding, inner) = self.expr(id).kind().clone() else {
            return premise;
        };
        let assumed = self
            .facts
            .idents
            .get(binder)
            .cloned()
            .unwrap_or_else(Type::error);
        let ty = Type::arrow(assumed.clone(), self.ty(body), Origin::Unknown);
        let claim = Claim::Typing {
            context: context.clone(),
            term: ExprKind::Lambda(binding, inner).into(),
            ty,
        };
        // A failure is shown with the types as they stood.
        let Judgement {
            sub: actual,
            sup: assumed,
        } = self.facts.rejected.get(body).cloned().unwrap_or(Judgement {
            sub: self.ty(body),
            sup: assumed,
        });
        let [sub, sup] = [assumed, actual.clone()]
            .map(|parameter| Type::arrow(parameter, actual.clone(), Origin::Unknown));
        self.subsumed(
            Proof::new(Rule::TAbs, claim, Some(Site::Term(id)), vec![premise]),
            Judgement { sub, sup },
            self.verdict(id),
        )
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
                let claim = Claim::Typing {
                    context: context.clone(),
                    term: term.clone(),
                    ty: ty.clone(),
                };
                let inner = Proof::new(step.0, claim, Some(Site::Term(id)), step.1);
                step = (
                    Rule::TAscribe,
                    vec![self.subsumed(
                        inner,
                        Judgement {
                            sub: ty,
                            sup: ascribed.clone(),
                        },
                        self.verdict(id),
                    )],
                );
            }
            (term, ty) = (ExprKind::Ascribe(term, ascribed.clone()).into(), ascribed);
        }
        step
    }
}
