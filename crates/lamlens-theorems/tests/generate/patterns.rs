//! Patterns for a type, in all their spellings.

use lamlens_hir::PatternTree::{self, Record, Succ, Variable, Variant, Wildcard};
use lamlens_hir::{Brackets, Literal, Spelling};

use super::{Choices, NAMES};
use crate::model::values::Value;
use crate::model::{Fields, Ty, atom};

/// A record's fields are taken apart for as long as that makes no more patterns than this.
const MAX_COMBINATIONS: usize = 6;

/// Which values a pattern may take apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Only so that it can't fail.
    Irrefutable,
    /// Not those of a `μ`, as with iso-recursive types.
    UpToFolds,
    Everything,
}

/// A pattern as source, and what it binds.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) tree: PatternTree,
    pub(crate) text: String,
    pub(crate) bound: Fields,
}

fn number(value: usize) -> PatternTree {
    PatternTree::Literal(Literal::Nat(value.into()))
}

/// Patterns that between them match every value of the type.
pub(crate) fn cover(
    choices: &mut Choices,
    ty: &Ty,
    reach: Reach,
    depth: usize,
) -> Vec<PatternTree> {
    let Some(inner) = depth.checked_sub(1).filter(|_| !choices.one_in(5)) else {
        return vec![Wildcard];
    };
    let mut all = match ty {
        Ty::Abstract(variable) => cover(choices, &variable.bound, reach, depth),
        Ty::Record(fields, _) => records(choices, ty, fields, reach, inner),
        Ty::Variant(cases, _) if cases.len() == 1 => variants(choices, cases, reach, inner),
        _ if *ty == atom("Unit") => vec![PatternTree::Literal(Literal::Unit)],
        _ if reach == Reach::Irrefutable => vec![Wildcard],
        Ty::Variant(cases, _) => variants(choices, cases, reach, inner),
        Ty::Atom(name) => constants(choices, name, inner),
        _ if reach == Reach::UpToFolds => vec![Wildcard],
        _ if ty.element().is_some() && !choices.one_in(5) => lists(choices, ty, inner),
        _ if let Some(unfolded) = ty.unfolded() => cover(choices, &unfolded, reach, depth),
        _ => vec![Wildcard],
    };
    if matches!(ty, Ty::Variant(_, Some(_))) {
        all.push(Wildcard);
    }
    all
}

fn constants(choices: &mut Choices, ty: &str, depth: usize) -> Vec<PatternTree> {
    let text = |text: &str| PatternTree::Literal(Literal::String(text.into()));
    match ty {
        "Bool" => {
            let first = choices.one_in(2);
            Vec::from([first, !first].map(|it| PatternTree::Literal(Literal::Bool(it))))
        }
        "String" => vec![text(choices.pick(&["a", "", "other"])), Wildcard],
        "Nat" => match choices.below(3) {
            0 => vec![number(choices.below(3)), Wildcard],
            1 => vec![number(1), Succ(Succ(Wildcard.into()).into()), number(0)],
            _ => {
                let smaller = cover(choices, &atom(ty), Reach::Everything, depth.min(1));
                let positive = smaller.into_iter().map(|it| Succ(it.into()));
                [number(0)].into_iter().chain(positive).collect()
            }
        },
        _ => vec![Wildcard],
    }
}

fn variants(choices: &mut Choices, cases: &Fields, reach: Reach, depth: usize) -> Vec<PatternTree> {
    let mut all = Vec::new();
    for (label, payload) in cases {
        let is_injection = label.starts_with("in") && !choices.one_in(3);
        let spelling = if is_injection {
            Spelling::Injection
        } else {
            Spelling::Angles
        };
        let payloads = cover(choices, payload, reach, depth).into_iter();
        all.extend(payloads.map(|inner| Variant(spelling, label.into(), inner.into())));
    }
    all
}

fn records(
    choices: &mut Choices,
    ty: &Ty,
    fields: &Fields,
    reach: Reach,
    depth: usize,
) -> Vec<PatternTree> {
    let brackets = match ty.components() {
        Some(_) => choices.pick(&[
            Brackets::Tuple,
            Brackets::Tuple,
            Brackets::Positional,
            Brackets::Labelled,
        ]),
        None => Brackets::Labelled,
    };
    let mut newest = Vec::from_iter(fields.chunk_by(|a, b| a.0 == b.0).map(|same| &same[0]));
    if brackets == Brackets::Labelled {
        newest.retain(|_| !choices.one_in(4));
        if choices.one_in(2) {
            newest.reverse();
        }
    }
    let rows = combinations(choices, newest, reach, depth);
    rows.into_iter()
        .map(|fields| Record(brackets, fields))
        .collect()
}

