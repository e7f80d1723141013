//! Holds the checker and the evaluators to the rules, with a model of types that shares no code
//! with them.

mod actions;
mod agreement;
mod by_hand;
#[path = "../../lamlens-ide/tests/common/mod.rs"]
mod common;
mod coverage;
mod derivations;
mod environments;
mod everyday;
mod generate;
mod imports;
mod krivine;
mod model;
mod naming;
mod printing;
mod recursion;
mod reducts;
mod rewriting;
mod safety;
mod subtyping;
mod unsound;
mod widening;

use std::fs;
use std::ops::ControlFlow;

use common::seeded;
use lamlens_db::{Database, File};
use lamlens_ide::{Analysis, Notation};
use lamlens_run::{Goal, ItemResult, RunOptions};
use model::Ty;
use walkdir::WalkDir;

/// Every program in `test-data/` that keeps to the sound rules.
fn examples() -> Vec<String> {
    let entries = WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../test-data"))
        .sort_by_file_name()
        .into_iter();
    let paths = entries
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|it| it == "lam"));
    let texts = paths.map(|path| fs::read_to_string(path).unwrap());
    texts
        .flat_map(|text| {
            text.split("\n////")
                .map(|program| format!("//{program}"))
                .collect::<Vec<_>>()
        })
        .filter(|program| !program.contains("#unsound"))
        .collect()
}

fn checked(text: &str) -> (Database, File) {
    let mut db = Database::default();
    let file = db.open_unnamed(None, text.into());
    assert!(db.update(file, &|| false));
    (db, file)
}

/// The type of each item, or `None` if it has an error.
fn types(text: &str) -> Vec<Option<Ty>> {
    let (db, file) = checked(text);
    let signatures = db
        .source(file)
        .items()
        .iter()
        .map(|&item| &db.summary(item).signature);
    signatures
        .map(|signature| (!signature.has_error).then(|| Ty::of(&signature.scheme.ty)))
        .collect()
}

const OPTIONS: RunOptions = RunOptions {
    budget: agreement::BUDGET,
    notation: Notation::Unicode,
    width: 1_000_000,
    elision_is_limit: true,
};

fn results(text: &str) -> Vec<ItemResult> {
    let (mut db, file) = checked(text);
    results_of(&Analysis::of(&mut db, file), file, OPTIONS)
}

fn results_of(analysis: &Analysis, file: File, options: RunOptions) -> Vec<ItemResult> {
    let mut all = Vec::new();
    analysis.plan(file, Goal::Everything).unwrap().run(
        options,
        &agreement::NEVER_CANCELLED,
        |result| {
            all.push(result);
            ControlFlow::Continue(())
        },
    );
    all
}
