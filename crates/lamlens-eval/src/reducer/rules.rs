//! The computation rules, one arm each, under TAPL's names. The parts that a rule needs are already
//! results.

use lamlens_core::expr::{Arm, Binding, Coercion, Expr, ExprKind};
use lamlens_hir::{Builtin, Literal, Name, Operator, PatternKind, Rule, Strategy};
use lamlens_types::ty::Type;

use super::Reducer;
use super::substitute::{retyped, substitute, with_type};
use crate::Halt;
use crate::arithmetic::{as_operator, calculate};

pub(super) struct Contraction {
    pub(super) rule: Rule,
    pub(super) result: Expr,
    pub(super) effect: Effect,
}

pub(super) enum Effect {
    None,
    Allocate(Expr, Option<Type>),
    Write(usize, Expr),
    Share(Vec<Expr>),
}

impl Contraction {
    pub(super) fn new(rule: Rule, result: impl Into<Expr>) -> Contraction {
        Contraction {
            rule,
            result: result.into(),
            effect: Effect::None,
        }
    }

    fn with(self, effect: Effect) -> Contraction {
        Contraction { effect, ..self }
    }
}

impl Reducer<'_> {
    /// The step that the focus itself takes, if any.
    pub(super) fn contract(&mut self) -> Result<Option<Contraction>, Halt<Expr>> {
        let focus = self.focus.clone();
        let step = |rule: Rule, result: &Expr| Some(Contraction::new(rule, result.clone()));
        Ok(match focus.kind() {
            ExprKind::Apply(function, argument) => return self.apply(function, argument),
            ExprKind::Let {
                binding,
                bound,
                body,
                ..
            } => Some(self.bind(Rule::ELetV, binding, bound, body)),
            ExprKind::If(condition, then, otherwise) => match condition.kind() {
                ExprKind::Literal(Literal::Bool(true)) => step(Rule::EIfTrue, then),
                ExprKind::Literal(Literal::Bool(false)) => step(Rule::EIfFalse, otherwise),
                _ => None,
            },
            ExprKind::Operator(operator, left, right) => {
                self.operate(Rule::EOp, *operator, left, right)?
            }
            ExprKind::Sequence(parts) => match &parts[1..] {
                [last] => step(Rule::ESeqNext, last),
                rest => step(Rule::ESeqNext, &ExprKind::Sequence(rest.to_vec()).into()),
            },
            ExprKind::Ascribe(term, _) => step(Rule::EAscribe, term),
            ExprKind::Project(record, label) => record
                .field(label)
                .and_then(|value| step(Rule::EProjRcd, value)),
            ExprKind::Case(scrutinee, arms) => self.case(scrutinee, arms),
            ExprKind::Mu(binding, body) => Some(self.unroll(binding, body)),
            ExprKind::Deref(cell) if let ExprKind::Location(cell) = *cell.kind() => {
                step(Rule::EDerefLoc, &self.world.store[cell].0)
            }
            ExprKind::Assign(cell, value) if let ExprKind::Location(cell) = *cell.kind() => {
                let step = Contraction::new(Rule::EAssign, ExprKind::Literal(Literal::Unit));
                Some(step.with(Effect::Write(cell, value.clone())))
            }
            ExprKind::Try(body, _) => step(Rule::ETryV, body),
            ExprKind::TypeApply(function, ty)
                if let ExprKind::TypeLambda(variable, body) = function.kind() =>
            {
                let body = with_type(body, variable.id, ty, &mut self.meter);
                step(Rule::ETappTabs, &body)
            }
            ExprKind::Unpack {
                variable,
                binding,
                package,
                body,
            } if let ExprKind::Pack { hidden, term, .. } = package.kind() => {
                let body = with_type(body, variable.id, hidden, &mut self.meter);
                Some(self.bind(Rule::EUnpackPack, binding, term, &body))
            }
            ExprKind::Global(..) | ExprKind::Instance(..) => self.definition(&focus),
            ExprKind::Identity(locals, rest) => step(
                Rule::EId,
                &ExprKind::record(locals.clone(), rest.clone()).into(),
            ),
            ExprKind::Record { fields, tail, .. }
                if let Some(older) = tail.as_ref().and_then(Expr::fields) =>
            {
                step(Rule::EExtn, &joined(fields, older))
            }
            ExprKind::Restrict(record, label)
                if let Some(fields) = record.fields()
                    && let Some(at) = fields.iter().position(|(other, _)| other == label) =>
            {
                step(
                    Rule::ERestrictRcd,
                    &joined(&fields[..at], &fields[at + 1..]),
                )
            }
            ExprKind::Compose {
                id,
                term,
                environment,
            } if environment.fields().is_some() => {
                let (environment, shared) = self.with_shared_parts(environment);
                let result = substitute(*id, &[], environment, term, &mut self.meter);
                Some(Contraction::new(Rule::EComp, result).with(Effect::Share(shared)))
            }
            _ => None,
        })
    }

    fn apply(
        &mut self,
        function: &Expr,
        argument: &Expr,
    ) -> Result<Option<Contraction>, Halt<Expr>> {
        let is_zero =
            matches!(argument.kind(), ExprKind::Literal(Literal::Nat(value)) if value.is_zero());
        let allocate = |ty: Option<&Type>| {
            Contraction::new(Rule::ERefV, ExprKind::Location(self.world.store.len()))
                .with(Effect::Allocate(argument.clone(), ty.cloned()))
        };
        Ok(match (function.kind(), argument.kind()) {
            (ExprKind::Lambda(binding, body), _) => {
                Some(self.bind(Rule::EAppAbs, binding, argument, body))
            }
            (&ExprKind::Builtin(builtin), _)
                if let Some((operator, right)) = as_operator(builtin) =>
            {
                let rule = match builtin {
                    Builtin::Pred if is_zero => Rule::EPredZero,
                    Builtin::Pred => Rule::EPredSucc,
                    Builtin::IsZero if is_zero => Rule::EIszeroZero,
                    Builtin::IsZero => Rule::EIszeroSucc,
                    // The book has no rule for `succ`, since to it `succ 0` is a value.
                    _ => Rule::EOp,
                };
                self.operate(rule, operator, argument, &Expr::number(right))?
            }
            (ExprKind::Builtin(Builtin::Fix), ExprKind::Lambda(binding, body)) => {
                Some(self.unroll(binding, body))
            }
            // A predefined function `f` is taken as `λx. f x`.
            (
                ExprKind::Builtin(Builtin::Fix),
                ExprKind::Builtin(_)
                | ExprKind::Allocator(_)
                | ExprKind::Apply(..)
                | ExprKind::Fold(_)
                | ExprKind::Unfold(_),
            ) => Some(Contraction::new(
                Rule::EFixBeta,
                ExprKind::Apply(argument.clone(), self.focus.clone()),
            )),
            (ExprKind::Fold(Coercion { is_iso: false, .. }), _) => {
                Some(Contraction::new(Rule::EFldEq, argument.clone()))
            }
            (ExprKind::Unfold(Coercion { is_iso: false, .. }), _) => {
                Some(Contraction::new(Rule::EUnfldEq, argument.clone()))
            }
            (ExprKind::Unfold(_), ExprKind::Apply(fold, value))
                if let ExprKind::Fold(_) = fold.kind() =>
            {
                Some(Contraction::new(Rule::EUnfldFld, value.clone()))
            }
            (ExprKind::Builtin(Builtin::Ref), _) => Some(allocate(None)),
            (ExprKind::Allocator(ty), _) => Some(allocate(Some(ty))),
            (ExprKind::Apply(times, left), ExprKind::Literal(Literal::Float(right)))
                if times.as_builtin() == Some(Builtin::TimesFloat)
                    && let ExprKind::Literal(Literal::Float(left)) = left.kind() =>
            {
                let product = f64::from_bits(*left) * f64::from_bits(*right);
                let product = Literal::Float(product.to_bits());
                Some(Contraction::new(Rule::EOp, ExprKind::Literal(product)))
            }
            _ => None,
        })
    }

    fn operate(
        &mut self,
        rule: Rule,
        operator: Operator,
        left: &Expr,
        right: &Expr,
    ) -> Result<Option<Contraction>, Halt<Expr>> {
        let (ExprKind::Literal(Literal::Nat(left)), ExprKind::Literal(Literal::Nat(right))) =
            (left.kind(), right.kind())
        else {
            return Ok(None);
        };
        let (result, effort) =
            calculate(operator, left, right, self.meter.work_left()).map_err(Halt::Limit)?;
        self.meter.spend(effort);
        Ok(Some(Contraction::new(rule, ExprKind::Literal(result))))
    }

    fn case(&mut self, scrutinee: &Expr, arms: &[Arm]) -> Option<Contraction> {
        let (label, payload, is_number) = match scrutinee.kind() {
            ExprKind::Literal(Literal::Nat(number)) if number.is_zero() => {
                ("0", scrutinee.clone(), true)
            }
            ExprKind::Literal(Literal::Nat(number)) => (
                "succ",
                ExprKind::Literal(Literal::Nat(number - 1u8)).into(),
                true,
            ),
            _ => tagged(scrutinee).map(|(label, payload)| (label, payload.clone(), false))?,
        };
        let fits = |arm: &&Arm| arm.label == label && arm.kind.is_number() == is_number;
        let arm = arms.iter().find(fits)?;
        let rule = match arm.kind {
            PatternKind::Zero => Rule::ECaseZero,
            PatternKind::Succ => Rule::ECaseSucc,
            PatternKind::Inl => Rule::ECaseInl,
            PatternKind::Inr => Rule::ECaseInr,
            PatternKind::Variant | PatternKind::Broken => Rule::ECaseVariant,
        };
        Some(self.bind(rule, &arm.binding, &payload, &arm.body))
    }

    /// `[x ↦ argument] body`. By need, an argument with work left in it is put aside, and its name
    /// substituted.
    fn bind(&mut self, rule: Rule, binding: &Binding, argument: &Expr, body: &Expr) -> Contraction {
        let mut shared = Vec::new();
        let value = self.shared(argument, &mut shared);
        let result = substitute(
            binding.id,
            &binding.quantified,
            value,
            body,
            &mut self.meter,
        );
        Contraction::new(rule, result).with(Effect::Share(shared))
    }

    /// E-FixBeta: the body, with the whole recursion for its variable.
    fn unroll(&mut self, binding: &Binding, body: &Expr) -> Contraction {
        let result = substitute(binding.id, &[], self.focus.clone(), body, &mut self.meter);
        Contraction::new(Rule::EFixBeta, result)
    }

    /// E-Def
    fn definition(&mut self, name: &Expr) -> Option<Contraction> {
        let ExprKind::Global(item, _) = name.bare().kind() else {
            return None;
        };
        let (value, quantified) = self.world.globals.get(item)?;
        let types = match name.kind() {
            ExprKind::Instance(_, types) => &types[..],
            _ => &[],
        };
        let value = retyped(value, quantified, types, &mut self.meter);
        Some(Contraction::new(Rule::EDef, value))
    }

    fn shared(&self, term: &Expr, new: &mut Vec<Expr>) -> Expr {
        if self.world.strategy != Strategy::Need
            || term.is_value()
            || matches!(term.kind(), ExprKind::Shared(_))
        {
            return term.clone();
        }
        new.push(term.clone().sealed());
        ExprKind::Shared(self.world.shared.len() + new.len() - 1).into()
    }

    fn with_shared_parts(&self, data: &Expr) -> (Expr, Vec<Expr>) {
        let mut new = Vec::new();
        if data.is_value() {
            return (data.clone(), new);
        }
        (data.map(|_, part| self.shared(part, &mut new)), new)
    }

    /// E-Share: puts aside the parts of the record or variant in focus that have work left in them.
    pub(super) fn share_parts(&self) -> Option<Contraction> {
        let (result, new) = self.with_shared_parts(&self.focus);
        (!new.is_empty()).then_some(Contraction::new(Rule::EShare, result).with(Effect::Share(new)))
    }
}

