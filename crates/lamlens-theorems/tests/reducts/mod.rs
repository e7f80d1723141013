//! A second checker, for the terms that reduction passes through, in which every binder has its
//! type and every cell its store typing.
//!
//! It gives a term all the shapes that its branches have, so it needs no joins. A polymorphic λ is
//! checked at each use. Anywhere else, a type variable may have been instantiated since it was
//! written, and fits everything. That is so only of inferred variables: those of `λX` and of
//! packages are checked exactly.

mod patterns;
mod shapes;

use std::cell::Cell as Counter;
use std::collections::BTreeMap;
use std::slice::from_ref;

use lamlens_core::expr::{Arm, Expr, ExprKind, Handler, LocalId};
use lamlens_hir::{Builtin, Cell, Literal, Name};
use shapes::{Locals, Shape, Shapes, each, fits, shapes, split};

use crate::model::operators::{operator_types, simple_type_of};
use crate::model::{Sign, Ty, arrow, atom, cell, variable};

#[derive(Default)]
pub(crate) struct Typing {
    pub(crate) globals: BTreeMap<(u32, Name), Ty>,
    pub(crate) store: BTreeMap<usize, Ty>,
    variables_made: Counter<usize>,
}

impl Typing {
    pub(crate) fn has_type(&self, term: &Expr, ty: &Ty) -> bool {
        self.of(term, &Locals::default())
            .and_then(|found| self.check(&found, ty))
            .is_some()
    }

    fn check(&self, all: &Shapes, ty: &Ty) -> Option<()> {
        all.iter().try_for_each(|shape| match (shape, ty) {
            (Shape::Unknown, _) | (_, Ty::Var(_)) => Some(()),
            (Shape::Typed(own), _) => fits(own, ty).then_some(()),
            _ if let Some(unfolded) = ty.unfolded() => self.check(&vec![shape.clone()], &unfolded),
            (Shape::Generic(own, _, locals), Ty::Binder(Sign::All(_), bound, body)) => {
                let fresh = self.fresh(bound);
                fits(&locals.substituted(&own.promoted()?), bound).then_some(())?;
                self.check(
                    &self.instantiate(&vec![shape.clone()], &fresh)?,
                    &body.opened(&fresh),
                )
            }
            (_, Ty::Atom(name)) => {
                (name == "Top" || matches!(shape, Shape::Atom(own) if own == name)).then_some(())
            }
            (_, Ty::Arrow(parameter, result)) => self.check(
                &self.apply(&vec![shape.clone()], &shapes(parameter))?,
                result,
            ),
            (Shape::Tagged(label, payload), Ty::Variant(_, tail)) => match ty.field(label) {
                Some(case) => self.check(payload, &case),
                None => tail.is_some().then_some(()),
            },
            (Shape::Record { .. }, Ty::Record(wanted, _)) => wanted
                .iter()
                .try_fold(shape.clone(), |rest, (label, ty)| {
                    let [field, mut rest] = split(&rest, label)?;
                    self.check(&field, ty).and(rest.pop())
                })
                .map(drop),
            (Shape::Cell(own, content), Ty::Cell(kind, wanted))
                if *own == Cell::Ref || own == kind =>
            {
                let is_readable =
                    *kind == Cell::Sink || self.check(&shapes(content), wanted).is_some();
                (is_readable
                    && (*kind == Cell::Source || self.check(&shapes(wanted), content).is_some()))
                .then_some(())
            }
            _ => None,
        })
    }

    fn fresh(&self, bound: &Ty) -> Ty {
        let number = self.variables_made.replace(self.variables_made.get() + 1);
        variable(&format!("made {number}"), bound.clone())
    }

    fn instantiate(&self, all: &Shapes, argument: &Ty) -> Option<Shapes> {
        each(all, |shape| match shape {
            Shape::Typed(Ty::Binder(Sign::All(_), bound, body)) if fits(argument, bound) => {
                Some(shapes(&body.opened(argument)))
            }
            Shape::Generic(own, body, locals)
                if fits(argument, &locals.substituted(&own.promoted()?)) =>
            {
                self.of(body, &locals.with_type(own, argument))
            }
            _ => None,
        })
    }

    fn apply(&self, functions: &Shapes, argument: &Shapes) -> Option<Shapes> {
        each(functions, |function| match function {
            Shape::Function(parameter, result) => {
                self.check(argument, parameter).map(|()| result.clone())
            }
            Shape::Polymorphic(_, lambda, locals) => self.call(lambda, argument, locals),
            Shape::Predefined(Builtin::Fix) => self.fix(argument),
            Shape::Predefined(injection) => Some(vec![Shape::Tagged(
                injection.name().to_owned(),
                argument.clone(),
            )]),
            _ => None,
        })
    }

