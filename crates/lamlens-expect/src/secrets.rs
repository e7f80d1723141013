//! What an editor must not show unasked, since a blank in an expectation asks for it.

use std::collections::BTreeMap;

use lamlens_db::{Database, File};
use lamlens_hir::{Item, ItemKind, Term};
use lamlens_ide::Code;
use lamlens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::blanks::asked_expectations;
use crate::comments::{Expectation, Mark};
use crate::stubs::first_blank;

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
        let (text, ranges) = (source.text(), source.ranges());
        let mut asked = BTreeMap::<usize, Vec<Expectation>>::new();
        for (position, expectation) in asked_expectations(source) {
            asked.entry(position).or_default().push(expectation);
        }
        let by_item = || asked.iter().map(|(&position, own)| (position, &own[..]));
        let mut positions = Vec::from_iter(secret_positions(db, file, by_item()));
        positions.sort_unstable();
        let may_be_error =
            |it: &Expectation| matches!(it.mark, Mark::Type | Mark::Status | Mark::Diagnostic);
        // An error in an item that has a blank may be the reader's own.
        let in_doubt = by_item()
            .filter(|(_, own)| own.iter().any(may_be_error))
            .map(|(position, _)| ranges[position])
            .filter(|&range| first_blank(&text[range]).is_none());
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

/// The items that a blank asks about, and a definition whose name is all of such an item.
pub(crate) fn secret_positions<'e>(
    db: &Database,
    file: File,
    by_item: impl Iterator<Item = (usize, &'e [Expectation])>,
) -> FxHashSet<usize> {
    let mut secrets = FxHashSet::default();
    for (position, _) in by_item.filter(|(_, own)| own.iter().any(Expectation::is_asked)) {
        secrets.insert(position);
        let item = db.source(file).items()[position];
        if let Item::Term(term) = db.body(item).item
            && matches!(db.body(item).terms[term], Term::Var(_))
        {
            let definitions = db
                .summary(item)
                .uses
                .iter()
                .filter(|&&it| db.summary(it).kind == ItemKind::Definition);
            let places = definitions.filter_map(|&it| db.place(it));
            secrets.extend(places.filter(|place| place.0 == file).map(|place| place.1));
        }
    }
    secrets
}