/// What `whole` does when its part in focus is `exception`.
pub(super) fn catch(whole: &Expr, exception: Expr, payload: Option<Expr>) -> Contraction {
    match (whole.kind().handler(), payload) {
        (Some(handler), Some(payload)) if handler.is_function => {
            let call = ExprKind::Apply(handler.expr.clone(), payload);
            Contraction::new(Rule::ETryRaise, call)
        }
        (Some(fallback), Some(_)) => Contraction::new(Rule::ETryRaise, fallback.expr.clone()),
        (Some(fallback), None) if !fallback.is_function => {
            Contraction::new(Rule::ETryError, fallback.expr.clone())
        }
        // A handler that is a function lets `error` pass.
        (Some(_), None) | (None, _) => Contraction::new(Rule::ERaise, exception),
    }
}

/// The payload of `raise t`, or none for `error`.
pub(super) fn exception(term: &Expr) -> Option<Option<&Expr>> {
    match term.kind() {
        ExprKind::Builtin(Builtin::Error) => Some(None),
        ExprKind::Apply(function, payload) if function.as_builtin() == Some(Builtin::Raise) => {
            Some(Some(payload))
        }
        _ => None,
    }
}

/// Once something has been substituted into `id`, it is a record already, and takes no step to
/// become one.
pub(super) fn environment_as_record(term: &Expr) -> Option<Expr> {
    let ExprKind::Identity(locals, rest) = term.kind() else {
        return None;
    };
    let is_local = |part: &&Expr| matches!(part.kind(), ExprKind::Local(_));
    if term.kind().parts().iter().all(is_local) {
        return None;
    }
    let older = rest.as_ref().and_then(Expr::fields).unwrap_or_default();
    Some(joined(locals, older))
}

/// What a variant, a package or an iso-recursive `fold` holds.
pub(super) fn wrapped(term: &Expr) -> Option<&Expr> {
    match term.kind() {
        ExprKind::Pack { term, .. } => Some(term),
        ExprKind::Apply(function, content)
            if let ExprKind::Fold(Coercion { is_iso: true, .. }) = function.kind() =>
        {
            Some(content)
        }
        _ => tagged(term).map(|(_, payload)| payload),
    }
}

fn tagged(term: &Expr) -> Option<(&str, &Expr)> {
    match term.kind() {
        ExprKind::Variant(label, payload) => Some((label, payload)),
        ExprKind::Apply(function, payload)
            if let ExprKind::Builtin(injection @ (Builtin::Inl | Builtin::Inr)) =
                function.kind() =>
        {
            Some((injection.name(), payload))
        }
        _ => None,
    }
}

fn joined(newer: &[(Name, Expr)], older: &[(Name, Expr)]) -> Expr {
    ExprKind::record([newer, older].concat(), None).into()
}
