//! An expected value that is not as the item prints its own is evaluated, so that it may name definitions.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lamlens_db::{Database, File};
use lamlens_hir::{Item, ItemKind};
use lamlens_ide::expectations::{Expectation, Mark};
use lamlens_run::{ItemResult, Probe, Probes, RunOptions};
use lamlens_syntax::{Dialect, SyntaxKind, TextRange, tokenize};
use rustc_hash::FxHashMap;

use crate::redexes::is_written_out;
use crate::values::is_same_value;

pub(crate) enum Evaluated {
    /// It is in a blank, and has work left in it.
    NotWrittenOut,
    Probed {
        /// All the expectations of a file share these.
        probes: Arc<Probes>,
        wanted: usize,
        /// For an abbreviation, whose own result is its term as it is written.
        actual: Option<usize>,
    },
}

/// By the ranges of their expectations.
pub(crate) fn evaluations(
    db: &Database,
    file: File,
    by_item: &[Vec<Expectation>],
) -> FxHashMap<TextRange, Evaluated> {
    let (mut found, mut probes, mut probed) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (position, expectations) in by_item.iter().enumerate() {
        let item = db.source(file).items()[position];
        let has_value = || matches!(db.summary(item).kind, ItemKind::Term | ItemKind::Definition);
        for expectation in expectations
            .iter()
            .filter(|it| it.mark == Mark::Value && has_value())
        {
            let mut blanks = expectation.own_blanks().into_iter();
            if is_plain(expectation.answer()) && !db.source(file).settings().is_blackboard() {
                continue;
            }
            if !blanks
                .all(|blank| is_written_out(db, file, position, &expectation.wanted[blank.inside]))
            {
                found.insert(expectation.range, Evaluated::NotWrittenOut);
                continue;
            }
            let mut add = |term: &str| {
                probes.push(Probe {
                    position,
                    term: term.to_owned(),
                });
                probes.len() - 1
            };
            let actual = abbreviated(db, file, position).map(&mut add);
            probed.push((expectation.range, add(expectation.answer()), actual));
        }
    }
    if !probes.is_empty() {
        let probes = Arc::new(Probes::new(db, file, &probes));
        found.extend(probed.into_iter().map(|(range, wanted, actual)| {
            let probes = probes.clone();
            (
                range,
                Evaluated::Probed {
                    probes,
                    wanted,
                    actual,
                },
            )
        }));
    }
    found
}

/// Most are a literal, which is its own value.
fn is_plain(answer: &str) -> bool {
    use SyntaxKind::{Decimal, FalseKw, Numeral, Quoted, TrueKw};
    tokenize(answer)
        .all(|token| matches!(token.kind, Numeral | Decimal | Quoted | TrueKw | FalseKw))
}

/// Under `#calculus lambda`, the text of a definition's term.
fn abbreviated(db: &Database, file: File, position: usize) -> Option<&str> {
    let item = db.source(file).items()[position];
    let Item::Definition {
        term: Some(term), ..
    } = db.body(item).item
    else {
        return None;
    };
    let range = db.source_map(item).range(lamlens_hir::Site::Term(term));
    db.source(file)
        .settings()
        .is_blackboard()
        .then(|| &db.text(item)[range])
}

impl Evaluated {
    /// Whether what is wanted gives the item's result. The error says why it isn't tried.
    pub(crate) fn gives(
        &self,
        result: &ItemResult,
        dialect: Dialect,
        options: RunOptions,
        cancelled: &AtomicBool,
    ) -> Result<bool, &'static str> {
        let Evaluated::Probed {
            probes,
            wanted,
            actual,
        } = self
        else {
            return Err("a blank takes a value with no redex in it, or a definition's name");
        };
        let run = |index: usize| probes.result(index, 1, options, cancelled);
        let actual = actual.and_then(run);
        let actual = actual.as_ref().unwrap_or(result);
        Ok(run(*wanted).is_some_and(|wanted| are_same_results(&wanted, actual, dialect)))
    }
}

/// Whether both end in the same way, with values that are the same as `//=` compares them.
pub fn are_same_results(wanted: &ItemResult, actual: &ItemResult, dialect: Dialect) -> bool {
    let values = wanted.value.as_ref().zip(actual.value.as_ref());
    wanted.status == actual.status
        && !(wanted.is_elided || actual.is_elided)
        && values.is_some_and(|(wanted, actual)| {
            wanted == actual || is_same_value(wanted, actual, dialect) == Ok(true)
        })
}
