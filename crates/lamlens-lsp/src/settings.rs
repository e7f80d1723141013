//! The server's settings. They come as `initializationOptions`, or as the `lamlens` section of the
//! configuration.

use std::path::PathBuf;
use std::sync::Arc;

use lamlens_eval::Budget;
use lamlens_ide::{Calculus, HintOptions, Notation, Switch, Switches};
use lamlens_run::RunOptions;
use serde_json::Value;

pub(crate) const SECTION: &str = "lamlens";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) lenses: bool,
    pub(crate) result_hints: ResultHints,
    pub(crate) hints: HintOptions,
    pub(crate) budget: Budget,
    pub(crate) notation: Notation,
    pub(crate) calculus: Option<Calculus>,
    /// By the path of a file or a folder, which may be relative to the workspace.
    pub(crate) calculi: Arc<[(PathBuf, Option<Calculus>)]>,
    pub(crate) without: Switches,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResultHints {
    /// Only for a client that has no code lenses.
    Auto,
    Always,
    Never,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            lenses: true,
            result_hints: ResultHints::Auto,
            hints: HintOptions {
                parameters: true,
                lets: true,
                subsumption: false,
            },
            budget: Budget::QUICK,
            notation: Notation::Unicode,
            calculus: None,
            calculi: Arc::default(),
            without: Switches::NONE,
        }
    }
}

/// Whether a configuration that the client sent says anything about us: as our section, or as what
/// that holds.
pub(crate) fn are_mentioned_in(given: &Value) -> bool {
    let is_ours = |key: &str| {
        [
            SECTION,
            "lenses",
            "hints",
            "evaluation",
            "notation",
            "calculus",
            "calculi",
            "without",
        ]
        .contains(&key)
    };
    let mut keys = given
        .as_object()
        .into_iter()
        .flat_map(|members| members.keys());
    keys.any(|key| is_ours(key.split('.').next().unwrap_or(key)))
}

/// The bound on rewriting that goes with a number of steps. Only more steps than the default raise
/// it.
fn effort_for(steps: u64) -> u64 {
    if steps > Budget::QUICK.steps {
        steps
    } else {
        steps.min(Budget::QUICK.effort)
    }
}

impl Settings {
    /// These settings, changed by whatever `given` mentions, and a complaint about each value that
    /// can't be used.
    pub(crate) fn updated(mut self, given: &Value) -> (Settings, Vec<String>) {
        let mut reader = Reader {
            given,
            complaints: Vec::new(),
        };
        let HintOptions {
            parameters,
            lets,
            subsumption,
        } = &mut self.hints;
        let switches = [
            ("lenses", &mut self.lenses),
            ("hints.parameters", parameters),
            ("hints.lets", lets),
            ("hints.subsumption", subsumption),
        ];
        for (name, switch) in switches {
            if let Some(is_on) = reader.read(name, "true or false", Value::as_bool) {
                *switch = is_on;
            }
        }
        if let Some(steps) = reader.read("evaluation.steps", "a whole number above 0", count) {
            self.budget.steps = steps;
            self.budget.effort = effort_for(steps);
        }
        if let Some(mib) = reader.read("evaluation.memory", "a whole number of MiB above 0", count)
        {
            self.budget.memory = usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
        }
        let notations = [("unicode", Notation::Unicode), ("ascii", Notation::Ascii)];
        if let Some(notation) = reader.read("notation", r#""unicode" or "ascii""#, |value| {
            choose(value, &notations)
        }) {
            self.notation = notation;
        }
        let modes = [
            ("auto", ResultHints::Auto),
            ("always", ResultHints::Always),
            ("never", ResultHints::Never),
        ];
        if let Some(mode) =
            reader.read("hints.results", r#""auto", "always" or "never""#, |value| {
                choose(value, &modes)
            })
        {
            self.result_hints = mode;
        }
        if let Some(calculus) =
            reader.read("calculus", r#"the name of a calculus, or """#, calculus)
        {
            self.calculus = calculus;
        }
        if let Some(given) = reader.read("calculi", "an object", |it| it.as_object().cloned()) {
            let mut calculi = Vec::new();
            for (path, name) in given {
                match calculus(&name) {
                    Some(chosen) => calculi.push((path.into(), chosen)),
                    None => reader.complaints.push(format!(
                        "In the setting {SECTION}.calculi, {name} is not the name of a calculus."
                    )),
                }
            }
            self.calculi = calculi.into();
        }
        if let Some(without) = reader.read("without", "a list of the names of rules", switches_in) {
            self.without = without;
        }
        (self, reader.complaints)
    }

    /// Values and types are elided past about `width` bytes.
    pub(crate) fn run_options(&self, width: usize) -> RunOptions {
        RunOptions {
            budget: self.budget,
            notation: self.notation,
            width,
            elision_is_limit: false,
        }
    }

    /// What they ask of every file.
    pub(crate) fn imposed(&self) -> lamlens_ide::Settings {
        lamlens_ide::Settings::imposing(self.calculus, self.without)
    }
}

struct Reader<'a> {
    given: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    /// A setting may be nested, or have a dotted name, with or without its section.
    fn read<T>(
        &mut self,
        name: &str,
        expected: &str,
        parse: impl Fn(&Value) -> Option<T>,
    ) -> Option<T> {
        let section = self.given.get(SECTION).unwrap_or(self.given);
        let nested = name
            .split('.')
            .try_fold(section, |value, key| value.get(key));
        let value = nested
            .or(section.get(name))
            .or(self.given.get(format!("{SECTION}.{name}")))?;
        let parsed = parse(value);
        if parsed.is_none() && !value.is_null() {
            self.complaints.push(format!(
                "The setting {SECTION}.{name} must be {expected}, not {value}."
            ));
        }
        parsed
    }
}

fn count(value: &Value) -> Option<u64> {
    let number = value.as_f64()?;
    (number >= 1.0 && number.fract() == 0.0).then_some(number as u64)
}

fn calculus(value: &Value) -> Option<Option<Calculus>> {
    match value.as_str()? {
        "" => Some(None),
        name => Calculus::named(name).map(Some),
    }
}

fn switches_in(value: &Value) -> Option<Switches> {
    value
        .as_array()?
        .iter()
        .try_fold(Switches::NONE, |all, name| {
            Some(all.with(Switch::named(name.as_str()?)?))
        })
}

fn choose<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Option<T> {
    choices
        .iter()
        .find(|(name, _)| value == name)
        .map(|&(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_defaults_that_vs_code_sends_change_nothing() {
        let manifest = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../editors/vscode/package.json"
        );
        let manifest: Value = serde_json::from_slice(&std::fs::read(manifest).unwrap()).unwrap();
        let properties = manifest["contributes"]["configuration"]["properties"]
            .as_object()
            .unwrap();
        let sent: Value = properties
            .iter()
            .map(|(name, property)| (name.clone(), property["default"].clone()))
            .collect();
        let other = Settings {
            lenses: false,
            budget: Budget::COMMAND_LINE,
            ..Settings::default()
        };
        assert_eq!(other.updated(&sent), (Settings::default(), Vec::new()));
    }
}
