//! Algorithmic subtyping, as in TAPL chapters 15, 16, 21, 28 and 31, solving unknowns as it meets them.
//!
//! [`Solver::rule`] has one arm for each rule. Checking, the path to a failure and the derivation
//! shown on hover all come from it.

use std::borrow::Cow;

use indexmap::IndexMap;
use lamlens_hir::Name;
use lamlens_hir::settings::{Switch, Switches};
use lamlens_hir::term::{Cell, Quantifier};
use lamlens_syntax::with_stack;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::rows::{Claims, claim};
use super::{Fixed, Memo, Solver, Subject, Unsolvable};
use crate::ty::{Field, Origin, Type, TypeKind, Variable};
use crate::work::COST_OF_RULE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Refl,
    Top,
    Bot,
    Arrow,
    Record,
    Variant,
    Ref,
    Source,
    Sink,
    RefSource,
    RefSink,
    Eq,
    TVar,
    All,
    Some,
    Abs,
    App,
    UnfoldLeft,
    UnfoldRight,
    Amber,
    Assumption,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Refl => "S-Refl",
            Rule::Top => "S-Top",
            Rule::Bot => "S-Bot",
            Rule::Arrow => "S-Arrow",
            Rule::Record => "S-Rcd",
            Rule::Variant => "S-Variant",
            Rule::Ref => "S-Ref",
            Rule::Source => "S-Source",
            Rule::Sink => "S-Sink",
            Rule::RefSource => "S-RefSource",
            Rule::RefSink => "S-RefSink",
            Rule::Eq => "S-Eq",
            Rule::TVar => "S-TVar",
            Rule::All => "S-All",
            Rule::Some => "S-Some",
            Rule::Abs => "S-Abs",
            Rule::App => "S-App",
            Rule::UnfoldLeft => "S-UnfoldL",
            Rule::UnfoldRight => "S-UnfoldR",
            Rule::Amber => "S-Amber",
            Rule::Assumption => "S-Assumption",
        }
    }
}

/// Which part of two types a premise is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Parameter,
    Result,
    /// A label, and where the subtype got it.
    Field(Name, Origin),
    Case(Name),
    /// What is read from a cell.
    Read,
    /// What is written to a cell.
    Written,
    /// The bound of a quantifier's variable.
    Bound,
    /// What is under a binder.
    Body,
    /// The two sides of a type application.
    Operator,
    Argument,
    /// The whole types again: with their operators applied, with a `μ` unfolded, or with the
    /// subtype's variable promoted to its bound.
    Reduct,
    Unfolding,
    Promotion,
}

impl Part {
    /// Whether the premise is about the whole types, and not a part of each.
    pub fn is_whole(&self) -> bool {
        matches!(self, Part::Reduct | Part::Unfolding | Part::Promotion)
    }
    /// Whether the premise has the supertype's part on the left.
    pub fn flips(&self) -> bool {
        matches!(self, Part::Parameter | Part::Written)
    }
}

/// `sub <: sup`
#[derive(Clone, Debug)]
pub struct Judgement {
    pub sub: Type,
    pub sup: Type,
}

/// Why no rule gives a judgement.
#[derive(Clone, Debug)]
pub enum Reason {
    Unrelated,
    MissingFields(Vec<Field>),
    /// The subtype is a variant with a label that the supertype lacks.
    ExtraCase(Field),
    /// The supertype is open, so these fields can't be forgotten.
    ExtraFields(Vec<Field>),
    DifferentTails,
    /// The two binders' variables have different kinds.
    DifferentKinds,
    /// The unknown would have to be this type, in which `variable` is out of its scope.
    Escapes {
        unknown: Type,
        solution: Type,
        variable: Type,
    },
    /// The unknown would have to be this type, which contains it.
    Infinite {
        unknown: Type,
        solution: Type,
    },
}

/// One step on the way down to a failure.
#[derive(Clone, Debug)]
pub struct Step {
    pub judgement: Judgement,
    pub rule: Rule,
    pub part: Part,
    /// It had to be an equality.
    pub needs_equality: bool,
}

#[derive(Clone, Debug)]
pub struct Failure {
    /// From the two whole types inwards.
    pub steps: Vec<Step>,
    pub leaf: Judgement,
    pub reason: Reason,
    /// The solved unknowns that were passed on the way, innermost first.
    pub fixed: Vec<Fixed>,
    /// The leaf had to be an equality.
    pub needs_equality: bool,
    /// With these rules switched back on, it would have held.
    pub missing_rules: Switches,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Subtype,
    /// Each a subtype of the other, decided in one pass.
    Equivalent,
}

