//! The blanks of a whole file, in its code and in its expectations, and what is left to fill in.

use lamlens_db::{Database, File, Source};
use lamlens_ide::expectations::{Expectation, placed_expectations};
use lamlens_syntax::{Blank, SyntaxKind, TextRange, TextSize, may_have_blanks, tokenize};

/// In order. The answer of `//= ?` is one too, though it has no brackets.
pub fn blanks_of_file(db: &Database, file: File) -> Vec<Blank> {
    let source = db.source(file);
    let in_code = (source.items().iter().zip(source.ranges())).flat_map(|(&item, range)| {
        db.blanks(item)
            .iter()
            .map(|blank| blank.shifted(range.start()))
    });
    let mut all = Vec::from_iter(in_code);
    all.extend(
        asked_expectations(source)
            .iter()
            .flat_map(|(_, it)| of_expectation(it)),
    );
    all.sort_by_key(|blank| blank.range.start());
    all
}

/// Those whose answers the reader is to find, each with its item's position.
pub(crate) fn asked_expectations(source: &Source) -> Vec<(usize, Expectation)> {
    let text = source.text();
    // Editors ask often, and most files have none.
    if !may_have_blanks(text) && !text.contains('?') {
        return Vec::new();
    }
    let all = placed_expectations(text, source.ranges()).into_iter();
    let asked = all.filter(|(_, expectation)| expectation.is_asked());
    asked
        .filter_map(|(position, it)| Some((position?, it)))
        .collect()
}

fn of_expectation(expectation: &Expectation) -> Vec<Blank> {
    let own = expectation.blanks();
    if !own.is_empty() {
        return own;
    }
    let end = expectation.range.end();
    let range = TextRange::new(end - TextSize::of(&expectation.wanted), end);
    vec![Blank {
        range,
        inside: range,
        is_open: true,
    }]
}

/// What is to be typed over, in order: each hole in a blank, and the inside of an empty one.
pub fn open_places(db: &Database, file: File) -> Vec<TextRange> {
    let (source, mut places) = (db.source(file), Vec::new());
    for Blank { inside, .. } in blanks_of_file(db, file).into_iter().filter(|it| it.is_open) {
        let known = places.len();
        let holes = tokenize(&source.text()[inside]).filter(|it| it.kind == SyntaxKind::HoleName);
        places.extend(holes.map(|hole| hole.range + inside.start()));
        if places.len() == known {
            places.push(TextRange::empty(inside.start()));
        }
    }
    places.sort_by_key(|place| place.start());
    places
}
