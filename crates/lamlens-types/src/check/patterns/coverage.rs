//! Finds the values that no arm takes, and the arms that no value reaches, after Maranget, *Warnings for
//! pattern matching* (2007).
//!
//! The arms are the rows of a matrix, with a column for each part of the value that is still to be looked
//! at. The values of one column are divided into classes, and each class is explored with the rows that
//! match it. If some class has no row of its own, it settles all that there is to know about the rows that
//! have only a name there, so the other classes needn't ask about those. That keeps ordinary matches cheap,
//! though the problem is NP-hard.

use lamlens_hir::{Body, Pattern, PatternId, PatternTree};
use lamlens_syntax::with_stack;

pub(super) use super::constructors::UnknownTails;
use super::constructors::{Constructor, classes};
use super::values::Values;
use crate::solver::Solver;
use crate::work::{COST_OF_PART, COST_OF_RULE};

/// About a tenth of a second.
const MAX_WORK: u64 = 20_000_000;
const MAX_MISSING: usize = 200;

pub(super) struct Coverage {
    pub(super) arms: Vec<Reach>,
    /// Patterns for values that no arm takes.
    pub(super) missing: Vec<PatternTree>,
    /// Between them, they match all such values.
    pub(super) are_all: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Unseen,
    Reached,
    /// So far, this earlier arm has taken each of its values.
    Behind(usize),
    BehindSeveral,
}

#[derive(Clone)]
struct Row {
    arm: usize,
    /// The next column is last. `None` matches anything.
    cells: Vec<Option<PatternId>>,
    /// Whether it is reached is a question for this class.
    is_asked: bool,
}

impl Row {
    fn takes_anything(&self) -> bool {
        self.cells.iter().all(Option::is_none)
    }
}

/// Whether the values that no row matches are wanted.
#[derive(Clone, Copy, PartialEq)]
enum Missing {
    Wanted,
    Unwanted,
}

/// A pattern for each column, the next one last.
type Example = Vec<PatternTree>;

struct Search<'a, 's, 'v> {
    body: &'a Body,
    solver: &'a mut Solver<'s>,
    work_limit: u64,
    tails: UnknownTails,
    /// The next is last.
    columns: Vec<&'v Values>,
    arms: Vec<Reach>,
    are_all: bool,
}

/// `patterns` has one for each arm, but for those that can't match. `None` if it takes too much work.
pub(super) fn analyse(
    body: &Body,
    solver: &mut Solver<'_>,
    values: &Values,
    patterns: impl ExactSizeIterator<Item = Option<PatternId>>,
    tails: UnknownTails,
) -> Option<Coverage> {
    let mut search = Search {
        body,
        work_limit: solver.work + MAX_WORK,
        solver,
        tails,
        columns: vec![values],
        arms: vec![Reach::Unseen; patterns.len()],
        are_all: true,
    };
    let rows = patterns.enumerate().filter_map(|(arm, pattern)| {
        let (cells, is_asked) = (vec![search.cell(Some(pattern?), values)], true);
        Some(Row {
            arm,
            cells,
            is_asked,
        })
    });
    let examples = search.explore(rows.collect(), Missing::Wanted)?;
    Some(Coverage {
        arms: search.arms,
        missing: examples.into_iter().flatten().collect(),
        are_all: search.are_all,
    })
}

impl<'v> Search<'_, '_, 'v> {
    fn cell(&self, pattern: Option<PatternId>, values: &Values) -> Option<PatternId> {
        let is_name = matches!(self.body.patterns[pattern?], Pattern::Name(_));
        pattern.filter(|_| !is_name && !matches!(values, Values::Unseen))
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        (self.solver.spend(work) && self.solver.work <= self.work_limit).then_some(())
    }

    /// Marks the rows that are reached, and gives examples of what none matches.
    fn explore(&mut self, mut rows: Vec<Row>, mut missing: Missing) -> Option<Vec<Example>> {
        self.spend(COST_OF_RULE * (1 + rows.len() as u64))?;
        if let Some(last) = rows.iter().position(Row::takes_anything) {
            let hidden = rows.split_off(last + 1);
            self.hide(&hidden, rows[last].arm);
            missing = Missing::Unwanted;
        }
        if missing == Missing::Unwanted {
            let is_settled = |row: &mut Row| !row.is_asked || self.arms[row.arm] == Reach::Reached;
            while rows.pop_if(is_settled).is_some() {}
        }
        let Some(first) = rows.first() else {
            let anything = || vec![PatternTree::Wildcard; self.columns.len()];
            return Some(Vec::from_iter((missing == Missing::Wanted).then(anything)));
        };
        if first.takes_anything() {
            self.arms[first.arm] = Reach::Reached;
            return Some(Vec::new());
        }
        let values = self.columns.pop()?;
        let examples = with_stack(|| self.explore_column(values, rows, missing));
        self.columns.push(values);
        examples
    }

