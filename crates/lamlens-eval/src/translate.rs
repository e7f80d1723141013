//! Compiles first-class environments away: `⟦M⟧L` is `M` with the record `L` for its environment.

use std::rc::Rc;

use lamlens_core::expr::{Binding, Expr, ExprKind, LocalId};
use lamlens_hir::Name;
use lamlens_syntax::with_stack;
use rustc_hash::FxHashSet;

use crate::weak::{Pure, pure};
use crate::{Halt, Meter, Stuck};

/// A term of the translation, with the variables that occur in it.
#[derive(Clone)]
struct Translated {
    term: Expr,
    variables: Rc<FxHashSet<Name>>,
}

/// `λenv. ⟦term⟧env`
pub fn translate(term: &Expr, mut meter: Meter<'_>) -> Result<Expr, Halt<Expr>> {
    let name = Name::new("env");
    let body = under(term, &variable(&name), &mut meter)?;
    Ok(ExprKind::Lambda(Binding::untyped(LocalId(0), name), body.term).into())
}

fn under(
    term: &Expr,
    environment: &Translated,
    meter: &mut Meter<'_>,
) -> Result<Translated, Halt<Expr>> {
    meter.visit(term);
    meter.check(0)?;
    with_stack(|| {
        Ok(match pure(term).ok_or(Halt::Stuck(Stuck::NoRule))? {
            Pure::Var(name) => Translated {
                term: ExprKind::Project(environment.term.clone(), name.clone()).into(),
                ..environment.clone()
            },
            Pure::Lambda(binding, body) => {
                let mut name = binding.name.clone();
                while environment.variables.contains(&name) || name == "_" {
                    name = format!("{name}'").into();
                    meter.spend(1 + name.len() as u64 / 32);
                }
                let bound = variable(&name);
                let inner = extended(&binding.name, &bound, environment, meter);
                let body = under(body, &inner, meter)?;
                let mut renamed = Box::new(binding.clone());
                renamed.name = name;
                let lambda = ExprKind::Lambda(renamed, body.term.clone());
                combined(lambda, &bound, &body, meter)
            }
            Pure::Apply(function, argument) => {
                let function = under(function, environment, meter)?;
                let argument = under(argument, environment, meter)?;
                let call = ExprKind::Apply(function.term.clone(), argument.term.clone());
                combined(call, &function, &argument, meter)
            }
            Pure::Id => environment.clone(),
            Pure::Compose(term, inner) => under(term, &under(inner, environment, meter)?, meter)?,
            Pure::Extension(value, name, rest) => extended(
                name,
                &under(value, environment, meter)?,
                &under(rest, environment, meter)?,
                meter,
            ),
        })
    })
}

fn variable(name: &Name) -> Translated {
    Translated {
        term: ExprKind::Plain(name.clone()).into(),
        variables: Rc::new(FxHashSet::from_iter([name.clone()])),
    }
}

fn extended(
    label: &Name,
    value: &Translated,
    rest: &Translated,
    meter: &mut Meter<'_>,
) -> Translated {
    let fields = vec![(label.clone(), value.term.clone())];
    let record = ExprKind::record(fields, Some(rest.term.clone()));
    combined(record, value, rest, meter)
}

fn combined(
    kind: ExprKind,
    left: &Translated,
    right: &Translated,
    meter: &mut Meter<'_>,
) -> Translated {
    let (few, many) = if left.variables.len() < right.variables.len() {
        (left, right)
    } else {
        (right, left)
    };
    let mut variables = many.variables.clone();
    if !Rc::ptr_eq(&few.variables, &variables) && !few.variables.is_subset(&variables) {
        meter.spend(4 * variables.len() as u64);
        Rc::make_mut(&mut variables).extend(few.variables.iter().cloned());
    }
    Translated {
        term: kind.into(),
        variables,
    }
}