impl Relation {
    /// Bounds, and the parts of an application, must be equivalent even within a subtyping.
    pub(super) fn at(self, part: &Part) -> Relation {
        match part {
            Part::Bound | Part::Operator | Part::Argument => Relation::Equivalent,
            _ => self,
        }
    }
}

/// Keyed by the addresses of the two sides, in the order of proof. Holding the types keeps their
/// addresses their own.
pub(super) type Proved = IndexMap<(usize, usize, Relation), Judgement, FxBuildHasher>;

pub(super) type Premises = SmallVec<[(Part, Type, Type); 2]>;

impl Solver<'_> {
    /// The rule that fits `sub <: sup`, and its premises.
    pub(super) fn rule(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Result<(Rule, Premises), Reason> {
        let (s, t) = (self.reduced(sub), self.reduced(sup));
        let loosely = relation == Relation::Subtype;
        let axiom = |rule: Rule| Ok((rule, Premises::new()));
        let again = |rule: Rule, part: Part, s: &Type, t: &Type| {
            Ok((rule, smallvec![(part, s.clone(), t.clone())]))
        };
        let read = |s: &Type, t: &Type| (Part::Read, s.clone(), t.clone());
        let written = |s: &Type, t: &Type| (Part::Written, t.clone(), s.clone());
        match (s.kind(), t.kind()) {
            _ if s.address() == t.address() || is_same_name(&s, &t) => axiom(Rule::Refl),
            (_, TypeKind::Top) if loosely && !self.without.has(Switch::Top) => axiom(Rule::Top),
            (TypeKind::Bot, _) if loosely => axiom(Rule::Bot),
            (TypeKind::Error, _) | (_, TypeKind::Error) => {
                self.poison(&s);
                self.poison(&t);
                axiom(Rule::Refl)
            }
            (TypeKind::Variable(_), _)
                if loosely && self.as_unknown(&s).is_some() && self.is_written_record(sup) =>
            {
                self.records(&s, sup, relation)
            }
            _ if let Some(unknown) = self.can_become(&s, &t) => {
                self.become_type(unknown, &s, sup).and(axiom(Rule::Refl))
            }
            _ if let Some(unknown) = self.can_become(&t, &s) => {
                self.become_type(unknown, &t, sub).and(axiom(Rule::Refl))
            }
            // `List Nat <: List Nat` needs no look inside `List`.
            _ if is_same_name(sub, sup) => axiom(Rule::Refl),
            _ if let Some(unfolded) = self.equal_unfolding(sub) => {
                again(Rule::UnfoldLeft, Part::Unfolding, &unfolded, sup)
            }
            _ if let Some(unfolded) = self.equal_unfolding(sup) => {
                again(Rule::UnfoldRight, Part::Unfolding, sub, &unfolded)
            }
            _ if self.is_redex(sub, &s) || self.is_redex(sup, &t) => {
                again(Rule::Eq, Part::Reduct, &s, &t)
            }
            (TypeKind::Arrow(s1, s2), TypeKind::Arrow(t1, t2)) => Ok((
                Rule::Arrow,
                smallvec![
                    (Part::Parameter, t1.clone(), s1.clone()),
                    (Part::Result, s2.clone(), t2.clone())
                ],
            )),
            _ if is_record(&s) && is_record(&t) => self.records(&s, &t, relation),
            (TypeKind::Variant(cases), TypeKind::Variant(allowed)) => {
                self.variants(cases, allowed, relation)
            }
            (TypeKind::Cell(from, s), TypeKind::Cell(to, t)) => match (from, to) {
                (Cell::Ref, Cell::Ref) => Ok((Rule::Ref, smallvec![read(s, t), written(s, t)])),
                (Cell::Source, Cell::Source) => Ok((Rule::Source, smallvec![read(s, t)])),
                (Cell::Sink, Cell::Sink) => Ok((Rule::Sink, smallvec![written(s, t)])),
                (Cell::Ref, Cell::Source) if loosely => {
                    Ok((Rule::RefSource, smallvec![read(s, t)]))
                }
                (Cell::Ref, Cell::Sink) if loosely => Ok((Rule::RefSink, smallvec![written(s, t)])),
                _ => Err(Reason::Unrelated),
            },
            // S-All and S-Some, by the kernel rule: the bounds must be equivalent.
            (
                TypeKind::Quantified(quantifier, x, s1, s2),
                TypeKind::Quantified(other, y, t1, t2),
            ) if quantifier == other => {
                if x.kind != y.kind {
                    return Err(Reason::DifferentKinds);
                }
                let variable = self.fresh(x, Some(s1), s.origin());
                let rule = if *quantifier == Quantifier::All {
                    Rule::All
                } else {
                    Rule::Some
                };
                let mut premises = smallvec![self.bodies(s2, t2, &variable)];
                if !(s1.is_top() && t1.is_top()) {
                    Premises::insert(&mut premises, 0, (Part::Bound, s1.clone(), t1.clone()));
                }
                Ok((rule, premises))
            }
            (TypeKind::Operator(x, s2), TypeKind::Operator(_, t2)) => {
                let variable = self.fresh(x, None, s.origin());
                Ok((Rule::Abs, smallvec![self.bodies(s2, t2, &variable)]))
            }
            // S-Amber, for iso-recursive types: the bodies are compared assuming `X <: Y`.
            (TypeKind::Recursive(x, s2), TypeKind::Recursive(y, t2)) => {
                if loosely && self.holds(&s, &t, Relation::Equivalent) {
                    return axiom(Rule::Refl);
                }
                let upper = self.fresh(y, None, t.origin());
                let lower = if loosely {
                    self.fresh(x, Some(&upper), s.origin())
                } else {
                    upper.clone()
                };
                Ok((
                    Rule::Amber,
                    smallvec![(Part::Body, self.open(s2, &lower), self.open(t2, &upper))],
                ))
            }
            (TypeKind::Apply(s1, s2), TypeKind::Apply(t1, t2))
                if !loosely || self.needs_no_promotion(&s, &t) =>
            {
                Ok((
                    Rule::App,
                    smallvec![
                        (Part::Operator, s1.clone(), t1.clone()),
                        (Part::Argument, s2.clone(), t2.clone())
                    ],
                ))
            }
            _ if loosely && let Some(bound) = self.useful_promotion(&s) => {
                again(Rule::TVar, Part::Promotion, &bound, sup)
            }
            _ => Err(Reason::Unrelated),
        }
    }

    fn is_written_record(&mut self, ty: &Type) -> bool {
        matches!(self.head(ty).kind(), TypeKind::Record(..))
    }

    /// Whether `ty` is an application that took a step to give `reduced`.
    fn is_redex(&mut self, ty: &Type, reduced: &Type) -> bool {
        let ty = self.follow(ty);
        matches!(ty.expanded().kind(), TypeKind::Apply(..))
            && ty.expanded().address() != reduced.address()
    }

    /// The unfolding of a `μ`, where it equals that.
    fn equal_unfolding(&mut self, ty: &Type) -> Option<Type> {
        if !self.is_equi_recursive() {
            return None;
        }
        let unfolded = self.unfolding(ty)?;
        // Otherwise the same pair would be met again at once, and anything would be proved.
        Some(if self.is_contractive(ty) {
            unfolded
        } else {
            Type::error()
        })
    }

    /// A bound of `Top` is below nothing else, so it is no use to try.
    fn useful_promotion(&mut self, reduced: &Type) -> Option<Type> {
        let bound = self.promotion(reduced)?;
        (!matches!(self.reduced(&bound).kind(), TypeKind::Top)).then_some(bound)
    }

    /// Whether `F S <: G T` is to be decided by comparing the two sides, and not by the bound of `F`.
    fn needs_no_promotion(&mut self, sub: &Type, sup: &Type) -> bool {
        self.useful_promotion(sub).is_none() || self.holds(sub, sup, Relation::Equivalent)
    }

    /// The premise about the bodies of two binders, with one variable for both.
    fn bodies(&mut self, sub: &Type, sup: &Type, variable: &Type) -> (Part, Type, Type) {
        (
            Part::Body,
            self.open(sub, variable),
            self.open(sup, variable),
        )
    }

    /// S-Rcd. Each field of `sup` claims one of `sub`; then the tails settle what is missing and
    /// what is left over.
    fn records(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Result<(Rule, Premises), Reason> {
        let (have, want) = (self.row(sub), self.row(sup));
        let claims = claim(&want.fields, &have.fields);
        let missing = claims.missing();
        let extra: Vec<Field> = claims.unclaimed.iter().copied().cloned().collect();
        let growing = have
            .tail
            .as_ref()
            .and_then(|tail| Some((self.as_unknown(tail)?, tail)));
        let absorbing = want
            .tail
            .as_ref()
            .and_then(|tail| Some((self.as_unknown(tail)?, tail)));
        let forgets = want.tail.is_none()
            && relation == Relation::Subtype
            && !self.without.has(Switch::RecordWidth);
        let is_poisoned = [&have.tail, &want.tail]
            .into_iter()
            .flatten()
            .any(Type::has_error);
        match (growing, absorbing) {
            _ if is_poisoned => {}
            (None, _) if !missing.is_empty() => return Err(Reason::MissingFields(missing)),
            (_, None) if !extra.is_empty() && !forgets => return Err(Reason::ExtraFields(extra)),
            (None, None) if forgets || have.tail == want.tail => {}
            (None, None) => return Err(Reason::DifferentTails),
            (None, Some((unknown, tail))) => {
                self.become_type(
                    unknown,
                    tail,
                    &Type::record(extra, have.tail.clone(), sub.origin()),
                )?;
            }
            (Some((unknown, tail)), None) => {
                let subject = self.subject(unknown);
                let rest = if forgets {
                    Some(self.unknown_record(subject, tail.origin()))
                } else {
                    want.tail.clone()
                };
                self.become_type(unknown, tail, &Type::record(missing, rest, sup.origin()))?;
            }
            // Two rows that end in the same variable can't grow.
            (Some((unknown, tail)), Some((other, _))) if unknown.id == other.id => {
                let needed = if missing.is_empty() { extra } else { missing };
                self.become_type(
                    unknown,
                    tail,
                    &Type::record(needed, Some(tail.clone()), sup.origin()),
                )?;
            }
            (Some((unknown, tail)), Some((other, other_tail))) => {
                let subject = self.subject(unknown);
                let shared = Some(self.unknown_record(subject, tail.origin()));
                self.become_type(
                    unknown,
                    tail,
                    &Type::record(missing, shared.clone(), sup.origin()),
                )?;
                self.become_type(
                    other,
                    other_tail,
                    &Type::record(extra, shared, sub.origin()),
                )?;
            }
        }
        let mut premises = Premises::new();
        for (wanted, present) in claims
            .pairs
            .into_iter()
            .filter_map(|(wanted, present)| Some((wanted, present?)))
        {
            self.note_match(present, wanted);
            premises.push((
                Part::Field(wanted.label.clone(), present.origin),
                present.ty.clone(),
                wanted.ty.clone(),
            ));
        }
        Ok((Rule::Record, premises))
    }

    /// S-Variant: each label of the subtype must be allowed.
    fn variants(
        &mut self,
        cases: &[Field],
        allowed: &[Field],
        relation: Relation,
    ) -> Result<(Rule, Premises), Reason> {
        let Claims { pairs, unclaimed } = claim(cases, allowed);
        if relation == Relation::Equivalent && !unclaimed.is_empty() {
            return Err(Reason::Unrelated);
        }
        let premises = pairs.into_iter().map(|(case, allowed)| match allowed {
            Some(allowed) => {
                self.note_match(case, allowed);
                Ok((
                    Part::Case(case.label.clone()),
                    case.ty.clone(),
                    allowed.ty.clone(),
                ))
            }
            None => Err(Reason::ExtraCase(case.clone())),
        });
        Ok((Rule::Variant, premises.collect::<Result<_, _>>()?))
    }

    /// The unknown that `head` is, unless it ranges over records and `other` can't be one.
    fn can_become<'t>(&self, head: &'t Type, other: &Type) -> Option<&'t Variable> {
        self.as_unknown(head)
            .filter(|unknown| !unknown.is_record || is_record(other))
    }

    fn become_type(
        &mut self,
        unknown: &Variable,
        node: &Type,
        solution: &Type,
    ) -> Result<(), Reason> {
        // The fields of a row are read without reducing its tail.
        let is_row = unknown.is_record && !is_record(solution.expanded());
        let solution = &if is_row {
            self.reduced(solution)
        } else {
            Cow::Borrowed(solution)
        };
        self.solve(unknown, solution).map_err(|why| {
            let (unknown, solution) = (node.clone(), self.solved(solution));
            match why {
                Unsolvable::Occurs => Reason::Infinite { unknown, solution },
                Unsolvable::Escapes(serial) => Reason::Escapes {
                    unknown,
                    variable: abstract_in(&solution, serial),
                    solution,
                },
            }
        })
    }

    /// An unknown that meets the error type becomes it, so that nothing is concluded from its being
    /// unsolved.
    fn poison(&mut self, head: &Type) {
        if let Some(unknown) = self.as_unknown(head) {
            self.solve_fresh(unknown, &Type::error());
        }
    }

    /// What tells a judgement from all others, if it may be met again: as a part that is shared, or by
    /// unfolding.
    pub(super) fn key(
        &mut self,
        sub: &Type,
        sup: &Type,
        relation: Relation,
    ) -> Option<(usize, usize, Relation)> {
        let (sub, sup) = (self.follow(sub), self.follow(sup));
        let (sub, sup) = (sub.expanded(), sup.expanded());
        let may_grow =
            |ty: &Type| matches!(ty.kind(), TypeKind::Recursive(..) | TypeKind::Apply(..));
        (sub.is_large() || may_grow(sub) || may_grow(sup)).then_some((
            sub.address(),
            sup.address(),
            relation,
        ))
    }

    /// Subtyping is coinductive: a judgement is assumed while its premises are proved. If one of
    /// them fails, the [`attempt`](Self::attempt) around this drops all that was assumed since.
    ///
    /// A failure's steps are collected innermost first.
    fn prove(&mut self, sub: &Type, sup: &Type, relation: Relation) -> Result<(), Box<Failure>> {
        if !self.spend(COST_OF_RULE) || is_same_name(sub, sup) {
            return Ok(());
        }
        let key = self.key(sub, sup, relation);
        if key.is_some_and(|key| self.proved.contains_key(&key)) {
            return Ok(());
        }
        let judgement = || Judgement {
            sub: sub.clone(),
            sup: sup.clone(),
        };
        if let Some(key) = key {
            self.spend(COST_OF_RULE);
            let [sub, sup] = [sub, sup].map(|ty| self.follow(ty).into_owned());
            self.proved.insert(key, Judgement { sub, sup });
        }
        let (rule, proved) = match self.rule(sub, sup, relation) {
            Ok((Rule::Ref, premises)) => (Rule::Ref, self.prove_invariant(premises)),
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
                    needs_equality: relation == Relation::Equivalent,
                    missing_rules: Switches::default(),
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
        let explained_further_in = self.attempt(|solver| {
            match with_stack(|| solver.prove(sub, sup, Relation::Equivalent)) {
                Err(failure)
                    if failure
                        .steps
                        .iter()
                        .rev()
                        .all(|step| step.rule != Rule::Ref) =>
                {
                    Err(())
                }
                outcome => Ok(outcome.map_err(|failure| (Part::Read, failure))),
            }
        });
        explained_further_in.unwrap_or_else(|()| self.prove_all(premises, Relation::Subtype))
    }

    /// Without S-Arrow or S-RcdDepth, the parts of arrows or records must be equal.
    pub(super) fn relation_of_premises(&self, rule: Rule, relation: Relation) -> Relation {
        match rule {
            Rule::Arrow if self.without.has(Switch::Arrow) => Relation::Equivalent,
            Rule::Record if self.without.has(Switch::RecordDepth) => Relation::Equivalent,
            _ => relation,
        }
    }

    pub(super) fn subsumption(&self) -> Relation {
        if self.without.has(Switch::Sub) {
            Relation::Equivalent
        } else {
            Relation::Subtype
        }
    }

    pub(super) fn holds(&mut self, sub: &Type, sup: &Type, relation: Relation) -> bool {
        self.attempt(|solver| solver.prove(sub, sup, relation))
            .is_ok()
    }

    /// As [`holds`](Self::holds), but a search that was cut short counts as no.
    pub(super) fn surely_holds(&mut self, sub: &Type, sup: &Type, relation: Relation) -> bool {
        self.holds(sub, sup, relation) && !self.is_exhausted() && self.not_contractive.is_none()
    }

    /// Whether `sub <: sup` fails by taking a variable that has no bound out of its scope.
    pub(crate) fn would_escape(&mut self, sub: &Type, sup: &Type) -> bool {
        if self.newest_local == 0 || !sub.has_variables() && !sup.has_variables() {
            return false;
        }
        let outcome =
            self.attempt(|solver| Err::<(), _>(solver.prove(sub, sup, Relation::Subtype)));
        match outcome {
            Err(Err(ref failure)) if let Reason::Escapes { variable, .. } = &failure.reason => {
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
        let settled = failure
            .steps
            .into_iter()
            .filter(|step| !step.needs_equality)
            .map(|step| step.judgement)
            .filter(|judgement| !judgement.sub.has_variables() && !judgement.sup.has_variables());
        self.known_failures.extend(settled.map(|judgement| {
            (
                (judgement.sub.address(), judgement.sup.address()),
                judgement,
            )
        }));
        false
    }

    /// As [`try_subtype`](Self::try_subtype), with the types as they stood when it failed. With
    /// `is_subsumption`, the question is whether a term of the one type can be used at the other.
    pub(crate) fn subtype(
        &mut self,
        sub: &Type,
        sup: &Type,
        is_subsumption: bool,
    ) -> Result<(), Box<Failure>> {
        let relation = if is_subsumption {
            self.subsumption()
        } else {
            Relation::Subtype
        };
        let mut variables_made = 0;
        let outcome = self.attempt(|solver| {
            solver.prove(sub, sup, relation).map_err(|mut failure| {
                variables_made = solver.table.len();
                failure.steps.reverse();
                let memo = &mut Memo::default();
                for ty in failure.types() {
                    *ty = solver.solved_with(ty, memo);
                }
                failure
            })
        });
        // The failure may show variables that were undone with it, so their ids must not go to
        // others.
        while self.table.len() < variables_made {
            self.unknown(Subject::Other, Origin::Unknown);
        }
        outcome.map_err(|failure| {
            Box::new(Failure {
                missing_rules: self.missing_rules(sub, sup, is_subsumption),
                ..*failure
            })
        })
    }

    /// The switched-off rules that a failure is due to: few enough that each is needed.
    fn missing_rules(&mut self, sub: &Type, sup: &Type, is_subsumption: bool) -> Switches {
        let (all_off, without) = (self.without, self.without.intersection(Switches::SUBTYPING));
        let others = without.iter().fold(all_off, Switches::except);
        let would_hold = |solver: &mut Self, fewer: Switches| {
            // What was proved under one set of rules may not hold under another.
            solver.proved.clear();
            solver.without = fewer.union(others);
            let relation = if is_subsumption {
                solver.subsumption()
            } else {
                Relation::Subtype
            };
            let outcome =
                solver.attempt(|solver| Err::<(), _>(solver.prove(sub, sup, relation).is_ok()));
            solver.without = all_off;
            outcome == Err(true)
        };
        if without == Switches::default() || !would_hold(self, Switches::default()) {
            return Switches::default();
        }
        let still_off = without.iter().fold(Switches::default(), |off, switch| {
            if would_hold(self, off.with(switch)) {
                off.with(switch)
            } else {
                off
            }
        });
        still_off.iter().fold(without, Switches::except)
    }
}

/// Whether two types are one name or constant, or the same such applied to the same such.
fn is_same_name(left: &Type, right: &Type) -> bool {
    match (left.kind(), right.kind()) {
        (TypeKind::Apply(f, a), TypeKind::Apply(g, b)) => {
            !left.is_large() && is_same_name(f, g) && is_same_name(a, b)
        }
        (TypeKind::Abstract(left), TypeKind::Abstract(right)) => left.id == right.id,
        (TypeKind::Abbreviation(..), TypeKind::Abbreviation(..)) => {
            left.expanded().address() == right.expanded().address()
        }
        (left, right) => left.parts().next().is_none() && left == right,
    }
}

/// The part of `ty` that is the abstract variable with this serial number.
fn abstract_in(mut ty: &Type, serial: u32) -> Type {
    while let Some(part) = ty.kind().parts().find(|part| part.newest_local() == serial) {
        ty = part;
    }
    ty.clone()
}

pub(crate) fn is_record(head: &Type) -> bool {
    matches!(
        head.kind(),
        TypeKind::Record(..)
            | TypeKind::Variable(Variable {
                is_record: true,
                ..
            })
    )
}

impl Failure {
    /// The judgement after `depth` steps: at 0 the two whole types, and at the end the leaf.
    pub fn at(&self, depth: usize) -> &Judgement {
        self.steps
            .get(depth)
            .map_or(&self.leaf, |step| &step.judgement)
    }

    fn types(&mut self) -> impl Iterator<Item = &mut Type> {
        let judgements = self
            .steps
            .iter_mut()
            .map(|step| &mut step.judgement)
            .chain([&mut self.leaf]);
        (judgements.flat_map(|Judgement { sub, sup }| [sub, sup]))
            .chain(self.fixed.iter_mut().map(|fixed| &mut fixed.solution))
    }
}
