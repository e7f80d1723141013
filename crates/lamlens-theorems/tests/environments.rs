//! The pure calculus of first-class environments: principal typings, weak reduction and the
//! translation into records.

use std::fmt;

use lamlens_ide::Code;
use lamlens_run::Status;
use lamlens_types::check::Answer;
use proptest::prelude::*;

use crate::generate::{Choices, choices};
use crate::model::{Fields, Ty, arrow, atom, record, take};
use crate::{checked, results, types};

/// What the free names of a term stand for. Every environment that is made extends this one.
const AMBIENT: &str = "{zero=0, next=succ}";
const MAX_STEPS: usize = 20_000;

#[derive(Clone)]
enum Pure {
    Var(String),
    Id,
    Lambda(String, Box<Pure>),
    Apply(Box<Pure>, Box<Pure>),
    Extension(Box<Pure>, String, Box<Pure>),
    Compose(Box<Pure>, Box<Pure>),
}

use Pure::{Apply, Compose, Extension, Id, Lambda, Var};

impl fmt::Display for Pure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var(name) => write!(out, "{name}"),
            Id => write!(out, "id"),
            Lambda(name, body) => write!(out, "(λ{name}. {body})"),
            Apply(function, argument) => write!(out, "({function} {argument})"),
            Extension(value, name, rest) => write!(out, "(({value}/{name})·{rest})"),
            Compose(term, environment) => write!(out, "({term} ∘ {environment})"),
        }
    }
}

impl fmt::Debug for Pure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

fn ambient() -> Fields {
    vec![
        ("zero".to_owned(), atom("Nat")),
        ("next".to_owned(), arrow(atom("Nat"), atom("Nat"))),
    ]
}

fn with(name: &str, ty: &Ty, context: &Fields) -> Fields {
    [&[(name.to_owned(), ty.clone())][..], context].concat()
}

/// Numbers, and functions up to the second order.
fn small_types() -> Vec<Ty> {
    let first_order = [atom("Nat"), arrow(atom("Nat"), atom("Nat"))];
    let arrows = first_order
        .iter()
        .flat_map(|from| first_order.iter().map(|to| arrow(from.clone(), to.clone())));
    [atom("Nat")].into_iter().chain(arrows).collect()
}

/// A term that has the type in the context, unless it slips into applying any two names.
fn term(choices: &mut Choices, ty: &Ty, context: &Fields, depth: usize) -> Pure {
    let (name, other, inner) = (
        choices.name(),
        choices.pick(&small_types()),
        depth.saturating_sub(1),
    );
    let fitting: Vec<_> = context
        .iter()
        .filter(|(name, _)| take(&mut context.clone(), name).as_ref() == Some(ty))
        .collect();
    match (choices.below(if depth == 0 { 3 } else { 12 }), ty) {
        (0..=2, _) if !fitting.is_empty() => Var(choices.pick(&fitting).0.clone()),
        (3, _) if choices.one_in(3) => Apply(
            Var(choices.pick(context).0).into(),
            Var(choices.pick(context).0).into(),
        ),
        (0..=5, Ty::Arrow(from, to)) => Lambda(
            name.clone(),
            term(choices, to, &with(&name, from, context), inner).into(),
        ),
        (0..=8, _) => Apply(
            term(choices, &arrow(other.clone(), ty.clone()), context, inner).into(),
            term(choices, &other, context, inner).into(),
        ),
        (form, _) => {
            let (environment, labels) = environment(choices, context, inner);
            let left = term(choices, ty, &labels, inner).into();
            match form {
                9 => Apply(
                    Lambda(name.clone(), Compose(left, Var(name).into()).into()).into(),
                    environment.into(),
                ),
                _ => Compose(left, environment.into()),
            }
        }
    }
}

fn environment(choices: &mut Choices, context: &Fields, depth: usize) -> (Pure, Fields) {
    let (name, ty) = (choices.name(), choices.pick(&small_types()));
    let Some(inner) = depth.checked_sub(1) else {
        return (Id, context.clone());
    };
    let (rest, labels) = environment(choices, context, inner);
    match choices.below(4) {
        0 => (rest, labels),
        1 => (
            Apply(
                Lambda(name.clone(), Id.into()).into(),
                term(choices, &ty, context, inner).into(),
            ),
            with(&name, &ty, context),
        ),
        2 => (
            Extension(
                term(choices, &ty, context, inner).into(),
                name.clone(),
                rest.into(),
            ),
            with(&name, &ty, &labels),
        ),
        _ => {
            let (left, labels) = environment(choices, &labels, inner);
            (Compose(left.into(), rest.into()), labels)
        }
    }
}

fn terms(depth: usize) -> impl Strategy<Value = Pure> {
    choices().prop_map(move |mut choices| {
        let ty = if choices.one_in(3) {
            choices.pick(&small_types())
        } else {
            atom("Nat")
        };
        term(&mut choices, &ty, &ambient(), depth)
    })
}

/// The principal typing `E ⊢ A`, as `E → A`.
fn inferred(term: &Pure) -> Option<Ty> {
    let (db, file) = checked(&format!("#without T-Sub; #infer {term}"));
    let summary = db.summary(db.source(file).items()[1]);
    assert!(
        summary
            .problems
            .iter()
            .all(|problem| problem.kind.code() != Code::Limit),
        "{term}"
    );
    let Some(Answer::Typing { environment, ty }) = summary.answer.as_deref() else {
        return None;
    };
    (!summary.signature.has_error).then(|| arrow(Ty::of(environment), Ty::of(ty)))
}

