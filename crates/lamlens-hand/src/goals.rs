//! What may be written after a `by`, and which premises it then needs.

use lamlens_core::judgement::{Claim, Judgement};
use lamlens_hir::{Body, Rule, WrittenNode};
use lamlens_kernel::{Ancestors, Named, System, goals, goals_besides};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Type, TypeKind};
use rustc_hash::FxHashSet;

use crate::successors::added_steps;

/// For trying one rule on one goal.
const FUEL_PER_RULE: u64 = 100_000;

/// The rules whose conclusion fits a node's judgement, each with the premises that it needs.
pub fn applicable_rules<'s>(
    system: &'s System,
    body: &Body,
    judgements: &[Option<Judgement>],
    index: usize,
) -> Vec<(Named<'s>, Vec<Judgement>)> {
    let added = system.added.iter().filter(|it| !it.has_error);
    let own = Rule::ALL.iter().map(|it| it.name());
    let mut names = Vec::from_iter(added.map(|it| it.name.as_str()).chain(own));
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(*name));
    let tree = Tree::new(system, body, judgements);
    let found = tree.at(0, index, Ancestors::default(), &|ancestors, judgement| {
        let applied = names.iter().filter_map(|name| {
            system.refuel(FUEL_PER_RULE);
            let rule = system.rule(name)?;
            let premises = goals(system, ancestors, rule, judgement)?;
            // With no redex to reduce, S-Eq would only repeat its goal.
            let is_circular = matches!(rule, Named::Own(_, Rule::SEq)) && !has_redex(judgement);
            (system.fuel() > 0 && !is_circular).then_some((rule, premises))
        });
        Some(applied.collect())
    });
    found.unwrap_or_default()
}

fn has_redex(judgement: &Judgement) -> bool {
    let is_applied = |ty: &Type| matches!(ty.expanded().kind(), TypeKind::Apply(..));
    matches!(&judgement.claim, Claim::Subtyping(sub, sup) if is_applied(sub) || is_applied(sup))
}

/// The premises that a rule needs at a node, besides those that are written. `None` if those don't fit it.
pub fn lacking_premises(
    system: &System,
    body: &Body,
    judgements: &[Option<Judgement>],
    index: usize,
    rule: Named<'_>,
) -> Option<Vec<Judgement>> {
    let tree = Tree::new(system, body, judgements);
    let written = tree.nodes.get(index)?.premises.iter().map(|&premise| {
        let is_whole = !tree.nodes[premise].has_syntax_error;
        judgements.get(premise)?.clone().filter(|_| is_whole)
    });
    let written: Vec<Judgement> = written.collect::<Option<_>>()?;
    tree.at(0, index, Ancestors::default(), &|ancestors, judgement| {
        goals_besides(&written, system, ancestors, rule, judgement).filter(|_| system.fuel() > 0)
    })
}

/// The rules that can do the work of a link of `#steps`, which a congruence rule never does.
pub fn step_rules(system: &System) -> Vec<Named<'_>> {
    let does_work = |rule: &&Rule| match **rule {
        Rule::EAppAbs => true,
        Rule::Eta => system.has(Rule::Eta),
        // By hand there is no sharing, and a definition unfolds with `=`.
        Rule::ENeed | Rule::EShare | Rule::EDef => false,
        rule => {
            !system.settings.is_blackboard()
                && rule.name().starts_with("E-")
                && !rule.card().premises.iter().any(|it| it.contains('⟶'))
        }
    };
    let own = Rule::ALL.iter().filter(does_work);
    let own = own.filter_map(|rule| system.rule(rule.name()));
    let unhidden = own.filter(|named| matches!(named, Named::Own(..)));
    let added = added_steps(system).map(Named::Added);
    added.chain(unhidden).collect()
}

struct Tree<'t> {
    system: &'t System,
    body: &'t Body,
    nodes: &'t [WrittenNode],
    judgements: &'t [Option<Judgement>],
}

impl<'t> Tree<'t> {
    fn new(system: &'t System, body: &'t Body, judgements: &'t [Option<Judgement>]) -> Self {
        Tree {
            system,
            body,
            nodes: body.item.by_hand().map_or(&[], |it| it.nodes()),
            judgements,
        }
    }

    /// Goes up from the node `from` to the node `to`, and asks about that one.
    fn at<T>(
        &self,
        from: usize,
        to: usize,
        ancestors: Ancestors<'_>,
        ask: &dyn Fn(Ancestors<'_>, &Judgement) -> Option<T>,
    ) -> Option<T> {
        let (system, node) = (self.system, self.nodes.get(from)?);
        let judgement = self.judgements.get(from)?.as_ref();
        system.refuel(FUEL_PER_RULE);
        if from == to {
            return ask(ancestors, judgement.filter(|_| !node.has_syntax_error)?);
        }
        let next = node.premise_toward(to)?;
        let rule = node.rule.and_then(|it| system.rule(self.body.name(it)));
        let go_on = |ancestors: Ancestors<'_>| with_stack(|| self.at(next, to, ancestors, ask));
        match judgement.zip(self.judgements[next].as_ref()) {
            Some((conclusion, premise)) => {
                ancestors.above(system, (conclusion, rule), premise, go_on)
            }
            None => go_on(Ancestors::default()),
        }
    }
}
