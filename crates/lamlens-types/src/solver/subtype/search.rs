//! The search for a proof: what it assumes on the way, what it undoes, and what it reports when it fails.

use indexmap::IndexMap;
use lamlens_hir::{Rule, Switch, Switches};
use lamlens_syntax::with_stack;
use rustc_hash::FxBuildHasher;

use super::{Failure, Judgement, Part, Premises, Reason, Relation, Step};
use crate::solver::{Memo, Solver, Subject};
use crate::ty::{Origin, Type, TypeKind};
use crate::work::COST_OF_RULE;

/// Keyed by the addresses of the two sides, in the order of proof. Holding the types keeps their
/// addresses their own.
pub(crate) type Proved = IndexMap<(usize, usize, Relation), Judgement, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    /// Can a term of the one type be used at the other? Without T-Sub, only if they are equivalent.
    Subsumption,
    Subtyping,
}

impl Solver<'_> {
    /// What tells a judgement from all others, if it may be met again: as a part that is shared, or by
    /// unfolding.
    pub(crate) fn key(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Option<(usize, usize, Relation)> {
        let (sub, sup) = (self.follow(sub), self.follow(sup));
        let (sub, sup) = (sub.expanded(), sup.expanded());
        let may_grow =
            |ty: &Type| matches!(ty.kind(), TypeKind::Recursive(..) | TypeKind::Apply(..));
        let key = (sub.address(), sup.address(), relation);
        (sub.is_large() || may_grow(sub) || may_grow(sup)).then_some(key)
    }

    /// Subtyping is coinductive: a judgement is assumed while its premises are proved. If one of
    /// them fails, the [`attempt`](Self::attempt) around this drops all that was assumed since.
    ///
    /// A failure's steps are collected innermost first.
    fn prove(&mut self, sub: &Type, sup: &Type, relation: Relation) -> Result<(), Box<Failure>> {
        if !self.spend(COST_OF_RULE) || sub.is_same_name(sup) {
            return Ok(());
        }
        let key = self.key(sub, sup, relation);
        if key.is_some_and(|key| self.proved.contains_key(&key)) {
            return Ok(());
        }
        let judgement = || Judgement::new(sub, sup);
        if let Some(key) = key {
            self.spend(COST_OF_RULE);
            let [sub, sup] = [sub, sup].map(|ty| self.follow(ty).into_owned());
            self.proved.insert(key, Judgement { sub, sup });
        }
        let (rule, proved) = match self.rule(sub, sup, relation) {
            Ok((Rule::SRef, premises)) => (Rule::SRef, self.prove_invariant(premises)),
            Ok((rule, premises)) => (
                rule,
                self.prove_all(premises, self.relation_of_premises(rule, relation)),
            ),
            Err(reason) => {
                let fixed = [sup, sub]
                    .into_iter()
                    .filter_map(|ty| self.fixed(ty))
                    .collect();
                return Err(Box::new(Failure {
                    steps: Vec::new(),
                    leaf: judgement(),
                    reason,
                    fixed,
                    ungeneralised: [sup, sub].into_iter().find_map(|ty| self.ungeneralised(ty)),
                    needs_equality: relation == Relation::Equivalent,
                    missing_rules: Switches::NONE,
                    has_seed: false,
                }));
            }
        };
        proved.map_err(|(part, mut failure)| {
            failure.steps.push(Step {
                judgement: judgement(),
                rule,
                part,
                needs_equality: relation == Relation::Equivalent,
            });
            failure
                .fixed
                .extend([sup, sub].into_iter().filter_map(|ty| self.fixed(ty)));
            failure
        })
    }

    fn prove_all(
        &mut self,
        premises: Premises,
        relation: Relation,
    ) -> Result<(), (Part, Box<Failure>)> {
        premises.into_iter().try_for_each(|(part, sub, sup)| {
            let relation = relation.at(&part);
            with_stack(|| self.prove(&sub, &sup, relation)).map_err(|failure| (part, failure))
        })
    }

    /// S-Ref. Proving both premises at each of n nested `Ref`s would take 2ⁿ steps, so they are
    /// proved as one equivalence. They are told apart only to explain a failure, and only at the
    /// innermost `Ref` on its path.
    fn prove_invariant(&mut self, premises: Premises) -> Result<(), (Part, Box<Failure>)> {
        let (_, sub, sup) = &premises[0];
        let is_at_ref = |step: &Step| step.rule == Rule::SRef;
        let explained_further_in = self.attempt(|solver| {
            match with_stack(|| solver.prove(sub, sup, Relation::Equivalent)) {
                Err(failure) if !failure.steps.iter().rev().any(is_at_ref) => Err(()),
                outcome => Ok(outcome.map_err(|failure| (Part::Read, failure))),
            }
        });
        explained_further_in.unwrap_or_else(|()| self.prove_all(premises, Relation::Subtype))
    }

    /// Without S-Arrow or S-RcdDepth, the parts of arrows or records must be equal.
    pub(crate) fn relation_of_premises(&self, rule: Rule, relation: Relation) -> Relation {
        match rule {
            Rule::SArrow | Rule::SUnsoundArrow if self.without.has(Switch::Arrow) => {
                Relation::Equivalent
            }
            Rule::SRcd if self.without.has(Switch::RecordDepth) => Relation::Equivalent,
            _ => relation,
        }
    }

    pub(crate) fn subsumption(&self) -> Relation {
        if self.without.has(Switch::Sub) {
            Relation::Equivalent
        } else {
            Relation::Subtype
        }
    }

    pub(crate) fn holds(&mut self, sub: &Type, sup: &Type, relation: Relation) -> bool {
        self.attempt(|solver| solver.prove(sub, sup, relation))
            .is_ok()
    }

    /// As [`holds`](Self::holds), but nothing is solved.
    pub(crate) fn would_hold(&mut self, sub: &Type, sup: &Type, relation: Relation) -> bool {
        self.tentatively(|solver| with_stack(|| solver.prove(sub, sup, relation)).is_ok())
    }

    /// As [`holds`](Self::holds), but a search that was cut short counts as no.
    pub(crate) fn surely_holds(&mut self, sub: &Type, sup: &Type, relation: Relation) -> bool {
        self.holds(sub, sup, relation) && !self.is_exhausted() && self.not_contractive.is_none()
    }

    /// Whether `sub <: sup` fails by taking a variable that has no bound out of its scope.
    pub(crate) fn would_escape(&mut self, sub: &Type, sup: &Type) -> bool {
        if self.newest_local == 0 || !sub.has_variables() && !sup.has_variables() {
            return false;
        }
        match self.tentatively(|solver| solver.prove(sub, sup, Relation::Subtype)) {
            Err(ref failure) if let Reason::Escapes { variable, .. } = &failure.reason => {
                self.useful_promotion(variable).is_none()
            }
            _ => false,
        }
    }

    /// Makes `sub <: sup` hold if it can. If not, nothing is solved.
    ///
    /// A join asks again about each pair of parts on its way down, so the failures met on the way
    /// are remembered.
    pub fn try_subtype(&mut self, sub: &Type, sup: &Type) -> bool {
        if self
            .known_failures
            .contains_key(&(sub.address(), sup.address()))
        {
            return false;
        }
        let Err(failure) = self.attempt(|solver| solver.prove(sub, sup, Relation::Subtype)) else {
            return true;
        };
        for Step {
            judgement,
            needs_equality,
            ..
        } in failure.steps
        {
            let Judgement { sub, sup } = &judgement;
            if !needs_equality && !sub.has_variables() && !sup.has_variables() {
                self.known_failures
                    .insert((sub.address(), sup.address()), judgement);
            }
        }
        false
    }

    fn relation_for(&self, question: Question) -> Relation {
        match question {
            Question::Subsumption => self.subsumption(),
            Question::Subtyping => Relation::Subtype,
        }
    }

    /// As [`try_subtype`](Self::try_subtype), with the types as they stood when it failed.
    pub(crate) fn decide(
        &mut self,
        sub: &Type,
        sup: &Type,
        question: Question,
    ) -> Result<(), Box<Failure>> {
        let relation = self.relation_for(question);
        let (mut variables_made, proved) = (0, self.proved.len());
        let outcome = self.attempt(|solver| {
            solver.prove(sub, sup, relation).map_err(|mut failure| {
                if question == Question::Subsumption && (sub.has_variables() || sup.has_variables())
                {
                    solver.proved.truncate(proved);
                    failure.has_seed = solver.seed_after(&failure);
                }
                variables_made = solver.table.len();
                failure.steps.reverse();
                let memo = &mut Memo::default();
                for ty in failure.types() {
                    let followed = solver.follow(ty).into_owned();
                    *ty = solver.solved_parts(&followed, memo);
                }
                failure
            })
        });
        // The failure may show variables that were undone with it, so their ids must not go to
        // others.
        while self.table.len() < variables_made {
            self.unknown(Subject::Other, Origin::Unknown);
        }
        outcome.map_err(|mut failure| {
            failure.missing_rules = self.missing_rules(sub, sup, question);
            failure
        })
    }

    /// The switched-off rules that a failure is due to: few enough that each is needed.
    fn missing_rules(&mut self, sub: &Type, sup: &Type, question: Question) -> Switches {
        let (all_off, without) = (self.without, self.without.intersection(Switches::SUBTYPING));
        let others = all_off.difference(without);
        let would_hold = |solver: &mut Self, fewer: Switches| {
            // What was proved under one set of rules may not hold under another.
            solver.proved.clear();
            solver.without = fewer.union(others);
            let relation = solver.relation_for(question);
            let holds = solver.would_hold(sub, sup, relation);
            solver.without = all_off;
            holds
        };
        if without == Switches::NONE || !would_hold(self, Switches::NONE) {
            return Switches::NONE;
        }
        let mut still_off = Switches::NONE;
        for switch in without.iter() {
            if would_hold(self, still_off.with(switch)) {
                still_off = still_off.with(switch);
            }
        }
        without.difference(still_off)
    }
}