    fn fix(&self, functions: &Shapes) -> Option<Shapes> {
        each(functions, |function| {
            let (Shape::Function(assumed, _) | Shape::Polymorphic(assumed, ..)) = function else {
                return None;
            };
            self.apply(&vec![function.clone()], &shapes(assumed))
                .filter(|result| self.check(result, assumed).is_some())
        })
    }

    fn function(&self, parameter: Ty, lambda: &Expr, locals: &Locals) -> Option<Shapes> {
        Some(vec![if parameter.variables().is_empty() {
            let result = self.call(lambda, &shapes(&parameter), locals)?;
            Shape::Function(parameter, result)
        } else {
            Shape::Polymorphic(parameter, lambda.clone(), locals.clone())
        }])
    }

    fn call(&self, lambda: &Expr, argument: &Shapes, locals: &Locals) -> Option<Shapes> {
        match lambda.kind() {
            ExprKind::Lambda(binding, body) => {
                self.under(binding.id, argument.clone(), body, locals)
            }
            ExprKind::PatternLambda(_, arm) => self.matched(argument, from_ref(arm), locals),
            _ => None,
        }
    }

    /// What the arms give, if one of them takes each of the values.
    fn matched(&self, values: &Shapes, arms: &[Arm], locals: &Locals) -> Option<Shapes> {
        let mut results = Shapes::new();
        for arm in arms {
            let mut bound = vec![Shapes::new(); arm.bindings.len()];
            patterns::bind(&arm.pattern, values, &mut bound)?;
            results.extend(self.of(&arm.body, &locals.with_terms(&arm.bindings, bound))?);
        }
        patterns::are_covered(values, arms).then_some(results)
    }

    fn under(&self, id: LocalId, bound: Shapes, body: &Expr, locals: &Locals) -> Option<Shapes> {
        let mut inner = locals.clone();
        inner.terms.push((id, bound));
        self.of(body, &inner)
    }

