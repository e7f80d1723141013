//! Divides the values at one place into classes that its patterns treat alike.

use std::collections::BTreeMap;

use dashu_int::UBig;
use indexmap::IndexMap;
use lamlens_hir::{Body, Brackets, Literal, NIL, Name, Pattern, PatternId, PatternTree, Spelling};
use rustc_hash::FxBuildHasher;

use super::values::{ByLabel, Tail, Values};

/// `succ (succ (succ _))` is the longest that is shown for all the numbers from one on.
const MOST_SUCCESSORS: usize = 3;

/// Whether a variant whose tail is unknown is taken to have further cases.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum UnknownTails {
    Open,
    Closed,
}

/// A class of values.
pub(super) enum Constructor<'v> {
    Constant(Literal),
    /// All the numbers from this one on.
    AtLeast(usize),
    /// One value that stands for many, since no pattern has just those.
    Sample(PatternTree),
    Case(Spelling, &'v Name, &'v Values),
    Record(Brackets, &'v ByLabel<Values>),
}

/// A class, and the rows whose patterns are for it in particular.
pub(super) type Class<'v> = (Constructor<'v>, Vec<usize>);

/// Between them, the classes have every value. `heads` has each row that has more than a name here.
pub(super) fn classes<'v>(
    body: &Body,
    values: &'v Values,
    heads: &[(usize, PatternId)],
    tails: UnknownTails,
) -> Vec<Class<'v>> {
    match values {
        Values::Unseen => Vec::new(),
        Values::Unit => constants(body, heads, &[Literal::Unit]),
        Values::Bool => constants(body, heads, &[true, false].map(Literal::Bool)),
        Values::String => strings(body, heads),
        Values::Nat => numbers(body, heads),
        Values::Record(brackets, fields) => {
            let rows = heads.iter().map(|&(row, _)| row).collect();
            vec![(Constructor::Record(*brackets, fields), rows)]
        }
        Values::Variant(spelling, cases, tail) => {
            let mut classes = labels(body, heads, *spelling, cases);
            let has_others = match tail {
                Tail::Nothing => false,
                Tail::Written => true,
                Tail::Unknown(_) => tails == UnknownTails::Open,
            };
            if has_others {
                let label = unused("other", |label| cases.contains_key(label));
                let other =
                    PatternTree::Variant(Spelling::Angles, label, PatternTree::Wildcard.into());
                classes.push((Constructor::Sample(other), Vec::new()));
            }
            classes
        }
    }
}

/// `word`, with as many primes as make it new.
fn unused(word: &str, is_used: impl Fn(&str) -> bool) -> Name {
    let mut word = word.to_owned();
    while is_used(&word) {
        word.push('\'');
    }
    word.into()
}

/// A class for each of `always`, and for each other constant that is written.
fn constants<'v>(body: &Body, heads: &[(usize, PatternId)], always: &[Literal]) -> Vec<Class<'v>> {
    let mut rows: IndexMap<&Literal, Vec<usize>, FxBuildHasher> =
        always.iter().map(|literal| (literal, Vec::new())).collect();
    for &(row, pattern) in heads {
        if let Pattern::Literal(literal) = &body.patterns[pattern] {
            rows.entry(literal).or_default().push(row);
        }
    }
    let class = |(literal, rows): (&Literal, _)| (Constructor::Constant(literal.clone()), rows);
    rows.into_iter().map(class).collect()
}

fn strings<'v>(body: &Body, heads: &[(usize, PatternId)]) -> Vec<Class<'v>> {
    let is_written = |text: &str| {
        let wanted = Pattern::Literal(Literal::String(text.into()));
        (heads.iter()).any(|&(_, pattern)| body.patterns[pattern] == wanted)
    };
    let other = PatternTree::Literal(Literal::String(unused("other", is_written)));
    let mut classes = constants(body, heads, &[]);
    classes.push((Constructor::Sample(other), Vec::new()));
    classes
}

fn labels<'v>(
    body: &Body,
    heads: &[(usize, PatternId)],
    spelling: Spelling,
    cases: &'v ByLabel<Values>,
) -> Vec<Class<'v>> {
    let class = |(label, payload)| (Constructor::Case(spelling, label, payload), Vec::new());
    let mut classes: Vec<Class> = cases.iter().map(class).collect();
    for &(row, pattern) in heads {
        if let Pattern::Variant(_, label, _) = body.patterns[pattern]
            && let Some(index) = cases.get_index_of(body.name(label))
        {
            classes[index].1.push(row);
        }
    }
    classes
}

