//! What is done to a value that nothing will take apart. The lazy strategies reduce the parts of
//! its data, so that they can be shown, and normal order goes under its λs too.

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Strategy;

use super::closure::{Closure, Data, Environment};
use super::heap::Sharing;
use super::readback::{read_back, with_parts};
use super::state::{Frame, State};
use super::{Machine, Move, Stop};

impl<'a> Machine<'a> {
    pub(super) fn finish(&mut self, value: Closure<'a>) -> State<'a> {
        let is_normal = self.strategy == Strategy::Normal;
        let has_work_left = is_normal || !self.strategy.is_by_value() && !value.is_value();
        if has_work_left && let Some(data) = self.as_data(value) {
            let copy = self.own_copy(data);
            return self.finish_parts(copy, 0);
        }
        match value {
            Closure::Term(term, environment)
                if is_normal
                    && let ExprKind::Lambda(..) | ExprKind::PatternLambda(..) = term.kind() =>
            {
                self.go_under(term, environment)
            }
            _ => {
                let term = read_back(value, &self.heap, &mut self.meter);
                self.leave(term)
            }
        }
    }

    /// Goes on in the part at `index`, or after the last, leaves the data.
    pub(super) fn finish_parts(&mut self, data: Data, index: usize) -> State<'a> {
        let parts = &self.heap.parts[data.parts];
        if let Some(&(_, part)) = parts.get(index) {
            self.frames.push(Frame::Inside(data, index));
            State::Evaluate(part)
        } else if self.strategy == Strategy::Normal {
            let terms = self.finished.split_off(self.finished.len() - parts.len());
            self.leave(with_parts(data.form, parts, terms))
        } else {
            // It is read back last of all, since a later part may work out what this one shares.
            State::Return(self.heap.updated(data))
        }
    }

    fn go_under(&mut self, lambda: &'a Expr, mut environment: Environment) -> State<'a> {
        for binding in lambda.kind().bindings_over(0) {
            let renamed = Closure::Free(LocalId(self.world.fresh_id()));
            environment = self.extended(environment, binding.id, renamed, Sharing::Copied);
        }
        self.frames.push(Frame::Under(lambda, environment));
        State::Evaluate(Closure::Term(lambda.kind().parts()[0], environment))
    }

    /// Leaves a part of the result in which nothing is left to reduce.
    pub(super) fn leave(&mut self, part: Expr) -> State<'a> {
        self.meter.visit(&part);
        self.finished.push(part);
        State::Finished
    }

    pub(super) fn take_finished(&mut self) -> Result<Expr, Stop> {
        self.finished.pop().ok_or(Stop::NeedsReducer)
    }

    /// Goes on in the frame around the part that was finished last.
    pub(super) fn assemble(&mut self, frame: Frame<'a>) -> Move<'a> {
        match frame {
            Frame::Function(argument, environment) => {
                self.frames.push(Frame::Neutral);
                Ok(State::Evaluate(Closure::Term(argument, environment)))
            }
            Frame::Neutral => {
                let (argument, function) = (self.take_finished()?, self.take_finished()?);
                Ok(self.leave(ExprKind::Apply(function, argument).into()))
            }
            Frame::Under(lambda, environment) => {
                let mut renamed = lambda.kind().clone();
                *renamed.parts_mut()[0] = self.take_finished()?;
                for binding in renamed.bindings_over_mut(0) {
                    if let Closure::Free(id) = self.look_up(binding.id, environment) {
                        binding.id = id;
                    }
                }
                Ok(self.leave(renamed.into()))
            }
            Frame::Inside(data, index) => Ok(self.finish_parts(data, index + 1)),
            _ => Err(Stop::NeedsReducer),
        }
    }
}
