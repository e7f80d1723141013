//! The premises of terms that bind names, where those are no parts of the term: patterns, the function
//! under a `μ`, and the record of a group.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Arm, IdentId, Pattern, Rule, Site, Term, TermId};
use lamlens_types::solver::subtype::Judgement;
use lamlens_types::ty::{Origin, Type, TypeKind};

use super::Prover;
use crate::patterns::PatternProver;
use crate::{Claim, Context, Proof, or_error};

impl<'a> Prover<'a> {
    /// A term's arms, unless it is a `case` of the book's figures, whose rule has their patterns in it.
    pub(super) fn arms_to_derive(&self, id: TermId) -> &'a [Arm] {
        let (body, term) = (self.body, &self.body.terms[id]);
        let is_simple = |arm: &Arm| {
            body.patterns[arm.pattern] == Pattern::Broken || body.pattern_tree(arm).is_simple()
        };
        match term {
            Term::Case(_, arms) if arms.iter().all(is_simple) => &[],
            _ => term.arms(),
        }
    }

    /// The pattern of one of a term's arms.
    pub(super) fn pattern(&mut self, id: TermId, arm: &Arm) -> Proof {
        let facts = self.facts;
        let tried = match (&self.body.terms[id], self.ty(id).kind()) {
            (&(Term::Case(matched, _) | Term::PatternLet(matched, _)), _) => {
                let rejected = facts.rejected.get(matched).map(|judgement| &judgement.sup);
                or_error(
                    rejected
                        .or(facts.used_at.get(matched))
                        .or(facts.terms.get(matched)),
                )
            }
            (_, TypeKind::Arrow(parameter, _)) => parameter.clone(),
            _ => Type::error(),
        };
        let mut prover = PatternProver {
            body: self.body,
            facts,
            problems: self.problems,
            unmet: self.unmet.entry(id).or_default(),
            style: self.style,
            nodes_left: &mut self.nodes_left,
            work_left: &mut self.work_left,
        };
        prover.prove(arm.pattern, &tried, self.depth)
    }

    /// An item's `letrec` has no body of its own, and stands for the record of its names.
    pub(super) fn record_of_group(
        &mut self,
        id: TermId,
        names: &[IdentId],
        outer: &Context,
    ) -> Option<Proof> {
        let (group, ty, site) = (self.expr(id), self.ty(id), Some(Site::Term(id)));
        let ExprKind::LetRec { body: record, .. } = group.kind() else {
            return None;
        };
        let Some(nodes_left) = self.nodes_left.checked_sub(names.len() + 1) else {
            return Some(Proof::omitted(true, site));
        };
        self.nodes_left = nodes_left;
        let context = self.contexts.with_bound(outer.clone(), names);
        let member = |(&name, (_, variable)): (&IdentId, &(_, Expr))| {
            let ty = or_error(self.facts.idents.get(name));
            let claim = Claim::typing(&context, variable.clone(), ty);
            Proof::new(Rule::TVar, claim, Some(Site::Ident(name)), Vec::new())
        };
        let members = names.iter().zip(record.fields()?).map(member).collect();
        let claim = Claim::typing(&context, record.clone(), ty);
        Some(Proof::new(Rule::TRcd, claim, site, members))
    }

    /// `μx. t` is `fix (λx. t)`, and T-Fix needs that function at `T → T`.
    pub(super) fn function_under_mu(
        &mut self,
        id: TermId,
        binder: IdentId,
        body: TermId,
        context: &Context,
    ) -> Proof {
        let premise = self.own(body, &self.contexts.of(id, body, &[binder], context));
        let ExprKind::Mu(binding, inner) = self.expr(id).kind().clone() else {
            return premise;
        };
        let (assumed, actual) = (or_error(self.facts.idents.get(binder)), self.ty(body));
        let ty = Type::arrow(assumed.clone(), actual.clone(), Origin::Unknown);
        let claim = Claim::typing(context, ExprKind::Lambda(binding, inner).into(), ty);
        let function = Proof::new(Rule::TAbs, claim, Some(Site::Term(id)), vec![premise]);
        // A failure is shown with the types as they stood.
        let (assumed, actual) = match self.facts.rejected.get(body) {
            Some(Judgement { sub, sup }) => (sup, sub),
            None => (&assumed, &actual),
        };
        let [sub, sup] = [assumed, actual]
            .map(|parameter| Type::arrow(parameter.clone(), actual.clone(), Origin::Unknown));
        self.subsumed(function, Judgement { sub, sup }, self.verdict(id))
    }
}
