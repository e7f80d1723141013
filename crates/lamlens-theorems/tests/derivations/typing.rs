//! The rules of typing.

use std::slice::from_ref;

use lamlens_core::expr::{Expr, ExprKind};
use lamlens_hir::{self as hir, Cell, Literal};

use super::claims::{ensure, subtyping};
use super::premises::Names::{Monomorphic, Polymorphic};
use super::premises::Step;
use crate::model::operators::operator_types;
use crate::model::{Fields, Sign, Ty, arrow, atom, binder, list, record, take};

impl Step<'_> {
    /// The type that the rule concludes from its premises.
    pub(super) fn conclusion(&mut self, rule: &str, term: &Expr) -> Option<Ty> {
        use ExprKind::*;
        let (bot, ty) = (|| atom("Bot"), self.ty.clone());
        let names = if rule == "T-Let" {
            Monomorphic
        } else {
            Polymorphic
        };
        Some(match (rule, term.kind()) {
            ("T-Sub", _) => {
                let (own, (sub, sup)) = (self.premise(term)?, subtyping(self.premises.next()?)?);
                (own == sub && sub != sup && self.file.has_subtyping).then_some(sup)?
            }
            ("T-Eq", _) => {
                let (own, (sub, sup)) = (self.premise(term)?, subtyping(self.premises.next()?)?);
                (own == sub && sup.is_below(&sub)).then_some(sup)?
            }
            ("T-TAbs", TypeLambda(variable, body)) => {
                let sign = Sign::All(variable.parameter.kind.clone());
                binder(sign, &Ty::of_abstract(variable), &self.premise(body)?)
            }
            ("T-TApp", TypeApply(function, argument)) => {
                let Ty::Binder(Sign::All(_), bound, body) = self.premise(function)? else {
                    return None;
                };
                self.opened(&bound, &body, Ty::of(argument))?
            }
            ("T-Pack", Pack { hidden, term, ty }) => {
                let (own, Ty::Binder(Sign::Some(_), bound, body)) =
                    (self.premise(term)?, Ty::of(ty))
                else {
                    return None;
                };
                (own == self.opened(&bound, &body, Ty::of(hidden))?).then(|| Ty::of(ty))?
            }
            (
                "T-Unpack" | "T-UnpackBot",
                Unpack {
                    variable,
                    binding,
                    package,
                    body,
                },
            ) => {
                let (variable, packed) = (Ty::of_abstract(variable), self.premise(package)?);
                let contents = match packed {
                    Ty::Binder(Sign::Some(_), bound, body) if variable.promoted()? == *bound => {
                        body.opened(&variable)
                    }
                    _ => (packed == bot()).then(bot)?,
                };
                self.premise_under(binding, contents, Monomorphic, body)
                    .filter(|result| !result.abstracts().contains(&variable))?
            }
            ("T-Fld", Fold(it)) => arrow(Ty::of(&it.ty).unfolded()?, Ty::of(&it.ty)),
            ("T-Unfld", Unfold(it)) => arrow(Ty::of(&it.ty), Ty::of(&it.ty).unfolded()?),
            ("T-Fld" | "T-Unfld", Apply(function, argument)) => {
                let Ty::Arrow(parameter, result) = self.conclusion(rule, function)? else {
                    return None;
                };
                self.premise_at(argument, *parameter).map(|()| *result)?
            }
            ("T-Var", Local(id)) => self
                .gamma
                .iter()
                .find(|it| it.0 == *id)
                .and_then(|it| self.instance(&it.2, &it.3))?,
            ("T-Var", Label(_, name)) => self.environment()?.field(name)?,
            ("T-Var", Global(item, name)) => self
                .file
                .globals
                .get(&(item.0, name.clone()))
                .and_then(|it| self.instance(&it.0, &it.1))?,
            ("T-Var", &Builtin(builtin)) => self.predefined(builtin)?,
            ("T-Id", Identity(..)) => {
                let Ty::Record(mut rest, tail) = ty.clone() else {
                    return None;
                };
                for (_, name, quantified, general) in
                    self.gamma.iter().filter(|entry| entry.1.is_some())
                {
                    ensure(general.has_instance(quantified, &take(&mut rest, name.as_ref()?)?))?;
                }
                (Ty::Record(rest, tail) == *self.environment().unwrap_or(&record(Vec::new(), None)))
                    .then_some(ty)?
            }
            ("T-Unit", Builtin(hir::Builtin::Unit) | Literal(hir::Literal::Unit)) => atom("Unit"),
            (_, Literal(literal)) => literal_type(rule, literal)?,
            ("T-Error", Builtin(hir::Builtin::Error)) if self.file.has_subtyping => bot(),
            ("T-Error", Builtin(hir::Builtin::Error)) | ("T-Hole", Hole(_)) => ty,
            ("T-Inert", Inert(written)) => Ty::of(written),
            ("T-Abs", Lambda(binding, body)) => {
                let Ty::Arrow(parameter, _) = ty else {
                    return None;
                };
                arrow(
                    *parameter.clone(),
                    self.premise_under(binding, *parameter, Monomorphic, body)?,
                )
            }
            ("T-Fix", Mu(binding, body)) => self
                .premise_at(
                    &Lambda(binding.clone(), body.clone()).into(),
                    arrow(ty.clone(), ty.clone()),
                )
                .map(|()| ty)?,
            ("T-App", Apply(function, argument)) => {
                let Ty::Arrow(parameter, result) = self.premise(function)? else {
                    return None;
                };
                self.premise_at(argument, *parameter).map(|()| *result)?
            }
            ("T-AppBot", Apply(first, second)) | ("T-AssignBot", Assign(first, second)) => self
                .premise_at(first, bot())
                .and(self.premise(second))
                .map(|_| bot())?,
            ("T-FixBot", Apply(_, operand))
            | ("T-DerefBot", Deref(operand))
            | ("T-TAppBot", TypeApply(operand, _))
            | ("T-ProjBot", Project(operand, _))
            | ("T-RestrictBot", Restrict(operand, _)) => {
                self.premise_at(operand, bot()).map(|()| bot())?
            }
            (_, Apply(function, argument)) if let &Builtin(builtin) = function.kind() => {
                ensure(rule.eq_ignore_ascii_case(&format!("T-{}", builtin.name())))?;
                self.ty = arrow(self.premise(argument)?, ty.clone());
                // The other side of a sum is free, and an ascription may have given it further
                // labels.
                let is_tagged = ty
                    .field(builtin.name())
                    .is_some_and(|payload| arrow(payload, ty.clone()) == self.ty);
                (is_tagged || self.predefined(builtin).is_some()).then_some(ty)?
            }
            (
                "T-Let" | "T-LetPoly" | "T-LetWith",
                Let {
                    binding,
                    bound,
                    handler,
                    body,
                },
            ) => {
                let bound = self.premise(bound)?;
                let mut branches = handler
                    .iter()
                    .map(|handler| self.handler(handler))
                    .collect::<Option<Vec<_>>>()?;
                branches.push(self.premise_under(binding, bound, names, body)?);
                self.join(branches)?
            }
            ("T-If", If(condition, then, otherwise)) => {
                self.premise_at(condition, atom("Bool"))?;
                let branches = vec![self.premise(then)?, self.premise(otherwise)?];
                self.join(branches)?
            }
            ("T-Try", Try(body, handler)) => {
                let branches = vec![self.premise(body)?, self.handler(handler)?];
                self.join(branches)?
            }
            ("T-Let" | "T-LetPoly", PatternLet(bound, arm)) => {
                let bound = self.premise(bound)?;
                self.arms(&bound, from_ref(arm), names)?.pop()?
            }
            ("T-Abs", PatternLambda(annotation, arm)) => {
                let Ty::Arrow(parameter, _) = ty else {
                    return None;
                };
                ensure(annotation.iter().all(|it| Ty::of(it) == *parameter))?;
                let result = self.arms(&parameter, from_ref(arm), Monomorphic)?.pop()?;
                arrow(*parameter, result)
            }
            (
                "T-LetRec",
                LetRec {
                    bindings,
                    terms,
                    body,
                },
            ) => self.group(bindings, terms, body)?,
            ("T-Case" | "T-CaseBot", Case(scrutinee, arms)) => {
                let scrutinee = self.premise(scrutinee)?;
                ensure(rule == "T-Case" || scrutinee == bot())?;
                let branches = self.arms(&scrutinee, arms, Monomorphic)?;
                self.join(branches)?
            }
            ("T-List", Variant(..)) => {
                let (element, mut rest) = (ty.element()?, term);
                while let Some([head, tail]) = head_and_tail(rest) {
                    self.premise_at(head, element.clone())?;
                    rest = tail;
                }
                matches!(rest.kind(), Variant(label, _) if label == "nil").then_some(ty)?
            }
            ("T-Cons", Variant(..)) => {
                let [head, tail] = head_and_tail(term)?;
                let list = list(self.premise(head)?);
                self.premise_at(tail, list.clone()).map(|()| list)?
            }
            ("T-Op", Operator(operator, left, right)) => {
                let ((operands, result), operand) =
                    (operator_types(*operator), self.premise(left)?);
                ensure(operands.iter().any(|name| atom(name) == operand))?;
                self.premise_at(right, operand).map(|()| atom(result))?
            }
            ("T-Deref", Deref(operand)) => match self.premise(operand)? {
                Ty::Cell(Cell::Ref | Cell::Source, content) => *content,
                _ => return None,
            },
            ("T-Assign", Assign(target, value)) => match self.premise(target)? {
                Ty::Cell(Cell::Ref | Cell::Sink, content) => {
                    self.premise_at(value, *content).map(|()| atom("Unit"))?
                }
                _ => return None,
            },
            ("T-Seq", Sequence(parts)) => {
                let (last, earlier) = parts.split_last()?;
                earlier
                    .iter()
                    .try_for_each(|part| self.premise_at(part, atom("Unit")))?;
                self.premise(last)?
            }
            ("T-Rcd" | "T-Extn", Record { fields, tail, .. }) => {
                let fields = fields
                    .iter()
                    .map(|(label, part)| Some((label.to_string(), self.premise(part)?)));
                let fields = fields.collect::<Option<Fields>>()?;
                tail.as_ref()
                    .map_or(Some(record(Vec::new(), None)), |tail| self.premise(tail))?
                    .extended(fields)?
            }
            ("T-Proj", Project(operand, label)) => self
                .premise(operand)
                .filter(|it| matches!(it, Ty::Record(..)))?
                .field(label)?,
            ("T-Restrict", Restrict(operand, label)) => {
                let Ty::Record(mut fields, tail) = self.premise(operand)? else {
                    return None;
                };
                take(&mut fields, label).map(|_| Ty::Record(fields, tail))?
            }
            ("T-Variant", Variant(label, payload)) => {
                let cases = ty.unfolded().unwrap_or(ty.clone());
                (self.premise(payload)? == cases.field(label)? && matches!(cases, Ty::Variant(..)))
                    .then_some(ty)?
            }
            ("T-Variant" | "T-Inl" | "T-Inr", Ascribe(inner, written)) => self
                .conclusion(rule, inner)
                .filter(|it| *it == Ty::of(written))?,
            ("T-Ascribe", Ascribe(inner, written)) => self
                .premise_at(inner, Ty::of(written))
                .map(|()| Ty::of(written))?,
            (
                "T-Comp",
                Compose {
                    id,
                    term,
                    environment,
                },
            ) => {
                let given = self.premise(environment)?;
                let inner = self.next_gamma()?.pop()?.3;
                ensure(matches!(inner, Ty::Record(..)) && given == inner)?;
                self.premise_in(&vec![(*id, None, Vec::new(), inner)], term)?
            }
            _ => return None,
        })
    }
}

fn head_and_tail(list: &Expr) -> Option<[&Expr; 2]> {
    match list.kind() {
        ExprKind::Variant(label, pair) if label == "cons" => {
            Some([pair.field(&"1".into())?, pair.field(&"2".into())?])
        }
        _ => None,
    }
}

fn literal_type(rule: &str, literal: &Literal) -> Option<Ty> {
    match (rule, literal) {
        ("T-True", Literal::Bool(true)) | ("T-False", Literal::Bool(false)) => Some(atom("Bool")),
        ("T-Nat", Literal::Nat(_))
        | ("T-Float", Literal::Float(_))
        | ("T-String", Literal::String(_)) => Some(atom(&rule[2..])),
        _ => None,
    }
}
