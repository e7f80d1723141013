//! What is done to a value that nothing will take apart. The lazy strategies reduce the parts of
//! its data, so that they can be shown, and normal order goes under its λs too.

use std::rc::Rc;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::Strategy;

use super::closure::{Closure, Data, Environment, Sharing, extended};
use super::readback::read_back;
use super::{Frame, Machine, State, Stop};

impl<'a> Machine<'a> {
    pub(super) fn finish(&mut self, value: Closure<'a>) -> State<'a> {
        let is_normal = self.strategy == Strategy::Normal;
        let has_work_left = is_normal || !self.strategy.is_by_value() && !value.is_value();
        if has_work_left && let Some(data) = self.data(&value) {
            return self.finish_parts(data, 0);
        }
        match value {
            Closure::Term(term, environment)
                if is_normal
                    && let ExprKind::Lambda(..) | ExprKind::PatternLambda(..) = term.kind() =>
            {
                self.go_under(term, environment)
            }
            _ => State::Finished(read_back(&value, &mut self.meter)),
        }
    }

    /// Goes on in the part at `index`, or if that was the last, leaves the data.
    pub(super) fn finish_parts(&mut self, mut data: Rc<Data<'a>>, index: usize) -> State<'a> {
        if index < data.parts().len() {
            self.meter.spend(1);
            let part = Rc::make_mut(&mut data).take(index);
            self.frames.push(Frame::Inside(data, index));
            State::Evaluate(part)
        } else if self.strategy == Strategy::Normal {
            State::Finished(read_back(&Closure::Data(data), &mut self.meter))
        } else {
            // It is read back last of all, since a later part may work out what this one shares.
            State::Return(Closure::Data(data))
        }
    }

    fn go_under(&mut self, lambda: &'a Expr, mut environment: Environment<'a>) -> State<'a> {
        let mut renamed = lambda.kind().clone();
        for binding in renamed.bindings_over_mut(0) {
            self.meter.spend(1);
            let fresh = LocalId(self.world.fresh_id());
            let free = Closure::Free(fresh);
            environment = Some(extended(environment, binding.id, free, Sharing::Copied));
            binding.id = fresh;
        }
        self.frames.push(Frame::Under(renamed.into()));
        State::Evaluate(Closure::Term(lambda.kind().parts()[0], environment))
    }

    /// Puts a finished part into its frame.
    pub(super) fn assemble(&mut self, part: Expr, frame: Frame<'a>) -> Result<State<'a>, Stop> {
        self.meter.visit(&part);
        match frame {
            Frame::Function(argument, environment) => {
                self.frames.push(Frame::Neutral(part));
                Ok(State::Evaluate(Closure::Term(argument, environment)))
            }
            Frame::Neutral(function) => Ok(State::Finished(ExprKind::Apply(function, part).into())),
            Frame::Under(mut lambda) => {
                *lambda.parts_mut()[0] = part;
                Ok(State::Finished(Expr::from(*lambda)))
            }
            Frame::Inside(mut data, index) => {
                Rc::make_mut(&mut data).replace(index, Closure::Normal(part));
                Ok(self.finish_parts(data, index + 1))
            }
            _ => Err(Stop::NeedsReducer),
        }
    }
}
