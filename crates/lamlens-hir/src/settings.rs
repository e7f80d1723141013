//! The calculus that a file asks for, with `#untyped`, `#strategy` and `#without`.

pub const DIRECTIVES: [&str; 3] = ["#untyped", "#strategy", "#without"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub is_untyped: bool,
    pub strategy: Strategy,
    pub without: Switches,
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
}

/// A rule that `#without` can switch off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Sub,
    Top,
    Arrow,
    RecordWidth,
    RecordDepth,
    LetPoly,
    Shadowing,
}

impl Switch {
    pub const ALL: [(Switch, &str); 7] = [
        (Switch::Sub, "T-Sub"),
        (Switch::Top, "S-Top"),
        (Switch::Arrow, "S-Arrow"),
        (Switch::RecordWidth, "S-RcdWidth"),
        (Switch::RecordDepth, "S-RcdDepth"),
        (Switch::LetPoly, "T-LetPoly"),
        (Switch::Shadowing, "Shadowing"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(u8);

impl Switches {
    pub fn has(self, switch: Switch) -> bool {
        self.0 & 1 << switch as u8 != 0
    }

    pub fn with(self, switch: Switch) -> Switches {
        Switches(self.0 | 1 << switch as u8)
    }

    pub fn except(self, switch: Switch) -> Switches {
        Switches(self.0 & !(1 << switch as u8))
    }

    pub fn iter(self) -> impl Iterator<Item = Switch> {
        Switch::ALL
            .into_iter()
            .map(|(switch, _)| switch)
            .filter(move |&switch| self.has(switch))
    }
}

impl Settings {
    /// These settings with one argument of a directive applied. `None` if it is not one of that
    /// directive's.
    pub fn with_argument(self, directive: &str, argument: &str) -> Option<Settings> {
        fn named<T: Copy>(all: &[(T, &str)], name: &str) -> Option<T> {
            all.iter()
                .find(|(_, spelling)| *spelling == name)
                .map(|&(value, _)| value)
        }
        match directive {
            "#strategy" => Some(Settings {
                strategy: named(&Strategy::ALL, argument)?,
                ..self
            }),
            "#without" => Some(Settings {
                without: self.without.with(named(&Switch::ALL, argument)?),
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
        let start = Settings {
            is_untyped: self.is_untyped || directive == "#untyped",
            ..self
        };
        arguments.fold(start, |settings, argument| {
            settings
                .with_argument(directive, argument)
                .unwrap_or(settings)
        })
    }
}
