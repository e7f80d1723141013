//! The names that mean something where nothing binds them.

/// They are not keywords: any binder or definition hides them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Unit,
    Succ,
    Pred,
    IsZero,
    TimesFloat,
    Fix,
    Ref,
    Raise,
    Error,
    Inl,
    Inr,
    Id,
    Fold,
    Unfold,
    Not,
    Div,
    Mod,
}

impl Builtin {
    /// In the order of the variants.
    pub const ALL: [(Builtin, &str); 17] = [
        (Builtin::Unit, "unit"),
        (Builtin::Succ, "succ"),
        (Builtin::Pred, "pred"),
        (Builtin::IsZero, "iszero"),
        (Builtin::TimesFloat, "timesfloat"),
        (Builtin::Fix, "fix"),
        (Builtin::Ref, "ref"),
        (Builtin::Raise, "raise"),
        (Builtin::Error, "error"),
        (Builtin::Inl, "inl"),
        (Builtin::Inr, "inr"),
        (Builtin::Id, "id"),
        (Builtin::Fold, "fold"),
        (Builtin::Unfold, "unfold"),
        (Builtin::Not, "not"),
        (Builtin::Div, "div"),
        (Builtin::Mod, "mod"),
    ];

    /// What a name means on its own.
    pub fn named(name: &str) -> Option<Builtin> {
        Self::spelt(name).filter(|builtin| !builtin.is_coercion())
    }

    pub fn coercion_named(name: &str) -> Option<Builtin> {
        Self::spelt(name).filter(|builtin| builtin.is_coercion())
    }

    pub fn spelt(name: &str) -> Option<Builtin> {
        let &(builtin, _) = Self::ALL.iter().find(|(_, spelling)| *spelling == name)?;
        Some(builtin)
    }

    /// `fold` and `unfold` are predefined only in front of a type argument.
    pub fn is_coercion(self) -> bool {
        matches!(self, Builtin::Fold | Builtin::Unfold)
    }

    /// Whether an environment that can still grow is asked for this name first.
    pub fn yields_to_environment(self) -> bool {
        matches!(self, Builtin::Not | Builtin::Div | Builtin::Mod)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}
