//! The rules that `#without` and `#calculus` can switch off, and the safeguards that `#unsound` can.

macro_rules! switches {
    (rules { $($rule:ident $(= $name:literal)?,)* } safeguards { $($safeguard:ident = $unsound:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Switch { $($rule,)* $($safeguard,)* }

        impl Switch {
            pub const RULES: &[Switch] = &[$(Switch::$rule),*];
            pub const SAFEGUARDS: &[Switch] = &[$(Switch::$safeguard),*];

            /// Its name, unless it goes by that of a rule.
            pub(crate) fn own_name(self) -> Option<&'static str> {
                match self {
                    $(Switch::$rule => [$(Some($name),)? None][0],)*
                    $(Switch::$safeguard => Some($unsound),)*
                }
            }
        }
    };
}

switches! {
    rules {
        Sub, Top, Arrow, RecordWidth, RecordDepth, LetPoly,
        Shadowing = "Shadowing",
        EquiRecursion = "EquiRecursion",
        OccursCheck = "OccursCheck",
        Inference = "Inference",
        BaseTypes = "BaseTypes",

        // Each of the rest has syntax of its own, which is an error without it.
        Abs, App, If, Succ, Pred, IsZero, Op, Seq, Ascribe, Let, Record, Project,
        Variant, Inl, Inr, Case, Fix, Inert, Ref, Deref, Assign, Error, Raise, Try,
        Id, Compose, Extend, Restrict, Fold, Unfold, TypeAbs, TypeApp, Pack, Unpack,
        RecursiveType, Universal, Existential, Operator, OperatorApp,
        Bounds = "Bounds",
    }
    safeguards {
        Invariance = "Ref",
        Contravariance = "Arrow",
        ValueRestriction = "Generalisation",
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

    pub const SAFEGUARDS: Switches = Switches::of(&[
        Switch::Invariance,
        Switch::Contravariance,
        Switch::ValueRestriction,
    ]);

    /// Those that could give a term of every type.
    pub const PARTIAL: Switches = Switches::of(&[
        Switch::Fix,
        Switch::RecursiveType,
        Switch::Fold,
        Switch::Unfold,
        Switch::Ref,
        Switch::Deref,
        Switch::Assign,
        Switch::Error,
        Switch::Raise,
        Switch::Try,
        Switch::Inert,
    ]);

    /// Without one of these, there is such a term too.
    pub const NEEDED_FOR_TOTALITY: Switches = Switches::SAFEGUARDS.with(Switch::OccursCheck);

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
            .copied()
            .filter(move |&switch| self.has(switch))
    }
}
