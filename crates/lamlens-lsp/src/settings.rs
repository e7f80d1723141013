//! The server's settings. They come as `initializationOptions`, or as the `lamlens` section of the configuration.

use lamlens_ide::{Budget, HintOptions, Notation};
use serde_json::Value;

pub(crate) const SECTION: &str = "lamlens";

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
            budget: Budget { steps: 20_000_000, effort: 4_000_000, memory: 128 << 20 },
            notation: Notation::Unicode,
        }
    }
}

impl Settings {
    /// These settings, changed by whatever `given` mentions, and a complaint about each value that can't be used.
    pub(crate) fn updated(mut self, given: &Value) -> (Settings, Vec<String>) {
        let section = given.get(SECTION).unwrap_or(given);
        let mut complaints = Vec::new();
        let mut read = |name: &str, expected: &str, apply: &mut dyn FnMut(&Value) -> Option<()>| {
            let nested = name.split('.').try_fold(section, |value, key| value.get(key));
            if let Some(value) = nested.or(section.get(name)).filter(|value| !value.is_null())
                && apply(value).is_none()
            {
                complaints.push(format!("The setting {SECTION}.{name} must be {expected}, not {value}."));
            }
        };
        let count =
            |value: &Value| value.as_f64().filter(|&number| number >= 1.0 && number.fract() == 0.0).map(|it| it as u64);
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
            count(value).map(|steps| (self.budget.steps, self.budget.effort) = (steps, steps))
        });
        read("evaluation.memory", "a whole number of MiB above 0", &mut |value| {
            count(value)
                .map(|mib| self.budget.memory = usize::try_from(mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX))
        });
        read("notation", r#""unicode" or "ascii""#, &mut |value| {
            choose(value, &[("unicode", Notation::Unicode), ("ascii", Notation::Ascii)]).map(|it| self.notation = it)
        });
        read("hints.results", r#""auto", "always" or "never""#, &mut |value| {
            let choices = [("auto", ResultHints::Auto), ("always", ResultHints::Always), ("never", ResultHints::Never)];
            choose(value, &choices).map(|it| self.result_hints = it)
        });
        (self, complaints)
    }
}

fn choose<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| value == name).map(|&(_, choice)| choice)
}
