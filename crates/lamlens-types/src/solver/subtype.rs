//! Algorithmic subtyping, as in TAPL chapters 15, 16, 21, 28 and 31, solving unknowns as it meets them.
//!
//! [`Solver::rule`] has one arm for each rule. Checking, the path to a failure and the derivation
//! shown on hover all come from it. The search that applies the rules is in `search`.

use std::borrow::Cow;

use lamlens_hir::{Cell, Name, Quantifier, Rule, Sort, Switch, Switches};
use smallvec::{SmallVec, smallvec};

use super::rows::claim;
use super::tails::can_open;
use super::{Fixed, Solver, Subject, Unsolvable};
use crate::position::Position;
use crate::ty::{Field, Origin, Type, TypeKind, Variable};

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
    /// A parameter that S-UnsoundArrow compares the wrong way round.
    CovariantParameter,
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
    /// The subtype is a variant that ends in this rigid variable, and the supertype doesn't allow
    /// whatever that stands for.
    OpenVariant(Type),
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
    /// Why a written variable in the leaf was not generalised, if a `let` would have done that.
    pub ungeneralised: Option<Subject>,
    /// The leaf had to be an equality.
    pub needs_equality: bool,
    /// With these rules switched back on, it would have held.
    pub missing_rules: Switches,
    /// An unknown on the way will be widened in the next check.
    pub(crate) has_seed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Subtype,
    /// Each a subtype of the other, decided in one pass.
    Equivalent,
}

impl Relation {
    /// The variance of its left side: where a supertype of that would do as well.
    pub(super) fn position(self) -> Position {
        match self {
            Relation::Subtype => Position::Produced,
            Relation::Equivalent => Position::Both,
        }
    }

