//! What a pattern binds in values of some shapes, and whether arms take them all.

use lamlens_core::expr::Arm;
use lamlens_hir::PatternTree::{self, Literal, Record, Succ, Variable, Variant, Wildcard};

use super::shapes::{Shape, Shapes, exposed, split};
use crate::model::values::{Value, least_number, type_name};

/// Adds to the shapes of each variable. `None` if the pattern is for another sort of value. Numbers and
/// variants may stand among each other, and then never match.
pub(super) fn bind(pattern: &PatternTree, values: &Shapes, bound: &mut [Shapes]) -> Option<()> {
    match pattern {
        Wildcard => return Some(()),
        Variable(index) => return bound.get_mut(*index).map(|it| it.extend_from_slice(values)),
        _ => {}
    }
    for shape in values.iter().flat_map(exposed) {
        match (pattern, &shape) {
            (Literal(_), Shape::Unknown) => {}
            (Succ(inner) | Variant(_, _, inner), Shape::Unknown) => {
                bind(inner, &vec![shape], bound)?
            }
            (Record(_, fields), Shape::Unknown) => {
                (fields.iter())
                    .try_for_each(|(_, part)| bind(part, &vec![Shape::Unknown], bound))?;
            }
            (Literal(literal), Shape::Atom(name)) if type_name(literal) == name => {}
            (Succ(inner), Shape::Atom(name)) if name == "Nat" => bind(inner, &vec![shape], bound)?,
            (Variant(_, wanted, inner), Shape::Tagged(label, payload)) if wanted == label => {
                bind(inner, payload, bound)?;
            }
            (Variant(..) | Succ(_) | Literal(lamlens_hir::Literal::Nat(_)), Shape::Tagged(..)) => {}
            (Variant(..), Shape::Atom(name)) if name == "Nat" => {}
            (Record(_, fields), Shape::Record { .. }) => {
                for (label, part) in fields {
                    bind(part, &split(&shape, label)?[0], bound)?;
                }
            }
            _ => return None,
        }
    }
    Some(())
}

pub(super) fn are_covered(values: &Shapes, arms: &[Arm]) -> bool {
    let rows = Vec::from_iter(arms.iter().map(|arm| vec![&*arm.pattern]));
    is_exhaustive(&rows, std::slice::from_ref(values))
}

/// A pattern for each column.
type Row<'p> = Vec<&'p PatternTree>;

fn takes_anything(pattern: &PatternTree) -> bool {
    matches!(pattern, Wildcard | Variable(_))
}

/// The rows that go on, each with what `parts` gives in place of its first pattern.
fn specialised<'p>(
    rows: &[Row<'p>],
    parts: impl Fn(&'p PatternTree) -> Option<Row<'p>>,
) -> Vec<Row<'p>> {
    let rest = |row: &Row<'p>| Some([&parts(row[0])?, &row[1..]].concat());
    rows.iter().filter_map(rest).collect()
}

fn is_exhaustive(rows: &[Row], columns: &[Shapes]) -> bool {
    let Some((first, later)) = columns.split_first() else {
        return !rows.is_empty();
    };
    if (rows.iter()).any(|row| row.iter().all(|it| takes_anything(it))) {
        return true;
    }
    if rows.iter().all(|row| takes_anything(row[0])) {
        return first.is_empty() || is_exhaustive(&specialised(rows, |_| Some(Vec::new())), later);
    }
    first.iter().flat_map(exposed).all(|shape| match &shape {
        Shape::Unknown => true,
        Shape::Tagged(label, payload) => {
            let rows = specialised(rows, |head| match head {
                Variant(_, own, inner) => (own == label).then(|| vec![&**inner]),
                _ => takes_anything(head).then(|| vec![&Wildcard]),
            });
            is_exhaustive(&rows, &[std::slice::from_ref(payload), later].concat())
        }
        Shape::Record { .. } => is_record_covered(&shape, rows, later),
        _ => constants(&shape, rows).iter().all(|value| {
            let rows = specialised(rows, |head| value.matched(head).map(|_| Vec::new()));
            is_exhaustive(&rows, later)
        }),
    })
}

fn is_record_covered(record: &Shape, rows: &[Row], later: &[Shapes]) -> bool {
    fn fields(pattern: &PatternTree) -> &[(lamlens_hir::Name, PatternTree)] {
        if let Record(_, fields) = pattern {
            fields
        } else {
            &[]
        }
    }
    let named = rows.iter().flat_map(|row| fields(row[0]));
    let labels = std::collections::BTreeSet::from_iter(named.map(|field| &field.0));
    let rows = specialised(rows, |head| {
        let part = |label| {
            fields(head)
                .iter()
                .find(|it| it.0 == label)
                .map_or(&Wildcard, |it| &it.1)
        };
        Some(labels.iter().map(|&label| part(label.clone())).collect())
    });
    let columns = labels
        .iter()
        .map(|label| split(record, label).map(|[field, _]| field));
    let columns = columns.collect::<Option<Vec<_>>>();
    columns.is_some_and(|columns| is_exhaustive(&rows, &[&columns, later].concat()))
}

/// A value for each way that the first patterns of the rows can go.
fn constants(shape: &Shape, rows: &[Row]) -> Vec<Value> {
    match shape {
        Shape::Atom(name) if name == "Unit" => vec![Value::Unit],
        Shape::Atom(name) if name == "Bool" => vec![Value::Bool(true), Value::Bool(false)],
        Shape::Atom(name) if name == "Nat" => {
            let written = rows.iter().map(|row| least_number(row[0]));
            written.map(|n| n + 1).chain([0]).map(Value::Nat).collect()
        }
        _ => vec![Value::Text("what no pattern has".to_owned())],
    }
}
