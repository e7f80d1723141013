//! Matches a closure against patterns, and reduces the parts that they must look at.

use std::rc::Rc;

use lamlens_core::expr::{Arm, Expr};
use lamlens_hir::{Builtin, Literal, PatternTree};
use lamlens_syntax::with_stack;
use smallvec::SmallVec;

use super::closure::{Closure, Environment, Form, extended};
use super::{Frame, Machine, State, Stop};
use crate::pattern::{Mismatch, Path, compare_literal, predecessor};

/// What each variable of a pattern stands for, from left to right.
type Matched<'a> = SmallVec<[Closure<'a>; 4]>;

impl<'a> Machine<'a> {
    /// By value the subject is reduced first. Otherwise the patterns say how much of it they need.
    pub(super) fn case(
        &mut self,
        subject: &'a Expr,
        arms: &'a [Arm],
        environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let subject = self.suspend(subject, &environment);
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
        mut environment: Environment<'a>,
    ) -> Result<State<'a>, Stop> {
        let mut matched = Matched::new();
        for arm in arms {
            self.meter.spend(1);
            match self.compare(&arm.pattern, &subject, &mut matched) {
                Ok(()) => {
                    self.step()?;
                    self.meter.spend(matched.len() as u64);
                    for (binding, part) in arm.bindings.iter().zip(matched) {
                        let sharing = self.sharing_of(&part);
                        environment = Some(extended(environment, binding.id, part, sharing));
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
    fn descend_along(&mut self, mut path: Path, mut part: Closure<'a>) -> Result<State<'a>, Stop> {
        while let Some(index) = path.pop() {
            let mut data = self.data(&part).ok_or(Stop::NeedsReducer)?;
            self.meter.spend(1 + data.parts().len() as u64 / 2);
            part = Rc::make_mut(&mut data).take(index);
            self.frames.push(Frame::Part(data, index));
        }
        Ok(State::Evaluate(part))
    }

    fn compare(
        &mut self,
        pattern: &PatternTree,
        subject: &Closure<'a>,
        matched: &mut Matched<'a>,
    ) -> Result<(), Mismatch> {
        match pattern {
            PatternTree::Wildcard => Ok(()),
            PatternTree::Variable(_) => {
                matched.push(subject.clone());
                Ok(())
            }
            _ if !self.is_result(subject) => Err(Mismatch::Needs(Path::new())),
            PatternTree::Literal(Literal::Unit) if subject.as_builtin() == Some(Builtin::Unit) => {
                Ok(())
            }
            PatternTree::Literal(wanted) if let Some(found) = subject.as_literal() => {
                compare_literal(wanted, found, &mut self.meter)
            }
            PatternTree::Succ(part) if let Some(found) = subject.as_literal() => {
                let predecessor = Closure::computed(predecessor(found, &mut self.meter)?);
                self.compare_part(part, &predecessor, matched)
            }
            PatternTree::Variant(_, wanted, part)
                if let Some(data) = self.data(subject)
                    && let Some((tag, payload)) = data.tagged()
                    && tag == wanted =>
            {
                (self.compare_part(part, payload, matched)).map_err(|mismatch| mismatch.within(0))
            }
            PatternTree::Record(_, parts)
                if let Some(record) = self.data(subject)
                    && record.form == Form::Record =>
            {
                // A record that lacks a label is refused before any of its fields is reduced.
                let mut indices = Path::new();
                for (wanted, _) in parts {
                    indices.push(self.field(&record, wanted).ok_or(Mismatch::Differs)?);
                }
                for ((_, part), index) in parts.iter().zip(indices) {
                    self.compare_part(part, &record.parts()[index].1, matched)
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
        part: &Closure<'a>,
        matched: &mut Matched<'a>,
    ) -> Result<(), Mismatch> {
        self.meter.spend(1);
        with_stack(|| self.compare(pattern, part, matched))
    }

    /// Whether this is a value under the strategy.
    fn is_result(&mut self, closure: &Closure<'a>) -> bool {
        if closure.is_value() {
            return true;
        }
        let mut innermost = self.data(closure);
        // With lazy records, variants may be around a record that has work left in it.
        while let Some(data) = &innermost
            && self.is_strict_in(data)
        {
            self.meter.spend(1);
            innermost = data.tagged().and_then(|(_, payload)| self.data(payload));
        }
        innermost.is_some()
    }
}
