//! The rules that `#rule` adds.

use std::slice::from_ref;

use lamlens_core::context::{Context, Entry};
use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_core::judgement::{Claim, Judgement, State};
use lamlens_syntax::with_stack;
use lamlens_types::ty::Type;
use rustc_hash::FxHashSet;

use crate::matching::Metavariables;
use crate::premises::Instance;
use crate::system::{AddedRule, System};
use crate::terms::{has_hole, local};
use crate::types::variable_of;
use crate::why::{Checked, Piece, Why, require};

/// The entries that a rule writes, outermost first.
fn entries(context: &Context) -> Vec<&Entry> {
    let mut entries = Vec::from_iter(context.entries());
    entries.reverse();
    entries
}

/// No binder of the term may have the id of a free variable.
fn free_locals(term: &Expr) -> FxHashSet<LocalId> {
    let (mut used, mut bound) = (FxHashSet::default(), FxHashSet::default());
    term.walk(|part| match part.kind() {
        ExprKind::Local(id) => _ = used.insert(*id),
        kind => bound.extend((0..kind.parts().len()).flat_map(|index| kind.binders_over(index))),
    });
    &used - &bound
}

impl Metavariables<'_> {
    fn learn(&mut self, pattern: &Judgement, judgement: &Judgement) -> Checked {
        // The rule's own entries are the last.
        for (ours, theirs) in pattern.context.entries().zip(judgement.context.entries()) {
            match (ours, theirs) {
                (Entry::Local(own, x, s), Entry::Local(id, _, t)) => {
                    self.names.insert(*own, x.clone());
                    self.terms.entry(x.clone()).or_insert(local(*id));
                    self.learn_type(&s.ty, &t.ty);
                }
                (Entry::TypeVariable(x), Entry::TypeVariable(y)) => {
                    self.learn_type(&variable_of(x), &variable_of(y));
                    self.learn_type(&x.bound, &y.bound);
                }
                _ => {}
            }
        }
        let (terms, types) = match (&pattern.claim, &judgement.claim) {
            (Claim::Typing(a, s), Claim::Typing(b, t)) => (vec![(a, b)], vec![(s, t)]),
            (Claim::Subtyping(a, b), Claim::Subtyping(c, d)) => (vec![], vec![(a, c), (b, d)]),
            (Claim::Kinding(a, _), Claim::Kinding(b, _)) => (vec![], vec![(a, b)]),
            (Claim::Step(a, b), Claim::Step(c, d)) => {
                (vec![(&a.term, &c.term), (&b.term, &d.term)], vec![])
            }
            _ => (vec![], vec![]),
        };
        for (ours, theirs) in terms {
            self.learn_term(ours, theirs).map_err(|(name, term)| {
                let sort = if name.starts_with('v') {
                    "a value"
                } else {
                    "a variable"
                };
                let term = Piece::Term(judgement.context.clone(), term);
                Why::new(
                    "needs {} for {}, and {} is none",
                    [sort.into(), (&name).into(), term.clone()],
                )
                .marking([term])
            })?;
        }
        for (ours, theirs) in types {
            self.learn_type(ours, theirs);
        }
        Ok(())
    }

    /// One of the rule's premises. In a step under one of the rule's binders, its variable is a free name.
    fn premise(
        &mut self,
        system: &System,
        pattern: &Judgement,
        gamma: &Context,
        stores: Option<(&State, &State)>,
    ) -> Checked<Judgement> {
        let mut premise = self.judgement(system, pattern, gamma, stores);
        for (own, spelling) in &self.spellings {
            let Some(&ExprKind::Local(id)) = self.terms.get(own).map(Expr::kind) else {
                continue;
            };
            let free = ExprKind::Plain(spelling.clone()).into();
            match &mut premise.claim {
                Claim::Step(from, to) => {
                    from.term = system.substituted(&from.term, id, &free);
                    to.term = system.substituted(&to.term, id, &free);
                }
                Claim::Typing(term, _) => {
                    let is_in_scope =
                        premise.context.scheme_of(id).is_some() || !free_locals(term).contains(&id);
                    let says =
                        "can't be used here, since its premise would have {} outside its binder";
                    require(is_in_scope, says, [spelling.into()])?;
                }
                Claim::Subtyping(..) | Claim::Kinding(..) => {}
            }
        }
        Ok(premise)
    }

    /// One of the rule's judgements, where `Γ` is `gamma` and the store is that of `stores`.
    fn judgement(
        &mut self,
        system: &System,
        pattern: &Judgement,
        gamma: &Context,
        stores: Option<(&State, &State)>,
    ) -> Judgement {
        let (mut context, mut terms, mut types) = (gamma.clone(), Vec::new(), Vec::new());
        let renamed = |ty: Type, types: &[(Type, Type)]| {
            let new = |old: &_| {
                types
                    .iter()
                    .find(|it| it.0.as_abstract().is_some_and(|own| own.id == *old))
            };
            ty.with_abstracts(|old| new(&old.id).map(|it| it.1.clone()))
        };
        for entry in entries(&pattern.context) {
            let id = context.next_id();
            context = match entry {
                Entry::Local(own, x, scheme) => {
                    self.names.insert(*own, x.clone());
                    terms.push((
                        self.terms.entry(x.clone()).or_insert(local(id)).clone(),
                        local(id),
                    ));
                    let name = self.spellings.get(x).unwrap_or(x).clone();
                    context.with(Entry::Local(
                        id,
                        name,
                        renamed(self.ty(&scheme.ty), &types).into(),
                    ))
                }
                Entry::TypeVariable(x) => {
                    let variable = Type::at_level(
                        context.len(),
                        x.parameter.clone(),
                        renamed(self.ty(&x.bound), &types),
                        0,
                    );
                    let own = self
                        .types
                        .entry(x.parameter.name.clone())
                        .or_insert(variable.clone());
                    types.push((own.clone(), variable.clone()));
                    context.with_type_variable(Some(&variable))
                }
                Entry::Environment(_, ty) => context.with(Entry::Environment(id, self.ty(ty))),
            };
        }
        let term = |this: &mut Self, pattern: &Expr| {
            let mut term = this.term(pattern);
            for (old, new) in &terms {
                if let ExprKind::Local(id) = *old.kind() {
                    term = system.substituted(&term, id, new);
                }
            }
            for (old, new) in types
                .iter()
                .filter_map(|(old, new)| Some((old.as_abstract()?, new)))
            {
                term = system.with_type(&term, old.id, new);
            }
            term
        };
        let ty = |this: &Self, pattern: &Type| renamed(this.ty(pattern), &types);
        let claim = match &pattern.claim {
            Claim::Typing(t, s) => Claim::Typing(term(self, t), ty(self, s)),
            Claim::Subtyping(s, t) => Claim::Subtyping(ty(self, s), ty(self, t)),
            Claim::Kinding(s, kind) => Claim::Kinding(ty(self, s), kind.clone()),
            Claim::Step(from, to) => {
                let (from, to) = (term(self, &from.term), term(self, &to.term));
                match stores {
                    Some((before, after)) => {
                        Claim::Step(before.with_term(from), after.with_term(to))
                    }
                    None => Claim::Step(from.into(), to.into()),
                }
            }
        };
        Judgement { context, claim }
    }
}

