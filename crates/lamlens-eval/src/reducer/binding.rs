//! The computation rules that substitute for variables, and the sharing that call by need adds to
//! them.

use lamlens_core::expr::{Arm, Binding, Expr, ExprKind};
use lamlens_hir::{PatternTree, Rule, Strategy};

use super::Reducer;
use super::contraction::{Contraction, Effect};
use super::forms::tagged;
use super::matching::rule_of_arm;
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
        let selected = selected_member(bindings, body);
        let next = selected.map_or(body, |member| &terms[member]);
        // A copy of the group is as long as the group, so one is made only for a member that needs it.
        let mentioned = locals_in(next, &mut self.meter);
        let (mut replacements, mut bound_once) = (Vec::new(), Vec::new());
        for (member, binding) in bindings.iter().enumerate() {
            let is_bound_once = selected.is_none() && !is_lambda(&terms[member]);
            if (is_bound_once || mentioned.contains(&binding.id)) && self.meter.visit(&self.focus) {
                let recursion = self.focus.selecting(member);
                if is_bound_once {
                    bound_once.push((binding, recursion));
                } else {
                    replacements.push(Replacement::of(binding, recursion));
                }
            }
        }
        let mut result = substitute(&replacements, next, &mut self.meter);
        if let Some(member) = selected {
            if let ExprKind::Instance(_, types) = body.kind() {
                result = retyped(
                    &result,
                    &bindings[member].quantified,
                    types,
                    &mut self.meter,
                );
            }
            result = result.with_suspects(body.suspects());
        }
        for (binding, bound) in bound_once.into_iter().rev() {
            result = Expr::from(ExprKind::Let {
                binding: binding.clone().into(),
                bound,
                handler: None,
                body: result,
            });
        }
        Contraction::new(Rule::ELetRec, result)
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
        let (result, new) = self.with_shared_parts(&self.focus);
        (!new.is_empty()).then_some(Contraction::new(Rule::EShare, result).with(Effect::Share(new)))
    }
}