    /// `taker` matches all the values here, and these rows come after it.
    fn hide(&mut self, rows: &[Row], taker: usize) {
        for row in rows.iter().filter(|row| row.is_asked) {
            self.arms[row.arm] = match self.arms[row.arm] {
                Reach::Unseen => Reach::Behind(taker),
                Reach::Behind(other) if other != taker => Reach::BehindSeveral,
                settled => settled,
            };
        }
    }

    fn explore_column(
        &mut self,
        values: &'v Values,
        mut rows: Vec<Row>,
        mut missing: Missing,
    ) -> Option<Vec<Example>> {
        let cells = Vec::from_iter(rows.iter_mut().map(|row| row.cells.pop().flatten()));
        let heads = (cells.iter().enumerate()).filter_map(|(row, &cell)| Some((row, cell?)));
        let heads: Vec<_> = heads.collect();
        if heads.is_empty() {
            let mut examples = self.explore(rows, missing)?;
            for example in &mut examples {
                example.push(PatternTree::Wildcard);
            }
            return Some(examples);
        }
        let classes = classes(self.body, values, &heads, self.tails);
        self.spend(COST_OF_PART * classes.len() as u64)?;
        let names = Vec::from_iter((0..rows.len()).filter(|&row| cells[row].is_none()));
        let mut rests = Vec::new();
        if classes.iter().any(|(_, own)| own.is_empty()) {
            let others = self.copies(&rows, &names)?;
            rests = self.explore(others, missing)?;
            if rests.is_empty() {
                missing = Missing::Unwanted;
            }
            for &row in &names {
                rows[row].is_asked = false;
            }
        }
        let mut examples = Vec::new();
        for (constructor, own) in &classes {
            if examples.len() >= MAX_MISSING {
                (missing, self.are_all) = (Missing::Unwanted, false);
            }
            let found = match missing {
                Missing::Wanted if own.is_empty() => self.with_any_parts(&rests, constructor)?,
                Missing::Unwanted if own.is_empty() => continue,
                _ => {
                    // Asking again for what the other classes miss would double the work at each column.
                    let has_enough = rests.len() >= MAX_MISSING / 2;
                    self.are_all &= !has_enough;
                    let missing = if has_enough {
                        Missing::Unwanted
                    } else {
                        missing
                    };
                    let mut chosen = [&own[..], &names].concat();
                    chosen.sort_unstable();
                    let copies = self.copies(&rows, &chosen)?;
                    let heads = chosen.iter().map(|&row| cells[row]);
                    self.explore_class(constructor, heads.zip(copies), missing)?
                }
            };
            for mut example in found {
                self.are_all &= !matches!(constructor, Constructor::Sample(_));
                let whole = constructor.pattern(|| example.pop().unwrap_or(PatternTree::Wildcard));
                example.push(whole);
                examples.push(example);
            }
        }
        Some(examples)
    }

    fn copies(&mut self, rows: &[Row], chosen: &[usize]) -> Option<Vec<Row>> {
        self.spend((chosen.len() * self.columns.len()) as u64)?;
        Some(chosen.iter().map(|&row| rows[row].clone()).collect())
    }

    /// The examples for a class that has no row of its own, given those for the other columns.
    fn with_any_parts(&mut self, rests: &[Example], class: &Constructor) -> Option<Vec<Example>> {
        self.spend(COST_OF_PART * (rests.len() * self.columns.len()) as u64)?;
        let parts = vec![PatternTree::Wildcard; class.parts().len()];
        Some(
            rests
                .iter()
                .map(|rest| [&rest[..], &parts].concat())
                .collect(),
        )
    }

    /// Goes on with a column for each part of such a value. Each row comes with its pattern for the whole.
    fn explore_class(
        &mut self,
        constructor: &Constructor<'v>,
        rows: impl Iterator<Item = (Option<PatternId>, Row)>,
        missing: Missing,
    ) -> Option<Vec<Example>> {
        let (parts, width) = (constructor.parts(), self.columns.len());
        let mut wider = Vec::new();
        for (head, mut row) in rows {
            self.spend(parts.len() as u64)?;
            let patterns = constructor
                .parts_of(self.body, head)
                .into_iter()
                .zip(&parts);
            (row.cells).extend(patterns.rev().map(|(part, values)| self.cell(part, values)));
            wider.push(row);
        }
        self.columns.extend(parts.iter().rev());
        let examples = self.explore(wider, missing);
        self.columns.truncate(width);
        examples
    }
}