impl Instance<'_> {
    pub(crate) fn added_rule(&mut self, rule: &AddedRule, conclusion: &Judgement) -> Checked {
        let (system, mut known) = (self.system, Metavariables::new(self.system));
        let mut gamma = self.context;
        for _ in rule.conclusion.context.entries() {
            gamma = gamma.split().map_or(gamma, |(_, outer)| outer);
        }
        let empty = Context::default();
        let gamma_of = |index: usize| {
            if rule.have_gamma[index] {
                gamma
            } else {
                &empty
            }
        };
        let has_step = rule
            .premises
            .iter()
            .any(|it| matches!(it.claim, Claim::Step(..)));
        let stores = match &conclusion.claim {
            // Only a premise can change the store.
            Claim::Step(from, to) => Some((from, if has_step { to } else { from })),
            _ => None,
        };
        let (ancestors, context) = (self.ancestors, self.context);
        let compare = |wanted: &Judgement, written: &Judgement| {
            let takes_it = |it: &mut Instance<'_>| {
                it.premise_in("one part", wanted.context.clone(), wanted.claim.clone())
                    .map(drop)
            };
            Instance::new(system, ancestors, context, from_ref(written)).judge(&takes_it)
        };
        let concludes = |known: &mut Metavariables<'_>| {
            let wanted = known.judgement(system, &rule.conclusion, gamma_of(0), stores);
            compare(&wanted, conclusion).map_err(|why| {
                if wanted.context.len() != context.len() {
                    return Why::new(
                        "has a conclusion with another context; `Γ` in a rule stands for any",
                        [],
                    );
                }
                Why::new("would give {} here", [Piece::Judgement(wanted.clone())])
                    .marking(why.parts)
            })
        };
        known.learn(&rule.conclusion, conclusion)?;
        concludes(&mut known)?;
        if let Claim::Step(from, to) = &conclusion.claim
            && has_step
        {
            for bound in known.spellings.values() {
                self.require_apart(bound, [&from.term, &to.term])?;
            }
        }
        for (index, premise) in rule.premises.iter().enumerate() {
            // The first look says only what is known so far, and a metavariable may be there twice.
            let wanted = known.premise(system, premise, gamma_of(index + 1), stores)?;
            let taken = self.premise_in("one part", wanted.context, wanted.claim)?;
            if taken.index.is_some() {
                let at_fault = |why: Box<Why>| why.in_premise(taken.index);
                known.learn(premise, &taken.judgement).map_err(at_fault)?;
                let wanted = known.premise(system, premise, gamma_of(index + 1), stores)?;
                compare(&wanted, &taken.judgement).map_err(at_fault)?;
            }
        }
        concludes(&mut known)
    }
}

