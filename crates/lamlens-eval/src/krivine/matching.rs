//! Matches a closure against patterns, and reduces the parts that they must look at.

use lamlens_core::expr::{Arm, Expr};
use lamlens_hir::{Builtin, Literal, PatternTree};
use lamlens_syntax::with_stack;
use smallvec::SmallVec;

use super::closure::{Closure, Data, Environment, Form, is_injection};
use super::state::{Frame, State};
use super::{Machine, Move, Stop};
use crate::pattern::{Mismatch, Path, compare_literal, predecessor};

/// What each variable of a pattern stands for, from left to right.
type Matched<'a> = SmallVec<[Closure<'a>; 4]>;

impl<'a> Machine<'a> {
    /// By value the subject is reduced first. Otherwise the patterns say how much of it they need.
    pub(super) fn case(
        &mut self,
        subject: &'a Expr,
        arms: &'a [Arm],
        environment: Environment,
    ) -> Move<'a> {
        let subject = self.suspend(subject, environment);
        if self.strategy.is_by_value() && !subject.is_value() {
            self.frames.push(Frame::Case(arms, environment));
            return Ok(State::Evaluate(subject));
        }
        self.choose(arms, subject, environment)
    }

    /// The rules of `case`, and E-AppAbs or E-LetV with a pattern.
    pub(super) fn choose(
        &mut self,
        arms: &'a [Arm],
        subject: Closure<'a>,
        mut environment: Environment,
    ) -> Move<'a> {
        let mut matched = Matched::new();
        for arm in arms {
            self.meter.spend(1);
            match self.compare(&arm.pattern, subject, &mut matched) {
                Ok(()) => {
                    self.step()?;
                    for (binding, &part) in arm.bindings.iter().zip(&matched) {
                        let sharing = self.sharing_of(part);
                        environment = self.extended(environment, binding.id, part, sharing);
                    }
                    return Ok(State::Evaluate(Closure::Term(&arm.body, environment)));
                }
                Err(Mismatch::Differs) => matched.clear(),
                Err(Mismatch::Needs(path)) => {
                    self.frames.push(Frame::Case(arms, environment));
                    return self.descend_along(path, subject);
                }
            }
        }
        Err(Stop::NeedsReducer)
    }

    /// Goes to the part that a pattern must look at.
    fn descend_along(&mut self, mut path: Path, mut part: Closure<'a>) -> Move<'a> {
        while let Some(index) = path.pop() {
            let data = self.as_data(part).ok_or(Stop::NeedsReducer)?;
            let copy = self.own_copy(data);
            self.frames.push(Frame::Part(copy, index));
            part = self.part(copy, index);
        }
        Ok(State::Evaluate(part))
    }

    fn compare(
        &mut self,
        pattern: &PatternTree,
        subject: Closure<'a>,
        matched: &mut Matched<'a>,
    ) -> Result<(), Mismatch> {
        match pattern {
            PatternTree::Wildcard => Ok(()),
            PatternTree::Variable(_) => {
                matched.push(subject);
                Ok(())
            }
            _ if !self.is_result(subject) => Err(Mismatch::Needs(Path::new())),
            PatternTree::Literal(Literal::Unit) if subject.as_builtin() == Some(Builtin::Unit) => {
                Ok(())
            }
            PatternTree::Literal(wanted) if let Some(found) = self.heap.literal(subject) => {
                compare_literal(wanted, &found, &mut self.meter)
            }
            PatternTree::Succ(part) if let Some(found) = self.heap.literal(subject) => {
                let predecessor = predecessor(&found, &mut self.meter)?;
                // After a limit the run has no result, so it doesn't matter which arm is taken.
                let predecessor = self.computed(predecessor).map_err(|_| Mismatch::Differs)?;
                self.compare_part(part, predecessor, matched)
            }
            PatternTree::Variant(_, wanted, part)
                if let Some(data) = self.as_data(subject)
                    && let Some((tag, payload)) = self.tagged(data)
                    && tag == wanted =>
            {
                (self.compare_part(part, payload, matched)).map_err(|mismatch| mismatch.within(0))
            }
            PatternTree::Record(_, parts)
                if let Some(record) = self.as_data(subject)
                    && record.form == Form::Record =>
            {
                // A record that lacks a label is refused before any of its fields is reduced.
                let mut indices = Path::new();
                for (wanted, _) in parts {
                    indices.push(self.field(record, wanted).ok_or(Mismatch::Differs)?);
                }
                for ((_, part), index) in parts.iter().zip(indices) {
                    self.compare_part(part, self.part(record, index), matched)
                        .map_err(|mismatch| mismatch.within(index))?;
                }
                Ok(())
            }
            _ => Err(Mismatch::Differs),
        }
    }

    fn compare_part(
        &mut self,
        pattern: &PatternTree,
        part: Closure<'a>,
        matched: &mut Matched<'a>,
    ) -> Result<(), Mismatch> {
        self.meter.spend(1);
        with_stack(|| self.compare(pattern, part, matched))
    }

    /// The tag and the payload of a variant, an `inl` or an `inr`.
    fn tagged(&self, data: Data) -> Option<(&'a str, Closure<'a>)> {
        let is_tagged = match data.form {
            Form::Record => false,
            Form::Variant(_) => true,
            Form::Applied(function) => is_injection(function),
        };
        is_tagged.then(|| self.heap.parts[data.parts][0])
    }

    /// Whether this is a value under the strategy.
    fn is_result(&mut self, mut closure: Closure<'a>) -> bool {
        // With lazy records, variants may be around a record that has work left in it.
        while !closure.is_value() {
            match self.as_data(closure) {
                Some(data) if !self.is_strict_in(data) => return true,
                Some(data) if let Some((_, payload)) = self.tagged(data) => closure = payload,
                _ => return false,
            }
            self.meter.spend(1);
        }
        true
    }
}
