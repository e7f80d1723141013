//! The side conditions on patterns: what each binds, and that they take every value.

use lamlens_core::expr::Arm;
use lamlens_hir::{self as hir, Brackets, Literal, Name, PatternTree, Spelling, Switch};
use lamlens_syntax::with_stack;
use lamlens_types::ty::{Field, Type, TypeKind};

use crate::system::System;
use crate::types::{any, new};
use crate::why::{Checked, Piece, Why};

/// A pattern for each column.
type Row = Vec<PatternTree>;

/// A way to make a value: its pattern, with wildcards for its parts, and their types.
type Constructor = (PatternTree, Vec<Type>);

impl System {
    /// The types of the names of each arm, where the arms are tried on values of type `matched`.
    pub(super) fn bound_by(&self, arms: &[Arm], matched: &Type) -> Checked<Vec<Vec<Type>>> {
        let mut all = Vec::new();
        let are_mixed = has_numbers_and_variants(arms);
        for arm in arms {
            let mut types = vec![any(); arm.bindings.len()];
            self.bind(&arm.pattern, matched, are_mixed, &mut types)?;
            all.push(types);
        }
        let rows = arms
            .iter()
            .map(|arm| vec![(*arm.pattern).clone()])
            .collect();
        match self
            .missed(rows, vec![matched.clone()])
            .and_then(|mut row| row.pop())
        {
            Some(value) => Err(Why::new(
                "needs a pattern for each value of {}, and none matches {}",
                [matched.into(), Piece::Pattern(value)],
            )),
            None => Ok(all),
        }
    }

    /// A pattern sees through a variable's bound, and through an equi-recursive `μ`.
    fn exposed(&self, ty: &Type) -> Type {
        let mut head = self.head(ty);
        while !head.is_error() && self.spend(1) {
            let unfolding = self
                .unfolding(&head)
                .filter(|_| !self.lacks(Switch::EquiRecursion));
            match unfolding.or_else(|| self.promoted(&head).filter(|_| !self.lacks(Switch::Sub))) {
                Some(next) => head = self.head(&next),
                None => break,
            }
        }
        head
    }

    /// `⊢ pattern : ty ⇒ Δ`. The names of a pattern that never matches may have any types.
    fn bind(
        &self,
        pattern: &PatternTree,
        ty: &Type,
        are_mixed: bool,
        delta: &mut [Type],
    ) -> Checked {
        use PatternTree::*;
        let head = self.exposed(ty);
        let misfit = || {
            Why::new(
                "needs the pattern {} to fit the type {}, and it doesn't",
                [Piece::Pattern(pattern.clone()), ty.into()],
            )
        };
        match (pattern, head.kind()) {
            (&Variable(index), _) => delta[index] = ty.clone(),
            (Wildcard | Broken, _) | (_, TypeKind::Error | TypeKind::Bot) => {}
            (Literal(literal), kind) if *kind == TypeKind::of_literal(literal) => {}
            (Succ(inner), TypeKind::Nat) => {
                with_stack(|| self.bind(inner, &head, are_mixed, delta))?
            }
            (Variant(_, label, inner), TypeKind::Variant(cases, tail)) => {
                match cases.iter().find(|it| it.label == *label) {
                    Some(case) => with_stack(|| self.bind(inner, &case.ty, are_mixed, delta))?,
                    None if tail.is_some() => return Err(misfit()),
                    None => {}
                }
            }
            (Variant(..), TypeKind::Nat)
            | (Succ(_) | Literal(hir::Literal::Nat(_)), TypeKind::Variant(..))
                if are_mixed => {}
            (Record(_, fields), _) if let Some(row) = self.record(&head) => {
                for (label, inner) in fields {
                    with_stack(|| {
                        self.bind(inner, row.get(label).ok_or_else(misfit)?, are_mixed, delta)
                    })?;
                }
            }
            _ => return Err(misfit()),
        }
        Ok(())
    }

    /// Values of these types that no row matches. The next column is last.
    fn missed(&self, rows: Vec<Row>, mut columns: Vec<Type>) -> Option<Row> {
        let takes_any =
            |it: &PatternTree| matches!(it, PatternTree::Wildcard | PatternTree::Variable(_));
        if !self.spend((1 + rows.len() * columns.len()) as u64)
            || rows.iter().any(|row| row.iter().all(takes_any))
        {
            return None;
        }
        let Some(ty) = columns.pop().map(|ty| self.exposed(&ty)) else {
            return Some(Vec::new());
        };
        let heads = Vec::from_iter(
            rows.iter()
                .filter_map(|row| row.last())
                .filter(|it| !takes_any(it)),
        );
        if ty.is_error() || matches!(ty.kind(), TypeKind::Bot) && !heads.is_empty() {
            return None;
        }
        self.constructors(&ty, &heads)
            .into_iter()
            .find_map(|(constructor, parts)| {
                let narrowed = rows.iter().filter_map(|row| {
                    let (head, rest) = row.split_last()?;
                    let inside = if takes_any(head) {
                        vec![PatternTree::Wildcard; parts.len()]
                    } else {
                        parts_under(head, &constructor)?
                    };
                    Some([rest, &inside].concat())
                });
                let mut example = with_stack(|| {
                    self.missed(narrowed.collect(), [&columns[..], &parts].concat())
                })?;
                let inside = example.split_off(columns.len());
                example.push(with_parts(constructor, inside));
                Some(example)
            })
    }

