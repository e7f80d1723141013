//! The computation rules that substitute for variables, and the sharing that call by need adds to
//! them.

use lamlens_core::expr::{Arm, Binding, Expr, ExprKind};
use lamlens_hir::{PatternTree, Rule, Strategy};
use rustc_hash::FxHashSet;

use super::Reducer;
use super::contraction::{Contraction, Effect};
use super::forms::tagged;
use super::matching::rule_of_arm;
use super::recursion::Recursion;
use super::substitute::{Replacement, locals_in, retyped, substitute};
use crate::group::{is_lambda, selected_member};

impl Reducer<'_> {
    /// `[x ↦ argument] body`, for each `x` at once. By need, an argument with work left in it is put
    /// aside, and its name substituted.
    pub(super) fn bind<'e>(
        &mut self,
        rule: Rule,
        arguments: impl IntoIterator<Item = (&'e Binding, &'e Expr)>,
        body: &Expr,
    ) -> Contraction {
        let mut shared = Vec::new();
        let replacements: smallvec::SmallVec<[_; 2]> = (arguments.into_iter())
            .map(|(binding, argument)| Replacement::of(binding, self.shared(argument, &mut shared)))
            .collect();
        let result = substitute(&replacements, body, &mut self.meter);
        Contraction::new(rule, result).with(Effect::Share(shared))
    }

    /// E-AppAbs or E-LetV, with a pattern.
    pub(super) fn bind_pattern(
        &mut self,
        rule: Rule,
        arm: &Arm,
        subject: &Expr,
    ) -> Option<Contraction> {
        let (_, matched) = self.first_match(subject, std::slice::from_ref(arm)).ok()?;
        Some(self.bind(rule, arm.bindings.iter().zip(&matched), &arm.body))
    }

    pub(super) fn case(&mut self, scrutinee: &Expr, arms: &[Arm]) -> Option<Contraction> {
        let (arm, matched) = self.first_match(scrutinee, arms).ok()?;
        let rule = rule_of_arm(&arm.pattern);
        // To the book's rules the `_` of `<l=_>` is a variable, as that of `λ_` is, and so it is shared.
        if let PatternTree::Variant(_, _, payload) = &*arm.pattern
            && **payload == PatternTree::Wildcard
            && arm.pattern.is_simple()
        {
            let mut shared = Vec::new();
            self.shared(tagged(scrutinee)?.1, &mut shared);
            return Some(Contraction::new(rule, arm.body.clone()).with(Effect::Share(shared)));
        }
        Some(self.bind(rule, arm.bindings.iter().zip(&matched), &arm.body))
    }

    /// E-FixBeta: the body, with the whole recursion for its variable.
    pub(super) fn unroll(&mut self, binding: &Binding, body: &Expr) -> Contraction {
        let recursion = Replacement::new(binding.id, self.focus.clone());
        let result = substitute(&[recursion], body, &mut self.meter);
        Contraction::new(Rule::EFixBeta, result)
    }

    /// E-LetRec, on the group in focus.
    pub(super) fn unroll_group(
        &mut self,
        bindings: &[Binding],
        terms: &[Expr],
        body: &Expr,
    ) -> Contraction {
        let Some(member) = selected_member(bindings, terms, body) else {
            return Contraction::new(Rule::ELetRec, self.run_members(bindings, terms, body));
        };
        let mentioned = locals_in(&terms[member], &mut self.meter);
        let copies = self.copies(bindings, |member| mentioned.contains(&bindings[member].id));
        let copies = Vec::from_iter(copies.into_iter().flatten());
        let mut result = substitute(&copies, &terms[member], &mut self.meter);
        if let ExprKind::Instance(_, types) = body.kind() {
            let quantified = &bindings[member].quantified;
            result = retyped(&result, quantified, types, &mut self.meter);
        }
        Contraction::new(Rule::ELetRec, result.with_suspects(body.suspects()))
    }

    /// The body of the group in focus, under a `let` for each member that is no λ.
    fn run_members(&mut self, bindings: &[Binding], terms: &[Expr], body: &Expr) -> Expr {
        let to_run = Vec::from_iter(
            bindings
                .iter()
                .zip(terms)
                .filter(|(_, term)| !is_lambda(term)),
        );
        let in_body = locals_in(body, &mut self.meter);
        let in_members: FxHashSet<_> = (to_run.iter())
            .flat_map(|(_, term)| locals_in(term, &mut self.meter))
            .collect();
        let copies = self.copies(bindings, |member| {
            let id = &bindings[member].id;
            in_members.contains(id) || is_lambda(&terms[member]) && in_body.contains(id)
        });
        let of_lambdas = (copies.iter().zip(terms))
            .filter_map(|(copy, term)| copy.clone().filter(|_| is_lambda(term)));
        let mut result = substitute(&Vec::from_iter(of_lambdas), body, &mut self.meter);
        let copies = Vec::from_iter(copies.into_iter().flatten());
        for (binding, term) in to_run.into_iter().rev() {
            result = Expr::from(ExprKind::Let {
                binding: binding.clone().into(),
                bound: substitute(&copies, term, &mut self.meter),
                handler: None,
                body: result,
            });
        }
        result
    }

    /// What each name of the group in focus stands for. A copy is as long as the group, so one is made only
    /// for a member that needs it.
    fn copies<'e>(
        &mut self,
        bindings: &'e [Binding],
        is_needed: impl Fn(usize) -> bool,
    ) -> Vec<Option<Replacement<'e>>> {
        let (group, meter) = (&self.focus, &mut self.meter);
        let recursion = Recursion::of(group, meter);
        let copy = |(member, binding)| {
            (is_needed(member) && meter.visit(group))
                .then(|| Replacement::of(binding, recursion.member(member)))
        };
        bindings.iter().enumerate().map(copy).collect()
    }

    fn shared(&self, term: &Expr, new: &mut Vec<Expr>) -> Expr {
        if self.world.strategy != Strategy::Need
            || term.is_value()
            || matches!(term.kind(), ExprKind::Shared(_))
        {
            return term.clone();
        }
        new.push(term.clone().sealed());
        ExprKind::Shared(self.world.shared.len() + new.len() - 1).into()
    }

    pub(super) fn with_shared_parts(&self, data: &Expr) -> (Expr, Vec<Expr>) {
        let mut new = Vec::new();
        if data.is_value() {
            return (data.clone(), new);
        }
        (data.map(|_, part| self.shared(part, &mut new)), new)
    }

    /// E-Share: puts aside the parts of the record or variant in focus that have work left in them.
    pub(super) fn share_parts(&self) -> Option<Contraction> {
        // There, what is not a value is a free variable with its arguments, which are never needed.
        if self.world.is_blackboard {
            return None;
        }
        let (result, new) = self.with_shared_parts(&self.focus);
        (!new.is_empty()).then_some(Contraction::new(Rule::EShare, result).with(Effect::Share(new)))
    }
}
