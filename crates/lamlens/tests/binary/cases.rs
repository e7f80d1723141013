//! The programs in `test-data/`, which carry their own expectations.

use std::fs;

use serde_json::Value;
use walkdir::WalkDir;

use crate::{FUEL, execute, repository};

fn programs() -> Vec<String> {
    let mut programs = Vec::new();
    for entry in WalkDir::new(repository().join("test-data")).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|it| it == "lam") {
            let text = fs::read_to_string(path).unwrap();
            let ranges = lamlens_expect::programs(&text).into_iter();
            programs.extend(ranges.map(|range| text[range].to_owned()));
        }
    }
    programs
}

#[test]
fn every_case_gives_what_it_expects() {
    let finished = execute(&["test", "test-data"], "");
    assert_eq!(finished.status, 0, "{}{}", finished.stderr, finished.stdout);
}

/// The random ones have their answers from checkers that print otherwise, have no warnings, and stop
/// at the first error.
#[test]
fn all_but_the_random_cases_pass_strictly() {
    let entries = WalkDir::new(repository().join("test-data")).into_iter();
    let paths: Vec<String> = entries
        .filter_entry(|entry| entry.file_name() != "generated")
        .map(|entry| entry.unwrap().path().display().to_string())
        .filter(|path| path.ends_with(".lam"))
        .collect();
    let mut arguments = vec!["test", "--strict"];
    arguments.extend(paths.iter().map(String::as_str));
    let finished = execute(&arguments, "");
    assert_eq!(finished.status, 0, "{}{}", finished.stderr, finished.stdout);
}

#[test]
fn formatting_leaves_each_expectation_with_its_item() {
    let text =
        fs::read_to_string(repository().join("test-data/cases/generated/annotated.lam")).unwrap();
    let finished = execute(&["test", "-"], execute(&["fmt", "-"], text).stdout);
    assert_eq!(finished.status, 0, "{}", finished.stdout);
}

/// Each printed value is put in place of its term, in both notations, and must give itself again.
#[test]
fn values_print_as_source() {
    let mut compared = 0;
    // The other strategies leave work in a value.
    for program in programs()
        .into_iter()
        .filter(|it| !it.contains("#strategy"))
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
