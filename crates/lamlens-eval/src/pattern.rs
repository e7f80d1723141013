//! What the reducer and Krivine's machine share in matching a pattern.

use lamlens_hir::Literal;
use smallvec::SmallVec;

use crate::Meter;
use crate::arithmetic::effort_of_text;

/// The way into a term: which part it enters at each level, innermost first.
pub(crate) type Path = SmallVec<[usize; 4]>;

pub(crate) enum Mismatch {
    Differs,
    /// The pattern must look at this part, which is no result yet.
    Needs(Path),
}

impl Mismatch {
    pub(crate) fn within(mut self, part: usize) -> Mismatch {
        if let Mismatch::Needs(path) = &mut self {
            path.push(part);
        }
        self
    }
}

pub(crate) fn compare_literal(
    wanted: &Literal,
    found: &Literal,
    meter: &mut Meter<'_>,
) -> Result<(), Mismatch> {
    if let Literal::String(text) = wanted {
        meter.spend(effort_of_text(text.len()));
    }
    (wanted == found).then_some(()).ok_or(Mismatch::Differs)
}

/// What the `p` of `succ p` is compared with.
pub(crate) fn predecessor(found: &Literal, meter: &mut Meter<'_>) -> Result<Literal, Mismatch> {
    match found {
        Literal::Nat(number) if !number.is_zero() => {
            meter.spend(number.as_words().len() as u64 / 16);
            Ok(Literal::Nat(number - 1u8))
        }
        _ => Err(Mismatch::Differs),
    }
}