    /// Those that the patterns tell apart. A wildcard stands for all that no pattern names.
    fn constructors(&self, ty: &Type, heads: &[&PatternTree]) -> Vec<Constructor> {
        let (any, constant) = (
            || Box::new(PatternTree::Wildcard),
            |it| (PatternTree::Literal(it), Vec::new()),
        );
        let others = (PatternTree::Wildcard, Vec::new());
        match ty.kind() {
            _ if heads.is_empty() => vec![others],
            TypeKind::Unit => vec![constant(Literal::Unit)],
            TypeKind::Bool => vec![
                constant(Literal::Bool(true)),
                constant(Literal::Bool(false)),
            ],
            // No set of numerals covers the numbers, so one only counts beside a `succ`.
            TypeKind::Nat if heads.iter().any(|it| matches!(it, PatternTree::Succ(_))) => {
                vec![
                    constant(Literal::Nat(0_u8.into())),
                    (PatternTree::Succ(any()), vec![new(TypeKind::Nat)]),
                ]
            }
            TypeKind::Variant(cases, tail) => {
                let case = |it: &Field| {
                    (
                        PatternTree::Variant(Spelling::Angles, it.label.clone(), any()),
                        vec![it.ty.clone()],
                    )
                };
                cases
                    .iter()
                    .map(case)
                    .chain(tail.as_ref().map(|_| others))
                    .collect()
            }
            _ if let Some(row) = self.record(ty) => {
                let mut labels = Vec::from_iter(
                    heads
                        .iter()
                        .flat_map(|it| fields(it))
                        .map(|it| it.0.clone()),
                );
                labels.sort();
                labels.dedup();
                let types = labels
                    .iter()
                    .filter_map(|label| row.get(label).cloned())
                    .collect();
                let fields = labels
                    .into_iter()
                    .map(|label| (label, PatternTree::Wildcard))
                    .collect();
                vec![(PatternTree::Record(Brackets::Labelled, fields), types)]
            }
            _ => vec![others],
        }
    }
}

fn fields(pattern: &PatternTree) -> &[(Name, PatternTree)] {
    match pattern {
        PatternTree::Record(_, fields) => fields,
        _ => &[],
    }
}

/// The patterns for the parts of a value that is made in this way. `None` if it can't match.
fn parts_under(pattern: &PatternTree, constructor: &PatternTree) -> Option<Row> {
    use PatternTree::*;
    match (pattern, constructor) {
        (Literal(own), Literal(other)) if own == other => Some(Vec::new()),
        (Literal(hir::Literal::Nat(n)), Succ(_)) if !n.is_zero() => {
            Some(vec![Literal(hir::Literal::Nat(n - 1_u8))])
        }
        (Succ(inner), Succ(_)) => Some(vec![(**inner).clone()]),
        (Variant(_, own, inner), Variant(_, label, _)) if own == label => {
            Some(vec![(**inner).clone()])
        }
        (Record(_, own), Record(_, all)) => {
            let part = |label: &Name| {
                own.iter()
                    .find(|it| it.0 == *label)
                    .map_or(Wildcard, |it| it.1.clone())
            };
            Some(all.iter().map(|it| part(&it.0)).collect())
        }
        _ => None,
    }
}

fn with_parts(mut constructor: PatternTree, parts: Row) -> PatternTree {
    let slots = match &mut constructor {
        PatternTree::Succ(inner) | PatternTree::Variant(_, _, inner) => vec![&mut **inner],
        PatternTree::Record(_, fields) => fields.iter_mut().map(|it| &mut it.1).collect(),
        _ => Vec::new(),
    };
    for (slot, part) in slots.into_iter().zip(parts) {
        *slot = part;
    }
    constructor
}

/// Among such arms, the checker only warns of a pattern of the wrong one of those sorts.
fn has_numbers_and_variants(arms: &[Arm]) -> bool {
    let mut pending = Vec::from_iter(arms.iter().map(|arm| &*arm.pattern));
    let (mut has_number, mut has_variant) = (false, false);
    while let Some(pattern) = pending.pop() {
        match pattern {
            PatternTree::Succ(_) | PatternTree::Literal(Literal::Nat(_)) => has_number = true,
            PatternTree::Variant(_, _, inner) => {
                has_variant = true;
                pending.push(inner);
            }
            PatternTree::Record(_, fields) => pending.extend(fields.iter().map(|it| &it.1)),
            _ => {}
        }
    }
    has_number && has_variant
}
