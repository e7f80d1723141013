//! Makes records and variants, reduces their parts, and takes records apart.

use std::rc::Rc;

use lamlens_core::expr::{Expr, ExprKind, LocalId};
use lamlens_hir::{Builtin, Name, Rule, Strategy};
use lamlens_syntax::with_stack;
use smallvec::smallvec;

use super::closure::{Closure, Data, Environment, Form, Parts, Sharing, extended};
use super::{Frame, Machine, State, Stop};
use crate::arithmetic::is_binary;

/// Passing this many fields in search of a label is one unit of effort.
const FIELDS_PER_UNIT: usize = 8;

impl<'a> Machine<'a> {
    /// The data that a term is, if it is a record, a variant or the like.
    pub(super) fn construct(
        &mut self,
        term: &'a Expr,
        environment: &Environment<'a>,
    ) -> Option<Rc<Data<'a>>> {
        match term.kind() {
            ExprKind::Record { fields, tail, .. } if tail.is_none() => {
                Some(self.record(fields, environment))
            }
            ExprKind::Variant(label, payload) => {
                let parts = smallvec![(label.as_str(), self.part(payload, environment))];
                Some(Data::new(Form::Variant(term.spelling()), parts).into())
            }
            ExprKind::Apply(function, argument) => {
                let function = self.builtin(function, environment)?;
                if !is_injection(function) && !is_binary(function) {
                    return None;
                }
                applied(function, self.part(argument, environment))
            }
            _ => None,
        }
    }

    pub(super) fn record(
        &mut self,
        fields: &'a [(Name, Expr)],
        environment: &Environment<'a>,
    ) -> Rc<Data<'a>> {
        let mut parts = Parts::with_capacity(fields.len());
        for (label, field) in fields {
            parts.push((label, self.part(field, environment)));
        }
        Data::new(Form::Record, parts).into()
    }

    fn part(&mut self, term: &'a Expr, environment: &Environment<'a>) -> Closure<'a> {
        self.meter.spend(1);
        if !self.meter.may_go_on() {
            return Closure::Term(term, environment.clone());
        }
        with_stack(|| self.suspend(term, environment))
    }

    /// The data that a closure is, whether or not it has been constructed yet.
    pub(super) fn data(&mut self, closure: &Closure<'a>) -> Option<Rc<Data<'a>>> {
        match closure {
            Closure::Data(data) => Some(data.clone()),
            Closure::Term(term, environment) => self.construct(term, environment),
            _ => None,
        }
    }

    /// Whether the strategy reduces the parts of this before it is used.
    pub(super) fn is_strict_in(&self, data: &Data<'a>) -> bool {
        match data.form {
            Form::Record => self.strategy == Strategy::Value,
            Form::Variant(_) | Form::Applied(_) => self.strategy.is_by_value(),
        }
    }

    /// E-Rcd, E-Variant, E-Inl and E-Inr, in the parts from `first` on.
    pub(super) fn evaluate_parts(&mut self, mut data: Rc<Data<'a>>, first: usize) -> State<'a> {
        if !data.is_value()
            && self.is_strict_in(&data)
            && let Some(index) =
                (first..data.parts().len()).find(|&index| !data.parts()[index].1.is_value())
        {
            let part = Rc::make_mut(&mut data).take(index);
            self.frames.push(Frame::Part(data, index));
            return State::Evaluate(part);
        }
        State::Return(Closure::Data(data))
    }

    /// E-ProjRcd
    pub(super) fn project(&mut self, record: &Closure<'a>, label: &str) -> Result<State<'a>, Stop> {
        let record = self.as_record(record)?;
        let index = self.field(&record, label).ok_or(Stop::NeedsReducer)?;
        self.step()?;
        Ok(State::Evaluate(record.parts()[index].1.clone()))
    }

    /// E-RestrictRcd
    pub(super) fn restrict(
        &mut self,
        record: &Closure<'a>,
        label: &str,
    ) -> Result<State<'a>, Stop> {
        let record = self.as_record(record)?;
        let index = self.field(&record, label).ok_or(Stop::NeedsReducer)?;
        self.join(&record.parts()[..index], &record.parts()[index + 1..])
    }

    /// E-Extn
    pub(super) fn extend(
        &mut self,
        newer: &Closure<'a>,
        older: &Closure<'a>,
    ) -> Result<State<'a>, Stop> {
        let (newer, older) = (self.as_record(newer)?, self.as_record(older)?);
        self.join(newer.parts(), older.parts())
    }

    fn join(
        &mut self,
        newer: &[(&'a str, Closure<'a>)],
        older: &[(&'a str, Closure<'a>)],
    ) -> Result<State<'a>, Stop> {
        self.step()?;
        let parts = Parts::from_iter(newer.iter().chain(older).cloned());
        self.meter.spend(1 + parts.len() as u64 / 2);
        let joined = Data::new(Form::Record, parts);
        Ok(State::Return(Closure::Data(joined.into())))
    }

    fn as_record(&mut self, value: &Closure<'a>) -> Result<Rc<Data<'a>>, Stop> {
        let record = self.data(value).filter(|data| data.form == Form::Record);
        record.ok_or(Stop::NeedsReducer)
    }

    pub(super) fn field(&mut self, record: &Data<'a>, label: &str) -> Option<usize> {
        let index = record.position(label);
        let passed = index.unwrap_or(record.parts().len());
        self.meter.spend((passed / FIELDS_PER_UNIT) as u64);
        index
    }

    /// E-Share: the parts of a shared record or variant are shared too, or each use would work them
    /// out again.
    pub(super) fn share_parts(&mut self, value: &mut Closure<'a>) -> Result<(), Stop> {
        let Closure::Data(data) = value else {
            return Ok(());
        };
        let mut has_shared = false;
        for index in 0..data.parts().len() {
            if self.sharing_of(&data.parts()[index].1) == Sharing::Shared {
                let data = Rc::make_mut(data);
                // No variable looks it up, so any id will do.
                let cell = extended(None, LocalId(0), data.take(index), Sharing::Shared);
                data.replace(index, Closure::Shared(cell));
                has_shared = true;
            }
        }
        self.meter.spend(data.parts().len() as u64 / 2);
        if has_shared {
            self.step_by(Rule::EShare)?;
        }
        Ok(())
    }
}

/// `function argument`, if that is data as it stands.
pub(super) fn applied<'a>(function: Builtin, argument: Closure<'a>) -> Option<Rc<Data<'a>>> {
    let is_data = is_injection(function) || is_binary(function) && argument.is_value();
    let parts = smallvec![(function.name(), argument)];
    is_data.then(|| Data::new(Form::Applied(function), parts).into())
}

pub(super) fn is_injection(function: Builtin) -> bool {
    matches!(function, Builtin::Inl | Builtin::Inr)
}
