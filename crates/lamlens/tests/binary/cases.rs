//! The programs in `test-data/`, which carry their own expectations.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use walkdir::WalkDir;

use crate::expectations::{FUEL, Strictness, failures, programs};
use crate::{execute, repository};

fn files() -> Vec<(PathBuf, String)> {
    let paths = WalkDir::new(repository().join("test-data"))
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let files: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|it| it == "lam"))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn every_case_gives_what_it_expects() {
    let mut report = Vec::new();
    for (path, text) in files() {
        let is_generated = path.parent().unwrap().ends_with("generated");
        for (offset, program) in programs(&text) {
            let found = failures(
                &program,
                if is_generated {
                    Strictness::FirstError
                } else {
                    Strictness::Exact
                },
            );
            report.extend(
                found.iter().map(|(line, failure)| {
                    format!("{}:{}: {failure}", path.display(), offset + line)
                }),
            );
        }
    }
    assert!(report.is_empty(), "\n{}", report.join("\n"));
}

/// Each printed value is put in place of its term, in both notations, and must give itself again.
#[test]
fn values_print_as_source() {
    let mut compared = 0;
    // The other strategies leave work in a value.
    for (_, program) in files()
        .iter()
        .flat_map(|(_, text)| programs(text))
        .filter(|(_, it)| !it.contains("#strategy"))
    {
        for notation in [&[][..], &["--ascii"]] {
            let run = |text: &str| -> Value {
                let fuel = FUEL.to_string();
                serde_json::from_str(
                    &execute(
                        &[&["run", "--json", "--fuel", &fuel, "-"], notation].concat(),
                        text,
                    )
                    .stdout,
                )
                .unwrap()
            };
            let (before, mut lines) = (
                run(&program),
                program
                    .lines()
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(String::from)
                    .collect::<Vec<_>>(),
            );
            let is_plain_term = |item: &Value| {
                let has_location = item["value"]
                    .as_str()
                    .unwrap_or_default()
                    .split(|it: char| !it.is_alphanumeric())
                    .any(|word| {
                        word.strip_prefix('l')
                            .is_some_and(|number| number.parse::<u32>().is_ok())
                    });
                let line = item["line"].as_u64().unwrap() as usize - 1;
                item["status"] == "ok"
                    && item["name"].is_null()
                    && item["line"] == item["end_line"]
                    && !has_location
// These programs are about names that are hidden, and so can't be read back.
&& !program.contains("primed")
                    && !program.lines().nth(line).unwrap().starts_with('#')
            };
            let items = before["items"].as_array().unwrap();
            for item in items.iter().filter(|item| is_plain_term(item)) {
                lines[item["line"].as_u64().unwrap() as usize - 1] =
                    format!("{};", item["value"].as_str().unwrap());
            }
            let after = run(&lines.join("\n"));
            for (old, new) in items
                .iter()
                .zip(after["items"].as_array().unwrap())
                .filter(|(old, _)| is_plain_term(old))
            {
                assert_eq!(old["value"], new["value"], "{}", after["diagnostics"]);
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "only {compared} values were compared");
}
