//! The computation rules, one arm each, under TAPL's names. The parts that a rule needs are already
//! results.

use lamlens_core::expr::{Coercion, Expr, ExprKind};
use lamlens_hir::{Builtin, Literal, Name, Rule};
use lamlens_types::ty::Type;

use super::Reducer;
use super::contraction::{Contraction, Effect};
use super::substitute::{Replacement, retyped, substitute, with_type};
use crate::Halt;
use crate::arithmetic::{Operation, as_division, as_operator, decisive_operand, operate};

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
            } => Some(self.bind(Rule::ELetV, [(&**binding, bound)], body)),
            ExprKind::PatternLet(bound, arm) => self.bind_pattern(Rule::ELetV, arm, bound),
            ExprKind::LetRec {
                bindings,
                terms,
                body,
            } => Some(self.unroll_group(bindings, terms, body)),
            ExprKind::If(condition, then, otherwise) => match condition.kind() {
                ExprKind::Literal(Literal::Bool(true)) => step(Rule::EIfTrue, then),
                ExprKind::Literal(Literal::Bool(false)) => step(Rule::EIfFalse, otherwise),
                _ => None,
            },
            ExprKind::Operator(operator, left, right)
                if let Some(decisive) = decisive_operand(*operator)
                    && let ExprKind::Literal(Literal::Bool(truth)) = *left.kind() =>
            {
                step(Rule::EOp, if truth == decisive { left } else { right })
            }
            ExprKind::Operator(operator, left, right) => {
                self.operate(Rule::EOp, Operation::Infix(*operator), left, right)?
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
                Some(self.bind(Rule::EUnpackPack, [(&**binding, term)], &body))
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
                let environment = Replacement::new(*id, environment);
                let result = substitute(&[environment], term, &mut self.meter);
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
                Some(self.bind(Rule::EAppAbs, [(&**binding, argument)], body))
            }
            (ExprKind::PatternLambda(_, arm), _) => self.bind_pattern(Rule::EAppAbs, arm, argument),
            (ExprKind::Builtin(Builtin::Not), ExprKind::Literal(Literal::Bool(truth))) => {
                let negation = ExprKind::Literal(Literal::Bool(!truth));
                Some(Contraction::new(Rule::EOp, negation))
            }
            (ExprKind::Apply(function, left), _)
                if let Some(division) = function.as_builtin().and_then(as_division) =>
            {
                self.operate(Rule::EOp, division, left, argument)?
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
                self.operate(
                    rule,
                    Operation::Infix(operator),
                    argument,
                    &Expr::number(right),
                )?
            }
            (ExprKind::Builtin(Builtin::Fix), ExprKind::Lambda(binding, body)) => {
                Some(self.unroll(binding, body))
            }
            // A predefined function `f`, or a λ with a pattern, is taken as `λx. f x`.
            (
                ExprKind::Builtin(Builtin::Fix),
                ExprKind::Builtin(_)
                | ExprKind::PatternLambda(..)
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
        operation: Operation,
        left: &Expr,
        right: &Expr,
    ) -> Result<Option<Contraction>, Halt<Expr>> {
        let (ExprKind::Literal(left), ExprKind::Literal(right)) = (left.kind(), right.kind())
        else {
            return Ok(None);
        };
        let result = operate(operation, left, right, &mut self.meter).map_err(Halt::Limit)?;
        Ok(result.map(|result| Contraction::new(rule, ExprKind::Literal(result))))
    }

    /// E-Def
    fn definition(&mut self, name: &Expr) -> Option<Contraction> {
        let ExprKind::Global(item, label) = name.bare().kind() else {
            return None;
        };
        let definition = self.world.globals.get(item)?;
        let (value, quantified) = (definition.value(label)?, &definition.quantified);
        let types = match name.kind() {
            ExprKind::Instance(_, types) => &types[..],
            _ => &[],
        };
        let value = retyped(value, quantified, types, &mut self.meter);
        Some(Contraction::new(Rule::EDef, value))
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

fn joined(newer: &[(Name, Expr)], older: &[(Name, Expr)]) -> Expr {
    ExprKind::record([newer, older].concat(), None).into()
}
