//! Runs a program against the expectations in its comments, whose format is in `docs/testing.md`.

use serde_json::Value;

use crate::type_notation::same_type;
use crate::{execute, run_json};

const MARKS: [&str; 6] = ["//: ", "//= ", "//? ", "//! ", "//> ", "//^ "];
pub(crate) const FUEL: u64 = 2_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strictness {
    /// Every diagnostic needs an expectation of its own.
    Exact,
    /// For random programs, whose answers came from checkers that have no warnings and stop at the
    /// first error.
    FirstError,
}

/// A line `//// title` starts a new program. Each comes with the number of lines above it.
pub(crate) fn programs(text: &str) -> Vec<(usize, String)> {
    let mut programs = vec![(0, String::new())];
    for (index, line) in text.lines().enumerate() {
        if line.starts_with("//// ") {
            programs.push((index, String::new()));
        }
        programs.last_mut().unwrap().1.extend([line, "\n"]);
    }
    programs
}

fn expectations(line: &str) -> Vec<(char, &str)> {
    let mut starts: Vec<usize> = MARKS
        .iter()
        .flat_map(|mark| line.match_indices(mark))
        .map(|(at, _)| at)
        .collect();
    starts.sort();
    let ends = starts.iter().skip(1).copied().chain([line.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| {
            (
                char::from(line.as_bytes()[start + 2]),
                line[start + 4..end].trim(),
            )
        })
        .collect()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn underlined(lines: &[&str], diagnostic: &Value) -> String {
    let (start, end) = (
        number(&diagnostic["column"]),
        number(&diagnostic["end_column"]),
    );
    lines[number(&diagnostic["line"]) - 1]
        .chars()
        .take(end - 1)
        .skip(start - 1)
        .collect()
}

fn reasoning(command: &[&str], program: &str, line: usize) -> Value {
    serde_json::from_str(
        &execute(
            &[command, &["--json", &format!("-:{line}")]].concat(),
            program,
        )
        .stdout,
    )
    .unwrap()
}

/// `T-App(T-Var T-Nat)`
fn shape(tree: &Value) -> String {
    let premises: Vec<_> = tree["premises"]
        .as_array()
        .unwrap()
        .iter()
        .map(shape)
        .collect();
    let rule = tree["rule"].as_str().unwrap();
    if premises.is_empty() {
        rule.to_owned()
    } else {
        format!("{rule}({})", premises.join(" "))
    }
}

/// What went wrong, each with its line.
pub(crate) fn failures(program: &str, strictness: Strictness) -> Vec<(usize, String)> {
    let (report, lines) = (run_json(program, FUEL), program.lines().collect::<Vec<_>>());
    let mut expected: Vec<_> = lines.iter().map(|line| expectations(line)).collect();
    let mut failures = Vec::new();
    for item in report["items"].as_array().unwrap() {
        let (first, last) = (number(&item["line"]), number(&item["end_line"]));
        let text = |key: &str| item[key].as_str().unwrap_or_default();
        let all = report["diagnostics"].as_array().unwrap().iter();
        let mut diagnostics: Vec<_> = all
            .filter(|it| (first..=last).contains(&number(&it["line"])))
            .collect();
        let wanted = std::mem::take(&mut expected[last - 1]);
        for &(mark, wanted) in &wanted {
            let holds = match mark {
                ':' if text("environment").is_empty() => same_type(wanted, text("type")),
                ':' => same_type(
                    wanted,
                    &format!("{} ⊢ {}", text("environment"), text("type")),
                ),
                '=' => wanted == text("value"),
                '?' => wanted == text("status"),
                '>' => {
                    let trace = reasoning(&["trace", "--fuel", "10000"], program, last);
                    trace["steps"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|step| &step["rule"])
                        .eq(wanted.split(' '))
                }
                '^' => wanted == shape(&reasoning(&["explain"], program, last)),
                _ => {
                    let fits = |it: &&Value| {
                        it["code"] == wanted
                            || wanted
                                == format!(
                                    "{} `{}`",
                                    it["code"].as_str().unwrap(),
                                    underlined(&lines, it)
                                )
                    };
                    diagnostics
                        .iter()
                        .position(fits)
                        .map(|index| diagnostics.remove(index))
                        .is_some()
                }
            };
            failures
                .extend((!holds).then(|| (last, format!("wanted //{mark} {wanted}, got {item}"))));
        }
        if strictness == Strictness::FirstError {
            diagnostics.retain(|it| {
                it["severity"] == "error"
                    && wanted
                        .iter()
                        .all(|&(mark, it)| mark != '!' && (mark, it) != ('?', "error"))
            });
        }
        failures.extend(diagnostics.iter().map(|it| {
            (
                last,
                format!(
                    "unexpected {} at `{}`: {}",
                    it["code"],
                    underlined(&lines, it),
                    it["message"]
                ),
            )
        }));
    }
    let unmet = expected
        .iter()
        .enumerate()
        .filter(|(_, wanted)| !wanted.is_empty());
    failures
        .into_iter()
        .chain(unmet.map(|(index, _)| (index + 1, "no item ends on this line".to_owned())))
        .collect()
}

#[test]
fn wrong_expectations_fail() {
    for wrong in [
        "1; //= 2",
        "1; //: Bool",
        "1; //? stuck",
        "1; //> E-Op",
        "1; //^ T-Var",
        "1; //! syntax",
        "succ true;",
        "x; //! unbound-name `y`",
        "//= 1",
    ] {
        assert!(!failures(wrong, Strictness::Exact).is_empty(), "{wrong}");
    }
}
