//! Kinds, which classify types as types classify terms (TAPL chapter 29).

/// `K₁ ⇒ … ⇒ Kₙ ⇒ *`, as the list of its parameters. With none it is `*`, the kind of the types
/// that terms have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Kind(Vec<Kind>);

impl Kind {
    pub const STAR: Kind = Kind(Vec::new());

    /// `parameter ⇒ result`
    pub fn arrow(parameter: Kind, mut result: Kind) -> Kind {
        result.0.insert(0, parameter);
        result
    }

    pub fn is_star(&self) -> bool {
        self.0.is_empty()
    }

    pub fn parameters(&self) -> &[Kind] {
        &self.0
    }

    /// The two sides of `K₁ ⇒ K₂`.
    pub fn split(&self) -> Option<(&Kind, Kind)> {
        let (parameter, rest) = self.0.split_first()?;
        Some((parameter, Kind(rest.to_vec())))
    }
}

impl FromIterator<Kind> for Kind {
    fn from_iter<I: IntoIterator<Item = Kind>>(parameters: I) -> Kind {
        Kind(parameters.into_iter().collect())
    }
}
