//! The values that patterns look at, and what it is to match one.

use std::fmt;

use lamlens_hir::{Literal, PatternTree};

use super::Ty;

/// More than this, and trying them all is not worth its time.
const MAX_VALUES: usize = 4000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Unit,
    Bool(bool),
    Nat(u128),
    Text(String),
    Record(Vec<(String, Value)>),
    Tagged(String, Box<Value>),
}

impl Value {
    /// What the pattern's variables stand for, from left to right, if it matches.
    pub(crate) fn matched(&self, pattern: &PatternTree) -> Option<Vec<Value>> {
        match (pattern, self) {
            (PatternTree::Wildcard, _) => Some(Vec::new()),
            (PatternTree::Variable(_), _) => Some(vec![self.clone()]),
            (PatternTree::Literal(literal), _) => (Value::of(literal) == *self).then(Vec::new),
            (PatternTree::Succ(inner), Value::Nat(n)) => {
                Value::Nat(n.checked_sub(1)?).matched(inner)
            }
            (PatternTree::Variant(_, wanted, inner), Value::Tagged(label, payload))
                if wanted == label =>
            {
                payload.matched(inner)
            }
            (PatternTree::Record(_, parts), Value::Record(fields)) => {
                let mut bound = Vec::new();
                for (label, part) in parts {
                    let (_, value) = fields.iter().find(|field| field.0 == *label)?;
                    bound.extend(value.matched(part)?);
                }
                Some(bound)
            }
            _ => None,
        }
    }

    pub(crate) fn of(literal: &Literal) -> Value {
        match literal {
            Literal::Unit => Value::Unit,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Nat(number) => Value::Nat(number.try_into().unwrap()),
            Literal::String(text) => Value::Text(text.to_string()),
            Literal::Float(_) => unreachable!("a decimal is no pattern"),
        }
    }
}

pub(crate) fn type_name(literal: &Literal) -> &'static str {
    match literal {
        Literal::Unit => "Unit",
        Literal::Bool(_) => "Bool",
        Literal::Nat(_) => "Nat",
        Literal::String(_) => "String",
        Literal::Float(_) => "Float",
    }
}

/// The number that a pattern is for, or the least of them.
pub(crate) fn least_number(pattern: &PatternTree) -> u128 {
    match pattern {
        PatternTree::Succ(inner) => 1 + least_number(inner),
        PatternTree::Literal(literal) if let Value::Nat(number) = Value::of(literal) => number,
        _ => 0,
    }
}

/// The patterns that these have for a field, or for the payload of a label.
fn inside<'p>(patterns: &[&'p PatternTree], wanted: &str) -> Vec<&'p PatternTree> {
    let part = |pattern: &&'p PatternTree| match pattern {
        PatternTree::Variant(_, label, inner) if label == wanted => Some(&**inner),
        PatternTree::Record(_, fields) => fields.iter().find(|it| it.0 == wanted).map(|it| &it.1),
        _ => None,
    };
    patterns.iter().filter_map(part).collect()
}

/// Every value of a type, as far down as one of the patterns looks, with numbers up to one past theirs,
/// and with a string and a label that they lack. `None` if there are too many.
pub(crate) fn small_values(ty: &Ty, patterns: &[&PatternTree]) -> Option<Vec<Value>> {
    if patterns
        .iter()
        .all(|it| matches!(it, PatternTree::Wildcard | PatternTree::Variable(_)))
    {
        return Some(vec![some_value(ty)]);
    }
    let tagged = |label: &str, payload| Value::Tagged(label.to_owned(), Box::new(payload));
    Some(match ty.unfolded().as_ref().unwrap_or(ty) {
        Ty::Atom(name) if name == "Bool" => vec![Value::Bool(false), Value::Bool(true)],
        Ty::Atom(name) if name == "Nat" => {
            let greatest = patterns.iter().map(|it| least_number(it)).max()?;
            (0..=greatest + 1).map(Value::Nat).collect()
        }
        Ty::Atom(name) if name == "String" => ["", "a", "other", "other'", "stranger"]
            .map(|text| Value::Text(text.to_owned()))
            .into(),
        Ty::Variant(cases, tail) => {
            let strangers = tail.iter().flat_map(|_| ["other", "stranger"]);
            let mut all = Vec::from_iter(strangers.map(|label| tagged(label, Value::Unit)));
            for (label, payload) in cases {
                let payloads = small_values(payload, &inside(patterns, label))?;
                all.extend(payloads.into_iter().map(|payload| tagged(label, payload)));
            }
            all
        }
        Ty::Record(fields, _) => {
            let mut all = vec![Vec::new()];
            for (label, ty) in fields {
                let values = small_values(ty, &inside(patterns, label))?;
                if all.len() * values.len() > MAX_VALUES {
                    return None;
                }
                let longer = |earlier: &Vec<_>| {
                    let with =
                        |value: &Value| [&earlier[..], &[(label.clone(), value.clone())]].concat();
                    Vec::from_iter(values.iter().map(with))
                };
                all = all.iter().flat_map(longer).collect();
            }
            all.into_iter().map(Value::Record).collect()
        }
        _ => vec![Value::Unit],
    })
}

/// The last case of a recursive type must not recur.
fn some_value(ty: &Ty) -> Value {
    match ty.unfolded().as_ref().unwrap_or(ty) {
        Ty::Atom(name) if name == "Bool" => Value::Bool(true),
        Ty::Atom(name) if name == "Nat" => Value::Nat(7),
        Ty::Atom(name) if name == "String" => Value::Text("a".to_owned()),
        Ty::Variant(cases, _) if let Some((label, payload)) = cases.last() => {
            Value::Tagged(label.clone(), some_value(payload).into())
        }
        Ty::Record(fields, _) => {
            let field = |(label, ty): &(String, Ty)| (label.clone(), some_value(ty));
            Value::Record(fields.iter().map(field).collect())
        }
        _ => Value::Unit,
    }
}

/// As source.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unit => write!(out, "()"),
            Value::Bool(truth) => write!(out, "{truth}"),
            Value::Nat(number) => write!(out, "{number}"),
            Value::Text(text) => write!(out, "{text:?}"),
            Value::Tagged(label, payload) => write!(out, "<{label}={payload}>"),
            Value::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(label, value)| format!("{label}={value}"));
                write!(out, "{{{}}}", Vec::from_iter(fields).join(", "))
            }
        }
    }
}
