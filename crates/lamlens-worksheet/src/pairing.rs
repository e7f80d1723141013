//! Finds a submission's copy of each item of the handout, though the student may have changed, moved or deleted some.

use lamlens_syntax::{Blank, SyntaxKind, TextRange};
use rustc_hash::FxHashMap;

use crate::sheet::{Entry, Sheet, tokens};

/// What an item is known by.
#[derive(Clone, Copy)]
enum Trait {
    Question,
    /// Its text outside its blanks.
    Text,
    Expectations,
    Names,
    /// How many blanks it has, and where.
    Blanks,
}

use Trait::*;

/// The likenesses that make a pair, surest first.
const LIKENESSES: [&[Trait]; 7] = [
    &[Question, Text, Expectations],
    &[Question, Text],
    &[Text, Expectations],
    &[Question, Names],
    &[Text],
    &[Names],
    &[Question, Blanks],
];

/// For each entry of the master, the position of its copy. A hidden one has none. A copy that has lost a blank of
/// its item is none either: it is the student's own, so that their other answers can still use it.
pub(crate) fn copies(master: &Sheet, submission: &Sheet) -> Vec<Option<usize>> {
    let mut copies = vec![None; master.entries.len()];
    let mut is_taken = vec![false; submission.entries.len()];
    for likeness in LIKENESSES {
        let wanting =
            |position: usize| copies[position].is_none() && !master.entries[position].is_hidden;
        let ours = grouped(master, likeness, wanting);
        let mut theirs = grouped(submission, likeness, |position| !is_taken[position]);
        for (key, originals) in ours {
            let candidates = best(
                submission,
                theirs.remove(&key).unwrap_or_default(),
                originals.len(),
            );
            for (original, copy) in originals.into_iter().zip(candidates) {
                (copies[original], is_taken[copy]) = (Some(copy), true);
            }
        }
    }
    for (original, copy) in master.entries.iter().zip(&mut copies) {
        let blanks = original.blanks.len();
        copy.take_if(|&mut copy| blanks > 0 && submission.entries[copy].blanks.len() != blanks);
    }
    copies
}

/// If an item is there twice, one that has answers counts before one that has holes, and then the later one.
fn best(submission: &Sheet, mut candidates: Vec<usize>, wanted: usize) -> Vec<usize> {
    let is_answered = |position: usize| {
        submission.entries[position]
            .all_blanks()
            .iter()
            .any(|it| !it.is_open)
    };
    candidates.sort_by_cached_key(|&position| (is_answered(position), position));
    let mut best = candidates.split_off(candidates.len().saturating_sub(wanted));
    best.sort_unstable();
    best
}

fn grouped(
    sheet: &Sheet,
    likeness: &[Trait],
    is_left: impl Fn(usize) -> bool,
) -> FxHashMap<Vec<String>, Vec<usize>> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for (position, entry) in sheet.entries.iter().enumerate().filter(|it| is_left(it.0)) {
        if let Some(key) = likeness
            .iter()
            .map(|&it| described(sheet, entry, it))
            .collect()
        {
            groups.entry(key).or_default().push(position);
        }
    }
    groups
}

/// `None` if it can't be known by that.
fn described(sheet: &Sheet, entry: &Entry, by: Trait) -> Option<String> {
    let defines = !entry.names.is_empty() && entry.directive().is_none();
    match by {
        Question => Some(entry.question.clone().unwrap_or_default()),
        Text => Some(outside(sheet, entry.range, &entry.blanks)),
        Expectations => Some(String::from_iter(entry.expectations.iter().map(|it| {
            let wanted = TextRange::new(it.start_of_wanted(), it.range.end());
            format!("{:?}{}", it.mark, outside(sheet, wanted, &it.blanks()))
        }))),
        Names => defines.then(|| entry.names.join(" ")),
        Blanks => (!defines && !entry.all_blanks().is_empty()).then(|| {
            let marks = entry
                .expectations
                .iter()
                .filter(|it| !it.blanks().is_empty())
                .map(|it| it.mark);
            format!(
                "{:?} {} {:?}",
                entry.directive(),
                entry.blanks.len(),
                Vec::from_iter(marks)
            )
        }),
    }
}

/// Whether two items are alike outside their blanks.
pub(crate) fn has_same_text(one: (&Sheet, &Entry), other: (&Sheet, &Entry)) -> bool {
    described(one.0, one.1, Text) == described(other.0, other.1, Text)
}

/// The tokens of a range but for those in its blanks, however they are spaced and spelt.
fn outside(sheet: &Sheet, range: TextRange, blanks: &[Blank]) -> String {
    use SyntaxKind::{Decimal, DirectiveName, LowerName, Numeral, Quoted, Semicolon, UpperName};
    let (text, mut described) = (&sheet.text[range], String::new());
    for token in tokens(text) {
        let place = token.range + range.start();
        let next = blanks.get(blanks.partition_point(|blank| blank.inside.end() < place.end()));
        match token.kind {
            _ if next.is_some_and(|blank| blank.inside.contains_range(place)) => continue,
            Semicolon => continue,
            UpperName if let Some(sign) = binder_spelt(&text[token.range]) => {
                described += &format!("{sign:?}")
            }
            _ if token.is_blank() => described += "blank",
            LowerName | UpperName | Numeral | Decimal | Quoted | DirectiveName => {
                described += &text[token.range]
            }
            sign => described += &format!("{sign:?}"),
        }
        described.push(' ');
    }
    described
}

/// For each of the original's blanks, that of its copy.
pub(crate) fn matching_blanks(original: &Entry, copy: &Entry) -> Vec<Option<Blank>> {
    let mut found = Vec::from_iter(
        copy.blanks
            .iter()
            .take(original.blanks.len())
            .copied()
            .map(Some),
    );
    let mut left = Vec::from_iter(&copy.expectations);
    for wanted in &original.expectations {
        let count = wanted.blanks().len();
        let index = left
            .iter()
            .position(|it| it.mark == wanted.mark && it.blanks().len() == count);
        let blanks = index.map_or(Vec::new(), |index| left.remove(index).blanks());
        found.extend((0..count).map(|index| blanks.get(index).copied()));
    }
    found
}

fn binder_spelt(word: &str) -> Option<SyntaxKind> {
    match word {
        "All" => Some(SyntaxKind::ForAll),
        "Some" => Some(SyntaxKind::Exists),
        "Rec" => Some(SyntaxKind::MuSign),
        _ => None,
    }
}