fn is_instance(special: &Ty, general: &Ty) -> bool {
    general.has_instance(&general.variables(), special)
}

/// Every type that the rules give a term if each binder has one of `binders`.
fn typings(term: &Pure, context: &Fields, binders: &[Ty]) -> Vec<Ty> {
    let of = |part: &Pure| typings(part, context, binders);
    let records = |part: &Pure| {
        of(part).into_iter().filter_map(|ty| {
            if let Ty::Record(fields, _) = ty {
                Some(fields)
            } else {
                None
            }
        })
    };
    match term {
        Var(name) => take(&mut context.clone(), name).into_iter().collect(),
        Id => vec![record(context.clone(), None)],
        Lambda(name, body) => binders
            .iter()
            .flat_map(|from| {
                typings(body, &with(name, from, context), binders)
                    .into_iter()
                    .map(|to| arrow(from.clone(), to))
            })
            .collect(),
        Apply(function, argument) => {
            let arguments = of(argument);
            of(function)
                .into_iter()
                .filter_map(|ty| {
                    if let Ty::Arrow(from, to) = ty
                        && arguments.contains(&from)
                    {
                        Some(*to)
                    } else {
                        None
                    }
                })
                .collect()
        }
        Extension(value, name, rest) => records(rest)
            .flat_map(|rest| {
                of(value)
                    .into_iter()
                    .map(move |ty| record(with(name, &ty, &rest), None))
            })
            .collect(),
        Compose(term, environment) => records(environment)
            .flat_map(|labels| typings(term, &labels, binders))
            .collect(),
    }
}

/// Every term that one of the nine rules gives, at the root.
fn contractions(term: &Pure) -> Vec<Pure> {
    let compose = |term: &Pure, environment: &Pure| {
        Box::new(Compose(term.clone().into(), environment.clone().into()))
    };
    let beta = |x: &String, m: &Pure, n: &Pure, l: &Pure| {
        *compose(m, &Extension(n.clone().into(), x.clone(), l.clone().into()))
    };
    match term {
        Compose(left, n) => {
            let by_left = match (&**left, &**n) {
                (Compose(l, m), _) => Some(*compose(l, &compose(m, n))),
                (Id, _) => Some(*n.clone()),
                (Extension(l, x, m), _) => Some(Extension(compose(l, n), x.clone(), compose(m, n))),
                (Var(y), Extension(m, x, rest)) => Some(*if x == y {
                    m.clone()
                } else {
                    compose(left, rest)
                }),
                (Apply(l, m), _) => Some(Apply(compose(l, n), compose(m, n))),
                _ => None,
            };
            by_left
                .into_iter()
                .chain(matches!(**n, Id).then(|| *left.clone()))
                .collect()
        }
        Apply(function, n) => match &**function {
            Lambda(x, m) => vec![beta(x, m, n, &Id)],
            Compose(left, l) if let Lambda(x, m) = &**left => vec![beta(x, m, n, l)],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Takes any one step, and says whether there was one.
fn step(term: &mut Pure, choices: &mut Choices) -> bool {
    let (at_root, goes_inside_first) = (contractions(term), choices.one_in(2));
    let mut parts = match term {
        Var(_) | Id => Vec::new(),
        Lambda(_, body) => vec![body],
        Apply(left, right) | Extension(left, _, right) | Compose(left, right) => vec![left, right],
    };
    if choices.one_in(2) {
        parts.reverse();
    }
    if (goes_inside_first || at_root.is_empty())
        && parts.into_iter().any(|part| step(part, choices))
    {
        return true;
    }
    (!at_root.is_empty())
        .then(|| *term = choices.pick(&at_root))
        .is_some()
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn every_typing_is_an_instance_of_the_inferred_one(term in terms(3)) {
        let binders = [small_types(), vec![atom("Bool"), record(ambient(), None)]].concat();
        let principal = inferred(&term);
        for ty in typings(&term, &ambient(), &binders) {
            let typing = arrow(record(ambient(), None), ty);
            prop_assert!(principal.as_ref().is_some_and(|it| is_instance(&typing, it)), "{typing} and {principal:?}");
        }
    }

    #[test]
    fn weak_reduction_keeps_the_typing_and_ends_in_one_normal_form(term in terms(4), mut order in choices()) {
        let Some(typing) = inferred(&term) else { return Ok(()) };
        let (mut reduct, mut steps) = (term.clone(), 0);
        while step(&mut reduct, &mut order) {
            steps += 1;
            prop_assert!(steps < MAX_STEPS && inferred(&reduct).is_some_and(|it| is_instance(&typing, &it)), "{reduct}");
        }
        let found = results(&format!("#reduce {term}; #reduce {reduct};"));
        prop_assert_eq!((found[0].status, &found[0].value, found[1].steps), (Status::Ok, &found[1].value, Some(0)));
    }

    #[test]
    fn translation_keeps_types_and_values(term in terms(4)) {
        let translated = results(&format!("#translate {term}")).remove(0).value.unwrap();
        match (inferred(&term), types(&format!("#without T-Sub; {translated}")).remove(1)) {
            (Some(typing), Some(ty)) => prop_assert!(is_instance(&typing, &ty), "{typing} and {ty}"),
            (typing, _) => prop_assert_eq!(typing, None),
        }
        let found = results(&format!("{term} ∘ {AMBIENT}; ({translated}) {AMBIENT};"));
        prop_assert!(found[0].ty.as_deref() != Some("Nat") || found[0].value == found[1].value);
    }
}
