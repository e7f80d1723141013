//! What an editor must not show unasked, since a blank in an expectation asks for it.

use std::collections::{BTreeMap, BTreeSet};

use lamlens_db::{Database, File};
use lamlens_hir::{ItemKind, Term};
use lamlens_ide::Code;
use lamlens_ide::expectations::{Expectation, Mark};
use lamlens_syntax::{TextRange, TextSize};

use crate::blanks::asked_expectations;

#[derive(Default)]
pub struct Secrets {
    /// Of the items whose type or value is asked for, in order.
    ranges: Vec<TextRange>,
    /// Of the items whose answer may be that they have an error.
    in_doubt: Vec<TextRange>,
}

impl Secrets {
    pub fn new(db: &Database, file: File) -> Secrets {
        let source = db.source(file);
        let ranges = source.ranges();
        let mut asked = BTreeMap::<usize, Vec<Expectation>>::new();
        for (position, expectation) in asked_expectations(source) {
            asked.entry(position).or_default().push(expectation);
        }
        let by_item = || asked.iter().map(|(&position, own)| (position, &own[..]));
        let positions = secret_positions(db, file, by_item());
        let may_be_error =
            |it: &Expectation| matches!(it.mark, Mark::Type | Mark::Status | Mark::Diagnostic);
        // An error in an item that has a blank may be the reader's own.
        let doubted = by_item().filter(|(_, own)| own.iter().any(may_be_error));
        let in_doubt = secret_positions(db, file, doubted)
            .into_iter()
            .filter(|&position| db.blanks(source.items()[position]).is_empty())
            .map(|position| ranges[position]);
        Secrets {
            ranges: positions.iter().map(|&it| ranges[it]).collect(),
            in_doubt: in_doubt.collect(),
        }
    }

    /// Whether an item whose type or value is asked for starts at an offset, or is around it.
    pub fn is_at(&self, offset: TextSize) -> bool {
        is_in_any(&self.ranges, offset)
    }

    /// Whether a diagnostic would give an answer away. A slip of the pen is never the answer.
    pub fn hides(&self, code: Code, range: TextRange) -> bool {
        !matches!(
            code,
            Code::Syntax | Code::UnboundName | Code::Limit | Code::Hole
        ) && is_in_any(&self.in_doubt, range.start())
    }
}

fn is_in_any(ranges: &[TextRange], offset: TextSize) -> bool {
    let next = ranges.partition_point(|range| range.end() <= offset);
    ranges.get(next).is_some_and(|range| range.contains(offset))
}

/// The items that a blank asks about, and those that have the same result since they only pass a name on.
pub(crate) fn secret_positions<'e>(
    db: &Database,
    file: File,
    by_item: impl Iterator<Item = (usize, &'e [Expectation])>,
) -> BTreeSet<usize> {
    let asked = by_item.filter(|(_, own)| own.iter().any(Expectation::is_asked));
    let asked = Vec::from_iter(asked.map(|(position, _)| position));
    if asked.is_empty() {
        return BTreeSet::new();
    }
    // For each item, the one that computes its result.
    let mut origins: Vec<usize> = Vec::new();
    for position in 0..db.source(file).items().len() {
        let named = named_definition(db, file, position).and_then(|it| origins.get(it));
        origins.push(named.copied().unwrap_or(position));
    }
    let secret = BTreeSet::from_iter(asked.iter().map(|&it| origins[it]));
    BTreeSet::from_iter((0..origins.len()).filter(|&it| secret.contains(&origins[it])))
}

/// The position of the definition whose name is all of an item's term, unless the reader wrote that name.
fn named_definition(db: &Database, file: File, position: usize) -> Option<usize> {
    let item = db.source(file).items()[position];
    let body = db.body(item);
    let Term::Var(name) = &body.terms[body.item.term()?] else {
        return None;
    };
    let definition = db.visible(name, file, position).next()?;
    let (home, position) = db.place(definition)?;
    let is_given = db.blanks(item).is_empty();
    (is_given && home == file && db.summary(definition).kind == ItemKind::Definition)
        .then_some(position)
}
