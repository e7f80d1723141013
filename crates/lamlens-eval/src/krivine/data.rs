//! Makes records and variants, reduces their parts, and takes records apart.

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{Builtin, Name, Rule, Strategy};

use super::closure::{Closure, Data, Environment, Form, is_injection};
use super::heap::{Binding, Parts, Sharing};
use super::state::{Frame, State};
use super::{Machine, Move, Stop};
use crate::arithmetic::is_binary;

/// Passing this many fields in search of a label is one unit of effort.
const FIELDS_PER_UNIT: usize = 8;

impl<'a> Machine<'a> {
    /// Whether a term has the form of data, once its variables are substituted for.
    pub(super) fn is_constructor(&mut self, term: &'a Expr, environment: Environment) -> bool {
        match term.kind() {
            ExprKind::Apply(function, _) => self.holding_function(function, environment).is_some(),
            kind => matches!(kind, ExprKind::Record { .. } | ExprKind::Variant(..)),
        }
    }

    /// A predefined function that holds on to its argument, and takes no step.
    fn holding_function(&mut self, term: &'a Expr, environment: Environment) -> Option<Builtin> {
        let builtin = match *term.kind() {
            ExprKind::Local(variable) => self.look_up(variable, environment).as_builtin(),
            _ => term.as_builtin(),
        };
        builtin.filter(|&builtin| is_injection(builtin) || is_binary(builtin))
    }

    /// The data that a term is, with its parts as they stand.
    pub(super) fn construct(&mut self, term: &'a Expr, environment: Environment) -> Option<Data> {
        match term.kind() {
            ExprKind::Record { fields, tail, .. } if tail.is_none() => {
                Some(self.record(fields, environment))
            }
            ExprKind::Variant(label, payload) => {
                let parts = vec![(label.as_str(), self.suspend(payload, environment))];
                Some(self.data(Form::Variant(term.spelling()), parts))
            }
            ExprKind::Apply(function, argument) => {
                let function = self.holding_function(function, environment)?;
                let argument = self.suspend(argument, environment);
                self.applied(function, argument)
            }
            _ => None,
        }
    }

    pub(super) fn record(&mut self, fields: &'a [(Name, Expr)], environment: Environment) -> Data {
        let suspended =
            |(label, field): &'a (Name, Expr)| (label.as_str(), self.suspend(field, environment));
        let parts = fields.iter().map(suspended).collect();
        self.data(Form::Record, parts)
    }

    /// `function argument`, if that is data as it stands.
    pub(super) fn applied(&mut self, function: Builtin, argument: Closure<'a>) -> Option<Data> {
        let is_data = is_injection(function) || is_binary(function) && argument.is_value();
        is_data.then(|| self.data(Form::Applied(function), vec![(function.name(), argument)]))
    }

    fn data(&mut self, form: Form, parts: Parts<'a>) -> Data {
        self.meter.spend(1 + parts.len() as u64 / 2);
        self.heap.data(form, parts)
    }

    /// The data that a closure is, whether or not it has been constructed yet.
    pub(super) fn as_data(&mut self, closure: Closure<'a>) -> Option<Data> {
        match closure {
            Closure::Data(data) => Some(data),
            Closure::Term(term, environment) => self.construct(term, environment),
            _ => None,
        }
    }

    pub(super) fn part(&self, data: Data, index: usize) -> Closure<'a> {
        self.heap.parts[data.parts][index].1
    }

    /// A copy whose parts may be replaced. Each copy of a term takes its own steps.
    pub(super) fn own_copy(&mut self, data: Data) -> Data {
        self.data(data.form, self.heap.parts[data.parts].clone())
    }

    /// Whether the strategy reduces the parts of this before it is used.
    pub(super) fn is_strict_in(&self, data: Data) -> bool {
        match data.form {
            Form::Record => self.strategy == Strategy::Value,
            Form::Variant(_) | Form::Applied(_) => self.strategy.is_by_value(),
        }
    }

    pub(super) fn evaluate_data(&mut self, data: Data) -> State<'a> {
        if data.is_value || !self.is_strict_in(data) {
            return State::Return(Closure::Data(data));
        }
        let copy = self.own_copy(data);
        self.evaluate_parts(copy, 0)
    }

    /// E-Rcd, E-Variant, E-Inl and E-Inr, from the part at `first` on, in data that nothing else holds.
    #[inline(always)]
    pub(super) fn evaluate_parts(&mut self, data: Data, first: usize) -> State<'a> {
        let parts = &self.heap.parts[data.parts];
        if self.is_strict_in(data)
            && let Some(index) = (first..parts.len()).find(|&index| !parts[index].1.is_value())
        {
            self.frames.push(Frame::Part(data, index));
            return State::Evaluate(parts[index].1);
        }
        State::Return(self.heap.updated(data))
    }

    /// E-ProjRcd
    pub(super) fn project(&mut self, record: Closure<'a>, label: &str) -> Move<'a> {
        let record = self.as_record(record)?;
        let index = self.field(record, label).ok_or(Stop::NeedsReducer)?;
        self.step()?;
        Ok(State::Evaluate(self.part(record, index)))
    }

    /// E-RestrictRcd
    pub(super) fn restrict(&mut self, record: Closure<'a>, label: &str) -> Move<'a> {
        let record = self.as_record(record)?;
        let index = self.field(record, label).ok_or(Stop::NeedsReducer)?;
        let mut parts = self.heap.parts[record.parts].clone();
        parts.remove(index);
        self.step()?;
        Ok(State::Return(Closure::Data(self.data(Form::Record, parts))))
    }

    /// E-Extn
    pub(super) fn extend(&mut self, newer: Closure<'a>, older: Closure<'a>) -> Move<'a> {
        let both = [self.as_record(newer)?, self.as_record(older)?];
        let parts = both
            .map(|record| &self.heap.parts[record.parts][..])
            .concat();
        self.step()?;
        Ok(State::Return(Closure::Data(self.data(Form::Record, parts))))
    }

    fn as_record(&mut self, value: Closure<'a>) -> Result<Data, Stop> {
        let record = self.as_data(value).filter(|data| data.form == Form::Record);
        record.ok_or(Stop::NeedsReducer)
    }

    /// The index of the newest field with this label.
    pub(super) fn field(&mut self, record: Data, label: &str) -> Option<usize> {
        let parts = &self.heap.parts[record.parts];
        let index = parts.iter().position(|&(other, _)| other == label);
        let passed = index.unwrap_or(parts.len());
        self.meter.spend((passed / FIELDS_PER_UNIT) as u64);
        index
    }

    /// E-Share: the parts of shared data are shared too, or each use would work them out again.
    pub(super) fn with_shared_parts(&mut self, value: Closure<'a>) -> Result<Closure<'a>, Stop> {
        let Closure::Data(data) = value else {
            return Ok(value);
        };
        let is_to_share = |machine: &Self, part| machine.sharing_of(part) == Sharing::Shared;
        let parts = &self.heap.parts[data.parts];
        self.meter.spend((parts.len() / FIELDS_PER_UNIT) as u64);
        if !parts.iter().any(|&(_, part)| is_to_share(self, part)) {
            return Ok(value);
        }
        let mut parts = parts.clone();
        for (_, part) in &mut parts {
            if is_to_share(self, *part) {
                *part = Closure::Shared(self.heap.bind(Binding::cell(*part)));
            }
        }
        self.step_by(Rule::EShare)?;
        Ok(Closure::Data(self.data(data.form, parts)))
    }
}
