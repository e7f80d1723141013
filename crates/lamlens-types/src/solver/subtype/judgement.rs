//! Subtyping judgements, and the account of one that fails.

use lamlens_hir::{Name, Rule, Switches};

use crate::solver::{Fixed, Subject};
use crate::ty::{Field, Origin, Position, Type};

/// Which part of two types a premise is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Parameter,
    Result,
    /// A label, and where the subtype got it.
    Field(Name, Origin),
    Case(Name),
    /// Of a list.
    Element,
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

impl Judgement {
    pub fn new(sub: &Type, sup: &Type) -> Judgement {
        let (sub, sup) = (sub.clone(), sup.clone());
        Judgement { sub, sup }
    }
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
pub enum Relation {
    Subtype,
    /// Each a subtype of the other, decided in one pass.
    Equivalent,
}

impl Relation {
    /// The variance of its left side: where a supertype of that would do as well.
    pub(crate) fn position(self) -> Position {
        match self {
            Relation::Subtype => Position::Produced,
            Relation::Equivalent => Position::Both,
        }
    }

    /// Bounds, and the parts of an application, must be equivalent even within a subtyping.
    pub(crate) fn at(self, part: &Part) -> Relation {
        match part {
            Part::Bound | Part::Operator | Part::Argument => Relation::Equivalent,
            _ => self,
        }
    }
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
