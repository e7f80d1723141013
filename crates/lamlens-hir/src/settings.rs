//! The language that a file asks for, with `#calculus`, `#untyped`, `#strategy`, `#without`,
//! `#unsound` and `#total`.

use crate::calculus::Calculus;
use crate::switch::{Switch, Switches};

pub const DIRECTIVES: [&str; 6] = [
    "#calculus",
    "#untyped",
    "#strategy",
    "#without",
    "#unsound",
    "#total",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub is_untyped: bool,
    pub calculus: Option<Calculus>,
    pub strategy: Strategy,
    /// A `#strategy` chose it. Otherwise it is the calculus's own.
    pub has_chosen_strategy: bool,
    pub without: Switches,
    /// No closed term has every type.
    pub is_total: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Value,
    Name,
    Need,
    /// Leftmost outermost, also under λ.
    Normal,
    /// By value, except that every record is a value.
    LazyRecords,
}

impl Strategy {
    pub const ALL: [(Strategy, &str); 5] = [
        (Strategy::Value, "value"),
        (Strategy::Name, "name"),
        (Strategy::Need, "need"),
        (Strategy::Normal, "normal"),
        (Strategy::LazyRecords, "lazy-records"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Whether an argument is evaluated before it is passed.
    pub fn is_by_value(self) -> bool {
        matches!(self, Strategy::Value | Strategy::LazyRecords)
    }
}

/// The words that a directive takes.
pub fn directive_arguments(directive: &str) -> Vec<&'static str> {
    match directive {
        "#calculus" => Calculus::names().collect(),
        "#strategy" => Strategy::ALL.map(|(_, name)| name).into(),
        "#without" => Switch::RULES.iter().map(|switch| switch.name()).collect(),
        "#unsound" => Switch::SAFEGUARDS
            .iter()
            .map(|switch| switch.name())
            .collect(),
        _ => Vec::new(),
    }
}

impl Settings {
    /// What `--calculus` and `--without` ask for.
    pub fn imposing(calculus: Option<Calculus>, without: Switches) -> Settings {
        let settings = Settings {
            without,
            ..Settings::default()
        };
        calculus.map_or(settings, |calculus| settings.with_calculus(calculus))
    }

    /// Under `#calculus lambda`, nothing is predefined, a free variable is a value, and a definition
    /// is an abbreviation.
    pub fn is_blackboard(self) -> bool {
        self.calculus == Some(Calculus::LAMBDA)
    }

    /// The safeguards that `#unsound` has taken away.
    pub fn unsound(self) -> Switches {
        self.without.intersection(Switches::SAFEGUARDS)
    }

    pub fn is_sound(self) -> bool {
        self.unsound() == Switches::NONE
    }

    /// What a file could switch off so as to accept more than these settings do.
    pub fn loopholes(self) -> Switches {
        let occurs_check = Switches::of(&[Switch::OccursCheck]);
        let unchosen = Settings {
            has_chosen_strategy: false,
            ..self
        };
        if unchosen == Settings::default() {
            Switches::NONE
        } else if self.without.has(Switch::Inference) {
            occurs_check.with(Switch::BaseTypes)
        } else {
            occurs_check
        }
    }

    pub fn total(self) -> Settings {
        Settings {
            is_total: true,
            without: (self.without.union(Switches::PARTIAL))
                .difference(Switches::NEEDED_FOR_TOTALITY),
            ..self
        }
    }

    /// The first calculus that is asked for stays in force.
    pub fn with_calculus(self, calculus: Calculus) -> Settings {
        if self.calculus.is_some() {
            return self;
        }
        let strategy = if calculus == Calculus::LAMBDA && !self.has_chosen_strategy {
            Strategy::Normal
        } else {
            self.strategy
        };
        Settings {
            is_untyped: calculus.is_untyped(),
            strategy,
            calculus: Some(calculus),
            without: self.without.union(calculus.without()),
            ..self
        }
    }

    /// These settings with one argument of a directive applied. `None` if it is not one of that
    /// directive's.
    pub fn with_argument(self, directive: &str, argument: &str) -> Option<Settings> {
        match directive {
            "#calculus" => Some(self.with_calculus(Calculus::named(argument)?)),
            "#strategy" => Some(Settings {
                strategy: Strategy::ALL.iter().find(|(_, name)| *name == argument)?.0,
                has_chosen_strategy: true,
                ..self
            }),
            "#without" => Some(Settings {
                without: self.without.with(Switch::named(argument)?),
                ..self
            }),
            "#unsound" => Some(Settings {
                without: self.without.with(Switch::against(argument)?),
                ..self
            }),
            _ => None,
        }
    }

    /// Applies as much of a directive as makes sense. The checker reports the rest.
    pub fn with_directive<'a>(
        self,
        directive: &str,
        arguments: impl Iterator<Item = &'a str>,
    ) -> Settings {
        let start = match directive {
            "#untyped" => self.with_calculus(Calculus::UNTYPED),
            "#total" => self.total(),
            _ => self,
        };
        let settings = arguments.fold(start, |settings, argument| {
            settings
                .with_argument(directive, argument)
                .unwrap_or(settings)
        });
        if settings.is_total {
            settings.total()
        } else {
            settings
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(directives: &[(&str, &str)]) -> (bool, Strategy, bool) {
        let apply = |settings: Settings, &(directive, argument): &(&str, &str)| {
            settings.with_argument(directive, argument).unwrap()
        };
        let settings = directives.iter().fold(Settings::default(), apply);
        (
            settings.is_blackboard() && settings.is_untyped,
            settings.strategy,
            settings.has_chosen_strategy,
        )
    }

    #[test]
    fn the_blackboard_is_in_normal_order_unless_a_strategy_is_chosen() {
        let (lambda, value) = (("#calculus", "lambda"), ("#strategy", "value"));
        assert_eq!(after(&[lambda]), (true, Strategy::Normal, false));
        assert_eq!(after(&[lambda, value]), (true, Strategy::Value, true));
        assert_eq!(after(&[value, lambda]), (true, Strategy::Value, true));
    }
}
