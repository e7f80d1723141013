//! The rules that `#without` and `#calculus` can switch off, and the safeguards that `#unsound` can.

macro_rules! switches {
    (
        rules { $($rule:ident = $name:literal,)* }
        safeguards { $($safeguard:ident = $unsound_rule:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Switch { $($rule,)* $($safeguard,)* }

        impl Switch {
            pub const RULES: &[(Switch, &str)] = &[$((Switch::$rule, $name)),*];
            /// Each with the name of the unsound rule that does without it.
            pub const SAFEGUARDS: &[(Switch, &str)] = &[$((Switch::$safeguard, $unsound_rule)),*];
        }
    };
}

switches! {
    rules {
        Sub = "T-Sub",
        Top = "S-Top",
        Arrow = "S-Arrow",
        RecordWidth = "S-RcdWidth",
        RecordDepth = "S-RcdDepth",
        LetPoly = "T-LetPoly",
        Shadowing = "Shadowing",
        EquiRecursion = "EquiRecursion",
        OccursCheck = "OccursCheck",
        Inference = "Inference",
        BaseTypes = "BaseTypes",

        // Each of the rest has syntax of its own, which is an error without it.
        Abs = "T-Abs",
        App = "T-App",
        If = "T-If",
        Succ = "T-Succ",
        Pred = "T-Pred",
        IsZero = "T-IsZero",
        Op = "T-Op",
        Seq = "T-Seq",
        Ascribe = "T-Ascribe",
        Let = "T-Let",
        Record = "T-Rcd",
        Project = "T-Proj",
        Variant = "T-Variant",
        Inl = "T-Inl",
        Inr = "T-Inr",
        Case = "T-Case",
        Fix = "T-Fix",
        Inert = "T-Inert",
        Ref = "T-Ref",
        Deref = "T-Deref",
        Assign = "T-Assign",
        Error = "T-Error",
        Raise = "T-Raise",
        Try = "T-Try",
        Id = "T-Id",
        Compose = "T-Comp",
        Extend = "T-Extn",
        Restrict = "T-Restrict",
        Fold = "T-Fld",
        Unfold = "T-Unfld",
        TypeAbs = "T-TAbs",
        TypeApp = "T-TApp",
        Pack = "T-Pack",
        Unpack = "T-Unpack",
        RecursiveType = "K-Rec",
        Universal = "K-All",
        Existential = "K-Some",
        Operator = "K-Abs",
        OperatorApp = "K-App",
        Bounds = "Bounds",
    }
    safeguards {
        Invariance = "Ref",
        Contravariance = "Arrow",
        ValueRestriction = "Generalisation",
    }
}

impl Switch {
    pub fn named(name: &str) -> Option<Switch> {
        find(Self::RULES, name)
    }

    /// The safeguard that `#unsound name` takes away.
    pub fn against(unsound_rule: &str) -> Option<Switch> {
        find(Self::SAFEGUARDS, unsound_rule)
    }

    /// The word for it after `#without`, or after `#unsound`.
    pub fn name(self) -> &'static str {
        let index = self as usize;
        match index.checked_sub(Self::RULES.len()) {
            None => Self::RULES[index].1,
            Some(index) => Self::SAFEGUARDS[index].1,
        }
    }
}

fn find(table: &[(Switch, &str)], name: &str) -> Option<Switch> {
    let found = table.iter().find(|(_, spelling)| *spelling == name);
    found.map(|&(switch, _)| switch)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches(u64);

impl Switches {
    pub const NONE: Switches = Switches(0);

    /// Those that decide whether one type fits another.
    pub const SUBTYPING: Switches = Switches::of(&[
        Switch::Sub,
        Switch::Top,
        Switch::Arrow,
        Switch::RecordWidth,
        Switch::RecordDepth,
        Switch::EquiRecursion,
    ]);

    pub const SAFEGUARDS: Switches = Switches::of(&[
        Switch::Invariance,
        Switch::Contravariance,
        Switch::ValueRestriction,
    ]);

    pub const fn of(switches: &[Switch]) -> Switches {
        let (mut set, mut rest) = (Switches::NONE, switches);
        while let [first, others @ ..] = rest {
            (set, rest) = (set.with(*first), others);
        }
        set
    }

    pub fn has(self, switch: Switch) -> bool {
        self.0 & 1 << switch as u8 != 0
    }

    pub const fn with(self, switch: Switch) -> Switches {
        Switches(self.0 | 1 << switch as u8)
    }

    pub fn except(self, switch: Switch) -> Switches {
        Switches(self.0 & !(1 << switch as u8))
    }

    pub fn union(self, other: Switches) -> Switches {
        Switches(self.0 | other.0)
    }

    pub fn intersection(self, other: Switches) -> Switches {
        Switches(self.0 & other.0)
    }

    pub fn difference(self, other: Switches) -> Switches {
        Switches(self.0 & !other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Switch> {
        Switch::RULES
            .iter()
            .chain(Switch::SAFEGUARDS)
            .map(|&(switch, _)| switch)
            .filter(move |&switch| self.has(switch))
    }
}
