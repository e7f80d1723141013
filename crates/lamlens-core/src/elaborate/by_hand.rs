//! The judgements and states of `#steps`, `#prove` and `#rule`. In a rule, a metavariable is a plain name or
//! a base type, and `[x ↦ v]t` is a marked `let`.

use std::mem;

use la_arena::ArenaMap;
use lamlens_hir::{
    Body, ByHand, TermId, Work, WrittenEntry, WrittenJudgement, WrittenNode, WrittenState,
    cell_named,
};
use lamlens_syntax::with_stack;
use lamlens_types::check::Facts;
use lamlens_types::ty::{Scheme, TypeKind};

use super::Elaboration;
use crate::context::{Context, Entry};
use crate::expr::Expr;
use crate::judgement::{Claim, Judgement, State};

#[derive(Default)]
pub struct Written {
    /// One for each node of a tree.
    pub judgements: Vec<Option<Judgement>>,
    /// The first of a chain, and then one for each link.
    pub states: Vec<Option<State>>,
    pub terms: ArenaMap<TermId, Expr>,
}

pub fn elaborate_by_hand(body: &Body, facts: &Facts, by_hand: &ByHand) -> Written {
    let mut elaboration = Elaboration {
        parts: Some(ArenaMap::default()),
        ..Elaboration::new(body, facts)
    };
    let mut written = Written::default();
    match &by_hand.work {
        Work::Steps(first, links) => {
            let states = [first].into_iter().chain(links.iter().map(|link| &link.to));
            let states = states.map(|state| state.as_ref().map(|it| elaboration.state(it)));
            written.states = states.collect();
        }
        Work::Prove(nodes) | Work::Rule(nodes) if !nodes.is_empty() => {
            elaboration.node(nodes, 0, &Context::default(), &mut written.judgements);
        }
        Work::Prove(_) | Work::Rule(_) => {}
    }
    written.terms = elaboration.parts.unwrap_or_default();
    written
}

impl Elaboration<'_> {
    fn state(&mut self, state: &WrittenState) -> State {
        let is_rule = (self.body.item.by_hand()).is_some_and(|it| matches!(it.work, Work::Rule(_)));
        self.has_cells = !is_rule;
        let term = self.term(state.term);
        let cells = state.store.iter().filter_map(|&(cell, content)| {
            Some((cell_named(self.body.name(cell))?, self.term(content)))
        });
        let store = cells.collect();
        self.has_cells = false;
        State { term, store }
    }

    /// Adds the judgements of a node and of all above it, in the order of the nodes.
    fn node(
        &mut self,
        nodes: &[WrittenNode],
        index: usize,
        gamma: &Context,
        judgements: &mut Vec<Option<Judgement>>,
    ) {
        let node = &nodes[index];
        let is_environment = |it: &WrittenEntry| matches!(it, WrittenEntry::Environment(_));
        let hides_locals =
            !node.context.inherits || node.context.entries.iter().any(is_environment);
        let (environment, count) = (self.environment, self.locals.len());
        let hidden = hides_locals.then(|| mem::take(&mut self.locals));
        let mut context = gamma.clone();
        if !node.context.inherits {
            (context, self.environment) = (Context::default(), None);
        }
        for entry in &node.context.entries {
            context = self.with_entry(context, entry);
        }
        let claim = node.judgement.as_ref().map(|it| self.claim(it));
        judgements.push(claim.map(|claim| Judgement {
            context: context.clone(),
            claim,
        }));
        for &premise in &node.premises {
            with_stack(|| self.node(nodes, premise, &context, judgements));
        }
        self.environment = environment;
        match hidden {
            Some(locals) => self.locals = locals,
            None => self.locals.truncate(count),
        }
    }

    fn with_entry(&mut self, context: Context, entry: &WrittenEntry) -> Context {
        let id = context.next_id();
        match *entry {
            WrittenEntry::Term { name, .. } if self.body.name(name) == "_" => context,
            WrittenEntry::Term {
                name,
                ref quantified,
                ty,
            } => {
                let variables = quantified
                    .iter()
                    .filter_map(|&it| match self.ty(it).kind() {
                        TypeKind::Variable(variable) => Some(variable.clone()),
                        _ => None,
                    });
                let mut variables = Vec::from_iter(variables);
                variables.sort_by_key(|variable| variable.id);
                let scheme = Scheme::new(variables, self.ty(ty));
                self.entries.insert(name, id);
                self.locals.push(name);
                context.with(Entry::Local(id, self.body.name(name).clone(), scheme))
            }
            WrittenEntry::Type(ref binder) => {
                context.with_type_variable(self.facts.idents.get(binder.name))
            }
            WrittenEntry::Environment(ty) => {
                (self.locals, self.environment) = (Vec::new(), Some((id, None)));
                context.with(Entry::Environment(id, self.ty(ty)))
            }
        }
    }

    fn claim(&mut self, judgement: &WrittenJudgement) -> Claim {
        match *judgement {
            WrittenJudgement::Typing(term, ty) => Claim::Typing(self.term(term), self.ty(ty)),
            WrittenJudgement::Subtyping(sub, sup) => Claim::Subtyping(self.ty(sub), self.ty(sup)),
            WrittenJudgement::Kinding(ty, ref kind) => Claim::Kinding(self.ty(ty), kind.clone()),
            WrittenJudgement::Step(ref from, ref to) => {
                Claim::Step(self.state(from), self.state(to))
            }
        }
    }
}
