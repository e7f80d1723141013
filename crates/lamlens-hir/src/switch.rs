//! The rules that `#without` and `#calculus` can switch off.

macro_rules! switches {
    ($($switch:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Switch { $($switch,)* }

        impl Switch {
            pub const ALL: &[(Switch, &str)] = &[$((Switch::$switch, $name)),*];
        }
    };
}

switches! {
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

impl Switch {
    pub fn named(name: &str) -> Option<Switch> {
        let found = Self::ALL.iter().find(|(_, spelling)| *spelling == name);
        found.map(|&(switch, _)| switch)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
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

    pub fn iter(self) -> impl Iterator<Item = Switch> {
        Switch::ALL
            .iter()
            .map(|&(switch, _)| switch)
            .filter(move |&switch| self.has(switch))
    }
}
