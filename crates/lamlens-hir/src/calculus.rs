//! What `#calculus` names: the pure untyped calculus, and the type systems of TAPL's checkers. Each of
//! those is the whole language with some rules switched off.

use crate::switch::{Switch, Switches};

/// What a checker adds to the simply typed calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Feature {
    Subtyping,
    Cells,
    Exceptions,
    EquiRecursion,
    IsoRecursion,
    Reconstruction,
    Quantifiers,
    Bounds,
    Operators,
}

use Feature::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Calculus(u8);

/// The names of each calculus, and its features. The first two have no types.
const CALCULI: [(&[&str], &[Feature]); 15] = [
    (&["untyped", "fulluntyped", "arith"], &[]),
    (&["lambda"], &[]),
    (&["fullsimple", "simplebool", "tyarith"], &[]),
    (&["fullsub", "bot", "rcdsubbot"], &[Subtyping]),
    (&["fullref"], &[Subtyping, Cells]),
    (&["fullerror"], &[Subtyping, Exceptions]),
    (&["fullequirec", "equirec"], &[EquiRecursion]),
    (&["fullisorec"], &[IsoRecursion]),
    (&["fullrecon", "recon"], &[Reconstruction]),
    (&["fullpoly"], &[Quantifiers]),
    (&["fullomega", "fomega"], &[Quantifiers, Operators, Cells]),
    (&["fullfsub", "purefsub"], &[Subtyping, Quantifiers, Bounds]),
    (
        &["fullfsubref"],
        &[Subtyping, Quantifiers, Bounds, Cells, Exceptions],
    ),
    (
        &["fullfomsub", "fomsub"],
        &[Subtyping, Quantifiers, Bounds, Operators],
    ),
    (
        &["fullfomsubref"],
        &[Subtyping, Quantifiers, Bounds, Operators, Cells, Exceptions],
    ),
];

impl Calculus {
    pub const UNTYPED: Calculus = Calculus(0);
    /// The pure untyped calculus, as it is done by hand.
    pub const LAMBDA: Calculus = Calculus(1);

    pub fn named(name: &str) -> Option<Calculus> {
        let index = CALCULI
            .iter()
            .position(|(names, _)| names.contains(&name))?;
        Some(Calculus(index as u8))
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        CALCULI.iter().flat_map(|(names, _)| names.iter().copied())
    }

    /// The typed ones, smallest first.
    pub fn typed() -> impl Iterator<Item = Calculus> {
        (0..CALCULI.len() as u8)
            .map(Calculus)
            .filter(|calculus| !calculus.is_untyped())
    }

    pub fn is_untyped(self) -> bool {
        self == Calculus::UNTYPED || self == Calculus::LAMBDA
    }

    pub fn name(self) -> &'static str {
        CALCULI[usize::from(self.0)].0[0]
    }

    fn has(self, feature: Feature) -> bool {
        CALCULI[usize::from(self.0)].1.contains(&feature)
    }

    /// In the checkers that have exceptions, the term after `with` is never a handler.
    pub fn has_only_fallbacks(self) -> bool {
        self.has(Exceptions)
    }

    /// The rules that it switches off.
    pub fn without(self) -> Switches {
        use Switch::*;
        if self.is_untyped() {
            return Switches::NONE;
        }
        let has_recursion = self.has(Feature::EquiRecursion) || self.has(IsoRecursion);
        let conditions: [(bool, &[Switch]); 11] = [
            (true, &[Id, Compose, Extend, Restrict]),
            (!self.has(Subtyping), &[Sub]),
            (!self.has(Cells), &[Ref, Deref, Assign]),
            (!self.has(Exceptions), &[Error, Raise, Try]),
            (!has_recursion, &[RecursiveType, Fold, Unfold]),
            (self.has(IsoRecursion), &[EquiRecursion]),
            (!self.has(Reconstruction), &[Inference]),
            (self.has(Reconstruction), &[BaseTypes]),
            (
                !self.has(Quantifiers),
                &[Universal, Existential, TypeAbs, TypeApp, Pack, Unpack],
            ),
            (!self.has(Feature::Bounds), &[Bounds]),
            (!self.has(Operators), &[Operator, OperatorApp]),
        ];
        let mut without = Switches::NONE;
        for (applies, switches) in conditions {
            if applies {
                without = without.union(Switches::of(switches));
            }
        }
        without
    }
}