    fn of(&self, term: &Expr, locals: &Locals) -> Option<Shapes> {
        let of = |part: &Expr| self.of(part, locals);
        let expect = |part: &Expr, name: &str| self.check(&of(part)?, &atom(name));
        let (nat, known) = (|| atom("Nat"), |ty: Ty| shapes(&ty));
        let handled = |Handler { expr, is_function }: &Handler| {
            if *is_function {
                self.apply(&of(expr)?, &known(nat()))
            } else {
                of(expr)
            }
        };
        Some(match term.kind() {
            ExprKind::Local(id) => locals.terms.iter().rfind(|local| local.0 == *id)?.1.clone(),
            ExprKind::Global(item, name) => shapes(self.globals.get(&(item.0, name.clone()))?),
            ExprKind::Location(index) => known(cell(Cell::Ref, self.store.get(index)?.clone())),
            ExprKind::Allocator(content) => known(arrow(
                locals.ty(content),
                cell(Cell::Ref, locals.ty(content)),
            )),
            ExprKind::Instance(inner, _) | ExprKind::Marked(inner) => of(inner)?,
            ExprKind::Literal(Literal::Unit) | ExprKind::Builtin(Builtin::Unit) => {
                known(atom("Unit"))
            }
            ExprKind::Literal(Literal::Bool(_)) => known(atom("Bool")),
            ExprKind::Literal(Literal::Nat(_)) => known(nat()),
            ExprKind::Literal(Literal::String(_)) => known(atom("String")),
            &ExprKind::Builtin(builtin) if let Some(ty) = simple_type_of(builtin) => known(ty),
            ExprKind::Builtin(Builtin::Raise) => known(arrow(nat(), atom("Bot"))),
            ExprKind::Builtin(Builtin::Error) => Vec::new(),
            ExprKind::Builtin(builtin @ (Builtin::Fix | Builtin::Inl | Builtin::Inr)) => {
                vec![Shape::Predefined(*builtin)]
            }
            ExprKind::Lambda(binding, _) => {
                self.function(locals.annotation(binding)?, term, locals)?
            }
            ExprKind::PatternLambda(parameter, _) => {
                self.function(locals.ty(parameter.as_ref()?), term, locals)?
            }
            ExprKind::Mu(binding, body) => {
                self.fix(&of(&ExprKind::Lambda(binding.clone(), body.clone()).into())?)?
            }
            ExprKind::Apply(function, argument) => self.apply(&of(function)?, &of(argument)?)?,
            ExprKind::Let {
                binding,
                bound,
                handler,
                body,
            } => [
                self.under(binding.id, of(bound)?, body, locals)?,
                handler.as_ref().map_or(Some(Vec::new()), handled)?,
            ]
            .concat(),
            ExprKind::Compose {
                id,
                term,
                environment,
            } => self.under(*id, of(environment)?, term, locals)?,
            ExprKind::If(condition, then, otherwise) => {
                expect(condition, "Bool").and(Some([of(then)?, of(otherwise)?].concat()))?
            }
            ExprKind::Try(body, handler) => [of(body)?, handled(handler)?].concat(),
            ExprKind::Case(scrutinee, arms) => self.matched(&of(scrutinee)?, arms, locals)?,
            ExprKind::PatternLet(bound, arm) => self.matched(&of(bound)?, from_ref(arm), locals)?,
            ExprKind::LetRec {
                bindings,
                terms,
                body,
            } => {
                let types = bindings.iter().map(|it| locals.annotation(it));
                let types = types.collect::<Option<Vec<_>>>()?;
                let inner = locals.with_terms(bindings, types.iter().map(shapes).collect());
                for (term, ty) in terms.iter().zip(&types) {
                    self.check(&self.of(term, &inner)?, ty)?;
                }
                self.of(body, &inner)?
            }
            ExprKind::Operator(operator, left, right) => {
                let (operands, result) = operator_types(*operator);
                let both = [of(left)?, of(right)?].concat();
                operands
                    .iter()
                    .find_map(|name| self.check(&both, &atom(name)))?;
                known(atom(result))
            }
            ExprKind::Deref(operand) => each(&of(operand)?, |shape| match shape {
                Shape::Cell(Cell::Ref | Cell::Source, content) => Some(shapes(content)),
                _ => None,
            })?,
            ExprKind::Assign(target, value) => each(&of(target)?, |shape| match shape {
                Shape::Cell(Cell::Ref | Cell::Sink, content) => self
                    .check(&of(value)?, content)
                    .map(|()| known(atom("Unit"))),
                _ => None,
            })?,
            ExprKind::Sequence(parts) => {
                let (last, earlier) = parts.split_last()?;
                earlier
                    .iter()
                    .try_for_each(|part| expect(part, "Unit"))
                    .and(of(last))?
            }
            ExprKind::Record { fields, tail, .. } | ExprKind::Identity(fields, tail) => {
                let newer: Vec<_> = fields
                    .iter()
                    .map(|(label, part)| Some((label.to_string(), of(part)?)))
                    .collect::<Option<_>>()?;
                each(
                    &tail
                        .as_ref()
                        .map_or(Some(known(Ty::Record(Vec::new(), None))), of)?,
                    |older| match older {
                        Shape::Record { fields, is_open } => Some(vec![Shape::Record {
                            fields: [&newer[..], fields].concat(),
                            is_open: *is_open,
                        }]),
                        _ => None,
                    },
                )?
            }
            ExprKind::Project(record, label) | ExprKind::Label(record, label) => {
                each(&of(record)?, |shape| {
                    split(shape, label).map(|[field, _]| field)
                })?
            }
            ExprKind::Restrict(record, label) => each(&of(record)?, |shape| {
                split(shape, label).map(|[_, rest]| rest)
            })?,
            ExprKind::Variant(label, payload) => {
                vec![Shape::Tagged(label.to_string(), of(payload)?)]
            }
            ExprKind::Ascribe(inner, ty) => self
                .check(&of(inner)?, &locals.ty(ty))
                .map(|()| known(locals.ty(ty)))?,
            ExprKind::TypeLambda(own, body) => {
                let generic = vec![Shape::Generic(
                    Ty::of_abstract(own),
                    body.clone(),
                    locals.clone(),
                )];
                self.instantiate(&generic, &self.fresh(&locals.ty(&own.bound)))
                    .and(Some(generic))?
            }
            ExprKind::TypeApply(function, argument) => {
                self.instantiate(&of(function)?, &locals.ty(argument))?
            }
            ExprKind::Pack { hidden, term, ty } => {
                let (hidden, ty) = (locals.ty(hidden), locals.ty(ty));
                let Ty::Binder(Sign::Some(_), bound, body) = &ty else {
                    return None;
                };
                self.check(&of(term)?, &body.opened(&hidden))
                    .filter(|()| fits(&hidden, bound))?;
                known(ty)
            }
            ExprKind::Unpack {
                variable,
                binding,
                package,
                body,
            } => each(&of(package)?, |shape| {
                let Shape::Typed(Ty::Binder(Sign::Some(_), bound, contents)) = shape else {
                    return None;
                };
                let fresh = self.fresh(bound);
                self.under(
                    binding.id,
                    shapes(&contents.opened(&fresh)),
                    body,
                    &locals.with_type(&Ty::of_abstract(variable), &fresh),
                )
            })?,
            ExprKind::Fold(it) => known(arrow(locals.ty(&it.ty).unfolded()?, locals.ty(&it.ty))),
            ExprKind::Unfold(it) => known(arrow(locals.ty(&it.ty), locals.ty(&it.ty).unfolded()?)),
            _ => return None,
        })
    }
}