/// Each pattern for one field is followed by its own cover of the next.
fn combinations(
    choices: &mut Choices,
    fields: Vec<&(String, Ty)>,
    reach: Reach,
    depth: usize,
) -> Vec<Vec<(lamlens_hir::Name, PatternTree)>> {
    let mut rows = vec![Vec::new()];
    for (label, ty) in fields {
        for row in std::mem::take(&mut rows) {
            let depth = if rows.len() < MAX_COMBINATIONS {
                depth
            } else {
                0
            };
            let parts = cover(choices, ty, reach, depth).into_iter();
            rows.extend(parts.map(|part| [&row[..], &[(label.into(), part)]].concat()));
        }
    }
    rows
}

fn lists(choices: &mut Choices, ty: &Ty, depth: usize) -> Vec<PatternTree> {
    let pair = [
        ("1".to_owned(), ty.element().unwrap()),
        ("2".to_owned(), ty.clone()),
    ];
    let mut all = vec![Variant(Spelling::List, "nil".into(), Wildcard.into())];
    for fields in combinations(choices, pair.iter().collect(), Reach::Everything, depth) {
        let is_whole = matches!(fields[1].1, Variant(Spelling::List, ..)) && !choices.one_in(3);
        let spelling = if is_whole {
            Spelling::List
        } else {
            Spelling::Cons
        };
        all.push(Variant(
            spelling,
            "cons".into(),
            Record(Brackets::Tuple, fields).into(),
        ));
    }
    if choices.one_in(2) {
        all.rotate_left(1);
    }
    all
}

/// Writes a pattern for `ty`, with names in place of most wildcards.
pub(crate) fn written(choices: &mut Choices, mut tree: PatternTree, ty: &Ty) -> Written {
    let mut bound = Fields::new();
    name_wildcards(choices, &mut tree, ty, &mut bound);
    let text = source(&tree, &bound);
    Written { tree, text, bound }
}

fn name_wildcards(choices: &mut Choices, tree: &mut PatternTree, ty: &Ty, bound: &mut Fields) {
    let exposed = |ty: &Ty| ty.unfolded().or(ty.promoted());
    let shape = std::iter::successors(Some(ty.clone()), exposed)
        .last()
        .unwrap();
    match tree {
        Wildcard => {
            let name = choices.pick(&NAMES);
            if bound.iter().all(|it| it.0 != name) {
                *tree = Variable(bound.len());
                bound.push((name.to_owned(), ty.clone()));
            }
        }
        Variant(Spelling::List, label, _) if label == "nil" => {}
        Succ(inner) => name_wildcards(choices, inner, &shape, bound),
        Variant(_, label, inner) if let Some(payload) = shape.field(label) => {
            name_wildcards(choices, inner, &payload, bound);
        }
        Record(_, fields) => {
            for (label, part) in fields {
                name_wildcards(choices, part, &shape.field(label).unwrap(), bound);
            }
        }
        _ => {}
    }
}

/// It needs no more parentheses, wherever it stands.
fn source(tree: &PatternTree, bound: &Fields) -> String {
    let of = |part: &PatternTree| source(part, bound);
    match tree {
        Wildcard => "_".to_owned(),
        Variable(index) => bound[*index].0.clone(),
        PatternTree::Literal(literal) => Value::of(literal).to_string(),
        Succ(inner) => format!("(succ {})", of(inner)),
        Variant(Spelling::Angles, label, inner) => format!("<{label}={}>", of(inner)),
        Variant(Spelling::Injection, label, inner) => format!("({label} {})", of(inner)),
        Variant(Spelling::Cons, ..) => {
            let [head, tail] = head_and_tail(tree).unwrap().map(of);
            format!("({head} :: {tail})")
        }
        Variant(Spelling::List, ..) => {
            let cells = std::iter::successors(head_and_tail(tree), |[_, tail]| head_and_tail(tail));
            format!(
                "[{}]",
                Vec::from_iter(cells.map(|[head, _]| of(head))).join(", ")
            )
        }
        Record(brackets, fields) => {
            let field = |(label, part): &(_, _)| match brackets {
                Brackets::Labelled => format!("{label}={}", of(part)),
                _ => of(part),
            };
            let fields = Vec::from_iter(fields.iter().map(field)).join(", ");
            match brackets {
                Brackets::Tuple => format!("({fields})"),
                _ => format!("{{{fields}}}"),
            }
        }
        PatternTree::Broken => unreachable!("none is generated"),
    }
}

pub(crate) fn head_and_tail(list: &PatternTree) -> Option<[&PatternTree; 2]> {
    match list {
        Variant(_, _, pair) if let Record(_, pair) = &**pair => Some([&pair[0].1, &pair[1].1]),
        _ => None,
    }
}
