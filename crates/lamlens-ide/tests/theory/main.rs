//! Holds the checker and the evaluators to the rules, with a model of types that shares no code with them.

mod agreement;
mod derivations;
mod model;

use std::fs;

use lamlens_db::{Database, File};
use walkdir::WalkDir;

/// Every program in `test-data/`.
fn examples() -> Vec<String> {
    let entries = WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../test-data")).sort_by_file_name().into_iter();
    let paths =
        entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.extension().is_some_and(|it| it == "lam"));
    let texts = paths.map(|path| fs::read_to_string(path).unwrap());
    texts.flat_map(|text| text.split("\n////").map(|program| format!("//{program}")).collect::<Vec<_>>()).collect()
}

fn checked(text: &str) -> (Database, File) {
    let mut db = Database::default();
    let file = db.open_unnamed(None, text.into());
    assert!(db.update(file, &|| false));
    (db, file)
}
