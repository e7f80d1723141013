//! The server's settings. They come as `initializationOptions`, or as the `lamlens` section of the configuration.

use lamlens_eval::Budget;
use lamlens_ide::{HintOptions, Notation};
use serde_json::Value;

pub(crate) const SECTION: &str = "lamlens";

const DEFAULT_BUDGET: Budget = Budget { steps: 20_000_000, effort: 4_000_000, memory: 128 << 20 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) lenses: bool,
    pub(crate) result_hints: ResultHints,
    pub(crate) hints: HintOptions,
    pub(crate) budget: Budget,
    pub(crate) notation: Notation,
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
            hints: HintOptions { parameters: true, lets: true, subsumption: false },
            budget: DEFAULT_BUDGET,
            notation: Notation::Unicode,
        }
    }
}

/// Whether a configuration that the client sent says anything about us: as our section, or as what that holds.
pub(crate) fn are_mentioned_in(given: &Value) -> bool {
    let is_ours = |key: &str| [SECTION, "lenses", "hints", "evaluation", "notation"].contains(&key);
    let mut keys = given.as_object().into_iter().flat_map(|members| members.keys());
    keys.any(|key| is_ours(key.split('.').next().unwrap_or(key)))
}

/// The bound on rewriting that goes with a number of steps. Only more steps than the default raise it.
fn effort_for(steps: u64) -> u64 {
    if steps > DEFAULT_BUDGET.steps { steps } else { steps.min(DEFAULT_BUDGET.effort) }
}

impl Settings {
    /// These settings, changed by whatever `given` mentions, and a complaint about each value that can't be used.
    pub(crate) fn updated(mut self, given: &Value) -> (Settings, Vec<String>) {
        let section = given.get(SECTION).unwrap_or(given);
        let mut complaints = Vec::new();
        let mut read = |name: &str, expected: &str, apply: &mut dyn FnMut(&Value) -> Option<()>| {
            let nested = name.split('.').try_fold(section, |value, key| value.get(key));
            if let Some(value) =
                nested.or(section.get(name)).or(given.get(format!("{SECTION}.{name}"))).filter(|value| !value.is_null())
                && apply(value).is_none()
            {
                complaints.push(format!("The setting {SECTION}.{name} must be {expected}, not {value}."));
            }
        };
        let count = |value: &Value| {
            value.as_f64().filter(|&number| number >= 1.0 && number.fract() == 0.0).map(|whole| whole as u64)
        };
        let HintOptions { parameters, lets, subsumption } = &mut self.hints;
        let switches = [
            ("lenses", &mut self.lenses),
            ("hints.parameters", parameters),
            ("hints.lets", lets),
            ("hints.subsumption", subsumption),
        ];
        for (name, switch) in switches {
            read(name, "true or false", &mut |value| value.as_bool().map(|is_on| *switch = is_on));
        }
        read("evaluation.steps", "a whole number above 0", &mut |value| {
            count(value).map(|steps| (self.budget.steps, self.budget.effort) = (steps, effort_for(steps)))
        });
        read("evaluation.memory", "a whole number of MiB above 0", &mut |value| {
            count(value)
                .map(|mib| self.budget.memory = usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX))
        });
        read("notation", r#""unicode" or "ascii""#, &mut |value| {
            choose(value, &[("unicode", Notation::Unicode), ("ascii", Notation::Ascii)])
                .map(|notation| self.notation = notation)
        });
        read("hints.results", r#""auto", "always" or "never""#, &mut |value| {
            let choices = [("auto", ResultHints::Auto), ("always", ResultHints::Always), ("never", ResultHints::Never)];
            choose(value, &choices).map(|hints| self.result_hints = hints)
        });
        (self, complaints)
    }
}

fn choose<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| value == name).map(|&(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_defaults_that_vs_code_sends_change_nothing() {
        let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/../../editors/vscode/package.json");
        let manifest: Value = serde_json::from_slice(&std::fs::read(manifest).unwrap()).unwrap();
        let properties = manifest["contributes"]["configuration"]["properties"].as_object().unwrap();
        let sent: Value =
            properties.iter().map(|(name, property)| (name.clone(), property["default"].clone())).collect();
        let other = Settings { lenses: false, budget: Budget::COMMAND_LINE, ..Settings::default() };
        assert_eq!(other.updated(&sent), (Settings::default(), Vec::new()));
    }
}