/// A pattern is for one number, or for all from one on. So the numbers are cut where such a range begins
/// or ends.
fn numbers<'v>(body: &Body, heads: &[(usize, PatternId)]) -> Vec<Class<'v>> {
    // At each cut, the rows for that number alone, and those for all from there on.
    let mut cuts: BTreeMap<UBig, [Vec<usize>; 2]> = [(UBig::ZERO, Default::default())].into();
    for &(row, mut pattern) in heads {
        let mut successors = UBig::ZERO;
        while let Pattern::Succ(inner) = body.patterns[pattern] {
            (pattern, successors) = (inner, successors + 1u8);
        }
        if let Pattern::Literal(Literal::Nat(number)) = &body.patterns[pattern] {
            let number = number + successors;
            cuts.entry(&number + 1u8).or_default();
            cuts.entry(number).or_default()[0].push(row);
        } else {
            cuts.entry(successors).or_default()[1].push(row);
        }
    }
    let (mut classes, mut unbounded) = (Vec::new(), Vec::new());
    let mut cuts = cuts.into_iter().peekable();
    while let Some((least, [mut rows, from_here])) = cuts.next() {
        unbounded.extend(from_here);
        rows.extend(&unbounded);
        rows.sort_unstable();
        let constructor = match (cuts.peek(), usize::try_from(&least)) {
            (Some((next, _)), _) if *next == &least + 1u8 => {
                Constructor::Constant(Literal::Nat(least))
            }
            (None, Ok(least @ ..=MOST_SUCCESSORS)) => Constructor::AtLeast(least),
            _ => Constructor::Sample(PatternTree::Literal(Literal::Nat(least))),
        };
        classes.push((constructor, rows));
    }
    classes
}

impl<'v> Constructor<'v> {
    /// What the parts of such a value can be.
    pub(super) fn parts(&self) -> Vec<&'v Values> {
        match *self {
            Constructor::Case(_, _, payload) => vec![payload],
            Constructor::Record(_, fields) => fields.values().collect(),
            _ => Vec::new(),
        }
    }

    /// What a pattern for this class has for each of those.
    pub(super) fn parts_of(
        &self,
        body: &Body,
        pattern: Option<PatternId>,
    ) -> Vec<Option<PatternId>> {
        match (self, pattern.map(|pattern| &body.patterns[pattern])) {
            (Constructor::Case(..), Some(&Pattern::Variant(_, _, payload))) => vec![Some(payload)],
            (Constructor::Record(_, all), Some(Pattern::Record(_, fields))) => {
                let mut parts = vec![None; all.len()];
                for &(label, part) in fields {
                    if let Some(index) = all.get_index_of(body.name(label)) {
                        parts[index] = Some(part);
                    }
                }
                parts
            }
            _ => vec![None; self.parts().len()],
        }
    }

    /// The pattern for this class, which takes one for each part from `next_part`.
    pub(super) fn pattern(&self, mut next_part: impl FnMut() -> PatternTree) -> PatternTree {
        match *self {
            Constructor::Constant(ref literal) => PatternTree::Literal(literal.clone()),
            Constructor::AtLeast(least) => (0..least).fold(PatternTree::Wildcard, |inner, _| {
                PatternTree::Succ(inner.into())
            }),
            Constructor::Sample(ref sample) => sample.clone(),
            Constructor::Case(spelling, label, _) => variant(spelling, label, next_part()),
            Constructor::Record(brackets, fields) => {
                let fields = fields.keys().map(|label| (label.clone(), next_part()));
                PatternTree::Record(brackets, fields.collect())
            }
        }
    }
}

/// A variant's pattern, in a spelling that can say it.
fn variant(spelling: Spelling, label: &Name, payload: PatternTree) -> PatternTree {
    use PatternTree::{Record, Variant, Wildcard};
    let (spelling, payload) = match (spelling, label.as_str(), payload) {
        (Spelling::Cons, NIL, _) => (Spelling::List, Wildcard),
        (Spelling::Cons, _, Wildcard) => {
            let pair = ["1", "2"].map(|label| (label.into(), Wildcard));
            (Spelling::Cons, Record(Brackets::Tuple, pair.into()))
        }
        (Spelling::Cons, _, Record(_, mut pair)) => {
            // A pattern such as `<cons={2=t}>` may have named the two in any order, or only one.
            let mut take = |label: &str| {
                let index = pair.iter().position(|(other, _)| other == label);
                (
                    label.into(),
                    index.map_or(Wildcard, |index| pair.remove(index).1),
                )
            };
            let pair = vec![take("1"), take("2")];
            match pair[1].1 {
                Variant(Spelling::List, ..) => (Spelling::List, Record(Brackets::Tuple, pair)),
                _ => (Spelling::Cons, Record(Brackets::Tuple, pair)),
            }
        }
        (Spelling::Injection, "inl" | "inr", payload) => (Spelling::Injection, payload),
        (.., payload) => (Spelling::Angles, payload),
    };
    Variant(spelling, label.clone(), payload.into())
}