    /// Bounds, and the parts of an application, must be equivalent even within a subtyping.
    pub(super) fn at(self, part: &Part) -> Relation {
        match part {
            Part::Bound | Part::Operator | Part::Argument => Relation::Equivalent,
            _ => self,
        }
    }
}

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
            _ if s.address() == t.address() || is_same_name(&s, &t) => axiom(Rule::SRefl),
            (_, TypeKind::Top) if loosely && !self.without.has(Switch::Top) => axiom(Rule::STop),
            (TypeKind::Bot, _) if loosely => axiom(Rule::SBot),
            (TypeKind::Error, _) | (_, TypeKind::Error) => {
                self.poison(&s);
                self.poison(&t);
                axiom(Rule::SRefl)
            }
            _ if loosely
                && self.is_comparing
                && self.commits_needlessly(&s, sup)
                && self.widens() =>
            {
                Err(Reason::Unrelated)
            }
            (TypeKind::Variable(_), _)
                if loosely && self.as_unknown(&s).is_some() && self.is_written_record(sup) =>
            {
                self.records(&s, sup, relation)
            }
            _ if let Some(unknown) = self.can_become(&s, &t) => {
                self.become_bound((unknown, &s), sup, relation.position().opposite())?;
                axiom(Rule::SRefl)
            }
            _ if let Some(unknown) = self.can_become(&t, &s) => {
                let followed = self.follow(sub);
                let solution = if loosely && can_open(&followed) && self.widens() {
                    self.opened(&followed)
                } else {
                    sub.clone()
                };
                self.become_bound((unknown, &t), &solution, relation.position())?;
                axiom(Rule::SRefl)
            }
            // `List Nat <: List Nat` needs no look inside `List`.
            _ if is_same_name(sub, sup) => axiom(Rule::SRefl),
            _ if let Some(unfolded) = self.equal_unfolding(sub) => {
                again(Rule::SUnfoldL, Part::Unfolding, &unfolded, sup)
            }
            _ if let Some(unfolded) = self.equal_unfolding(sup) => {
                again(Rule::SUnfoldR, Part::Unfolding, sub, &unfolded)
            }
            _ if self.is_redex(sub, &s) || self.is_redex(sup, &t) => {
                again(Rule::SEq, Part::Reduct, &s, &t)
            }
            (TypeKind::Arrow(s1, s2), TypeKind::Arrow(t1, t2))
                if loosely && self.needs_covariance(Switch::Contravariance, s1, t1) =>
            {
                Ok((
                    Rule::SUnsoundArrow,
                    smallvec![
                        (Part::CovariantParameter, s1.clone(), t1.clone()),
                        (Part::Result, s2.clone(), t2.clone())
                    ],
                ))
            }
            (TypeKind::Arrow(s1, s2), TypeKind::Arrow(t1, t2)) => Ok((
                Rule::SArrow,
                smallvec![
                    (Part::Parameter, t1.clone(), s1.clone()),
                    (Part::Result, s2.clone(), t2.clone())
                ],
            )),
            _ if is_record(&s) && is_record(&t) => self.records(&s, &t, relation),
            (TypeKind::Variant(..), TypeKind::Variant(..)) => self.variants(&s, &t, relation),
            (TypeKind::Cell(from, s), TypeKind::Cell(to, t)) => match (from, to) {
                (Cell::Ref, Cell::Ref)
                    if loosely && self.needs_covariance(Switch::Invariance, s, t) =>
                {
                    Ok((Rule::SUnsoundRef, smallvec![read(s, t)]))
                }
                (Cell::Ref, Cell::Ref) => Ok((Rule::SRef, smallvec![read(s, t), written(s, t)])),
                (Cell::Source, Cell::Source) => Ok((Rule::SSource, smallvec![read(s, t)])),
                (Cell::Sink, Cell::Sink) => Ok((Rule::SSink, smallvec![written(s, t)])),
                (Cell::Ref, Cell::Source) if loosely => {
                    Ok((Rule::SRefSource, smallvec![read(s, t)]))
                }
                (Cell::Ref, Cell::Sink) if loosely => {
                    Ok((Rule::SRefSink, smallvec![written(s, t)]))
                }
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
                    Rule::SAll
                } else {
                    Rule::SSome
                };
                let mut premises = smallvec![self.bodies(s2, t2, &variable)];
                if !(s1.is_top() && t1.is_top()) {
                    Premises::insert(&mut premises, 0, (Part::Bound, s1.clone(), t1.clone()));
                }
                Ok((rule, premises))
            }
            (TypeKind::Operator(x, s2), TypeKind::Operator(_, t2)) => {
                let variable = self.fresh(x, None, s.origin());
                Ok((Rule::SAbs, smallvec![self.bodies(s2, t2, &variable)]))
            }
            // S-Amber, for iso-recursive types: the bodies are compared assuming `X <: Y`.
            (TypeKind::Recursive(x, s2), TypeKind::Recursive(y, t2)) => {
                if loosely && self.holds(&s, &t, Relation::Equivalent) {
                    return axiom(Rule::SRefl);
                }
                let upper = self.fresh(y, None, t.origin());
                let lower = if loosely {
                    self.fresh(x, Some(&upper), s.origin())
                } else {
                    upper.clone()
                };
                Ok((
                    Rule::SAmber,
                    smallvec![(Part::Body, self.open(s2, &lower), self.open(t2, &upper))],
                ))
            }
            (TypeKind::Apply(s1, s2), TypeKind::Apply(t1, t2))
                if !loosely || self.needs_no_promotion(&s, &t) =>
            {
                Ok((
                    Rule::SApp,
                    smallvec![
                        (Part::Operator, s1.clone(), t1.clone()),
                        (Part::Argument, s2.clone(), t2.clone())
                    ],
                ))
            }
            _ if loosely && let Some(bound) = self.useful_promotion(&s) => {
                again(Rule::STVar, Part::Promotion, &bound, sup)
            }
            _ => Err(Reason::Unrelated),
        }
    }

    /// Whether a safeguard is off, and two parts fit only in the direction that it guards against.
    /// Wherever the sound rule will do, that one is used.
    fn needs_covariance(&mut self, safeguard: Switch, sub: &Type, sup: &Type) -> bool {
        self.without.has(safeguard)
            && !self.would_hold(sup, sub, Relation::Subtype)
            && self.would_hold(sub, sup, Relation::Subtype)
    }

    /// Whether `sub <: sup` would hold only by leaving an unknown no room to grow, or to shrink. A join
    /// or meet has no need to.
    fn commits_needlessly(&mut self, sub: &Type, sup: &Type) -> bool {
        let (t, is_unknown) = (self.follow(sup), self.as_unknown(sub).is_some());
        match (sub.kind(), t.expanded().kind()) {
            (TypeKind::Top, _) => self.as_unknown(&t).is_some(),
            (_, TypeKind::Bot) => is_unknown,
            (TypeKind::Variant(_, Some(_)), TypeKind::Variant(..)) => {
                let tail = self.cases(sub).tail;
                tail.is_some_and(|tail| self.as_unknown(&tail).is_some())
                    && self.cases(&t).tail.is_none()
            }
            _ => is_unknown && can_open(&t),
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
    pub(super) fn useful_promotion(&mut self, reduced: &Type) -> Option<Type> {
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
        let position = relation.position();
        match (growing, absorbing) {
            _ if is_poisoned => {}
            (None, _) if !missing.is_empty() => return Err(Reason::MissingFields(missing)),
            (_, None) if !extra.is_empty() && !forgets => return Err(Reason::ExtraFields(extra)),
            (None, None) if forgets || have.tail == want.tail => {}
            (None, None) => return Err(Reason::DifferentTails),
            (None, Some(absorbing)) => {
                let rest = Type::record(extra, have.tail.clone(), sub.origin());
                self.become_bound(absorbing, &rest, position)?;
            }
            (Some((unknown, tail)), None) => {
                let subject = self.subject(unknown);
                let rest = if forgets {
                    Some(self.unknown_record(subject, tail.origin()))
                } else {
                    want.tail.clone()
                };
                let grown = Type::record(missing, rest, sup.origin());
                self.become_bound((unknown, tail), &grown, position.opposite())?;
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
        Ok((Rule::SRcd, premises))
    }

    /// The unknown that `head` is, unless it ranges over records and `other` can't be one.
    fn can_become<'t>(&self, head: &'t Type, other: &Type) -> Option<&'t Variable> {
        self.as_unknown(head)
            .filter(|unknown| unknown.sort != Sort::Record || is_record(other))
    }

    /// Solves an unknown that must be above `solution`, if `position` is covariant, or else below it.
    /// So a check that widens can take the bound of a variable that is out of the unknown's scope.
    pub(super) fn become_bound(
        &mut self,
        (unknown, node): (&Variable, &Type),
        solution: &Type,
        position: Position,
    ) -> Result<(), Reason> {
        match self.become_type(unknown, node, solution) {
            Err(ref reason @ Reason::Escapes { ref solution, .. })
                if !self.is_comparing && self.has_structural_rules() && self.widens() =>
            {
                let scope = self.newest_local_for(unknown);
                let promoted = self.promoted_after(solution, scope, position);
                self.become_type(unknown, node, &promoted)
                    .map_err(|_| reason.clone())
            }
            outcome => outcome,
        }
    }

    pub(super) fn become_type(
        &mut self,
        unknown: &Variable,
        node: &Type,
        solution: &Type,
    ) -> Result<(), Reason> {
        // The fields of a row are read without reducing its tail.
        let is_row = unknown.sort == Sort::Record && !is_record(solution.expanded());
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
}

/// Whether two types are one name or constant, or the same such applied to the same such.
pub(super) fn is_same_name(left: &Type, right: &Type) -> bool {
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
                sort: Sort::Record,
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

    pub(super) fn types(&mut self) -> impl Iterator<Item = &mut Type> {
        let judgements = self
            .steps
            .iter_mut()
            .map(|step| &mut step.judgement)
            .chain([&mut self.leaf]);
        (judgements.flat_map(|Judgement { sub, sup }| [sub, sup]))
            .chain(self.fixed.iter_mut().map(|fixed| &mut fixed.solution))
    }
}
