//! Turns the patterns of a `case` into a decision tree, which settles each part of the value once.
//! See Maranget, *Compiling pattern matching to good decision trees* (2008).
//!
//! The machine runs only what has been checked, so some arm always matches. A test whose failure
//! would leave no arm is therefore not made.

use lamlens_core::expr::Arm;
use lamlens_hir::{Literal, Name, PatternTree};
use lamlens_syntax::with_stack;
use rustc_hash::FxHashMap;

/// A tree can be exponential in the size of its patterns. For each of their nodes it may be this
/// large, and take this much work to find.
const SIZE_PER_NODE: usize = 16;
const WORK_PER_NODE: usize = 256;

/// An index into [`Patterns::places`].
pub(super) type Place = usize;

/// The place of the value itself.
pub(super) const WHOLE: Place = 0;

/// The way from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Access<'a> {
    Payload,
    Field(&'a Name),
    /// The number, less this.
    Minus(u32),
}

#[derive(Clone, PartialEq)]
pub(super) enum Test<'a> {
    Label(&'a Name),
    Equals(Literal),
    /// A number above this one.
    Above(u32),
}

/// One arm's pattern.
#[derive(Default)]
pub(super) struct Row<'a> {
    /// The test of a variant comes before those within its payload.
    pub(super) tests: Vec<(Place, Test<'a>)>,
    /// Where each of its variables is.
    pub(super) variables: Vec<Place>,
    /// It has a part that no value fits, such as `succ <a=x>`.
    pub(super) is_impossible: bool,
    size: usize,
}

/// A tree is a list of these.
pub(super) enum Decision<'p, 'a> {
    /// The tree for when it holds comes next, and then the tree for when it doesn't.
    Test(&'p (Place, Test<'a>)),
    Arm(usize),
}

pub(super) struct Patterns<'a> {
    /// The parts that the patterns look at, each with the way to it from an earlier one. The payloads
    /// of different labels are one place.
    pub(super) places: Vec<Option<(Place, Access<'a>)>>,
    known: FxHashMap<(Place, Access<'a>), Place>,
    pub(super) rows: Vec<Row<'a>>,
}

/// An arm that may still be taken, with the tests that it has yet to pass.
type Candidate<'p, 'a> = (usize, Vec<&'p (Place, Test<'a>)>);

impl<'a> Patterns<'a> {
    pub(super) fn of(arms: &'a [Arm]) -> Self {
        let mut patterns = Patterns {
            places: vec![None],
            known: FxHashMap::default(),
            rows: Vec::new(),
        };
        for arm in arms {
            let mut row = Row::default();
            patterns.flatten(&arm.pattern, WHOLE, &mut row);
            patterns.rows.push(row);
        }
        patterns
    }

    /// `None` if no pattern looks there.
    pub(super) fn find(&self, outer: Place, access: Access<'a>) -> Option<Place> {
        self.known.get(&(outer, access)).copied()
    }

    fn place(&mut self, outer: Place, access: Access<'a>) -> Place {
        *self.known.entry((outer, access)).or_insert_with(|| {
            self.places.push(Some((outer, access)));
            self.places.len() - 1
        })
    }

    fn flatten(&mut self, pattern: &'a PatternTree, place: Place, row: &mut Row<'a>) {
        row.size += 1;
        match pattern {
            _ if is_idle(pattern) => {}
            PatternTree::Variable(_) => row.variables.push(place),
            PatternTree::Literal(literal) => row.tests.push((place, Test::Equals(literal.clone()))),
            PatternTree::Succ(_) => self.successors(pattern, place, row),
            PatternTree::Variant(_, label, payload) => {
                row.tests.push((place, Test::Label(label)));
                let inner = self.place(place, Access::Payload);
                with_stack(|| self.flatten(payload, inner, row));
            }
            PatternTree::Record(_, fields) => {
                for (label, field) in fields.iter().filter(|(_, field)| !is_idle(field)) {
                    let inner = self.place(place, Access::Field(label));
                    with_stack(|| self.flatten(field, inner, row));
                }
            }
            PatternTree::Wildcard | PatternTree::Broken => row.is_impossible = true,
        }
    }