impl System {
    /// What an added rule makes of a term itself. `next` gives the steps of a part, for a premise.
    /// A metavariable that is only on the right is a `?` in the result.
    pub fn steps_by_added(
        &self,
        rule: &AddedRule,
        from: &State,
        next: &dyn Fn(&State) -> Vec<State>,
    ) -> Vec<State> {
        let Claim::Step(left, _) = &rule.conclusion.claim else {
            return Vec::new();
        };
        let mut known = Metavariables::new(self);
        let fits = known.learn_term(&left.term, &from.term).is_ok() && {
            let instance = known.term(&left.term);
            !has_hole(&instance) && self.same_terms(&instance, &from.term).is_ok()
        };
        if fits {
            // A metavariable must not carry a variable out from under its binder.
            let (mut results, free) = (
                self.after_premises(rule, 0, known, from, next),
                free_locals(&from.term),
            );
            results.retain(|to| free_locals(&to.term).is_subset(&free));
            results
        } else {
            Vec::new()
        }
    }

    fn after_premises(
        &self,
        rule: &AddedRule,
        done: usize,
        mut known: Metavariables<'_>,
        from: &State,
        next: &dyn Fn(&State) -> Vec<State>,
    ) -> Vec<State> {
        let claim = &rule.premises.get(done).unwrap_or(&rule.conclusion).claim;
        let Claim::Step(left, right) = claim else {
            return Vec::new();
        };
        if done == rule.premises.len() {
            return vec![from.with_term(known.term(&right.term))];
        }
        let mut results = Vec::new();
        for to in with_stack(|| next(&from.with_term(known.term(&left.term)))) {
            let mut known = known.clone();
            if known.learn_term(&right.term, &to.term).is_ok()
                && self.same_terms(&known.term(&right.term), &to.term).is_ok()
            {
                results.extend(self.after_premises(rule, done + 1, known, &to, next));
            }
        }
        results
    }
}