    /// `succ (succ p)` is one test of the number.
    fn successors(&mut self, mut pattern: &'a PatternTree, place: Place, row: &mut Row<'a>) {
        let mut count = 0;
        while let PatternTree::Succ(inner) = pattern {
            (pattern, count) = (inner, count + 1);
        }
        let test = match pattern {
            PatternTree::Literal(Literal::Nat(number)) => {
                Test::Equals(Literal::Nat(number + count))
            }
            PatternTree::Wildcard => Test::Above(count - 1),
            PatternTree::Variable(_) => {
                row.variables.push(self.place(place, Access::Minus(count)));
                Test::Above(count - 1)
            }
            _ => return row.is_impossible = true,
        };
        row.tests.push((place, test));
    }

    /// `None` if it would be too large.
    pub(super) fn tree(&self) -> Option<Vec<Decision<'_, 'a>>> {
        let nodes: usize = self.rows.iter().map(|row| row.size).sum();
        let (mut size_left, mut work_left) = (SIZE_PER_NODE * nodes, WORK_PER_NODE * nodes);
        let all: Vec<Candidate> = (self.rows.iter().enumerate())
            .filter(|(_, row)| !row.is_impossible)
            .map(|(arm, row)| (arm, row.tests.iter().collect()))
            .collect();
        let (mut tree, mut pending) = (Vec::new(), vec![(all, WHOLE)]);
        while let Some((mut candidates, in_hand)) = pending.pop() {
            let work = candidates.iter().map(|(_, tests)| 1 + tests.len()).sum();
            work_left = work_left.checked_sub(work)?;
            if let Some(sure) = candidates.iter().position(|(_, tests)| tests.is_empty()) {
                candidates.truncate(sure + 1);
            }
            let (arm, first_tests) = candidates.first()?;
            let Some(&first) = first_tests.first() else {
                size_left = size_left.checked_sub(self.rows[*arm].size)?;
                tree.push(Decision::Arm(*arm));
                continue;
            };
            // The part in hand is settled for all the arms before another is looked at.
            let mut tests = candidates.iter().flat_map(|(_, tests)| tests).copied();
            let chosen = tests.find(|(place, _)| *place == in_hand).unwrap_or(first);
            let failing = remaining(&candidates, chosen, after_failure);
            if !failing.is_empty() {
                size_left = size_left.checked_sub(1)?;
                tree.push(Decision::Test(chosen));
                pending.push((failing, chosen.0));
            }
            pending.push((remaining(&candidates, chosen, after_success), chosen.0));
        }
        Some(tree)
    }
}

/// Whether a pattern binds nothing, and fits every value of its type.
fn is_idle(pattern: &PatternTree) -> bool {
    matches!(
        pattern,
        PatternTree::Wildcard | PatternTree::Literal(Literal::Unit)
    )
}

/// The candidates after a test, where `outcome` says what that has settled of another.
fn remaining<'p, 'a>(
    candidates: &[Candidate<'p, 'a>],
    (place, made): &(Place, Test<'a>),
    outcome: fn(&Test, &Test) -> Option<bool>,
) -> Vec<Candidate<'p, 'a>> {
    let narrowed = |(arm, tests): &Candidate<'p, 'a>| {
        let mut open = Vec::new();
        for &test in tests {
            match (test.0 == *place).then(|| outcome(made, &test.1)).flatten() {
                Some(true) => {}
                Some(false) => return None,
                None => open.push(test),
            }
        }
        Some((*arm, open))
    };
    candidates.iter().filter_map(narrowed).collect()
}

/// Whether `other` holds of a value that has passed `made`, if that is known.
fn after_success(made: &Test, other: &Test) -> Option<bool> {
    match (made, other) {
        (Test::Equals(Literal::Nat(number)), &Test::Above(bound)) => Some(*number > bound.into()),
        (&Test::Above(bound), Test::Equals(Literal::Nat(number))) => {
            (*number <= bound.into()).then_some(false)
        }
        (Test::Above(passed), Test::Above(bound)) => (bound <= passed).then_some(true),
        _ => Some(made == other),
    }
}

/// Whether `other` holds of a value that has failed `made`, if that is known.
fn after_failure(made: &Test, other: &Test) -> Option<bool> {
    match (made, other) {
        _ if made == other => Some(false),
        (Test::Equals(Literal::Bool(_)), Test::Equals(Literal::Bool(_))) => Some(true),
        (&Test::Above(bound), Test::Equals(Literal::Nat(number))) => {
            (*number > bound.into()).then_some(false)
        }
        (Test::Above(failed), Test::Above(bound)) => (bound > failed).then_some(false),
        _ => None,
    }
}
